"""What the planner asks about a predicate: how large it is, and how it recurses."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Rule, Variable
from expose.model.terms import Term
from expose.reason.graph import components
from expose.reason.planning.program import Places, Program
from expose.reason.query import mentions, variables

# The most SQL that a predicate may unfold to. It keeps a statement well inside SQLite's limits:
# at most 19 atoms in a join, and 4 levels of subqueries.
_MOST_SQL = 400
# Claims are counted only as far as it takes to find the smallest atom, which must be read anyway.
_COUNTS = (1_000, 16_000, 256_000)
# Guesses for what is not counted, with a constant to start from and without one.
_BOUND_GUESS, _FREE_GUESS = 10, 2_000


class LinearRule(NamedTuple):
    """A rule of a linear recursion, as it is for one choice of known arguments.

    "exit" does not recurse. "descend" asks again, about other known arguments, and
    passes the answers through untouched. "extend" finds further answers from earlier ones.
    """

    role: Literal["exit", "descend", "extend"]
    rule: Rule  # without its recursive atom
    call: Atom  # that atom; for an exit, the head


class RuleAnalysis:
    def __init__(self, program: Program, goals: Iterable[Predicate]) -> None:
        self._program = program
        self._sql_size: dict[Predicate, float] = {}
        self._cycle: dict[Predicate, frozenset[Predicate]] = {}
        for component in components(goals, self._premises):
            first = component[0]
            if len(component) > 1 or first in self._premises(first):
                self._cycle.update(dict.fromkeys(component, frozenset(component)))
                self._sql_size.update(dict.fromkeys(component, math.inf))
            else:
                self._sql_size[first] = self._measure(first)

    def unfolds(self, predicate: Predicate) -> bool:
        """Whether its definition can stand in its place, with no table of its own."""
        return self._sql_size[predicate] <= _MOST_SQL

    def sql_size(self, predicate: Predicate) -> float:
        return self._sql_size[predicate]

    def smallest(self, atoms: Sequence[Atom]) -> Atom:
        """The one that likely has the fewest rows, with only its constants known."""
        candidates = sorted(atoms, key=lambda a: (not _constants(a), self._sql_size[a.predicate]))
        for least in _COUNTS:
            best = None
            for atom in candidates:
                if (size := self._estimate(atom, least)) < least:
                    best, least = atom, size
            if best:
                return best
        return candidates[0]

    def linear(self, predicate: Predicate, known: Places) -> list[LinearRule] | None:
        """The rules of its cycle, if it can be answered without each subgoal on the way.

        This is factoring (Naughton and others, 1989). With magic sets alone, a walk down a chain
        would keep the answers of each link that it passes: the whole closure.
        """
        cycle = self._cycle.get(predicate, ())
        if not 0 < len(known) < predicate.arity or any(p.arity != predicate.arity for p in cycle):
            return None
        free = [place for place in range(predicate.arity) if place not in known]
        found = []
        for rule in (rule for p in sorted(cycle) for rule in self._program.definition(p).rules):
            calls = [atom for atom in rule.body if atom.predicate in cycle]
            rest = rule._replace(body=tuple(a for a in rule.body if a.predicate not in cycle))
            if not calls:
                found.append(LinearRule("exit", rule, rule.head))
            elif len(calls) > 1:
                return None
            elif len(cycle) == 1 and _only_carries(rule, calls[0], known):
                found.append(LinearRule("extend", rest, calls[0]))
            elif _only_carries(rule, calls[0], free) and _leads_to(rest, calls[0], known):
                found.append(LinearRule("descend", rest, calls[0]))
            else:
                return None
        return found

    def _estimate(self, atom: Atom, most: int) -> int:
        scans, rows, rules = self._program.definition(atom.predicate)
        known = _constants(atom)
        if not known and atom.predicate in self._cycle:
            return most
        size = len(rows) + (0 if not rules else _BOUND_GUESS if known else _FREE_GUESS)
        for places, predicates in scans.items():
            args = {places[at]: term for at, term in known.items() if places[at] in (0, 1)}
            if any(places[at] >= 2 for at in known) and not args:
                size += _BOUND_GUESS
            elif size < most:
                size += self._program.contents.count(predicates, args, most - size)
        return size

    def _premises(self, predicate: Predicate) -> list[Predicate]:
        rules = self._program.definition(predicate).rules
        return [atom.predicate for rule in rules for atom in rule.body]

    def _measure(self, predicate: Predicate) -> float:
        scans, rows, rules = self._program.definition(predicate)
        total = float(len(scans) + bool(rows))
        for rule in rules:
            size = (len(rule.body) + len(rule.comparisons) / 4 + 1) ** 2
            total += max(size, 4) * math.prod(self._sql_size[atom.predicate] for atom in rule.body)
        return max(total, 1)


def _constants(atom: Atom) -> dict[int, Term]:
    return {place: arg for place, arg in enumerate(atom.args) if isinstance(arg, Term)}


def _only_carries(rule: Rule, call: Atom, places: Sequence[int]) -> bool:
    """Whether these arguments go from the call to the head, and play no other part."""
    uses = Counter(mentions((rule.head, *rule.body, *rule.comparisons)))
    carried = [(rule.head.args[place], call.args[place]) for place in places]
    return all(a == b and isinstance(a, Variable) and uses[a] == 2 for a, b in carried)


def _leads_to(rest: Rule, call: Atom, known: Places) -> bool:
    """Whether the rest of the rule gives a value to all the known arguments of the call."""
    available = {*mentions(rest.body), *(rest.head.args[place] for place in known)}
    return available.issuperset(variables(call.args[place] for place in known))

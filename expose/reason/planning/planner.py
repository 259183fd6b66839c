"""Turn a rule into a plan that touches only the claims which its constants lead to.

A body is joined one atom at a time, the most selective first. A small predicate is unfolded in
place: as a test if it binds nothing that is needed, else as a union. Any other gets a table, which
is filled only for the arguments that its callers ask about (magic sets, or factoring).
Optional and negated groups come last. Rules have no negation, so every plan is stratified.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import count
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Comparison, Rule, Variable
from expose.model.terms import NULL, Term
from expose.reason.graph import components
from expose.reason.planning.analysis import LinearRule, RuleAnalysis
from expose.reason.planning.plan import (
    Clause,
    Exists,
    Lookup,
    Plan,
    Same,
    Scan,
    Step,
    Stratum,
    Table,
    bound_by,
    tables_read,
)
from expose.reason.planning.program import Places, Program, Row
from expose.reason.query import (
    Group,
    Value,
    bind_atom,
    bind_comparison,
    every_atom,
    given_by,
    variables,
)

Steps = tuple[Step, ...]
Goal = Atom | Comparison | Same | Scan | Lookup | Group  # what is still to be joined
Goals = tuple[Goal, ...]

_LONGEST_JOIN = 12  # steps; a longer one is continued from a table


class _Rank(IntEnum):
    """Goals are joined in this order."""

    CHECK = 0  # it can only remove rows
    JOIN = 1  # it goes on from the rows so far
    START = 2  # it shares no variable with them
    WAIT = 3  # it needs a variable that has no value yet
    LAST = 4  # it is a group


class _Call(NamedTuple):
    """The tables of a predicate, for one choice of known arguments."""

    predicate: Predicate
    known: Places
    asked: Table  # the values of those arguments that callers want
    answers: Table


def plan(
    program: Program, rule: Rule, start: Atom | None = None, groups: Sequence[Group] = ()
) -> Plan:
    """A plan whose answers are the arguments of the rule's head. Its terms match by identity.

    `start` is one more atom of the body, of given rows, that is joined first.
    """
    return _Planner(program, rule, groups).plan(start)


class _Planner:
    def __init__(self, program: Program, rule: Rule, groups: Sequence[Group]) -> None:
        self._program = program
        self._rule = rule
        self._groups = groups
        atoms = [*rule.body, *(atom for group in groups for atom in every_atom(group))]
        self._analysis = RuleAnalysis(program, (atom.predicate for atom in atoms))
        self._whole: set[Table] = set()
        self._numbers = count()
        self._clauses: dict[Table, list[Clause]] = defaultdict(list)
        self._given: dict[Predicate, Table] = {}
        self._calls: dict[tuple[Predicate, Places], _Call] = {}
        self._unplanned: deque[_Call] = deque()
        self._answers = self._table(len(rule.head.args))
        self._in_query = True

    def plan(self, start: Atom | None) -> Plan:
        head = Lookup(self._answers, self._rule.head.args)
        first = (self._lookup_given(start),) if start else ()
        self._join(head, first, (*self._rule.body, *self._rule.comparisons, *self._groups))
        given: dict[Table, Sequence[Row]] = {
            table: self._program.definition(predicate).rows
            for predicate, table in self._given.items()
        }
        strata = [self._stratum(tables) for tables in components([head.table], self._reads)]
        strata = [stratum for stratum in strata[:-1] if stratum.tables[0] not in given]
        return Plan(given, strata, self._clauses[head.table], frozenset(self._whole))

    def _reads(self, table: Table) -> list[Table]:
        return [read for clause in self._clauses[table] for read in tables_read(clause)]

    def _stratum(self, tables: list[Table]) -> Stratum:
        first: list[Clause] = []
        recursive: list[Clause] = []
        members = set(tables)
        for clause in (clause for table in tables for clause in self._clauses[table]):
            (first if members.isdisjoint(tables_read(clause)) else recursive).append(clause)
        return Stratum(tables, first, recursive)

    def _join(self, head: Lookup, steps: Steps, goals: Goals) -> None:
        """Add the clauses for `head` if `steps` and `goals`."""
        while goals:
            goal, goals = self._next(goals, bound_by(steps))
            needed = variables((*head.args, *_values(goals)))
            if len(steps) > _LONGEST_JOIN:
                steps = self._materialize(steps, [*needed, *variables(_values([goal]))])
            if isinstance(goal, Group) and goal.kind == "test":
                goals = (*_goals(goal), *goals)
            elif isinstance(goal, Group):
                steps = self._group(steps, goal, needed)
            elif not isinstance(goal, Atom):
                steps = (*steps, goal)
                if goals and _has_unused_origin(goal, needed):
                    steps = self._materialize(steps, needed)
            elif not self._analysis.unfolds(goal.predicate) or self._is_asked_again(goal, steps):
                steps = self._call(steps, goal, needed)
            elif steps and _is_test(goal, bound_by(steps), needed):
                steps = (*steps, self._test(goal, bound_by(steps)))
            elif len(options := self._options(goal)) == 1:
                goals = (*options[0], *goals)
            elif not goals and len(steps) <= 1:
                for option in options:
                    self._join(head, steps, option)
                return
            else:
                steps = self._union(steps, goal, options, needed)
        self._clauses[head.table].append(Clause(head, steps))

    def _group(self, steps: Steps, group: Group, needed: list[Variable]) -> Steps:
        """Keep the rows that a negated group fails for, or add an optional group's values."""
        bound, goals = bound_by(steps), _goals(group)
        added = [v for v in given_by(group) if v in needed and v not in bound]
        if group.kind == "not":
            added = []
            if len(goals) == 1 and group.atoms and self._analysis.unfolds(group.atoms[0].predicate):
                return (*steps, self._test(group.atoms[0], bound)._replace(is_negated=True))
        elif not added:
            return steps
        shared = [variable for variable in variables(_values(goals)) if variable in bound]
        steps = self._materialize(steps, [*needed, *shared])
        earlier = set(self._clauses)
        matches = self._lookup(iter((*shared, *added)))
        self._join(matches, steps if shared else (), goals)
        self._whole |= self._clauses.keys() - earlier
        unmatched = (*steps, Exists(((matches,),), is_negated=True))
        if group.kind == "not":
            return unmatched
        both = self._lookup(v for v in (*bound, *added) if v in needed)
        nulls = (Same((variable, NULL)) for variable in added)
        self._clauses[both.table] += [
            Clause(both, (*steps, matches)),
            Clause(both, (*unmatched, *nulls)),
        ]
        return (both,)

    def _is_asked_again(self, atom: Atom, steps: Steps) -> bool:
        """Whether many rows may ask about one repeated fact, as products do about their brand.

        A table then holds the answer once. That matters most where some repeats do not count.
        """
        contents, scans = self._program.contents, self._program.definition(atom.predicate).scans
        if not self._in_query or all(map(contents.repeated.isdisjoint, scans.values())):
            return False
        is_pointed_to = any(
            isinstance(step, Scan) and step.places == (0, 1) and step.args[1:] == atom.args[:1]
            for step in steps
        )
        has_others = not set(bound_by(steps)) <= set(atom.args)
        return has_others and (is_pointed_to or contents.is_narrowed)

    def _next(self, goals: Goals, bound: Sequence[Variable]) -> tuple[Goal, Goals]:
        """The goal to join next, and the others."""
        ranks = [self._rank(goal, bound) for goal in goals]
        best = min(ranks)
        at = ranks.index(best)
        if best == (_Rank.START, 1) and ranks.count(best) > 1:
            tied = [goal for goal, rank in zip(goals, ranks, strict=True) if rank == best]
            at = goals.index(self._analysis.smallest([g for g in tied if isinstance(g, Atom)]))
        return goals[at], goals[:at] + goals[at + 1 :]

    def _rank(self, goal: Goal, bound: Sequence[Variable]) -> tuple[_Rank, float]:
        if isinstance(goal, Group):
            return _Rank.LAST, 0
        values = _values([goal])
        unknown = [v for v in variables(values) if v not in bound]
        if isinstance(goal, Comparison | Same):
            ready = not unknown or (isinstance(goal, Same) and set(values) != set(unknown))
            return _Rank.CHECK if ready else _Rank.WAIT, 0
        size = self._analysis.sql_size(goal.predicate) if isinstance(goal, Atom) else 0
        tabled = isinstance(goal, Atom) and not self._analysis.unfolds(goal.predicate)
        if not unknown:
            return (_Rank.JOIN, 2) if tabled else (_Rank.CHECK, size)
        if len(unknown) < len(variables(values)):
            # Relations mostly lead from a thing to a few values, and from a value to many things.
            return _Rank.JOIN, 3 if tabled else values[0] in unknown
        return _Rank.START, isinstance(goal, Atom)  # a scan is an atom that was already chosen

    def _options(self, atom: Atom) -> list[Goals]:
        """The ways in which the atom can hold."""
        rules = self._program.definition(atom.predicate).rules
        return self._stated_options(atom) + [self._unfold(rule, atom.args) for rule in rules]

    def _stated_options(self, atom: Atom) -> list[Goals]:
        scans, rows, _ = self._program.definition(atom.predicate)
        options: list[Goals] = [
            (Scan(tuple(predicates), places, atom.args),) for places, predicates in scans.items()
        ]
        return [*options, (self._lookup_given(atom),)] if rows else options

    def _lookup_given(self, atom: Atom) -> Lookup:
        table = self._given.setdefault(atom.predicate, self._table(len(atom.args)))
        return Lookup(table, atom.args)

    def _unfold(self, rule: Rule, args: Sequence[Value]) -> Goals:
        """The rule's body, in new variables, on condition that its head has these arguments."""
        binding: dict[Variable, Value] = {}
        same = []
        for formal, actual in zip(rule.head.args, args, strict=True):
            if isinstance(formal, Variable) and formal not in binding:
                binding[formal] = actual
            else:
                same.append(Same((actual, formal if isinstance(formal, Term) else binding[formal])))
        for variable in variables(_values(rule.body)):
            binding.setdefault(variable, self._variable())
        atoms = [bind_atom(atom, binding) for atom in rule.body]
        return (*same, *atoms, *(bind_comparison(c, binding) for c in rule.comparisons))

    def _test(self, atom: Atom, bound: Sequence[Variable]) -> Exists:
        options = self._options(atom)
        return Exists(tuple(steps for goals in options for steps in self._inline((), goals, bound)))

    def _inline(self, steps: Steps, goals: Goals, outer: Sequence[Variable]) -> Iterator[Steps]:
        """Joins that need no table, for use inside a test: a union is multiplied out."""
        while goals:
            bound = [*outer, *bound_by(steps)]
            goal, goals = self._next(goals, bound)
            assert not isinstance(goal, Group)  # rules have none
            if not isinstance(goal, Atom):
                steps = (*steps, goal)
            elif _is_test(goal, bound, variables(_values(goals))):
                steps = (*steps, self._test(goal, bound))
            else:
                for option in self._options(goal):
                    yield from self._inline(steps, (*option, *goals), outer)
                return
        yield steps

    def _union(
        self, steps: Steps, atom: Atom, options: list[Goals], needed: list[Variable]
    ) -> Steps:
        """Join each option with the steps so far, into one table."""
        apart: Steps = ()
        if set(atom.args).isdisjoint(bound_by(steps)):  # a product is never stored
            apart, steps = steps, ()
        steps = self._materialize(steps, [*needed, *variables(atom.args)])
        union = self._lookup(v for v in variables((*bound_by(steps), *atom.args)) if v in needed)
        for option in options:
            self._join(union, steps, option)
        return (*apart, union)

    def _materialize(self, steps: Steps, needed: Sequence[Variable]) -> Steps:
        """The same rows from a table, so that several clauses can go on from them."""
        if not steps or (len(steps) == 1 and isinstance(steps[0], Lookup)):
            return steps
        kept = self._lookup(variable for variable in bound_by(steps) if variable in needed)
        self._clauses[kept.table].append(Clause(kept, steps))
        return (kept,)

    def _call(self, steps: Steps, atom: Atom, needed: list[Variable]) -> Steps:
        known = self._known(atom, bound_by(steps))
        asked = tuple(atom.args[place] for place in known)
        if variables(asked) or not self._in_query:
            steps = self._materialize(steps, [*needed, *variables(atom.args)])
        call = self._calls.get((atom.predicate, known))
        if call is None:
            tables = self._table(len(known)), self._table(len(atom.args))
            call = self._calls[atom.predicate, known] = _Call(atom.predicate, known, *tables)
            self._unplanned.append(call)
        asking = Clause(Lookup(call.asked, asked), steps if variables(asked) else ())
        if asking.body != (asking.head,):
            self._clauses[call.asked].append(asking)
        if self._in_query:
            self._plan_calls()
        return (*steps, Lookup(call.answers, atom.args))

    def _known(self, atom: Atom, bound: Sequence[Variable]) -> Places:
        """The places whose values are known, and can limit what the atom's table is filled with."""
        if (atom.predicate, ()) in self._calls:
            return ()
        fixed = tuple(at for at, arg in enumerate(atom.args) if isinstance(arg, Term))
        for start in (fixed, fixed[:1]):
            if self._analysis.linear(atom.predicate, start):
                return start  # one walk from the constants serves every row
        return tuple(at for at, arg in enumerate(atom.args) if at in fixed or arg in bound)

    def _plan_calls(self) -> None:
        """Plan all that one atom of the query calls. Sharing tables with the next atom would make
        each depend on the other, and so turn linear recursions into one that is not."""
        self._in_query = False
        while self._unplanned:
            call = self._unplanned.popleft()
            args = tuple(self._variable() for _ in range(call.predicate.arity))
            if rules := self._analysis.linear(call.predicate, call.known):
                self._plan_linear(call, args, rules)
                continue
            asked = (Lookup(call.asked, _at(args, call.known)),) if call.known else ()
            for option in self._options(Atom(call.predicate, args)):
                self._join(Lookup(call.answers, args), asked, option)
        self._calls.clear()
        self._in_query = True

    def _plan_linear(self, call: _Call, args: tuple[Value, ...], rules: list[LinearRule]) -> None:
        """Walk from the values that were asked about, and answer them with all that is found."""
        known = call.known
        free = tuple(place for place in range(len(args)) if place not in known)
        origin = _at(args, known)
        here = tuple(self._variable() if at in known else arg for at, arg in enumerate(args))
        visited = {
            predicate: Lookup(self._table(2 * len(known)), origin + _at(here, known))
            for predicate in dict.fromkeys(linear.rule.head.predicate for linear in rules)
        }
        start = Lookup(visited[call.predicate].table, origin + origin)
        self._clauses[start.table].append(Clause(start, (Lookup(call.asked, origin),)))
        answer = Lookup(call.answers, args)
        for predicate, visit in visited.items():
            for option in self._stated_options(Atom(predicate, here)):
                self._join(answer, (visit,), option)
        for role, rule, atom in rules:
            visit = visited[rule.head.predicate]
            if role == "exit":
                self._join(answer, (visit,), self._unfold(rule, here))
                continue
            # The rule as a step from one value of the arguments that change to the next.
            changing = known if role == "descend" else free
            ends = _at(rule.head.args, changing) + _at(atom.args, changing)
            step = rule._replace(head=Atom(call.predicate, ends))
            there = tuple(self._variable() if at in changing else a for at, a in enumerate(args))
            goals = self._unfold(step, _at(here, changing) + _at(there, changing))
            if role == "descend":
                onward = Lookup(visited[atom.predicate].table, origin + _at(there, known))
                self._join(onward, (visit,), goals)
            else:
                self._join(answer, (Lookup(call.answers, there),), goals)

    def _variable(self) -> Variable:
        return Variable(f" {next(self._numbers)}")

    def _table(self, width: int) -> Table:
        return Table(f"t{next(self._numbers)}", width)

    def _lookup(self, columns: Iterator[Variable]) -> Lookup:
        args = tuple(columns)
        return Lookup(self._table(len(args)), args)


def _values(goals: Sequence[Goal]) -> list[Value]:
    values: list[Value] = []
    for goal in goals:
        if isinstance(goal, Group):
            values += _values(_goals(goal))
        else:
            values += goal[1:] if isinstance(goal, Comparison) else goal.args
    return values


def _goals(group: Group) -> Goals:
    return (*group.atoms, *group.comparisons, *group.groups)


def _at(args: Sequence[Value], places: Places) -> tuple[Value, ...]:
    return tuple(args[place] for place in places)


def _has_unused_origin(step: Step, needed: Sequence[Variable]) -> bool:
    """Whether it gives a row for each page or claimant, although nothing more needs those."""
    places = zip(step.places, step.args, strict=True) if isinstance(step, Scan) else ()
    return any(at < 0 and isinstance(arg, Variable) and arg not in needed for at, arg in places)


def _is_test(atom: Atom, bound: Sequence[Variable], needed: Sequence[Variable]) -> bool:
    """Whether the atom binds nothing that is needed."""
    return all(variable in bound or variable not in needed for variable in variables(atom.args))

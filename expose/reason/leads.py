"""Which things a query needs to know more about, for `--fetch`.

A thing's own page is where to look for claims about it. So the goals are taken in turn, and each
leads to the things that the goals before it put in its places. The goals of rules count too.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from expose.model.ontology import Atom, Comparison, Rule, Variable
from expose.model.terms import Kind, Term
from expose.reason.query import (
    Group,
    Query,
    Value,
    bare,
    bind_atom,
    bind_comparison,
    mentions,
    variables,
)
from expose.reason.syntax import WrittenAtom, WrittenComparison, WrittenGoal, parse
from expose.reason.theory import Theory

MOST_BODIES = 200  # rules that use each other can unfold in very many ways


class Leads(NamedTuple):
    queries: list[Query]  # each selects one variable; those nearest the start come first
    is_whole: bool  # False: there were more rules to follow than MOST_BODIES


class _Body(NamedTuple):
    """Goals to take in turn, after those that are `known`."""

    known: tuple[Atom, ...]
    atoms: tuple[Atom, ...]
    comparisons: tuple[Comparison, ...]
    groups: tuple[Group, ...] = ()
    within: tuple[Rule, ...] = ()  # the rules that were unfolded on the way here


def written_keys(text: str) -> list[str]:
    """The keys in a query's text. No ontology is needed for this, so none need be stored yet."""

    def values(goals: Sequence[WrittenGoal]) -> Iterator[object]:
        for goal in goals:
            if isinstance(goal, WrittenAtom):
                yield from (*goal.args, goal.claimant, goal.page)
            elif not isinstance(goal, WrittenComparison):
                yield from values(goal.goals)
            elif goal.operator == "=":
                yield from (goal.left, goal.right)

    return [v.text for v in values(parse(text)) if isinstance(v, Term) and v.kind == Kind.KEY]


def leads(query: Query, theory: Theory) -> Leads:
    """Queries whose answers are the things that this one leads to."""
    found: dict[Query, None] = {}
    numbers = count()
    bodies = deque([_Body((), query.atoms, query.comparisons, query.groups)])

    def lead_to(atom: Atom, known: tuple[Atom, ...], comparisons: Sequence[Comparison]) -> None:
        bound = set(variables(mentions(known)))
        tests = tuple(test for test in comparisons if bound.issuperset(variables(test)))
        own = (v for v in variables(atom.args) if v in bound)
        found.update(dict.fromkeys(Query((variable,), known, tests) for variable in own))

    for _ in range(MOST_BODIES):
        if not bodies:
            break
        known, atoms, comparisons, groups, within = bodies.popleft()
        for atom in _in_turn(known, atoms, comparisons):
            lead_to(atom, known, comparisons)
            for rule, call in _joining_rules(atom, theory):
                if rule in within:  # a recursion goes on from all that it has reached
                    lead_to(atom, (*known, atom), comparisons)
                else:
                    body, tests = _unfolded(rule, call, next(numbers))
                    bodies.append(_Body(known, body, comparisons + tests, (), (*within, rule)))
            known = (*known, atom)
        for at, group in enumerate(groups):
            before = _with_optionals(known, groups[:at], group)
            bodies.append(_Body(before, group.atoms, comparisons + group.comparisons, group.groups))
    return Leads(list(found), not bodies)


def _in_turn(
    known: Sequence[Atom], atoms: Sequence[Atom], comparisons: Sequence[Comparison]
) -> Iterator[Atom]:
    """Outwards from what is known. Atoms that only narrow the answers go first, to spare pages."""
    bound, rest = set(variables(mentions(known))), list(atoms)
    tested = set(variables(mentions(comparisons)))

    def distance(atom: Atom) -> tuple[bool, bool, bool]:
        is_keyed = any(isinstance(arg, Term) and arg.kind == Kind.KEY for arg in atom.args)
        is_joined = is_keyed or not bound.isdisjoint(atom.args)
        free = set(variables(atom.args)) - bound
        has_constant = any(isinstance(arg, Term) for arg in atom.args)
        return not is_joined, bool(free), not (has_constant or free & tested)

    while rest:
        rest.remove(atom := min(rest, key=distance))
        bound.update(variables(atom.args))
        yield atom


def _with_optionals(
    known: tuple[Atom, ...], earlier: Sequence[Group], group: Group
) -> tuple[Atom, ...]:
    """Add the optional atoms that give the group any of its variables."""
    wanted = set(variables(mentions(group.atoms))).difference(mentions(known))
    needed: tuple[Atom, ...] = ()
    for other in reversed(earlier):
        if other.kind == "optional" and not wanted.isdisjoint(mentions(other.atoms)):
            needed = other.atoms + needed
            wanted |= set(variables(mentions(other.atoms))).difference(mentions(known))
    return known + needed


def _joining_rules(atom: Atom, theory: Theory) -> Iterator[tuple[Rule, Atom]]:
    """The rules behind an atom that bring in further things, each with the atom that it concludes.

    A rule that only passes its arguments along, such as an inverse, is followed on the way.
    """
    predicate = bare(atom.predicate)
    calls = [Atom(predicate, atom.args[: predicate.arity])]
    seen = set(calls)
    for call in calls:
        for rule in (axiom.rule for axiom in theory.axioms(call.predicate)):
            if rule.origin == "argument" or not rule.body:
                continue
            if len(rule.body) > 1 or not set(rule.head.args) >= set(variables(rule.body[0].args)):
                yield rule, call
            elif (further := _unfolded(rule, call, 0)[0][0]) not in seen:
                seen.add(further)
                calls.append(further)


def _unfolded(
    rule: Rule, call: Atom, number: int
) -> tuple[tuple[Atom, ...], tuple[Comparison, ...]]:
    """The rule's body in the terms of the atom that it concludes, with variables of its own."""
    own = variables(mentions(rule.body))
    binding: dict[Variable, Value] = {v: Variable(f"{v.name} {number}") for v in own}
    places = zip(rule.head.args, call.args, strict=True)
    binding |= {head: arg for head, arg in places if isinstance(head, Variable)}
    return (
        tuple(bind_atom(atom, binding) for atom in rule.body),
        tuple(bind_comparison(test, binding) for test in rule.comparisons),
    )

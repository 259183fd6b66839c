"""A query whose names are resolved, and small facts about atoms that every stage needs."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Comparison, Variable
from expose.model.terms import Term

Value = Term | Variable
Binding = Mapping[Variable, Value]

_CLAIMED = "\0by "


class Query(NamedTuple):
    """The atoms bind every variable of the comparisons and of `select`."""

    select: tuple[Variable, ...]
    atoms: tuple[Atom, ...]
    comparisons: tuple[Comparison, ...] = ()
    named: tuple[str, ...] = ()  # ontologies that it names, besides those of its predicates
    notes: tuple[str, ...] = ()  # on names that may be mistyped


def claimed(atom: Atom, claimant: Value) -> Atom:
    """`atom by claimant`: an atom that only stated claims match, with one more argument."""
    ontology, name, arity = atom.predicate
    return Atom(Predicate(ontology, _CLAIMED + name, arity + 1), (*atom.args, claimant))


def unclaimed(predicate: Predicate) -> Predicate | None:
    """The predicate that `claimed` made this one from, if it did."""
    ontology, name, arity = predicate
    if not name.startswith(_CLAIMED):
        return None
    return Predicate(ontology, name.removeprefix(_CLAIMED), arity - 1)


def internal(purpose: str, arity: int) -> Predicate:
    """A predicate of the reasoner's own, which no ontology can name."""
    return Predicate("\0", purpose, arity)


def variables(values: Iterable[object]) -> list[Variable]:
    return list(dict.fromkeys(value for value in values if isinstance(value, Variable)))


def mentions(goals: Iterable[Atom | Comparison]) -> list[Value]:
    """Every argument and operand, with repeats."""
    return [v for goal in goals for v in (goal.args if isinstance(goal, Atom) else goal[1:])]


def bind(value: Value, binding: Binding) -> Value:
    return binding.get(value, value) if isinstance(value, Variable) else value


def bind_atom(atom: Atom, binding: Binding) -> Atom:
    return Atom(atom.predicate, tuple(bind(arg, binding) for arg in atom.args))


def bind_comparison(comparison: Comparison, binding: Binding) -> Comparison:
    operator, left, right = comparison
    return Comparison(operator, bind(left, binding), bind(right, binding))

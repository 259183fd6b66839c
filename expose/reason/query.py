"""A query whose names are resolved, and small facts about atoms that every stage needs."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Comparison, Rule, Variable
from expose.model.terms import Term

Value = Term | Variable
Binding = Mapping[Variable, Value]

_CLAIMED, _SOURCED = "\0by ", "\0from "


class Group(NamedTuple):
    """Goals that are tried on each answer of the goals around them.

    A "test" holds the comparisons that have to wait for a variable of an optional group.
    """

    kind: Literal["optional", "test", "not"]
    atoms: tuple[Atom, ...]
    comparisons: tuple[Comparison, ...] = ()
    groups: tuple["Group", ...] = ()


class Column(NamedTuple):
    """A variable, or an aggregate of one. Only `count(*)` has no variable."""

    variable: Variable | None
    function: str = ""
    is_distinct: bool = False

    @property
    def name(self) -> str:
        name = self.variable.name if self.variable else "*"
        return f"{self.function}({'distinct ' * self.is_distinct}{name})" if self.function else name

    @property
    def is_computed(self) -> bool:
        """Whether its cells are new numbers, and not terms of the answers."""
        return self.function in ("count", "sum", "avg")


class SortKey(NamedTuple):
    column: Column
    is_descending: bool = False


class Summary(NamedTuple):
    """What is made of the distinct answers, when they are grouped or sorted."""

    columns: tuple[Column, ...]
    order: tuple[SortKey, ...]

    @property
    def needed(self) -> tuple[Column, ...]:
        """The columns, and then those that are only sorted by."""
        return tuple(dict.fromkeys((*self.columns, *(key.column for key in self.order))))

    @property
    def is_grouped(self) -> bool:
        return any(column.function for column in self.needed)


class Query(NamedTuple):
    """The atoms bind every variable of the comparisons. With the groups, they bind `select`."""

    select: tuple[Variable, ...]
    atoms: tuple[Atom, ...]
    comparisons: tuple[Comparison, ...] = ()
    named: tuple[str, ...] = ()  # ontologies that it names, besides those of its predicates
    notes: tuple[str, ...] = ()  # on names that may be mistyped
    groups: tuple[Group, ...] = ()  # in the order in which they apply
    summary: Summary | None = None
    languages: tuple[str, ...] = ()  # those that texts are preferred in, best first

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.summary.columns if self.summary else tuple(map(Column, self.select))

    @property
    def rule(self) -> Rule:
        """The query without its groups, as a rule whose head has the answers."""
        head = Atom(internal("answer", len(self.select)), self.select)
        return Rule(head, self.atoms, self.comparisons)


def claimed(atom: Atom, claimant: Value) -> Atom:
    """`atom by claimant`: an atom that only stated claims match, with one more argument."""
    ontology, name, arity = atom.predicate
    return Atom(Predicate(ontology, _CLAIMED + name, arity + 1), (*atom.args, claimant))


def unclaimed(predicate: Predicate) -> Predicate | None:
    """The predicate that `claimed` made this one from, if it did."""
    return _without(_CLAIMED, predicate)


def sourced(atom: Atom, page: Value) -> Atom:
    """`atom from page`: an atom with one more argument, a page that a proof of it rests on."""
    ontology, name, arity = atom.predicate
    return Atom(Predicate(ontology, _SOURCED + name, arity + 1), (*atom.args, page))


def unsourced(predicate: Predicate) -> Predicate | None:
    """The predicate that `sourced` made this one from, if it did."""
    return _without(_SOURCED, predicate)


def bare(predicate: Predicate) -> Predicate:
    """The predicate without its `by` and `from`."""
    predicate = unsourced(predicate) or predicate
    return unclaimed(predicate) or predicate


def _without(mark: str, predicate: Predicate) -> Predicate | None:
    ontology, name, arity = predicate
    if not name.startswith(mark):
        return None
    return Predicate(ontology, name.removeprefix(mark), arity - 1)


def is_named(variable: Variable) -> bool:
    """Whether the user named it. The names of `_` and of the reasoner's own have a space."""
    return " " not in variable.name


def every_atom(body: Query | Group) -> Iterator[Atom]:
    yield from body.atoms
    for group in body.groups:
        yield from every_atom(group)


def given_by(body: Query | Group) -> list[Variable]:
    """The variables that have a value, or are null, where the body holds."""
    optional = (v for group in body.groups if group.kind == "optional" for v in given_by(group))
    return variables((*mentions(body.atoms), *optional))


def internal(purpose: str, arity: int) -> Predicate:
    """A predicate of the reasoner's own, which no ontology can name."""
    return Predicate("\0", purpose, arity)


def variables(values: Iterable[object]) -> list[Variable]:
    return list({value: None for value in values if isinstance(value, Variable)})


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

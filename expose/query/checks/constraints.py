"""The constraints of OWL's own terms, which any page may use in its claims."""

from collections.abc import Iterable, Iterator
from itertools import product

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Comparison, Constraint, Key, Ontology, Variable
from expose.model.terms import OWL, Kind, Term
from expose.reason.query import Query, Value, bind_atom, mentions, variables

BUILT_IN = Ontology(OWL)

_X, _Y, _GROUP, _DENIAL = map(Variable, ("x", "y", "group", "denial"))
_DIFFERENT = "but they are said to differ"


def owl(name: str, *args: Value) -> Atom:
    return Atom(Predicate.of_iri(OWL + name, len(args)), args)


DENIED_PROPERTY = owl("assertionProperty", _DENIAL, _X)
# Each group of things that all differ, with each of its members.
LISTINGS = [
    Query((_GROUP, _X), (owl("AllDifferent", _GROUP), owl(name, _GROUP, _X)))
    for name in ("members", "distinctMembers")
]
MERGED_MEMBERS = Constraint("same-and-different", description=f"they are merged, {_DIFFERENT}")


def of_owl() -> Iterator[Constraint]:
    yield Constraint("empty-category", (owl("Nothing", _X),), description="Nothing has no members")
    for name in ("bottomObjectProperty", "bottomDataProperty"):
        yield Constraint("denied", (owl(name, _X, _Y),), description=f"{name} never holds")
    itself = (owl("differentFrom", _X, _X),)
    yield Constraint("same-and-different", itself, description="nothing can differ from itself")
    yield from _unless_different((owl("sameAs", _X, _Y),), "they are said to be the same")


def of_key(key: Key) -> Iterator[Constraint]:
    """Two things that a key makes one must not be said to differ."""

    def body(thing: Variable) -> Iterator[Atom]:
        own = (v for v in variables(mentions(key.body)) if v not in key.shared)
        names: dict[Variable, Value] = {v: Variable(f"{v.name} of {thing.name}") for v in own}
        names |= {v: Variable(f"shared {v.name}") for v in key.shared}
        return (bind_atom(atom, names | {key.thing: thing}) for atom in key.body)

    return _unless_different(tuple(dict.fromkeys((*body(_X), *body(_Y)))), key.description)


def of_denials(properties: Iterable[Term]) -> Iterator[Constraint]:
    """A negative assertion names its property, so there is a constraint for each that is named."""
    for name, target in product(properties, ("targetIndividual", "targetValue")):
        if name.kind == Kind.KEY:
            denied = Atom(Predicate.of_iri(name.text, 2), (_X, _Y))
            denial = owl("sourceIndividual", _DENIAL, _X), owl("assertionProperty", _DENIAL, name)
            words = f"a negative assertion denies this {denied.predicate.local_name}"
            yield Constraint("denied", (denied, *denial, owl(target, _DENIAL, _Y)), (), words)


def _unless_different(same: tuple[Atom, ...], why: str) -> Iterator[Constraint]:
    ways: list[tuple[Atom, ...]] = [
        (owl("differentFrom", _X, _Y),),
        (owl("differentFrom", _Y, _X),),
    ]
    ways += [(*each.atoms, bind_atom(each.atoms[-1], {_X: _Y})) for each in LISTINGS]
    for different in ways:
        two = (Comparison("!=", _X, _Y),)
        yield Constraint("same-and-different", same + different, two, f"{why}, {_DIFFERENT}")

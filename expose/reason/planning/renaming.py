"""Where things are merged, each has one key. This puts that key in the place of its others.

Who made a claim, on which page, and the value of an address such as `url` are not things. They stay
as they are, so that no page can pass for another, and each shop's offer keeps its own link.
"""

from collections.abc import Callable, Collection, Iterable
from typing import TypeVar

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Comparison, Rule
from expose.model.prefixes import PREFIXES
from expose.model.terms import SCHEMA, Term
from expose.reason.query import Group, Query, Value, bare, every_atom, variables

KeyOf = Callable[[Term], Term]
_Goals = TypeVar("_Goals", Query, Group)

ADDRESSES = frozenset(
    Predicate.of_iri(iri, 2)
    for iri in (
        SCHEMA + "url",
        SCHEMA + "sameAs",
        SCHEMA + "mainEntityOfPage",
        PREFIXES["og"] + "url",
    )
)


def holds_thing(predicate: Predicate, place: int) -> bool:
    plain = bare(predicate)
    return 0 <= place < plain.arity and not (place == 1 and plain in ADDRESSES)


def renamed_atom(atom: Atom, key_of: KeyOf) -> Atom:
    args = (
        key_of(arg) if isinstance(arg, Term) and holds_thing(atom.predicate, place) else arg
        for place, arg in enumerate(atom.args)
    )
    return Atom(atom.predicate, tuple(args))


def renamed_rule(rule: Rule, key_of: KeyOf) -> Rule:
    body = _renamed(Group("test", rule.body, rule.comparisons), key_of, _exact(rule.body))
    head = renamed_atom(rule.head, key_of)
    return rule._replace(head=head, body=body.atoms, comparisons=body.comparisons)


def renamed_query(query: Query, key_of: KeyOf) -> Query:
    return _renamed(query, key_of, _exact(every_atom(query)))


def _exact(atoms: Iterable[Atom]) -> set[Value]:
    """The variables whose values are not renamed."""
    places = ((atom.predicate, *each) for atom in atoms for each in enumerate(atom.args))
    return set(variables(arg for predicate, at, arg in places if not holds_thing(predicate, at)))


def _renamed(goals: _Goals, key_of: KeyOf, exact: Collection[Value]) -> _Goals:
    def renamed(test: Comparison) -> Comparison:
        if test.operator not in ("=", "!=") or test.left in exact or test.right in exact:
            return test
        left, right = (key_of(v) if isinstance(v, Term) else v for v in (test.left, test.right))
        return Comparison(test.operator, left, right)

    return goals._replace(
        atoms=tuple(renamed_atom(atom, key_of) for atom in goals.atoms),
        comparisons=tuple(map(renamed, goals.comparisons)),
        groups=tuple(_renamed(group, key_of, exact) for group in goals.groups),
    )

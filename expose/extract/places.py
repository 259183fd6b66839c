"""The order and the repeats of a property's values. Claims are a set, so each carries its own."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from expose.model.claims import Claim, Predicate, Statement
from expose.model.terms import Term

_Said = TypeVar("_Said", Statement, tuple[Predicate, tuple[Term, ...], str])


def places_of(
    statements: Iterable[_Said], *, with_categories: bool = False
) -> dict[_Said, tuple[int, ...]]:
    """The places of one syntax's statements, which come in the page's order and with repeats.

    A property's only value is left out. With categories, the things that are no property's value
    get their places among those of their category, since nothing else records their order.
    """
    values: dict[object, list[_Said]] = {}
    categories: dict[_Said, None] = {}
    held = set()
    for statement in statements:
        if len(args := statement[1]) > 1:
            values.setdefault((statement[0], args[:-1]), []).append(statement)
            held.add(args[-1])
        elif with_categories:
            categories[statement] = None
    for statement in categories:
        if statement[1][0] not in held:
            values.setdefault(statement[0], []).append(statement)
    places: dict[_Said, list[int]] = {}
    for siblings in values.values():
        if len(siblings) > 1:
            for place, statement in enumerate(siblings):
                places.setdefault(statement, []).append(place)
    return {statement: tuple(own) for statement, own in places.items()}


def with_places(claims: Sequence[Claim]) -> list[Claim]:
    """The claims of one syntax, each given its places. Each claimant has its own."""
    places = places_of(claim[:3] for claim in claims)
    return [
        claim if (own := places.get(claim[:3], (0,))) == (0,) else claim._replace(places=own)
        for claim in claims
    ]

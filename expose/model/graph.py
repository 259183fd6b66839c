"""A page's claims, grouped once by the thing and the property that they are about.

It is the same graph whether the claims come from the page or from the repository, and in whatever
order they come. So all that is worked out from it can be worked out again without the page.
"""

from bisect import insort
from collections.abc import Iterable, Sequence
from functools import lru_cache

from expose.model import schema_terms
from expose.model.claims import SYNTAXES, VISIBLE, Claim, Predicate
from expose.model.terms import SCHEMA, Kind, Term

_SCHEMA_NAMESPACES = SCHEMA, "http://schema.org/"  # `--strict` keeps the second as it is written
_BLANK = Kind.BLANK  # Python 3.11 is slow to look up a member


@lru_cache(maxsize=4_096)
def name_of(predicate: Predicate) -> str:
    """What a graph calls it: `offers` for a term of schema.org, and a full name for any other."""
    predicate = predicate.unfilled()
    if predicate.ontology in _SCHEMA_NAMESPACES:
        return schema_terms.current(predicate.local_name, predicate.arity)
    if predicate.is_rdf:
        return predicate.name
    return f"{predicate.ontology}#{predicate.name}/{predicate.arity}"


@lru_cache(maxsize=4_096)
def schema(name: str, arity: int = 2) -> Predicate:
    return Predicate(SCHEMA, SCHEMA + name, arity)


class Thing:
    """What one page says of one subject. Each mapping is by the name of a category or property."""

    __slots__ = ("filled", "holders", "stated", "term", "types")

    def __init__(self, term: Term) -> None:
        self.term = term
        self.types: dict[str, Claim] = {}
        self.stated: dict[str, list[Claim]] = {}  # in page order, with their repeats
        self.filled: dict[str, list[Claim]] = {}  # these values take the place of any stated ones
        self.holders: dict[str, list[Claim]] = {}  # the claims of other things whose value it is

    def values(self, name: str) -> Sequence[Claim]:
        return self.filled.get(name) or self.stated.get(name, ())

    def texts(self, *names: str) -> list[str]:
        return [claim.value.text for name in names for claim in self.values(name)]

    def properties(self) -> dict[str, list[Claim]]:
        return self.stated | self.filled if self.filled else self.stated

    def is_a(self, category: str) -> bool:
        """Whether it is stated to be of this class of schema.org, or of one below it."""
        return any(category in schema_terms.ancestors(name) for name in self.types)

    def position(self) -> tuple[int, int, bool, int]:
        """Where its page describes it. Things with equal positions have no known order."""
        said = self.types.values() or (claims[0] for claims in self.stated.values())
        first = min(said, key=_position)
        places = [claim.places[0] for claims in self.holders.values() for claim in claims]
        return *_position(first)[:2], bool(places), min(places, default=first.places[0])


NOTHING = Thing(Term(Kind.BLANK, "_:"))  # stands for a value that its page does not describe


class PageGraph:
    def __init__(self, url: str, claims: Iterable[Claim] = ()) -> None:
        self.url = url
        self.things: dict[str, Thing] = {}  # by key
        self.predicates: dict[Predicate, str] = {}  # those in use, with their names
        self.main: list[Thing] = []  # once understood: the main thing, then its other descriptions
        self.visible = Thing(Term(Kind.KEY, url))  # what the visible page shows of its main thing
        self.is_too_large = False  # to be filled in full
        self._group(claims)

    def filled(self) -> list[Claim]:
        """Its filled statements, once it is understood."""
        return [
            claim
            for thing in self.things.values()
            for claims in (thing.types.values(), *thing.filled.values())
            for claim in claims
            if claim.origin
        ]

    def add_visible(self, claim: Claim) -> None:
        """Its subject is ignored, since the main thing that it fills is worked out anew."""
        name = name_of(claim.predicate)
        if claim.predicate.arity == 1:
            self.visible.types[name] = claim
        else:
            values = self.visible.stated.setdefault(name, [])
            insort(values, claim, key=lambda each: each.places)

    def thing(self, term: Term) -> Thing:
        return self.things.get(term.text, NOTHING) if term.kind <= _BLANK else NOTHING

    def _group(self, claims: Iterable[Claim]) -> None:
        """This runs for every claim of a crawl, so it is written for speed."""
        things, names = self.things, self.predicates
        links: list[tuple[str, Claim]] = []
        unordered: dict[int, list[Claim]] = {}
        for claim in claims:
            if claim.syntax == VISIBLE:
                self.add_visible(claim)
                continue
            args = claim.args
            if not 0 < len(args) <= 2 or args[0].kind > _BLANK:  # SHOE's others are for queries
                continue
            name = names.get(claim.predicate) or names.setdefault(
                claim.predicate, name_of(claim.predicate)
            )
            thing = things.get(args[0].text) or things.setdefault(args[0].text, Thing(args[0]))
            if len(args) == 1:
                known = thing.types.setdefault(name, claim)
                if known is not claim:
                    thing.types[name] = min(known, claim, key=_position)
                continue
            values = thing.stated.setdefault(name, [])
            if claim.places != (len(values),):
                unordered[id(values)] = values
            values.append(claim)
            if args[-1].kind <= _BLANK:
                links.append((name, claim))
        for values in unordered.values():
            values[:] = _in_order(values)
        for name, claim in links:
            held = things.get(claim.args[-1].text)
            if held and claim.args[0] != claim.args[-1]:
                held.holders.setdefault(name, []).append(claim)


def _position(claim: Claim) -> tuple[int, int, int]:
    return SYNTAXES.index(claim.syntax), claim.line, claim.places[0]


def _in_order(values: list[Claim]) -> list[Claim]:
    """Each value at each of its places, syntax by syntax. A claim made twice counts once."""
    placed: dict[tuple[int, int, str, tuple[Term, ...]], Claim] = {}
    for claim in values:
        for place in claim.places:
            placed.setdefault(
                (SYNTAXES.index(claim.syntax), place, claim.claimant, claim.args), claim
            )
    return [placed[at] for at in sorted(placed, key=lambda at: at[:3])]

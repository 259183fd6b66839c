"""Where a path of properties leads on a page: through lists, and to the words for a thing."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from expose.model import schema_terms
from expose.model.claims import Claim, Predicate
from expose.model.formats.values import read_number
from expose.model.graph import NOTHING, PageGraph, Thing, name_of, schema
from expose.model.naming import NAME_PROPERTIES
from expose.model.terms import RDF, Kind, Plain, Term
from expose.page.tags import tag_of
from expose.page.values.ranges import TEXT, VERBATIM, Form, Range, range_of
from expose.page.values.reading import shown

FIRST, REST, NIL = RDF + "first", RDF + "rest", RDF + "nil"
PICTURES = {"image", "logo", "photo", "thumbnail", "primaryImageOfPage", "screenshot"}
URL = re.compile(r"(?:https?:)?//\S+")
NUMBERING = re.compile(r"\W*(?:[^\W\d]+\W*)?\d+\W*")  # such as "Step 1"

_LIST_PARTS = {FIRST, "itemListElement", "item"}
_STEPS = {"recipeInstructions", "step", "steps"}
_ITSELF = Predicate("", "", 1)
_BLANK, _STRING = Kind.BLANK, Kind.STRING  # Python 3.11 is slow to look up a member
_AS_WRITTEN = TEXT, VERBATIM, None  # the ranges under which a text is shown as it is
_DEEPEST = 3  # words in words, as a location has an address and that has a name
# Where a thing's words are, best first. Outside schema.org, any property of such a name counts.
_NAME = NAME_PROPERTIES
_TEXT, _DESCRIPTION, _VALUE = ("text",), ("description",), ("value", "maxValue")
_ADDRESS, _POSTAL_ADDRESS = ("contentUrl", "url"), ("address",)
_AMOUNTS = ("value",), ("minValue",), ("maxValue",)
_INGREDIENT = _VALUE, ("unitText", "unitCode"), _NAME
_PERSON = ("givenName",), ("familyName",)
_PLACE = tuple(
    (name,)
    for name in (
        "streetAddress", "addressLocality", "addressRegion", "postalCode", "addressCountry"
    )
)  # fmt: skip


class Property(NamedTuple):
    predicate: Predicate
    name: str  # as a graph has it
    names: tuple[str, ...]  # of itself and its subproperties, nearest first
    range: Range | None
    is_derived: bool = False  # rules give it values too

    @property
    def forms(self) -> tuple[Form, ...]:
        return self.range.forms if self.range else ()

    @property
    def is_strict(self) -> bool:
        """Whether plain text is a mistake as its value."""
        return bool(self.forms) and Form.TEXT not in self.forms


Path = Sequence[Property]


@lru_cache(maxsize=4_096)
def schema_property(name: str) -> Property:
    predicate = schema(name)
    return Property(predicate, name, schema_terms.subproperties(name), range_of(predicate.name))


@lru_cache(maxsize=4_096)
def schema_path(text: str) -> Path:
    return tuple(map(schema_property, text.split(".")))


class Node:
    """A thing or a literal, and the way that led to it."""

    __slots__ = ("claim", "is_thing", "previous", "value")

    def __init__(self, claim: Claim, previous: "Node | None" = None) -> None:
        self.claim = claim  # the last step
        self.previous = previous
        self.value = claim.meant or claim.args[-1]
        self.is_thing = self.value.kind <= _BLANK

    @classmethod
    def of(cls, term: Term, source: str) -> "Node":
        """Where a path starts."""
        return cls(Claim(_ITSELF, (term,), source, source, "rdf"))

    def showing(self, value: Term) -> "Node":
        """The same way, to a value that was worked out from this one's."""
        args = self.claim.args[0], value
        return Node(self.claim._replace(args=args, meant=None, is_ambiguous=False), self.previous)

    def trail(self) -> list["Node"]:
        """The nodes from the start to this one."""
        nodes, node = [self], self
        while node.previous:
            nodes.append(node := node.previous)
        return nodes[::-1]

    def path(self) -> str:
        """Where the page has the value, such as `offers.lowPrice` or `og:title`."""
        claims = [node.claim for node in self.trail()[1:]]
        stated = self.claim.origin.claim if self.claim.origin else self.claim
        steps = (c.origin.path if c.origin else c.predicate.local_name for c in claims)
        return tag_of(stated.predicate.name) or ".".join(filter(None, steps))


class Paths:
    """Within one page. A subclass may look further, through `page`, `claims` and `naming`."""

    def __init__(self, graph: PageGraph) -> None:
        self.graph = graph

    def page(self, url: str) -> PageGraph:
        return self.graph

    def thing(self, node: Node) -> Thing:
        """What the page that mentions it says of it."""
        return self.page(node.claim.source).thing(node.value) if node.is_thing else NOTHING

    def key(self, node: Node) -> str:
        return node.value.text

    def claims(self, node: Node, property: Property) -> Sequence[Claim]:
        """In page order. A second syntax only repeats what the first one said."""
        found = own_claims(self.thing(node), property)
        if len(found) > 1 and found[0].syntax != found[-1].syntax and not found[-1].origin:
            return [claim for claim in found if claim.syntax == found[0].syntax]
        return found

    def naming(self, names: tuple[str, ...]) -> Property:
        """One property for all that have these names."""
        return _naming(names)

    def range(self, predicate: Predicate) -> Range | None:
        return range_of(predicate.name)

    def follow(self, node: Node, path: Path) -> list[Node]:
        """The values at the path's end, in order. Each is a literal, or a key with no words."""
        property, rest = path[0], path[1:]
        if not rest:
            claims = self.claims(node, property)
            if all(claim.args[-1].kind > _BLANK for claim in claims):  # as most are, so it is quick
                return [Node(claim, node) for claim in claims if claim.value.text.strip()]
            return [
                word for each in self.step(node, property) for word in self.words(each, property)
            ]
        found: list[Node] = []
        for each in self.step(node, property, rest[0]):
            if each.is_thing and (further := self.follow(each, rest)):
                found += further
            elif len(rest) == 1 and _stands_for(each, rest[0]):
                found.append(each)
        return found

    def step(self, node: Node, property: Property, then: Property | None = None) -> list[Node]:
        """The property's values, with each list opened unless it has the property `then` itself."""
        values = [Node(claim, node) for claim in self.claims(node, property)]
        if not values or (len(values) == 1 and self._members(values[0], then) is None):
            return values
        if property.name == "itemListElement":
            values = self._by_position(values)
        return self.opened(values, then)

    def opened(self, values: list[Node], then: Property | None = None) -> list[Node]:
        found, seen = [], set()
        waiting = values[::-1]
        while waiting:
            node = waiting.pop()
            members = self._members(node, then)
            if members is None and not (then and node.is_thing):
                found.append(node)
            elif node.value not in seen:
                seen.add(node.value)
                found += [node] * (members is None)
                waiting += (members or [])[::-1]
        return found

    def words(self, node: Node, property: Property, depth: int = 0) -> list[Node]:
        """What stands for a value in a cell: a step's text, else a name, a value or a URL."""
        kind, text, _, _ = node.value
        if kind > Kind.BLANK:
            return [node] if text and not text.isspace() else []
        if text == NIL:
            return []
        is_member = property.range and text in property.range.members
        if kind == Kind.KEY and (is_member or _is_address(property)):
            return [node]
        if property.name == "recipeIngredient" and (whole := self._joined(node, _INGREDIENT)):
            return whole
        for names in self._namings(node, property) if depth < _DEEPEST else ():
            if names is _VALUE and (whole := self._span(node, property)):
                return whole
            for claim in self.claims(node, self.naming(names))[:_DEEPEST]:
                if names is _ADDRESS and claim.value.kind == Kind.KEY:
                    return [Node(claim, node)]
                if found := self.words(Node(claim, node), property, depth + 1):
                    return found
            if names is _NAME and (
                whole := self._joined(node, _PERSON) or self._joined(node, _PLACE, ", ")
            ):
                return whole
        return [node] if kind == Kind.KEY else []

    def value(self, node: Node, property: Property) -> Plain:
        """The node as a cell of this property shows it."""
        claim, range = node.claim, property.range
        if claim.predicate != property.predicate and property.forms in ((), TEXT.forms):
            range = self.range(claim.predicate)
        value = plain_value(claim, range)
        # A number with no unit is no number of seconds.
        is_bare = node.value.kind == Kind.NUMBER and property.forms == (Form.DURATION,)
        return str(value) if is_bare else value

    def _members(self, node: Node, then: Property | None) -> list[Node] | None:
        """What a list, a section or a list's item holds. None for any other thing."""
        if node.is_thing and node.value.text == NIL:
            return []
        thing = self.thing(node)
        said = thing.stated
        if _LIST_PARTS.isdisjoint(said) or (then and own_claims(thing, then)):
            return None
        if FIRST in said:  # its members count as values of the property that holds the list
            cells, holder = (*said[FIRST], *said.get(REST, ())), node.claim.predicate
            return [Node(claim._replace(predicate=holder), node.previous) for claim in cells]
        if "itemListElement" in said and not ("HowToStep" in thing.types and "text" in said):
            return self._by_position([Node(claim, node) for claim in said["itemListElement"]])
        if "item" in said and not then:
            item = Node(said["item"][0], node)
            is_bare_link = item.is_thing and self.thing(item).term != item.value
            return None if is_bare_link and "name" in said else [item]
        return [Node(claim, node) for claim in said["item"]] if "item" in said else None

    def _by_position(self, items: list[Node]) -> list[Node]:
        """Page order, unless every item has a position of its own."""
        written = [self.thing(item).texts("position") for item in items]
        places = [place for some in written if some and (place := read_number(some[0])) is not None]
        if len(set(places)) < len(items):
            return items
        return [items[at] for at in sorted(range(len(items)), key=places.__getitem__)]

    def _namings(self, node: Node, property: Property) -> tuple[tuple[str, ...], ...]:
        if property.name in PICTURES:
            return (_ADDRESS,)
        if property.name in _STEPS or "HowToStep" in self.thing(node).types:
            return _TEXT, _DESCRIPTION, _NAME, _VALUE
        if property.is_strict:
            return _VALUE, _NAME, _TEXT, _ADDRESS
        return _NAME, _TEXT, _VALUE, _POSTAL_ADDRESS, _ADDRESS

    def _joined(
        self, node: Node, parts: Sequence[tuple[str, ...]], between: str = " "
    ) -> list[Node]:
        claims = [some[0] for part in parts if (some := self.claims(node, self.naming(part)))]
        written = (claim.value.text.strip() for claim in claims if claim.value.kind != Kind.BLANK)
        text = between.join(filter(None, written))
        return [Node(claims[0], node).showing(Term(Kind.STRING, text))] if text else []

    def _span(self, node: Node, property: Property) -> list[Node]:
        """A salary of 40,000 to 60,000 is neither amount, so it is shown as both."""
        exact, least, most = (self.claims(node, self.naming(each)) for each in _AMOUNTS)
        is_span = least and most and not exact and least[0].value != most[0].value
        return self._joined(node, _AMOUNTS, "\u2013") if is_span else []


def own_claims(thing: Thing, property: Property) -> Sequence[Claim]:
    names, filled, stated = property.names, thing.filled, thing.stated
    if len(names) == 1 or property.name in filled:
        return filled.get(names[0]) or stated.get(names[0], ())
    return [claim for name in names for claim in thing.values(name)]


def plain_value(claim: Claim, range: Range | None) -> Plain:
    term = claim.meant or claim.args[-1]
    if term.kind == _STRING and not term.datatype and range in _AS_WRITTEN:
        return term.text.strip()
    return _shown(term, range, claim.is_ambiguous)


def property_of(predicate: Predicate) -> Property:
    """With no subproperties, and with only a built-in range."""
    name = name_of(predicate)
    return Property(predicate, name, (name,), range_of(predicate.name))


@cache
def _naming(names: tuple[str, ...]) -> Property:
    known = tuple(name for name in names if schema_terms.is_term(name))
    return Property(schema(names[0]), "", known, None)


@lru_cache(maxsize=1024)  # a value is looked at to choose it, and again to show it
def _shown(term: Term, range: Range | None, is_ambiguous: bool) -> Plain:
    value = shown(term, range, ambiguous=is_ambiguous)
    return value.strip() if isinstance(value, str) else value


def _is_address(property: Property) -> bool:
    return property.name in ("url", "sameAs") or property.name.endswith("Url")


def _stands_for(node: Node, property: Property) -> bool:
    """Whether the page wrote this property, such as an author's name, in its thing's place."""
    kind, text, _, _ = node.value
    if _is_address(property):
        return kind != Kind.BLANK and URL.fullmatch(text) is not None
    is_words = property.name in ("name", "text", "value", "ratingValue")
    return is_words and kind > Kind.BLANK and bool(text.strip())

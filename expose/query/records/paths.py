"""Where a path of properties leads: through lists, by fallbacks, and to a thing's words."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from expose.model.claims import Predicate
from expose.model.formats import iso_duration
from expose.model.formats.values import read_date, read_number
from expose.model.terms import RDF, Kind, Plain, Term
from expose.page.values.durations import is_range
from expose.page.values.ranges import TEXT, Form, Range
from expose.page.values.reading import shown
from expose.query.records.fallbacks import FALLBACKS
from expose.query.records.graph import Graph, Node, texts
from expose.query.records.vocabulary import Property, schema

Path = Sequence[Property]

_FIRST, _REST = (Predicate.of_iri(RDF + name, 2) for name in ("first", "rest"))
_ELEMENT, _ITEM, _POSITION = schema("itemListElement"), schema("item"), schema("position")
_NIL = RDF + "nil"
_HOLDERS = {_FIRST, _ELEMENT, _ITEM}
_STEP, _TEXT = schema("HowToStep", 1), schema("text")
_STEPS = {"recipeInstructions", "step", "steps"}
_PICTURES = {"image", "logo", "photo", "thumbnail", "primaryImageOfPage", "screenshot"}
_NAMED = {"name", "author", "creator", "publisher", "brand"}  # a URL is a poor answer for these
_OLD_PRICES = re.compile("(?i)ListPrice|Strikethrough|MSRP")
_OF_OTHER_PRICES = {
    schema("DeliveryChargeSpecification", 1),
    schema("referenceQuantity"),
    schema("validForMemberTier"),
}
_ADDRESS_PARTS = "streetaddress", "addresslocality", "addressregion", "postalcode", "addresscountry"
# What stands in for a picture until a script loads it, or for one that is described nowhere.
_NO_PICTURE = re.compile(r"data:|[^#]*#\w*(?:image|logo)", re.IGNORECASE)
_URL = re.compile(r"(?:https?:)?//\S+")
_DEEPEST = 12  # lists in lists, or words in words


class Paths:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._vocabulary = named = graph.vocabulary
        self._name = named.any_named("name", "fullname", "preflabel", "label", "title", "headline")
        self._text = named.any_named("text")
        self._description = named.any_named("description")
        self._value = named.any_named("value", "maxvalue")
        self._amounts = [named.any_named(name) for name in ("value", "minvalue", "maxvalue")]
        self._address = named.any_named("contenturl", "url")
        self._name_parts = [named.any_named("givenname"), named.any_named("familyname")]
        self._ingredient = [self._value, named.any_named("unittext", "unitcode"), self._name]
        self._postal_address = named.any_named("address")
        self._postal_parts = list(map(named.any_named, _ADDRESS_PARTS))
        self._fallbacks: dict[str, list[list[Path]]] = {}

    def follow(self, node: Node, path: Path, tried: tuple[object, ...] = ()) -> list[Node]:
        """The values at the path's end, in order. Each is a literal, or a key with no words."""
        property, rest = path[0], path[1:]
        found: list[Node] = []
        for value in self.step(node, property, rest[0] if rest else None):
            if not rest:
                found += self.words(value, property)
            elif value.is_thing and (further := self.follow(value, rest, tried)):
                found += further
            elif len(rest) == 1 and _stands_for(value, rest[0]):
                found.append(value)
        if property.name not in FALLBACKS or self.is_sound(found, path[-1]):
            return found
        if found and property.name == "totalTime" and is_range(found[0].statement.value.text):
            return found  # "8-10 hours" has a rest in it that the other times leave out
        here = (node.statement.thing, property)
        if here in tried or len(tried) > _DEEPEST:
            return found
        others = self._fall_back(node, property, rest, (*tried, here))
        return self.best([found], others, property=path[-1])

    def at_least_first(self, node: Node, path: Path) -> list[Node]:
        """As `follow`, but where the page has one plain way to a value, look no further."""
        things, here = self.graph.page(node.statement.source).things, node
        said = things.get(node.statement.thing)
        for property in path:
            values = said and property.stated and said.get(property.stated[0])
            if not values or len(values) > 1:
                return self.follow(node, path)
            here, said = Node(values[0], here), things.get(values[0].thing)
            if said and not _HOLDERS.isdisjoint(said):
                return self.follow(node, path)
        found = self.words(here, path[-1])
        return found if self.is_sound(found, path[-1]) else self.follow(node, path)

    def step(self, node: Node, property: Property, then: Property | None = None) -> list[Node]:
        """The property's values, with each list opened unless it has the property `then` itself."""
        values = [Node(each, node) for each in self.graph.values(node, property)]
        if len(values) == 1 and not values[0].is_thing:
            return values
        if property.name == "priceSpecification":
            values.sort(key=self._is_other_price)
        elif property.predicate == _ELEMENT:
            values = self._by_position(values)
        return self.opened(values, then)

    def opened(self, values: list[Node], then: Property | None = None) -> list[Node]:
        found, seen = [], set()
        waiting = values[::-1]
        while waiting:
            value = waiting.pop()
            members = self._members(value, then) if value.is_thing else None
            if members is None:
                found.append(value)
            elif value.statement.thing not in seen:
                seen.add(value.statement.thing)
                waiting += members[::-1]
        return found

    def words(self, node: Node, property: Property, depth: int = 0) -> list[Node]:
        """What stands for a value in a cell: a step's text, else a name, a value or a URL."""
        kind, text, *_ = node.statement.value
        if kind > Kind.BLANK:
            return [node] if text and not text.isspace() else []
        if text == _NIL:
            return []
        if kind == Kind.KEY and (_is_address(property) or _is_member(text, property)):
            return [node]
        if property.name == "recipeIngredient" and (whole := self._joined(node, self._ingredient)):
            return whole
        for naming in self._namings(node, property) if depth < _DEEPEST else ():
            if naming is self._value and (whole := self._span(node, property)):
                return whole
            for statement in self.graph.values(node, naming):
                value = Node(statement, node)
                if naming is self._address and statement.value.kind == Kind.KEY:
                    return [value]
                if found := self.words(value, property, depth + 1):
                    return found
            if naming is self._name and (whole := self._joined(node, self._name_parts)):
                return whole
            if naming is self._name and (whole := self._joined(node, self._postal_parts, ", ")):
                return whole
        return [node] if kind == Kind.KEY else []

    def value(self, node: Node, property: Property) -> Plain:
        """The node as a cell of this property shows it."""
        statement, range = node.statement, property.range
        if statement.predicate != property.predicate and not property.is_typed:
            range = self._vocabulary.range(statement.predicate)
        if statement.value.kind == Kind.STRING and range == TEXT and not statement.value.datatype:
            return statement.value.text.strip()
        return _shown(statement.value, range, statement.is_ambiguous)

    def is_sound(self, found: list[Node], property: Property) -> bool:
        """Whether the first value is of the kind that the property calls for."""
        if not found:
            return False
        if property.name in _NAMED:
            return not _URL.fullmatch(found[0].statement.value.text)
        if property.name in _PICTURES:
            return not _NO_PICTURE.match(found[0].statement.value.text)
        if not (property.is_strict and property.range):
            return True
        if (
            found[0].statement.value.kind == Kind.NUMBER
            and Form.DURATION not in property.range.forms
        ):
            return True
        value, forms = self.value(found[0], property), property.range.forms
        if not isinstance(value, str):
            return bool(value) or Form.DURATION not in forms  # templates print a missing time as 0
        if value.startswith("1970-01-01T"):  # and a missing moment as Unix time's first
            return False
        return found[0].is_thing or (Form.DATE in forms and read_date(value) is not None)

    def best(self, *choices: Iterable[list[Node]], property: Property) -> list[Node]:
        """The first choice that is sound, else the first that has any value."""
        poor: list[Node] = []
        for some in choices:
            for found in some:
                if self.is_sound(found, property):
                    return found
                poor = poor or found
        return poor

    def _fall_back(
        self, node: Node, property: Property, rest: Path, tried: tuple[object, ...]
    ) -> Iterator[list[Node]]:
        for parts in self._fallbacks_of(property.name):
            found = [self.follow(node, [*part, *rest], tried) for part in parts]
            if len(parts) > 1:
                yield self._total([some[0] for some in found if some], property)
            elif property.name != "sku" or _is_one_code(found[0]):
                yield found[0]
        if (
            property.name == "offers"
            and rest
            and rest[0].name in ("price", "priceCurrency", "availability")
        ):
            yield self.follow(node, rest, tried)  # the thing is written as its own offer

    def _fallbacks_of(self, name: str) -> list[list[Path]]:
        """Those that the repository's claims could satisfy."""
        if name not in self._fallbacks:
            known = self._vocabulary.property_of
            choices: list[list[Path]] = [
                [[known(schema(step)) for step in part.split(".")] for part in choice.split("+")]
                for choice in FALLBACKS[name].split()
            ]
            self._fallbacks[name] = [
                parts for parts in choices if any(p[0].stated or p[0].is_derived for p in parts)
            ]
        return self._fallbacks[name]

    def _total(self, parts: list[Node], property: Property) -> list[Node]:
        amounts = [self.value(part, property) for part in parts]
        seconds = [amount for amount in amounts if not isinstance(amount, str)]
        if len(seconds) < len(parts) or not any(seconds):
            return []
        names = " + ".join(part.statement.predicate.local_name for part in parts)
        total = Term(Kind.STRING, iso_duration.write(sum(seconds)))
        statement = parts[0].statement._replace(predicate=schema(names), value=total)
        return [Node(statement, parts[0].previous)]

    def _members(self, node: Node, then: Property | None) -> list[Node] | None:
        """What a list, a section or a list's item holds. None for any other thing."""
        if node.statement.value.text == _NIL:
            return []
        said = self.graph.description(node)
        if _HOLDERS.isdisjoint(said):
            return None
        if then and not said.keys().isdisjoint(then.stated):
            return None
        if _FIRST in said:  # its members count as values of the property that holds the list
            cells, holder = (*said[_FIRST], *said.get(_REST, ())), node.statement.predicate
            return [Node(each._replace(predicate=holder), node.previous) for each in cells]
        if _ELEMENT in said and not (_STEP in said and _TEXT in said):
            return self._by_position([Node(each, node) for each in said[_ELEMENT]])
        if _ITEM in said and not then:
            item = Node(said[_ITEM][0], node)
            is_bare_link = item.is_thing and not self.graph.description(item)
            return None if is_bare_link and schema("name") in said else [item]
        return [Node(each, node) for each in said[_ITEM]] if _ITEM in said else None

    def _by_position(self, items: list[Node]) -> list[Node]:
        """Page order, unless every item has a position of its own."""
        written = [texts(self.graph.description(item), [_POSITION]) for item in items]
        places = [place for some in written if some and (place := read_number(some[0])) is not None]
        if len(set(places)) < len(items):
            return items
        return [items[at] for at in sorted(range(len(items)), key=places.__getitem__)]

    def _namings(self, node: Node, property: Property) -> tuple[Property, ...]:
        if property.name in _PICTURES:
            return (self._address,)
        if property.name in _STEPS or _STEP in self.graph.description(node):
            return self._text, self._description, self._name, self._value
        if property.is_strict:
            return self._value, self._name, self._text, self._address
        return self._name, self._text, self._value, self._postal_address, self._address

    def _joined(self, node: Node, properties: Path, between: str = " ") -> list[Node]:
        parts = [some[0] for part in properties if (some := self.graph.values(node, part))]
        written = (part.value.text.strip() for part in parts if part.value.kind != Kind.BLANK)
        name = Term(Kind.STRING, between.join(filter(None, written)))
        return [Node(parts[0]._replace(value=name), node)] if name.text.strip() else []

    def _span(self, node: Node, property: Property) -> list[Node]:
        """A salary of 40,000 to 60,000 is neither amount. A time is its longest, as cooks plan."""
        exact, least, most = (self.graph.values(node, each) for each in self._amounts)
        is_time = property.range is not None and Form.DURATION in property.range.forms
        if exact or is_time or not (least and most) or least[0].value == most[0].value:
            return []
        return self._joined(node, self._amounts, "\u2013")

    def _is_other_price(self, node: Node) -> bool:
        """A former price, or one for delivery, for each kilogram or for members."""
        said = self.graph.description(node)
        is_old = any(map(_OLD_PRICES.search, texts(said, [schema("priceType")])))
        return is_old or not _OF_OTHER_PRICES.isdisjoint(said)


@lru_cache(maxsize=1024)  # a value is looked at to choose it, and again to show it
def _shown(term: Term, range: Range | None, is_ambiguous: bool) -> Plain:
    value = shown(term, range, ambiguous=is_ambiguous)
    return value.strip() if isinstance(value, str) else value


def _is_member(key: str, property: Property) -> bool:
    return property.range is not None and key in property.range.members


def _is_address(property: Property) -> bool:
    return property.name in ("url", "sameAs") or property.name.endswith("Url")


def _stands_for(value: Node, property: Property) -> bool:
    """Whether the page wrote this property, such as an author's name, in its thing's place."""
    kind, text, *_ = value.statement.value
    if _is_address(property):
        return kind != Kind.BLANK and _URL.fullmatch(text) is not None
    is_words = property.name in ("name", "text", "value", "ratingValue")
    return is_words and kind > Kind.BLANK and bool(text.strip())


def _is_one_code(found: list[Node]) -> bool:
    """The codes of several variants are none of them the product's."""
    codes = {node.statement.value.text.strip() for node in found}
    return len(codes) == 1 and len(codes.pop().split()) == 1

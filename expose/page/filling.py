"""Filled statements: what a page says of a thing, but not in the standard place.

A filled statement never overrides a sound stated one, and a part never fills in for a whole. Each
rule is tried on all of a page's things before any of its results count. So the order in which the
things were stored cannot change what is filled.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from expose.model.claims import VISIBLE, Claim, Origin
from expose.model.digest import digest
from expose.model.formats import iso_duration
from expose.model.formats.values import read_date, read_number
from expose.model.graph import PageGraph, Thing, schema
from expose.model.terms import Kind, Term
from expose.page.offers import OFFERS, has_price, paid_specifications, shown_offer, single_offers
from expose.page.paths import NUMBERING, PICTURES, URL, Node, Paths, schema_path, schema_property
from expose.page.values import durations
from expose.page.values.numbers import currency_in
from expose.page.values.ranges import MONEY, Form
from expose.page.values.reading import read

OF_AN_OFFER = "price", "priceCurrency", "availability", "itemCondition"

# For a thing that lacks the property, these paths from the same thing are tried in turn.
STAND_INS = {
    "name": "headline title isVariantOf.name",
    "author": "creator",
    "datePublished": "dateCreated uploadDate datePosted",
    "image": "thumbnailUrl hasVariant.image isVariantOf.image",
    "description": "isVariantOf.description",
    "brand": "isVariantOf.brand hasVariant.brand",
    "aggregateRating": "isVariantOf.aggregateRating",
    "sku": "offers.sku productGroupID productID hasVariant.sku",
    "gtin": "offers.gtin",
    "offers": "hasVariant.offers model.offers isVariantOf.offers",
    "recipeInstructions": "step",
    "recipeYield": "yield",
}
_TIMES = "prepTime", "cookTime", "performTime", "totalTime", "duration", "timeRequired"
# The codes of UN/CEFACT's Recommendation 20, which schema.org's `unitCode` takes.
_TIME_UNITS = {"SEC": "s", "MIN": "min", "HUR": "h", "DAY": "d", "WEE": "weeks"}
_NAMED = {"name", "author", "creator", "publisher", "brand"}  # a URL is a poor answer for these
# What stands in for a picture until a script loads it, or for one that is described nowhere.
_NO_PICTURE = re.compile(r"data:|[^#]*#\w*(?:image|logo)", re.IGNORECASE)
# Two amounts with one currency sign, before or after each, and no other words.
_TWO_AMOUNTS = re.compile(
    r"(([^\w\s.,]|[A-Z]{3}) ?\d[\d.,]*)[ –-]+(\2 ?\d[\d.,]*)"
    r"|(\d[\d.,]* ?([^\w\s.,]|[A-Z]{3}))[ –-]+(\d[\d.,]* ?\5)"
)
_RUNS_ON = re.compile(r"(?<=[^.!?:\s])[ \t\r]*+\n\s*+(?=[a-zà-ÿа-я])")
_MOST_WORK = 400_000  # values that one page's rules may look at, since variants can multiply them

_Fills = Iterable[tuple[str, list[Node]]]  # a property, and its new values


class Filler:
    def __init__(self, graph: PageGraph) -> None:
        self.graph = graph
        self.paths = Paths(graph)
        self._work = 0

    def start(self, thing: Thing) -> Node:
        return Node.of(thing.term, self.graph.url)

    def fill_things(self) -> None:
        used = set(self.graph.predicates.values())
        for signs, rule in _RULES:
            if not signs.isdisjoint(used):
                things = [t for t in self.graph.things.values() if not signs.isdisjoint(t.stated)]
                fills = [
                    (thing, fill)
                    for thing in things
                    if self._work < _MOST_WORK
                    for fill in rule(self, thing)
                ]
                for thing, (name, nodes) in fills if self._work < _MOST_WORK else ():
                    self.fill(thing, name, nodes)
        self.graph.is_too_large = self._work >= _MOST_WORK

    def fill(self, thing: Thing, name: str, nodes: list[Node]) -> None:
        """Make these the thing's values. Those that it did not have are filled statements."""
        had = {claim.value: claim for claim in thing.values(name)}
        for node in nodes:
            if node.value not in had:
                claim = node.claim
                origin = Origin(node.path(), claim.origin.claim if claim.origin else claim)
                had[node.value] = claim._replace(
                    predicate=schema(name),
                    args=(thing.term, claim.args[-1]),
                    places=claim.places if claim.syntax == VISIBLE else (0,),
                    origin=origin,
                )
        thing.filled[name] = [had[node.value] for node in nodes]

    def fill_type(self, thing: Thing, name: str, origin: Claim) -> None:
        made_by = origin.claimant, origin.source, origin.syntax, origin.line, origin.verified
        thing.types[name] = Claim(
            schema(name, 1), (thing.term,), *made_by, origin=Origin("", origin)
        )

    def new_offer(self, thing: Thing, values: dict[str, list[Node]]) -> Node:
        """An offer of the thing, for values that the page gives with none."""
        label = f"_:{digest(f'offer {self.graph.url} {thing.term.text}') % 2**48:012x}"
        offer = self.graph.things.setdefault(label, Thing(Term(Kind.BLANK, label)))
        first = next(iter(values.values()))[0]
        origin = first.claim.origin.claim if first.claim.origin else first.claim
        if not offer.types:
            self.fill_type(offer, "Offer", origin)
        for name, nodes in values.items():
            self.fill(offer, name, nodes)
        link = origin._replace(args=(thing.term, offer.term), origin=Origin("", origin))
        return Node(link, self.start(thing)).showing(offer.term)

    def nodes(self, start: Node, path: str, most: int | None = None) -> list[Node]:
        """The values at the path's end, with no list opened there and no thing put into words."""
        *steps, last = schema_path(path)
        nodes = [start]
        for step in steps:
            nodes = [each for node in nodes for each in self.paths.step(node, step, last)]
            self._work += len(nodes)
        nodes = [
            Node(claim, node) for node in nodes for claim in self.paths.claims(node, last)[:most]
        ]
        self._work += len(nodes)
        return nodes

    def better(self, thing: Thing, name: str, choices: Iterable[list[Node]]) -> list[Node]:
        """The first sound choice, if the thing has no sound value. With no value, any will do."""
        if not (choices := list(filter(None, choices))):
            return []
        own = self.nodes(self.start(thing), name)
        if own and self.is_sound(name, own):
            return []
        poor: list[Node] = []
        for nodes in choices:
            if self.is_sound(name, nodes):
                return nodes
            poor = poor or (nodes if self._words(name, nodes) else [])
        return [] if self._words(name, own) else poor

    def is_sound(self, name: str, nodes: list[Node]) -> bool:
        """Whether the first value is of the kind that the property calls for."""
        property = schema_property(name)
        if name == "offers":
            return any(has_price(self.paths, node) for node in self.paths.opened(nodes))
        if not (words := self._words(name, nodes)):
            return False
        kind, text, _, _ = words[0].value
        if name in _NAMED:
            return not URL.fullmatch(text)
        if name in PICTURES:
            return not _NO_PICTURE.match(text)
        if not property.is_strict or kind == Kind.KEY:
            return True
        value = self.paths.value(words[0], property)
        if not isinstance(value, str):
            return bool(value) or Form.DURATION not in property.forms  # templates print none as 0
        if Form.DURATION in property.forms:
            return durations.is_range(value)
        if nodes[0].is_thing and name != "price":  # such as a salary with two ends
            return Form.DATE not in property.forms
        # Templates print a missing moment as the first of Unix time.
        is_date = read_date(value) is not None and not value.startswith("1970-01-01T")
        return is_date and Form.DATE in property.forms

    def _words(self, name: str, nodes: list[Node]) -> list[Node]:
        if name == "offers":
            return nodes
        for node in self.paths.opened(nodes):
            if name == "aggregateRating" and node.is_thing:
                words = self.paths.follow(node, schema_path("ratingValue"))
            else:
                words = self.paths.words(node, schema_property(name))
            if words or (words := [node] * (name in ("nutrition", "geo") and node.is_thing)):
                return words
        return []


def _price(filler: Filler, offer: Thing) -> _Fills:
    start = filler.start(offer)
    if "priceCurrency" in offer.stated and has_price(filler.paths, start):
        return
    specifications = paid_specifications(filler.paths, start)
    choices = [filler.nodes(start, "price"), filler.nodes(start, "lowPrice")]
    choices += [filler.nodes(s, name) for s in specifications for name in ("price", "minPrice")]
    prices = filler.better(offer, "price", ([_lower(some[0])] for some in choices if some))
    if prices and not offer.is_a("PriceSpecification"):
        yield "price", prices
    if not offer.values("priceCurrency"):
        holders = [node.previous for node in prices if node.previous] + specifications
        currencies = [node for each in holders for node in filler.nodes(each, "priceCurrency")]
        for node in [] if currencies else (prices or choices[0])[:1]:
            if code := currency_in(node.claim.args[-1].text):
                currencies = [node.showing(Term(Kind.STRING, code))]
        yield from [("priceCurrency", currencies[:1])] if currencies else ()


def _lower(price: Node) -> Node:
    """A range, or a sale price beside the old one, gives its lower amount."""
    match = _TWO_AMOUNTS.fullmatch(" ".join(price.value.text.split()))
    written = filter(None, match.group(1, 3, 4, 6)) if match else ()
    meant = [read(Term(Kind.STRING, text), MONEY) for text in written]
    amounts = [term for term in meant if isinstance(term, Term) and term.kind == Kind.NUMBER]
    if len(amounts) < 2:
        return price
    return price.showing(min(amounts, key=lambda term: read_number(term.text) or 0))


def _aggregate_offer(filler: Filler, thing: Thing) -> _Fills:
    """Its `lowPrice` may be that of a used or sold-out item, so its shown offer comes first."""
    if "AggregateOffer" in thing.types or ("offers" in thing.holders and not thing.is_a("Product")):
        offer = shown_offer(filler.paths, single_offers(filler.paths, filler.start(thing)))
        for name in OF_AN_OFFER if offer else ():
            nodes = filler.nodes(offer, name)[:1] if offer else []
            own = [Node(claim) for claim in thing.stated.get(name, ())]
            if nodes and not filler.is_sound(name, own) and filler.is_sound(name, nodes):
                yield name, nodes


def _own_offer(filler: Filler, thing: Thing) -> _Fills:
    """Some pages write a product as its own offer."""
    if not thing.types or thing.is_a("Intangible") or thing.is_a("Action"):
        return
    start = filler.start(thing)
    if not filler.is_sound("offers", offers := filler.nodes(start, "offers")):
        values = {name: nodes for name in OF_AN_OFFER if (nodes := filler.nodes(start, name))}
        if values and ("price" in values or not offers):
            yield "offers", [*offers, filler.new_offer(thing, values)]


def _stand_in(name: str, filler: Filler, thing: Thing) -> _Fills:
    start = filler.start(thing)
    paths = [path for path in STAND_INS[name].split() if thing.values(path.partition(".")[0])]
    choices: Iterable[list[Node]] = (_standing_in(filler, start, path) for path in paths)
    if name in ("sku", "gtin"):  # the codes of several variants are none of them the product's
        choices = (nodes[:1] for nodes in choices if _is_one_code(nodes))
    is_wanted = not name.startswith("recipe") or "Recipe" in thing.types
    if is_wanted and (nodes := filler.better(thing, name, choices)):
        yield name, list({node.value: node for node in nodes}.values())


def _standing_in(filler: Filler, start: Node, path: str) -> list[Node]:
    """A variant takes one value from its group, whose several offers may be its siblings'."""
    if not path.startswith("isVariantOf."):
        return filler.nodes(start, path)
    nodes = filler.nodes(start, path, most=2)
    return [] if nodes[1:] and path.endswith("offers") else nodes[:1]


def _is_one_code(nodes: list[Node]) -> bool:
    codes = {node.value.text.strip() for node in nodes}
    return len(codes) == 1 and len(codes.pop().split()) == 1


def _full_name(filler: Filler, thing: Thing) -> _Fills:
    if "name" not in thing.stated:
        yield "name", filler.paths.words(filler.start(thing), schema_property("name"))


def _durations(filler: Filler, thing: Thing) -> _Fills:
    """A duration may be a quantity with a unit. For a range such as 20 to 30, use the upper end."""
    for name in _TIMES:
        for claim in thing.values(name)[:1]:
            quantity = filler.graph.thing(claim.value)
            unit = next(iter(quantity.texts("unitCode", "unitText")), "").strip()
            for amount in (quantity.values("value") or quantity.values("maxValue"))[:1]:
                text = amount.value.text.strip()
                if (number := read_number(text)) is not None:
                    text = f"{number:f} {_TIME_UNITS.get(unit.upper(), unit)}"
                if isinstance(seconds := durations.parse(text, ""), float):
                    node = Node(amount, Node(claim, filler.start(thing)))
                    yield name, [node.showing(Term(Kind.STRING, iso_duration.write(seconds)))]


def _total_time(filler: Filler, thing: Thing) -> _Fills:
    start = filler.start(thing)
    if filler.is_sound("totalTime", filler.nodes(start, "totalTime")):
        return
    times = schema_property("prepTime"), schema_property("performTime")  # `cookTime` is one too
    parts = [node for time in times for node in filler.paths.follow(start, [time])[:1]]
    seconds = [filler.paths.value(node, times[0]) for node in parts]
    amounts = [amount for amount in seconds if not isinstance(amount, str)]
    if len(amounts) == len(times) and any(amounts):
        first = parts[0].claim
        path = " + ".join(node.path() for node in parts)
        summed = first._replace(origin=Origin(path, first.origin.claim if first.origin else first))
        total = Term(Kind.STRING, iso_duration.write(sum(amounts)))
        yield "totalTime", [Node(summed, start).showing(total)]


def _steps(filler: Filler, thing: Thing) -> _Fills:
    """A list that is one text has a step on each line. Its items may be marked up as well."""
    nodes = filler.nodes(filler.start(thing), "recipeInstructions")
    lists = {node: _lines_of(node.value.text) for node in nodes if not node.is_thing}
    # One of several values that has paragraphs is a single step.
    lists = {
        node: lines
        for node, lines in lists.items()
        if len(lines) > 1 and (len(nodes) == 1 or "\n\n" not in node.value.text)
    }
    listed = {line for lines in lists.values() for line in lines}
    steps: list[Node] = []
    for node in nodes if lists else ():
        words = filler.paths.words(node, schema_property("recipeInstructions"))
        if node in lists:
            steps += (node.showing(Term(Kind.STRING, line)) for line in lists[node])
        elif node.claim.syntax == "jsonld" or not listed & {w.value.text.strip() for w in words}:
            steps.append(node)
    if steps:
        yield "recipeInstructions", steps


def _lines_of(text: str) -> list[str]:
    """Less those that only number a step. A sentence that runs on is one line."""
    lines = (" ".join(line.split()) for line in _RUNS_ON.sub(" ", text).split("\n"))
    return [line for line in lines if line and not NUMBERING.fullmatch(line)]


def _stand_in_rules() -> Iterator[tuple[set[str], Callable[[Filler, Thing], _Fills]]]:
    for name, paths in STAND_INS.items():
        yield {path.partition(".")[0] for path in paths.split()}, partial(_stand_in, name)


# In the order in which they apply, each after the properties of the things that it is tried on.
_RULES: list[tuple[set[str], Callable[[Filler, Thing], _Fills]]] = [
    ({"price", "lowPrice", "priceSpecification"}, _price),
    ({OFFERS.name}, _aggregate_offer),
    ({"price", "lowPrice", "priceSpecification", "availability"}, _own_offer),
    ({"givenName", "familyName"}, _full_name),
    *_stand_in_rules(),
    (set(_TIMES), _durations),
    ({"prepTime"}, _total_time),
    ({"recipeInstructions"}, _steps),
]

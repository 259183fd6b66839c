"""A record's cells: the values that a field gives, and how each is compared and sorted."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from expose.model import schema_terms
from expose.model.formats.values import read_date, read_number
from expose.model.graph import PageGraph
from expose.model.terms import Plain
from expose.page.offers import shown_offer, single_offers
from expose.page.paths import NUMBERING, Node, Path, Paths, Property, schema_path
from expose.page.values.ranges import DATE, MONEY

Scale = Literal["number", "date", "truth", "text"]

SITE = "@site"  # the field by which records are counted for each site
# The words for these parts say less than their own properties do.
PARTS = frozenset(("offers", "aggregateRating", "reviewRating", "nutrition", "address", "geo"))
# These are long, or many, or too general to ask for. Their cells are worked out when they are.
_UNSTORED = PARTS - {"address"} | {
    *("description", "articleBody", "text", "reviewBody", "recipeIngredient", "recipeInstructions"),
    *("review", "comment", "image", "thumbnailUrl", "video", "sameAs", "additionalProperty"),
    *("hasVariant", "hasPart", "isPartOf", "mainEntity", "mainEntityOfPage", "potentialAction"),
    *("isRelatedTo", "isSimilarTo", "itemListElement", "priceSpecification", "breadcrumb"),
    *("identifier", "instrument", "supply", "step", "yield", "participant", "about", "performTime"),
}
_NAMED = ("author", "brand")  # their names are stored too
_YEAR_OR_MONTH = re.compile(r"\d{4}(?:-\d\d)?")


class Cell(NamedTuple):
    values: list[Plain]
    nodes: list[Node]  # where each came from. What is said of the record itself has none


class Value(NamedTuple):
    """One value of a cell, as it is compared."""

    value: Plain
    scale: Scale
    place: float  # on that scale. A text has none
    unit: str


class Measure(NamedTuple):
    """A cell as it is kept, to be compared with a later one."""

    values: list[Any]
    unit: str


Fields = dict[str, Measure]


def measure_of(values: list[Value]) -> Measure:
    return Measure([each.value for each in values], values[0].unit)


def is_stored(field: str) -> bool:
    """Whether a page's record holds the cell of this path of schema.org's properties."""
    first, _, last = field.partition(".")
    if first in _NAMED and last == "name":
        return True
    is_brief = (last or first) not in _UNSTORED and schema_terms.is_property(last or first)
    return is_brief and (not last or (first in PARTS and last not in ("url", "endDate")))


def stored_cells(graph: PageGraph) -> Iterator[tuple[str, list[Value]]]:
    """Each field of the main thing that is stored, with all the values that a condition tries."""
    paths, main = Paths(graph), graph.main[0]
    start = Node.of(main.term, graph.url)
    fields = {field for name in main.properties() for field in _stored_fields("", name)}
    offers = _shown_with_holders(paths, start)
    for name in PARTS.intersection(main.properties()):
        for part in offers if name == "offers" else paths.step(start, schema_path(name)[0]):
            inner = paths.thing(part).properties() if part.is_thing else ["ratingValue", "name"]
            fields.update(field for each in inner for field in _stored_fields(name, each))
    for field in sorted(fields):
        path = schema_path(field)
        is_of_offer = field.startswith("offers.")
        nodes = _of_first(paths, offers, path[1:]) if is_of_offer else paths.follow(start, path)
        if nodes:
            yield field, measured(paths, _cell_of(paths, nodes, path[-1]), path[-1])


@lru_cache(maxsize=4_096)
def _stored_fields(part: str, name: str) -> list[str]:
    fields = [f"{part}.{each}".lstrip(".") for each in schema_terms.superproperties(name)]
    return list(filter(is_stored, [*fields, f"{name}.name"] if not part else fields))


def cell(paths: Paths, start: Node, path: Path, *, is_list: bool) -> Cell:
    """All the values at the path's end. Through `offers`, only a list has those of every offer."""
    if len(path) > 1 and path[0].name == "offers" and not is_list:
        nodes = _of_first(paths, _shown_with_holders(paths, start), path[1:])
    else:
        nodes = paths.follow(start, path)
    return _cell_of(paths, nodes, path[-1])


def _cell_of(paths: Paths, nodes: list[Node], property: Property) -> Cell:
    values = [paths.value(node, property) for node in nodes]
    if takes_dates(property):  # JSON may give a year as a number
        values = list(map(str, values))
    return without_echoes(Cell(values, nodes))


def _of_first(paths: Paths, holders: list[Node], path: Path) -> list[Node]:
    """The values of the first holder that has any."""
    for holder in holders:
        if nodes := paths.follow(holder, path):
            return nodes
    return []


def _shown_with_holders(paths: Paths, start: Node) -> list[Node]:
    """The shown offer, then any AggregateOffer that it is in."""
    offer = shown_offer(paths, single_offers(paths, start))
    return offer.trail()[len(start.trail()) :][::-1] if offer else []


def without_echoes(found: Cell) -> Cell:
    """A list keeps its repeats, but another page, syntax or block adds only what is new."""
    if len(found.nodes) < 2 or len(set(found.values)) == len(found.values):
        return found
    first: dict[Plain, object] = {}
    kept = Cell([], [])
    for value, node in zip(*found, strict=True):
        said = node.trail()[1].claim
        origin = (said.source, said.syntax, said.syntax == "jsonld" and said.line)
        if first.setdefault(value, origin) == origin:
            kept.values.append(value)
            kept.nodes.append(node)
    return kept


def with_headings(paths: Paths, steps: Cell) -> Cell:
    """The instructions as the page shows them: a section such as "For the sauce" is a part."""
    found, seen = Cell([], []), set()
    for value, step in zip(*steps, strict=True):
        for part in step.trail()[1:-1]:
            thing = paths.thing(part)
            if "HowToSection" in thing.types and thing.term not in seen:
                seen.add(thing.term)
                for name in thing.values("name")[:1]:
                    heading = name.value.text.strip()
                    is_start = str(value).startswith(heading.rstrip(".…"))
                    if not is_start and not NUMBERING.fullmatch(heading):
                        found.values.append(heading)
                        found.nodes.append(Node(name, part))
        found.values.append(value)
        found.nodes.append(step)
    return found


def measured(paths: Paths, found: Cell, property: Property) -> list[Value]:
    is_date, values = takes_dates(property), []
    for value, node in zip(*found, strict=True):
        scale, place = place_of(value, is_date=is_date)
        unit = _unit_of(paths, node, property) if scale == "number" else ""
        values.append(Value(value, scale, place, unit))
    return values


def place_of(value: Plain, *, is_date: bool = False) -> tuple[Scale, float]:
    """The scale that a value is ordered on, and its place there. A text has no place.

    Where a date is expected, a year or a month stands at its first day.
    """
    if is_date and _YEAR_OR_MONTH.fullmatch(str(value)):
        value = f"{value}-01-01"[:10]
    if not isinstance(value, str):
        return "truth" if isinstance(value, bool) else "number", float(value)
    moment = read_date(value) if value[4:5] == "-" else None
    return ("date", moment.timestamp()) if moment else ("text", 0)


def _unit_of(paths: Paths, node: Node, property: Property) -> str:
    """An amount's currency, such as `EUR`, or a rating's scale, such as `/5`. Else nothing."""
    if property.range == MONEY:
        for holder in reversed(node.trail()[:-1]):
            for text in paths.thing(holder).texts("priceCurrency", "currency", "salaryCurrency"):
                code = text.strip().upper()
                return code if len(code) == 3 and code.isascii() and code.isalpha() else ""
    elif property.name == "ratingValue":
        best = paths.thing(node.previous).texts("bestRating") if node.previous else []
        scale = float(read_number(best[0]) or 0) if best else 0
        return f"/{scale if 1e-9 < scale < 1e9 else 5:g}"  # schema.org assumes 5
    return ""


def takes_dates(property: Property) -> bool:
    return property.range == DATE

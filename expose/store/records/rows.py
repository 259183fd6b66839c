"""Lay out a page's record and its cells as rows."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from expose.model.digest import digest
from expose.model.formats.urls import host_of
from expose.model.graph import PageGraph
from expose.model.prefixes import short_name
from expose.model.terms import Plain
from expose.page.cells import SITE, Fields, Measure, Scale, Value, stored_cells
from expose.page.changes import Version
from expose.page.record import categories_of, category_of, page_record
from expose.page.variants import Offer, offers_of
from expose.store.db.sql import digest_of_term, storable

_ESCAPED_NUL = re.compile(r"(?<!\\)((?:\\\\)*)\\u0000")
as_json = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":")).encode


class FieldKind(NamedTuple):
    """Cells of one kind can be compared with each other."""

    name: str
    scale: Scale
    unit: str


# Its kind, its place among the field's values, its key and its text.
CellRow = tuple[tuple[str, Scale, str], int, float | None, str]


class RecordRows(NamedTuple):
    thing: int  # the digest of its key
    category: str
    categories: str
    digest: int
    record: str
    cells: list[CellRow]
    offers: str  # JSON

    def version(self) -> Version:
        cells = ((name, scale, unit, text) for (name, scale, unit), _, _, text in self.cells)
        return version_from(self.categories, cells, self.offers, self.record)


def version_from(
    categories: str, cells: Iterable[tuple[str, Scale, str, str]], offers: str, record: str
) -> Version:
    """Each cell has its field, scale, unit and text. A field's cells are in their order."""
    fields: Fields = {}
    for name, scale, unit, text in cells:
        fields.setdefault(name, Measure([], unit)).values.append(value_of(text, scale))
    found = [Offer(traits, fields_from(said)) for traits, said in json.loads(offers)]
    return Version(categories.split(), fields, found, record)


def fields_from(loaded: Mapping[str, Any]) -> Fields:
    """JSON has made lists of the measures."""
    return {name: Measure(*each) for name, each in loaded.items()}


def record_rows(graph: PageGraph) -> RecordRows | None:
    """The graph must be understood. None if its page has no main thing."""
    record = page_record(graph)
    if record is None:
        return None
    text = storable(as_json(record))
    if "\\u0000" in text:  # PostgreSQL's JSON cannot hold it, and neither can a stored claim
        text = _ESCAPED_NUL.sub("\\1\ufffd", text)
    cells = list(cell_rows(SITE, [Value(host_of(graph.url), "text", 0, "")]))
    for name, values in stored_cells(graph):
        cells += cell_rows(name, values)
    main, categories = graph.main[0], " ".join(categories_of(graph))
    thing = digest_of_term(int(main.term.kind), storable(main.term.text))
    category = storable(short_name(category_of(main)))
    offers = storable(as_json(offers_of(graph)))
    whole = digest(text + categories + as_json(cells) + offers)
    return RecordRows(thing, category, categories, whole, text, cells, offers)


def cell_rows(name: str, values: Sequence[Value]) -> Iterator[CellRow]:
    """A value that a cell repeats has no key, so that to count keys is to count records."""
    seen = set()
    for place, (value, scale, key, unit) in enumerate(values):
        text = storable(value) if isinstance(value, str) else str(value).lower()
        yield (name, scale, unit), place, None if text in seen else key_of(text, scale, key), text
        seen.add(text)


def key_of(text: str, scale: Scale, place: float) -> float:
    """A text has no place on a scale. Its digest finds it, and is short enough for any float."""
    return digest(text) >> 16 if scale == "text" else place


def value_of(text: str, scale: Scale) -> Plain:
    value: Plain = json.loads(text) if scale in ("number", "truth") else text
    return value

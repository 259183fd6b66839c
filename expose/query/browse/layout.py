"""What a category's table shows at first. It is chosen from a sample of the records."""

import re
from collections.abc import Callable, Sequence
from statistics import mean
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.graph import schema
from expose.model.naming import NAME_PROPERTIES
from expose.model.terms import Plain
from expose.page.cells import SITE
from expose.page.main_thing import MAIN_KINDS
from expose.page.tags import tag_of
from expose.query.records.fields import Field
from expose.query.records.table import Records
from expose.query.records.usual import UNITS
from expose.query.records.vocabulary import Vocabulary

_MOST_COLUMNS = 6
_MOST_FACETS = 7
_LEAST_SHARE = 0.1  # of the records, that have a value in a column or a facet
_SHORT = 45  # letters in a cell, on average
_FEW = 50  # With no more values than this, a field is a facet even if none repeats.
_BODIES = ("reviewBody", "text")  # A review has no name, so its row is headed by its text.
_CODE = re.compile(r"://|\d.*\d.*\d")
_TYPED = ("number", "integer", "date", "duration")

_Cells = list[list[Plain]]


class Layout(NamedTuple):
    columns: list[str]
    facets: list[str]
    fields: list[str]  # all that are in use, the commonest first


def is_main_kind(vocabulary: Vocabulary, category: Predicate) -> bool:
    """Whether it is a kind of thing that a whole page is usually about."""
    above = vocabulary.glossary.ancestors(category)
    return any(schema(name, 1) in above for name in MAIN_KINDS)


def choose_layout(
    vocabulary: Vocabulary, records: Records, asked: Sequence[str], *, main: bool
) -> Layout:
    """The fields that are `asked` for may become facets too."""
    usual, others, cells, size = records.usage
    common = [text for text in usual if len(cells[text]) >= _LEAST_SHARE * size]
    named = [text for text in usual[:1] if text in NAME_PROPERTIES]
    named = named or [text for text in common if text in _BODIES][:1]
    common = [text for text in common if text not in named]
    units = [text for text in usual if text.rpartition(".")[2] in UNITS.values()]
    brief = [text for text in common if text not in units and _is_brief(cells[text])]
    status = ["@status"] * records.may_be_unconfirmed()
    facets = [
        text
        for text in dict.fromkeys([*asked, *common])
        if _is_facet(
            field := records.field(text), cells.get(text) or cells.get(text.removesuffix("[]"))
        )
        and (field.stored_name or not records.source.stored)
    ]
    tags = sorted(vocabulary.name_of(p) for p in vocabulary.in_use if main and tag_of(p.name))
    columns = [*(named or ["@id"]), *status, *brief][:_MOST_COLUMNS]
    keywords = "@type", "@id", "@seen", "@status"
    return Layout(
        _with_authors(
            [each for text in columns for each in (text, _unit_of(text)) if each in (text, *units)]
        ),
        _with_authors([*facets[: _MOST_FACETS + len(asked)], SITE]),
        [*_with_authors(usual), *others, *(tag for tag in tags if tag[0] != "<"), *keywords],
    )


def _unit_of(field: str) -> str:
    part, dot, name = field.rpartition(".")
    return part + dot + UNITS.get(name, name)


def _with_authors(fields: list[str]) -> list[str]:
    """A work is found by any of its authors, however few works have two."""
    return list(dict.fromkeys("author[]" if text == "author" else text for text in fields))


def _share(cells: _Cells, test: Callable[[str], object]) -> float:
    return mean(bool(test(str(cell[0]))) for cell in cells)


def _is_brief(cells: _Cells) -> bool:
    """Whether they fit a narrow column, and are words rather than addresses."""
    lengths = [sum(len(str(value)) for value in cell) for cell in cells]
    return mean(lengths) <= _SHORT and _share(cells, lambda text: "://" in text) <= 0.5


def _is_facet(field: Field, cells: _Cells | None) -> bool:
    """Amounts and dates make facets. So do brief words that tend to repeat and are no codes."""
    if not cells or len(cells) < 2:
        return False
    if field.column.type in _TYPED:
        return True
    repeats = len(cells) <= _FEW or len(set(map(tuple, cells))) < 0.9 * len(cells)
    return repeats and _is_brief(cells) and _share(cells, _CODE.search) < 0.5

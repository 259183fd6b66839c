"""A category's table: its layout, its records and its facets, and one view of them."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from expose.model.claims import Predicate
from expose.model.options import RecordQuestion
from expose.query.browse.facets import Choice, Facet
from expose.query.browse.first_pages import FirstPages
from expose.query.browse.layout import KEYS, Layout, choose_layout
from expose.query.browse.sheet import Sheet, Values, read_sheet
from expose.query.records import Records, Selection
from expose.query.records.conditions import Condition
from expose.query.records.vocabulary import Vocabulary
from expose.store.reports import lookups

ROWS_ON_A_PAGE = 50
SMALL = 1_000  # a request reads so many records itself
SAMPLED_PAGES = 100
_MOST_CHOICES = 30


class Counted(NamedTuple):
    facet: Facet
    choices: list[tuple[Choice, int]]
    more: int


class View(NamedTuple):
    rows: list[dict[str, Values]]
    total: int
    page: int
    pages: int
    facets: list[Counted]


@dataclass(frozen=True)
class Table:
    layout: Layout
    sheet: Sheet
    facets: list[Facet]

    def view(
        self, conditions: Sequence[Condition], sort: Sequence[str], page: int, limit: int | None
    ) -> View:
        rows = self.sheet.in_order(self.sheet.matching(conditions), sort)[:limit]
        pages = max(1, -(-len(rows) // ROWS_ON_A_PAGE))
        page = min(page, pages)
        shown = rows[(page - 1) * ROWS_ON_A_PAGE :][:ROWS_ON_A_PAGE]
        return View(
            [{name: cells[row] for name, cells in self.sheet.cells.items()} for row in shown],
            len(rows),
            page,
            pages,
            [Counted(facet, *facet.count(rows, _MOST_CHOICES)) for facet in self.facets],
        )

    def export(
        self, conditions: Sequence[Condition], shown: RecordQuestion
    ) -> tuple[list[dict[str, Any]], bool]:
        """The rows as `expose records` gives them, and whether the limit has cut them short."""
        sheet = self.sheet
        rows = sheet.in_order(sheet.matching(conditions), shown.sort)

        def value(name: str, row: int) -> Any:
            cell = sheet.cells[name][row]
            return list(cell) if sheet.columns[name].is_list else next(iter(cell), None)

        found = [{name: value(name, row) for name in shown.fields} for row in rows[: shown.limit]]
        return found, len(found) < len(rows)


def sample_of_large(vocabulary: Vocabulary, category: Predicate, inference: str) -> list[int]:
    """A few of the pages that state such things, if there are too many to read in a request."""
    above = vocabulary.glossary.ancestors
    stated = [
        number
        for p, number in vocabulary.in_use.items()
        if p == category or (inference != "none" and p.arity == 1 and category in above(p))
    ]
    sources = lookups.pages_stating(
        vocabulary.reader, stated, *vocabulary.view.condition(), SMALL + 1
    )
    return sources[:SAMPLED_PAGES] if len(sources) > SMALL else []


def read_table(
    vocabulary: Vocabulary,
    question: RecordQuestion,
    main: bool | None,
    most: int,
    seconds: float,
    sources: Sequence[int] = (),
) -> Table:
    """The first records, with the layout's fields and the question's. No condition applies yet.

    With `sources`, it has only the records of those pages.
    """
    if not (isinstance(vocabulary.store, FirstPages) and vocabulary.store.sources == sources):
        vocabulary.store = FirstPages(vocabulary, sources)
    layout = choose_layout(vocabulary, question, main)
    fields = dict.fromkeys([*layout.columns, *layout.facets, *question.fields, *KEYS])
    selection = Selection(question.category or "", list(fields), layout.main)
    with closing(Records(vocabulary, selection, replace(question, limit=most))) as records:
        sheet = read_sheet(records, seconds)
    sheet = replace(sheet, is_whole=sheet.is_whole and not sources)
    for name in (*layout.columns, "@source"):  # now, so that no request has to wait for it
        sheet.order(name)
    return Table(layout, sheet, [Facet(sheet, name) for name in (*layout.facets, "@source")])

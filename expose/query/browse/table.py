"""A category's table: its layout, one page of its rows, and its facets."""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from expose.model.options import RecordQuestion
from expose.model.terms import Plain
from expose.query.browse.facets import Facet, facet
from expose.query.browse.layout import Layout, choose_layout, is_main_kind
from expose.query.records.conditions import Condition
from expose.query.records.fields import Column
from expose.query.records.sources import RecordSource
from expose.query.records.subjects import Subject
from expose.query.records.table import Records
from expose.query.records.vocabulary import Vocabulary

ROWS_ON_A_PAGE = 50
MOST_WORKED_OUT = 10_000  # records, where the stored ones cannot answer


class Table(NamedTuple):
    main: bool  # one record for each page
    layout: Layout
    columns: list[Column]
    conditions: list[Condition]
    rows: list[dict[str, list[Plain]]]
    total: int  # of those that meet the conditions
    size: int
    is_whole: bool  # else these are only the category's first records
    page: int
    pages: int
    facets: list[Facet]


def read_table(
    vocabulary: Vocabulary, question: RecordQuestion, main: bool | None, page: int, seconds: float
) -> Table:
    """If `main` is None, the data decides. Records are worked out for so many `seconds` at most."""
    if main is None:
        category = vocabulary.category(question.category or "")
        main = is_main_kind(vocabulary, category)
        main = main and bool(RecordSource(vocabulary, category, main=True).sample(1))
    keys_only = replace(question, fields=["@id"], main=main, explain=False)
    with closing(Records(vocabulary, keys_only)) as records:
        layout = choose_layout(vocabulary, records, question.fields, main=main)
        shown = [text for text in dict.fromkeys(question.fields) if text != "@source"]
        shown = shown or layout.columns
        records.fields = list(map(records.field, dict.fromkeys([*shown, "@id", "@source"])))
        by, source = list(map(records.field, layout.facets)), records.source
        batches = _FirstBatches(source.batches(records.conditions), time.monotonic() + seconds)
        if source.is_stored(records.compared):
            table = source.stored_table(records.make_rows)
        else:
            table = source.worked_table(batches, [*records.compared, *by], records.make_rows)
        everything = table.rows.narrowed(())
        size = everything.count()
        matching = (
            table.rows.narrowed(table.tests(records.conditions)) if question.where else everything
        )
        count = matching.count() if question.where else size
        total = min(count, count if question.limit is None else question.limit)
        pages = max(1, -(-total // ROWS_ON_A_PAGE))
        page = min(page, pages)
        numbers = matching.ordered((), records.orders(table), min(total, page * ROWS_ON_A_PAGE))
        rows = table.fetch(numbers[(page - 1) * ROWS_ON_A_PAGE :])
        return Table(
            main,
            layout,
            [field.column for field in records.fields[: len(shown)]],
            records.conditions,
            [{text: _as_list(cell) for text, cell in row.items()} for row in rows],
            total,
            size,
            not batches.is_cut,
            page,
            pages,
            [facet(matching, table.cells(field), field.column, size) for field in by],
        )


class _FirstBatches:
    """The batches that there is time and room for."""

    def __init__(self, batches: Iterator[list[Subject]], deadline: float) -> None:
        self.is_cut = False
        self._batches, self._deadline = batches, deadline

    def __iter__(self) -> Iterator[list[Subject]]:
        room = MOST_WORKED_OUT
        for batch in self._batches:
            self.is_cut = len(batch) > room or (bool(batch) and time.monotonic() > self._deadline)
            yield batch[:room]
            room -= len(batch)
            if self.is_cut:
                return


def _as_list(cell: list[Plain] | Plain | None) -> list[Plain]:
    return cell if isinstance(cell, list) else [] if cell is None else [cell]

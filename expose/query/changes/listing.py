"""From a question to its changes."""

import json
import re
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from typing import Any

from expose.model.errors import QueryError
from expose.model.formats.units import read_time, write_time
from expose.model.formats.urls import host_of
from expose.model.options import ChangeQuestion, RecordQuestion
from expose.page.cells import SITE, Measure, Value, place_of, takes_dates
from expose.page.changes import Change, is_brief, is_usual
from expose.page.paths import schema_path
from expose.query.answers.question import view_for
from expose.query.changes.selection import VALUES, Selection
from expose.query.records.table import open_records
from expose.store.claims import listings
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader
from expose.store.records import changes as log
from expose.store.records.cells import Test
from expose.store.records.changes import Logged
from expose.store.records.worked import WorkedRecords
from expose.store.reports import sites
from expose.store.reports.inspection import source_url

Json = dict[str, Any]

COLUMNS = "cursor", "at", "change", "source", "name", "part", "field", "old", "new", "percent"
_AS_IN_JSON = re.compile(r"[\w .-]+")  # JSON writes such a text as it is


@contextmanager
def open_changes(
    reader: RepositoryReader, catalog: Catalog, question: ChangeQuestion
) -> Iterator["RecordChanges | ClaimChanges"]:
    """Those of the category's records; or with no category, of the claims."""
    with reader.snapshot(question.seconds):
        if question.category is None:
            yield ClaimChanges(reader, question)
        else:
            yield RecordChanges(reader, catalog, question)


class _Listing:
    """It lasts as long as the reader's snapshot. `truncated` is known after the last row."""

    def __init__(self, reader: RepositoryReader, question: ChangeQuestion) -> None:
        self.truncated = False
        self.notes: list[str] = []
        self._reader, self._question, self._view = reader, question, view_for(question)
        self._since = 0 if question.since is None else read_time(question.since)
        self._url = question.source and source_url(question.source)
        self._source = self._url and sites.source_id(reader, self._url)
        if self._url and self._source is None:
            self.notes.append(f"no page is stored as {self._url}")

    def _limited(self, rows: Generator[Any, None, None]) -> Iterator[Any]:
        with closing(rows):
            for count, row in enumerate(rows):
                if count == self._question.limit:
                    self.truncated = True
                    return
                yield row


class ClaimChanges(_Listing):
    def __init__(self, reader: RepositoryReader, question: ChangeQuestion) -> None:
        super().__init__(reader, question)
        for name in ("after", "fields", "where"):
            if getattr(question, name) not in (None, ()):
                raise QueryError(f"--{name} needs a category, such as schema.Product")

    def as_json(self) -> Iterator[Json]:
        return self._limited(self._rows())

    def _rows(self) -> Generator[Json, None, None]:
        view = self._view
        for claim, change, at in listings.changes(self._reader, self._since, self._url):
            if view.as_of is not None and at > view.as_of:
                return
            if view.trust.admits(claim.source) and (claim.verified or not view.verified):
                yield {**claim.as_json(), "change": change, "at": write_time(at)}


class RecordChanges(_Listing):
    def __init__(
        self, reader: RepositoryReader, catalog: Catalog, question: ChangeQuestion
    ) -> None:
        super().__init__(reader, question)
        self.selection = Selection(question)
        self.extent = log.extent(reader)
        self.notes += [*self.selection.notes, *self._on_what_is_not_kept()]
        self._catalog = catalog

    def __iter__(self) -> Iterator[Logged]:
        """Oldest first."""
        return self._limited(self._matching(self._cursors(), newest_first=False))

    def newest(self, before: int | None = None) -> Iterator[Logged]:
        """Newest first, from the row before that cursor."""
        cursors = self._cursors()
        cursors = range(cursors.start, min(cursors.stop, before or cursors.stop))
        return self._limited(self._matching(cursors, newest_first=True))

    def as_json(self) -> Iterator[Json]:
        return map(self.row, self)

    def row(self, logged: Logged) -> Json:
        cursor, at, source, it = logged
        old: object
        new: object
        if it.change == "changed":
            is_list = max(len(it.old.values), len(it.new.values)) > 1
            old, new = (_shown(each, is_list=is_list) for each in (it.old, it.new))
        else:
            old, new = (
                (None, self._fields(it)) if it.change == "added" else (self._fields(it), None)
            )
        values = cursor, write_time(at), it.change, source, it.name, it.part, it.field, old, new
        return dict(zip(COLUMNS, (*values, it.percent), strict=True))

    def _fields(self, change: Change) -> Json:
        """Of a record or an offer that came or went: those that are followed."""
        is_wanted = self.selection.follows if self.selection.fields else is_usual
        return {
            name: _shown(each, is_list=len(each.values) > 1)
            for name, each in sorted(change.fields.items(), key=lambda it: (it[0] != "name", it[0]))
            if is_wanted(name) and (self.selection.fields or is_brief(each))
            if change.part is None or name.startswith("offers.")
        }

    def _cursors(self) -> range:
        reader, until = self._reader, self._view.as_of
        after = max(
            self._question.after or 0, self._since and log.cursor_before(reader, self._since)
        )
        last = self.extent.last if until is None else log.cursor_before(reader, until + 1)
        return range(after + 1, last + 1)

    def _matching(self, cursors: range, *, newest_first: bool) -> Generator[Logged, None, None]:
        selection = self.selection
        wanted = log.Wanted(
            selection.category,
            selection.fields,
            [*selection.of_row, *_texts_sought(selection)],
            (self._source or 0) if self._url else None,
            self._view.trust_condition(),
        )
        for batch in log.batches(self._reader, cursors, wanted, newest_first=newest_first):
            for logged in self._meeting(batch) if selection.of_values and batch else batch:
                if not selection.of_today or logged.source in self._meeting_today:
                    yield logged

    def _meeting(self, batch: list[Logged]) -> list[Logged]:
        """The conditions are tried as those of `records` are, on a temporary table of cells."""
        worked, conditions = self._worked, self.selection.of_values
        names = {SITE, *(each.field.text for each in conditions)}
        worked.clear()
        worked.add([{name: _values(logged, name) for name in names} for logged in batch])
        tests = [
            Test(worked.cells(each.field.text), each.operator, each.value) for each in conditions
        ]
        return [batch[number - 1] for number in worked.rows().ordered(tests, (), None)]

    @cached_property
    def _worked(self) -> WorkedRecords:
        return WorkedRecords(self._reader)

    @cached_property
    def _meeting_today(self) -> set[str]:
        """The pages whose record now meets the conditions on what is not kept with a change."""
        category, where = f"schema.{self.selection.name}", self.selection.of_today
        chosen = RecordQuestion(category, fields=["@source"], main=True, where=where)
        with open_records(self._reader, self._catalog, chosen) as found:
            return {row["@source"] for row in found}

    def _on_what_is_not_kept(self) -> Iterator[str]:
        after, (last, pruned, since) = self._question.after, self.extent
        for text in self.selection.of_today:
            yield f"{text!r} is tried on today's records, so it leaves out those that were removed"
        if after is not None and after > last:
            yield f"the last cursor is {last}, so {after} is of another repository, or a later copy"
        elif self._since < since and (not after or after < pruned):
            cause = "history.keep has erased the" if pruned else "an earlier Exposé kept no"
            yield f"changes of records are kept from {write_time(since)} on: {cause} earlier ones"


def _texts_sought(selection: Selection) -> Iterator[log.Comparison]:
    """A row whose JSON lacks one of these cannot match, and SQL rules it out much faster."""
    for _, field, sign, value in selection.of_values:
        is_in_json = field.text != "@source" and value.scale == "text" and sign in ("=", "~")
        if is_in_json and _AS_IN_JSON.fullmatch(str(value.value)):
            yield log.Comparison("details", "~", value)


def _shown(measure: Measure, *, is_list: bool) -> object:
    return measure.values if is_list else next(iter(measure.values), None)


def _values(logged: Logged, name: str) -> list[Value]:
    """As a condition tries them."""
    change = logged.change
    if name.startswith("@"):
        return [Value(host_of(logged.source) if name == SITE else logged.source, "text", 0, "")]
    if name in VALUES:
        name, (values, unit) = change.field or "name", change.old if name == "old" else change.new
    else:
        values, unit = change.fields.get(name, Measure([], ""))
    is_date = takes_dates(schema_path(name)[-1])
    plain = (json.dumps(v, ensure_ascii=False) if isinstance(v, dict | list) else v for v in values)
    return [Value(value, *place_of(value, is_date=is_date), unit) for value in plain]

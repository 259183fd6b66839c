"""From a question to its rows."""

from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from typing import Literal

from expose.model.errors import QueryError
from expose.model.options import RecordQuestion
from expose.model.terms import Plain
from expose.page.record import Json, with_source
from expose.query.answers.contents import View
from expose.query.answers.older_readings import on_older_readings
from expose.query.records.conditions import read_condition
from expose.query.records.fields import EXPLAIN, TEXT, Column, Field, read_field
from expose.query.records.sources import RecordSource, Table
from expose.query.records.subjects import Subject
from expose.query.records.usual import Usage, usage_in
from expose.query.records.vocabulary import Vocabulary
from expose.query.records.wholes import context_for
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader
from expose.store.records import stored
from expose.store.records.cells import Order
from expose.store.reports import overview

# What a record holds when no fields are given: the usual ones, or all, as JSON or as JSON-LD.
Shape = Literal["columns", "nested", "jsonld"]

_SAMPLE = 300  # the records that decide the usual fields


@contextmanager
def open_records(
    reader: RepositoryReader, catalog: Catalog, question: RecordQuestion, shape: Shape = "columns"
) -> Iterator["Records"]:
    with reader.snapshot(question.seconds):
        vocabulary = Vocabulary(reader, catalog, question)
        with closing(Records(vocabulary, question, shape)) as records:
            yield records


class Records:
    """Rows as they are found, once. `truncated` and `notes` are known after the last."""

    def __init__(
        self, vocabulary: Vocabulary, question: RecordQuestion, shape: Shape = "columns"
    ) -> None:
        self._vocabulary, self._question, self._shape = vocabulary, question, shape
        self.category = category = vocabulary.category(question.category or "")
        if twice := [text for text, n in Counter(question.fields).items() if n > 1]:
            raise QueryError(f'the field "{twice[0]}" is given twice')
        self.fields = [self.field(text) for text in question.fields]
        self.conditions = [
            read_condition(text, self.field, vocabulary.notes) for text in question.where
        ]
        self._order = [(self.field(t.lstrip("+-")), t.startswith("-")) for t in question.sort]
        vocabulary.merge()
        vocabulary.notes.update(dict.fromkeys(on_older_readings(vocabulary.reader)))
        self.source = RecordSource(vocabulary, category, main=question.main)
        self._is_whole = not question.fields and shape != "columns"
        if not question.fields and (question.explain or not self._is_whole):
            self._choose_fields()
        self.context = context_for(category)
        self.truncated = self._was_compared = False
        self._seen = self._kept = self._passed_over = 0
        self._filled: set[str] = set()  # the fields that have had a value
        self._unordered: dict[str, tuple[int, Plain]] = {}  # by condition: a count and an example
        self._rows = self._limited()

    def __iter__(self) -> Iterator[Json]:
        return self._rows

    def close(self) -> None:
        self._rows.close()
        self.source.close()

    @property
    def columns(self) -> tuple[Column, ...]:
        return () if self._is_whole else tuple(field.column for field in self.fields)

    @property
    def notes(self) -> tuple[str, ...]:
        """Why there may be fewer rows or values than expected."""
        return (*self._vocabulary.notes, *self._shortfalls())

    @property
    def compared(self) -> list[Field]:
        return [*(each.field for each in self.conditions), *(field for field, _ in self._order)]

    @cached_property
    def usage(self) -> Usage:
        return usage_in(self.source.sample(_SAMPLE), self.category, self._vocabulary)

    def field(self, text: str) -> Field:
        return read_field(text, self.category, self._vocabulary)

    def orders(self, table: Table) -> list[Order]:
        return [Order(table.cells(field), descending) for field, descending in self._order]

    def may_be_unconfirmed(self) -> bool:
        if not overview.unconfirmed(self._vocabulary.reader):
            return False
        return not self.source.stored or self.source.stored.has_unconfirmed()

    def make_rows(self, subjects: list[Subject]) -> list[Json]:
        if self._is_whole:
            linked = self._shape == "jsonld"
            wholes = zip(subjects, self.source.wholes(subjects, linked=linked), strict=True)
            rows = [whole if linked else _with_page(whole, subject) for subject, whole in wholes]
        else:
            rows = [{} for _ in subjects]
            for field, cells in zip(self.fields, self._columns(subjects), strict=True):
                self._filled.update([field.text] if any(cells) else ())
                for row, values in zip(rows, cells, strict=True):
                    row[field.text] = values if field.is_list else next(iter(values), None)
        for row, subject in zip(rows, subjects, strict=True) if self._question.explain else ():
            row[EXPLAIN] = self._explained(subject)
        return rows

    def _columns(self, subjects: list[Subject]) -> Iterator[list[list[Plain]]]:
        """For each field, the cell of each subject."""
        records, sources = self.source.stored, [subject.page.id for subject in subjects]
        names = [field.stored_name for field in self.fields if not field.keyword]
        values = records.values(sources, list(filter(None, names))) if records else {}
        for field in self.fields:
            if records and field.stored_name and not field.keyword:
                yield [values.get((source, field.stored_name), []) for source in sources]
            elif field.keyword == TEXT:
                yield self.source.cells.main_texts(subjects)
            elif records and field.text == "@id":
                found = stored.records(self._vocabulary.reader, sources)
                yield [[found[source].thing.text] for source in sources]
            else:
                yield [self.source.cells.cell(subject, field).values for subject in subjects]

    def _explained(self, subject: Subject) -> Json:
        cells, found = self.source.cells, {}
        for field in self.fields:
            if origins := cells.origins(cells.cell(subject, field)):
                self._filled.add(field.text)
                found[field.text] = origins if field.is_list else origins[:1]
        return found | ({"@id": joins} if (joins := cells.joins(subject)) else {})

    def _choose_fields(self) -> None:
        keys = ["@source"] if self._question.main else ["@id", "@source"]
        usual = self.usage.usual
        # The status comes early, since a narrow terminal shows only the first few columns.
        status = ["@status"] * self.may_be_unconfirmed()
        self.fields = [self.field(text) for text in (*usual[:1], *status, *usual[1:], *keys)]
        if (more := len(self.usage.others)) and not self._is_whole:
            note = f"{more} more fields are in use: name them with --fields, or see all as jsonl"
            self._vocabulary.notes[note] = None

    def _limited(self) -> Generator[Json, None, None]:
        limit = self._question.limit
        for row in self._matching(None if limit is None else limit + 1):
            if self._kept == limit:
                self.truncated = True
                return
            self._kept += 1
            yield row
        if self.source.stored and not self._kept:  # SQL may have ruled some out unseen.
            self._seen = self.source.stored_table(self.make_rows).rows.count()
        if not (self.conditions and self._seen):
            self._passed_over = self.source.count_passed_over()

    def _matching(self, most: int | None) -> Iterator[Json]:
        source, compared = self.source, self.compared
        tables: Iterable[Table]
        if source.is_stored(compared):
            tables = [source.stored_table(self.make_rows)]
        elif compared:
            # With no order, each batch is a table, so that the first rows come soon.
            batches = source.batches(self.conditions)
            parts = [batches] if self._order else (iter([batch]) for batch in batches)
            tables = (source.worked_table(part, compared, self.make_rows) for part in parts)
        else:
            for subjects in source.batches():
                yield from self.make_rows(subjects[:most])
            return
        for table in tables:
            tests = table.tests(self.conditions)
            numbers = table.rows.ordered(tests, self.orders(table), most)
            self._seen += len(numbers) or table.rows.count()
            self._was_compared = self._seen > 0
            self._filled.update(f.text for f in compared if table.rows.any(table.cells(f)))
            for condition, test in zip(self.conditions, tests, strict=True):
                if test.sign[0] in "<>" or (test.value.unit and test.sign == "="):
                    count, example = table.rows.not_comparable(test)
                    before, first = self._unordered.get(condition.text, (0, ""))
                    self._unordered[condition.text] = before + count, first or example
            yield from table.fetch(numbers)

    def _shortfalls(self) -> Iterator[str]:
        name = self._vocabulary.name_of(self.category)
        if pages := self._passed_over:
            yield f"--main leaves out the pages that only list or mention a {name}: {pages:,}"
        elif not (self._seen or self._kept or self.truncated):
            yield self._why_none(name)
        if self._seen and not (self._kept or self.truncated):
            yield f"none of the {self._seen:,} records meets --where"
        for text, (count, example) in self._unordered.items():
            values = f"values that it cannot compare, such as {example!r:.60}"
            yield from [f"{text!r} leaves out {values}: {count:,}"] if count else ()
        asked = [each.field for each in self.conditions[:1] if self._was_compared]
        if self._kept and not self.truncated:
            asked += [*self.fields, *(field for field, _ in self._order)]
        for text in dict.fromkeys(f.text for f in asked if f.text not in self._filled):
            yield f"no record has a value for {text}"

    def _why_none(self, name: str) -> str:
        question, vocabulary = self._question, self._vocabulary
        below = [
            p
            for p in vocabulary.in_use
            if p.arity == 1 and self.category in vocabulary.glossary.ancestors(p)
        ]
        if question.inference == "none" and below and self.category not in below:
            kind = vocabulary.name_of(below[0])
            return f"nothing is stated to be a {name}, but with inference each {kind} is one"
        if below and vocabulary.view != View():
            return f"no claim of a {name} counts under these options on trust and time"
        if below:
            return f"every claim of a {name} has been withdrawn; --as-of shows an earlier time"
        return f"the repository has no {name}; `expose records` lists the categories that it has"


def _with_page(record: Json, subject: Subject) -> Json:
    _, url, _, status = subject.page
    return with_source(
        record, url or None, **({"@status": status} if status == "unconfirmed" else {})
    )

"""From a selection to its rows."""

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from expose.model.errors import QueryError
from expose.model.options import ViewOptions
from expose.model.terms import Plain
from expose.query.answers.contents import View
from expose.query.answers.older_readings import on_older_readings
from expose.query.records.conditions import Condition, read_condition
from expose.query.records.fields import EXPLAIN, Cell, Cells, Column, Field, read_field
from expose.query.records.graph import Graph
from expose.query.records.main import tags
from expose.query.records.main_cells import MainCells
from expose.query.records.nested import Wholes, context_for
from expose.query.records.paths import Paths
from expose.query.records.selection import Selection
from expose.query.records.sorting import Keyed, in_order, sort_key
from expose.query.records.subjects import Subject, Subjects
from expose.query.records.usual import usual_fields
from expose.query.records.vocabulary import Vocabulary
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import Reader

_SAMPLE = 300  # the records that decide the usual fields


@contextmanager
def open_records(
    reader: Reader, catalog: Catalog, selection: Selection, question: ViewOptions
) -> Iterator["Records"]:
    """The question gives the options on inference, trust and time, and the limit."""
    with reader.snapshot(question.seconds):
        records = Records(Vocabulary(reader, catalog, question), selection, question)
        try:
            yield records
        finally:
            records.close()


class Records:
    """Rows as they are found, once. `truncated` and `notes` are known after the last."""

    def __init__(self, vocabulary: Vocabulary, selection: Selection, question: ViewOptions) -> None:
        self._vocabulary, self._question, self._is_main = vocabulary, question, selection.main
        self._category = category = vocabulary.category(selection.category.strip())
        if twice := [text for text, n in Counter(selection.fields).items() if n > 1]:
            raise QueryError(f'the field "{twice[0]}" is given twice')
        self._fields = [self._field(text) for text in selection.fields]
        self._conditions = [read_condition(text, category, vocabulary) for text in selection.where]
        self._order = [(self._field(t.lstrip("+-")), t.startswith("-")) for t in selection.sort]
        vocabulary.merge()
        vocabulary.notes.update(dict.fromkeys(on_older_readings(vocabulary.reader)))
        paths = Paths(Graph(vocabulary, by_page=selection.main))
        self._subjects = Subjects(paths.graph, category)
        self._cells = MainCells(paths) if selection.main else Cells(paths)
        self._wholes = Wholes(paths, category, linked=selection.shape == "jsonld")
        self._is_whole = not selection.fields and selection.shape != "columns"
        if not selection.fields and (question.explain or not self._is_whole):
            self._choose_fields(paths)
        self.columns: tuple[Column, ...] = (
            () if self._is_whole else tuple(f.column for f in self._fields)
        )
        self.context = context_for(category)
        self.truncated = False
        self._seen = self._kept = 0
        self._filled: set[str] = set()  # the fields that have had a value
        self._unordered: dict[str, tuple[int, Plain]] = {}  # by condition: a count and an example
        self._rows = self._limited()

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return self._rows

    def close(self) -> None:
        self._rows.close()

    @property
    def notes(self) -> tuple[str, ...]:
        """Why there may be fewer rows or values than expected."""
        return (*self._vocabulary.notes, *self._shortfalls())

    def _field(self, text: str) -> Field:
        return read_field(text, self._category, self._vocabulary)

    def _choose_fields(self, paths: Paths) -> None:
        with closing(iter(self._subjects)) as subjects:
            texts, others = usual_fields(
                islice(subjects, _SAMPLE), self._category, paths, self._wholes
            )
        self._fields = [self._field(text) for text in texts]
        if (more := len(others)) and not self._is_whole:
            note = f"{more} more fields are in use: name them with --fields, or see all as jsonl"
            self._vocabulary.notes[note] = None

    def _limited(self) -> Generator[dict[str, Any], None, None]:
        limit = self._question.limit
        with closing(iter(self._subjects)) as subjects:
            rows = self._matching(subjects)
            if self._order:
                rows = in_order(rows, None if limit is None else limit + 1)
            for count, (_, row) in enumerate(rows):
                if count == limit:
                    self.truncated = True
                    return
                yield row

    def _matching(self, subjects: Iterator[Subject]) -> Iterator[Keyed]:
        for subject in subjects:
            self._seen += 1
            if all(self._meets(subject, each) for each in self._conditions):
                self._kept += 1
                key = tuple(
                    sort_key(
                        self._cell(subject, field).values, field.column, descending=is_descending
                    )
                    for field, is_descending in self._order
                )
                yield key, self._row(subject)

    def _meets(self, subject: Subject, condition: Condition) -> bool:
        values = self._cell(subject, condition.field).values
        if condition.holds(values):
            return True
        if condition.cannot_order(values):
            count, example = self._unordered.get(condition.text, (0, values[0]))
            self._unordered[condition.text] = count + 1, example
        return False

    def _cell(self, subject: Subject, field: Field) -> Cell:
        cell = self._cells.cell(subject, field)
        if cell.values:
            self._filled.add(field.text)
        return cell

    def _row(self, subject: Subject) -> dict[str, Any]:
        cells = [(field, self._cell(subject, field)) for field in self._fields]
        row: dict[str, Any]
        if self._is_whole:
            row = self._wholes.record(subject)
        else:
            row = {f.text: c.values if f.is_list else next(iter(c.values), None) for f, c in cells}
        if self._question.explain:
            row[EXPLAIN] = {f.text: self._cells.origins(cell) for f, cell in cells if cell.nodes}
            if joins := self._cells.joins(subject):
                row[EXPLAIN]["@id"] = joins
        return row

    def _shortfalls(self) -> Iterator[str]:
        name = self._vocabulary.name_of(self._category)
        if pages := self._subjects.passed_over:
            yield f"--main leaves out the pages that only list or mention a {name}: {pages:,}"
        elif not self._seen:
            yield self._why_none(name)
        if self._seen and not self._kept:
            yield f"none of the {self._seen:,} records meets --where"
        for text, (count, example) in self._unordered.items():
            values = f"values that it cannot compare, such as {example!r:.60}"
            yield f"{text!r} leaves out {values}: {count:,}"
        asked = [condition.field for condition in self._conditions[:1] if self._seen]
        if self._kept and not self.truncated:
            asked += [*self._fields, *(field for field, _ in self._order)]
        for text in dict.fromkeys(f.text for f in asked if f.text not in self._filled):
            yield f"no record has a value for {text}"

    def _why_none(self, name: str) -> str:
        question, vocabulary = self._question, self._vocabulary
        below = [
            p
            for p in vocabulary.in_use
            if p.arity == 1 and self._category in vocabulary.glossary.ancestors(p)
        ]
        if question.inference == "none" and below and self._category not in below:
            kind = vocabulary.name_of(below[0])
            return f"nothing is stated to be a {name}, but with inference each {kind} is one"
        if below and vocabulary.view != View():
            return f"no claim of a {name} counts under these options on trust and time"
        if below:
            return f"every claim of a {name} has been withdrawn; --as-of shows an earlier time"
        hint = "" if self._is_main else tags.hint(vocabulary.in_use, name)
        hint = hint or "; `expose records` lists the categories that it has"
        return f"the repository has no {name}{hint}"

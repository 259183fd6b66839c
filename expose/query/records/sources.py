"""Where a category's records come from: those that are stored, or those that are worked out."""

import json
import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple

from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.graph import name_of
from expose.model.terms import SCHEMA
from expose.page.cells import SITE
from expose.page.record import Json
from expose.query.answers.contents import View
from expose.query.records.cells import WorkedCells
from expose.query.records.conditions import Condition
from expose.query.records.fields import Field
from expose.query.records.subjects import ANY_PAGE, Subject, Subjects, members_of, of_pages
from expose.query.records.vocabulary import Vocabulary
from expose.query.records.walk import Walk
from expose.query.records.wholes import whole_record
from expose.store.records import stored
from expose.store.records.cells import Cells, Test
from expose.store.records.selecting import Rows
from expose.store.records.stored import StoredRecords
from expose.store.records.worked import WorkedRecords

MakeRows = Callable[[list[Subject]], list[Json]]

_SITE = Field(SITE, (), SITE, is_list=False)
_BYTES_IN_MEMORY = 4_000_000  # of rows that wait to be sorted


class Table(NamedTuple):
    """Records that SQL can choose, sort and count."""

    rows: Rows
    cells: Callable[[Field], Cells]
    fetch: Callable[[Sequence[int]], Iterator[Json]]  # the rows with these numbers

    def tests(self, conditions: Iterable[Condition]) -> list[Test]:
        return [Test(self.cells(each.field), each.operator, each.value) for each in conditions]


class RecordSource:
    def __init__(self, vocabulary: Vocabulary, category: Predicate, *, main: bool) -> None:
        self._vocabulary, self._category = vocabulary, category
        self.cells = WorkedCells(Walk(vocabulary, by_page=main), category)
        self.stored = self._stored_records() if main else None
        self._subjects = None if self.stored else Subjects(self.cells.walk, category)
        self._files = ExitStack()

    def close(self) -> None:
        self._files.close()

    def is_stored(self, fields: Iterable[Field]) -> bool:
        return self.stored is not None and all(field.stored_name for field in fields)

    def stored_table(self, make_rows: MakeRows) -> Table:
        records = self.stored
        assert records

        def fetch(sources: Sequence[int]) -> Iterator[Json]:
            return chain.from_iterable(map(make_rows, of_pages(self.cells.walk, sources)))

        rows = records.rows(*self._vocabulary.view.trust_condition())
        return Table(rows, lambda field: records.cells(field.stored_name), fetch)

    def batches(
        self, conditions: Sequence[Condition] = (), most: int | None = None
    ) -> Iterator[list[Subject]]:
        """All that may meet the conditions, or at least the first `most` of those."""
        if self._subjects:
            yield from self._subjects
            return
        table = self.stored_table(lambda subjects: [])
        tests = table.tests(each for each in conditions if each.field.stored_name)
        yield from of_pages(self.cells.walk, table.rows.ordered(tests, (), most))

    def worked_table(
        self, batches: Iterable[list[Subject]], fields: Iterable[Field], make_rows: MakeRows
    ) -> Table:
        """A temporary table of these records' cells, which replaces any earlier one.

        The rows are made at once, since to read their pages again in another order is slow.
        """
        (worked, file), places = self._scratch, [0]
        wanted = {field.text: field for field in (_SITE, *fields)}
        worked.clear()
        file.seek(0)
        for subjects in batches:
            worked.add(
                [{t: self.cells.measured(s, f) for t, f in wanted.items()} for s in subjects]
            )
            for row in make_rows(subjects):
                places.append(file.tell())
                pickle.dump(row, file)

        def fetch(numbers: Sequence[int]) -> Iterator[Json]:
            for number in numbers:
                file.seek(places[number])
                yield pickle.load(file)

        return Table(worked.rows(), lambda field: worked.cells(field.text), fetch)

    def wholes(self, subjects: list[Subject], *, linked: bool = False) -> list[Json]:
        if linked or not self.stored:
            return [whole_record(self.cells, each, linked=linked) for each in subjects]
        found = stored.records(self._vocabulary.reader, [each.page.id for each in subjects])
        return [json.loads(found[each.page.id].text) for each in subjects]

    def sample(self, most: int) -> list[Json]:
        """The first records, whole."""
        found: list[Json] = []
        for subjects in self.batches(most=most):
            found += self.wholes(subjects[: most - len(found)])
            if len(found) == most:
                break
        return found

    def count_passed_over(self) -> int:
        """The pages that have instances, but another main thing. Call it after the rows."""
        if self._subjects or self._category == ANY_PAGE:
            return self._subjects.passed_over if self._subjects else 0
        members, _ = members_of(self._vocabulary, self._category)
        having = self._vocabulary.store.count(members, "source")
        return max(0, having - self.stored_table(lambda subjects: []).rows.count())

    @cached_property
    def _scratch(self) -> tuple[WorkedRecords, IO[bytes]]:
        file = self._files.enter_context(SpooledTemporaryFile(_BYTES_IN_MEMORY))  # noqa: SIM115
        return WorkedRecords(self._vocabulary.reader), file

    def _stored_records(self) -> StoredRecords | None:
        """Stored records are those of today, of schema.org's classes, with no thing merged."""
        vocabulary, category = self._vocabulary, self._category
        if vocabulary.merges or vocabulary.view != View(vocabulary.view.trust):
            return None
        if category == ANY_PAGE:
            return StoredRecords(vocabulary.reader, lambda classes: True)
        scans, constants, rules = vocabulary.reasoner(category).program.definition(category)
        below = [p for some in scans.values() for p in some]
        if category.ontology != SCHEMA or constants or rules or not all(map(_is_class, below)):
            return None
        wanted = set(map(name_of, (category, *below)))
        return StoredRecords(vocabulary.reader, lambda classes: not wanted.isdisjoint(classes))


def _is_class(predicate: Predicate) -> bool:
    return predicate.arity == 1 and name_of(predicate) in schema_terms.classes()

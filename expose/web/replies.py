"""A question's rows, gathered into the reply that the HTTP API and assistants both get."""

from typing import Any, NamedTuple

from expose.export.records import open_rows
from expose.model.options import (
    ChangeQuestion,
    Question,
    RecordQuestion,
    SearchQuestion,
    ViewOptions,
)
from expose.query.answers.question import ask
from expose.query.changes.listing import open_changes
from expose.query.checks.findings import check
from expose.query.search.things import search
from expose.store.claims.catalog import Catalog
from expose.store.db.sql import RepositoryReader

AnyQuestion = SearchQuestion | ChangeQuestion | ViewOptions


class Reply(NamedTuple):
    rows: list[dict[str, Any]]
    truncated: bool = False
    notes: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value or name == "rows"}


def reply(reader: RepositoryReader, catalog: Catalog, question: AnyQuestion) -> Reply:
    """Options that are no particular question ask for `expose check`."""
    if isinstance(question, SearchQuestion):
        return Reply(*search(reader, question))
    if isinstance(question, RecordQuestion):
        with open_rows(reader, catalog, question, "jsonl") as records:
            rows = list(records)
        return Reply(rows, records.truncated, tuple(records.notes))
    if isinstance(question, ChangeQuestion):
        with open_changes(reader, catalog, question) as changes:
            return Reply(list(changes.as_json()), changes.truncated, tuple(changes.notes))
    found = (
        ask(reader, catalog, question)
        if isinstance(question, Question)
        else check(reader, catalog, question)
    )
    return Reply(list(found.as_json()), found.truncated, found.notes)

import pytest

from expose.model.options import RecordQuestion
from expose.query.records.table import open_records
from expose.store.database import open_reader


@pytest.fixture
def table():
    """The records of some Knowledge: their rows as lists, and their notes."""

    def table(knowledge, category, fields="", *, view=None, shape="columns", **options):
        wanted = RecordQuestion(category, fields=fields, **options, **view or {})
        with (
            open_reader(knowledge.location) as reader,
            open_records(reader, knowledge.catalog, wanted, shape) as records,
        ):
            records.rows = list(records)
        records.values = [list(row.values()) for row in records.rows]
        return records

    return table

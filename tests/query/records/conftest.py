import pytest

from expose.model.options import ViewOptions
from expose.query.records import Selection, open_records, split_fields
from expose.store.database import open_reader


@pytest.fixture
def table():
    """The records of some Knowledge: their rows as lists, and their notes."""

    def table(knowledge, category, fields="", *, view=None, **selection):
        wanted = Selection(category, split_fields(fields), **selection)
        with (
            open_reader(knowledge.location) as reader,
            open_records(reader, knowledge.catalog, wanted, ViewOptions(**view or {})) as records,
        ):
            records.rows = list(records)
        records.values = [list(row.values()) for row in records.rows]
        return records

    return table

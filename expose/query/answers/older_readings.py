"""The note that every kind of question gives while an earlier release's readings stand."""

from expose.store.db.sql import RepositoryReader
from expose.store.reports import lookups


def on_older_readings(reader: RepositoryReader) -> list[str]:
    note = (
        "an earlier release read some pages, so their values may not match or compare: "
        "`expose refresh --all` reads them again, as does another ingest"
    )
    return [note] if lookups.has_older_readings(reader) else []

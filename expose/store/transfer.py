"""Copy a whole repository, with its history and frontier, from either database to either."""

import os
from itertools import islice
from pathlib import Path

from expose.config.repository_files import repository_of
from expose.model.errors import RepositoryError
from expose.model.formats.secrets import without_password
from expose.store.database import is_postgres, open_reader, open_writer
from expose.store.db import word_index

_ROWS_AT_ONCE = 20_000


async def copy(source: str, destination: str) -> int:
    """Copy one snapshot in one transaction, while crawls go on. Counts the claims."""
    with open_reader(source) as reader, reader.snapshot():
        owner = None if is_postgres(destination) else repository_of(Path(destination))
        if owner and owner != os.path.realpath(destination):  # its log, or a hard link to it
            raise RepositoryError(f"{destination} belongs to the repository {owner}")
        async with open_writer(destination) as db, db.transaction():
            await db.lock("frontier")
            if await db.value("SELECT 1 FROM urls LIMIT 1"):
                raise RepositoryError(
                    f"{without_password(destination)} holds a repository already: name a new one"
                )
            tables = {t for (t,) in await db.rows(db.tables) if not t.startswith(word_index.TABLE)}
            # Workers are not copied. The first to start on the copy frees their hosts.
            for table in sorted(tables - {"workers"}):
                await db.execute(f"DELETE FROM {table}")
                columns = [name for (name,) in reader.rows(reader.columns, table=table)]
                rows = reader.stream(f"SELECT {', '.join(columns)} FROM {table}")
                while some := list(islice(rows, _ROWS_AT_ONCE)):
                    await db.load(table, columns, some)
            await word_index.rebuild(db)  # each database has its own form of it
        return int(reader.value("SELECT count(*) FROM claims WHERE origin IS NULL"))

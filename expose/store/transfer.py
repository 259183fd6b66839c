"""Copy a whole repository, with its history and frontier, from either database to either."""

from itertools import islice

from expose.model.errors import RepositoryError
from expose.model.secrets import without_password
from expose.store.database import open_reader, open_writer

_ROWS_AT_ONCE = 20_000


async def copy(source: str, destination: str) -> int:
    """Copies one moment, while crawlers go on; all of it or nothing. Counts the claims."""
    with open_reader(source) as reader, reader.snapshot():
        async with open_writer(destination) as db, db.transaction():
            await db.lock("frontier")
            if await db.value("SELECT 1 FROM urls LIMIT 1"):
                raise RepositoryError(
                    f"{without_password(destination)} holds a repository already: name a new one"
                )
            # No crawler runs on the copy. The first to start there frees the hosts of these.
            for table in sorted({name for (name,) in await db.rows(db.tables)} - {"workers"}):
                await db.execute(f"DELETE FROM {table}")
                columns = [name for (name,) in reader.rows(reader.columns, table=table)]
                rows = reader.stream(f"SELECT {', '.join(columns)} FROM {table}")
                while some := list(islice(rows, _ROWS_AT_ONCE)):
                    await db.load(table, columns, some)
        return int(reader.value("SELECT count(*) FROM claims"))

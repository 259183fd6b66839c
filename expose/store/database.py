"""Open a repository by its location: check that it is ours, and bring it up to date."""

import fcntl
import os
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from functools import partial
from pathlib import Path
from types import ModuleType

from expose.model.errors import RepositoryError
from expose.model.formats.secrets import without_password
from expose.model.runtime.bundled import bundled
from expose.model.runtime.extras import install_command
from expose.page import RULES_VERSION
from expose.store.db.sql import ReadOnlyError, RepositoryReader, Writer
from expose.store.db.sqlite import SqliteReader, SqliteWriter, copy_read_only, make_standalone

MIGRATIONS = bundled("migrations")
_FORMAT = "SELECT * FROM meta"  # `*`, since another program's `meta` may have other columns


class CrawlerRunningError(RepositoryError):
    """Another crawler has the SQLite file."""


def is_postgres(location: str) -> bool:
    return location.startswith(("postgresql://", "postgres://"))


def _postgres() -> ModuleType:
    try:
        from expose.store.db import postgres
    except ImportError as error:
        raise RepositoryError(
            f"PostgreSQL needs an extra ({error}): {install_command('postgres')}"
        ) from error
    return postgres


def _pending(location: str, tables: set[str], meta: list[tuple[object, ...]]) -> list[Path]:
    """The migrations that this database has not had."""
    migrations = sorted(MIGRATIONS.glob("*.sql"))
    if not tables:
        return migrations
    done = next((int(str(row[-1])) for row in meta if row[0] == "expose-format"), None)
    if done is None:
        raise RepositoryError(
            f"{without_password(location)} is not an Exposé repository: it holds other tables, "
            "and was left as it is"
        )
    if done > len(migrations):
        raise RepositoryError(
            f"{without_password(location)} was written by a newer Exposé (format {done}; this one "
            f"knows up to {len(migrations)}), and was left as it is: upgrade Exposé"
        )
    return migrations[done:]


def open_reader(location: str) -> RepositoryReader:
    try:
        return _open_in_place(location)
    except ReadOnlyError:
        return _open_private_copy(location)


def _open_private_copy(location: str) -> RepositoryReader:
    """Read a copy of a file that cannot be written, yet needs a migration or is in WAL mode.

    The copy is unlinked at once, so it goes with the reader, even if the process is killed.
    """
    import tempfile

    with tempfile.TemporaryDirectory(prefix="expose-") as folder:
        copy = Path(folder) / Path(location).name
        copy_read_only(Path(location), copy)
        try:
            _open_in_place(str(copy)).close()
        except RepositoryError as error:
            raise RepositoryError(str(error).replace(str(copy), location)) from error
        make_standalone(copy)
        return _open_in_place(str(copy))


def _open_in_place(location: str) -> RepositoryReader:
    reader: RepositoryReader = (
        _postgres().PostgresReader(location)
        if is_postgres(location)
        else SqliteReader(Path(location))
    )
    try:
        tables = {name for (name,) in reader.rows(reader.tables)}
        if not tables:
            raise RepositoryError(
                f"{without_password(location)} holds no repository yet: run `expose crawl` first"
            )
        meta = reader.rows(_FORMAT) if "meta" in tables else []
        if _pending(location, tables, meta) or ("record rules", str(RULES_VERSION)) not in meta:
            from expose.store.db.blocking import run_blocking

            run_blocking(create_or_upgrade(location))
    except BaseException:
        reader.close()
        raise
    return reader


async def create_or_upgrade(location: str) -> None:
    async with open_writer(location):
        pass


@asynccontextmanager
async def open_writer(location: str, *, patience: float = 300) -> AsyncIterator[Writer]:
    """Makes the repository if need be. A server ends a transaction idle for `patience` seconds."""
    from expose.store.db.retries import transact
    from expose.store.renewal import renew_records

    db: Writer = (
        _postgres().PostgresWriter(location, patience)
        if is_postgres(location)
        else SqliteWriter(Path(location))
    )
    await db.connect()
    try:
        behind = await _behind(db, location)
        await db.prepare()
        if behind:
            await transact(db, partial(_migrate, location=location))  # another may be doing it
        await renew_records(db)
        yield db
    finally:
        await db.close()


async def _behind(db: Writer, location: str) -> list[Path]:
    tables = {name for (name,) in await db.rows(db.tables)}
    return _pending(location, tables, await db.rows(_FORMAT) if "meta" in tables else [])


async def _migrate(db: Writer, location: str) -> None:
    from expose.store.db import upgrades

    await db.lock("migrations")
    done = []
    for migration in await _behind(db, location):  # again: another may have done it meanwhile
        await db.run_migration(migration.read_text("utf-8"))
        number = migration.name.partition("_")[0].lstrip("0")
        await db.execute("UPDATE meta SET value = :n WHERE name = 'expose-format'", n=number)
        done.append(int(number))
    await upgrades.finish(db, done)


@contextmanager
def sole_crawler(location: str) -> Iterator[None]:
    """Refuses a second crawler on one SQLite file. The lock ends when its process does."""
    path = Path(f"{os.path.realpath(location)}-lock")
    try:
        lock = path.open("a+")
    except OSError as error:
        raise RepositoryError(f"cannot make {path}: {error.strerror}") from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CrawlerRunningError(
                f"another crawler (process {path.read_text() or 'unknown'}) is already running on "
                f"{location}. A SQLite repository has one at a time: stop it, or use PostgreSQL"
            ) from None
        lock.truncate(0)
        os.write(lock.fileno(), str(os.getpid()).encode())
        yield

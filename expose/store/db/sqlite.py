"""The repository as one SQLite file: one writer in WAL mode, beside any number of readers."""

import os
import sqlite3
import time
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, closing, contextmanager, suppress
from functools import cache
from math import inf, nan
from pathlib import Path
from typing import Any, Self

from expose.config.repository_files import reserve
from expose.model.errors import QueryTimeoutError, RepositoryError
from expose.store.db.sql import (
    FOLDS,
    Batch,
    ParameterStyle,
    ReadOnlyError,
    RepositoryReader,
    Row,
    TransientError,
    Writer,
    statements,
)

# A batch travels as one JSON parameter, or if it is only to be inserted, as one VALUES.
# `executemany` would wait for the GIL after every row.
_STYLE = ParameterStyle(":{}", "json_each({})", {"int": "{}", "real": "{}", "text": "{}"}, "+value")
_TABLES = "SELECT name FROM sqlite_master WHERE type = 'table'"
_OWN_WORDS = {
    "ROW_ID": "INTEGER PRIMARY KEY",
    r"IF_UNBOUNDED\((.*?)\)": r"\1",  # an index may hold a text of any length
    r"AS_JSON(\(.*?\))": r"\1",
    r"AS_TIME(\(.*\))": r"strftime('%Y-%m-%dT%H:%M:%fZ', \1 / 1000.0, 'unixepoch')",
}
_OLDEST = (3, 38)  # for the ->> operator
# A build of SQLite may leave these out. Each has a statement that fails without it.
_FEATURES = {"JSON": "SELECT '[1]' ->> 0", "FTS5": "CREATE VIRTUAL TABLE t USING fts5 (x)"}
_BUSY_SECONDS = 2  # short, so that a stop is never held up; the caller tries again
_STEPS_BETWEEN_CHECKS = 400_000  # a few milliseconds. Each check waits for Python's lock
_ROWS_AT_ONCE = 512  # a statement may have 32,766 parameters


@contextmanager
def _translated(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorname", "")
        if code.startswith(("SQLITE_BUSY", "SQLITE_PROTOCOL")):  # the second is a lost race
            raise TransientError(f"{path} is locked by another program") from error
        if code.startswith("SQLITE_READONLY") or (
            code.startswith("SQLITE_CANTOPEN") and not os.access(path.resolve().parent, os.W_OK)
        ):
            raise ReadOnlyError(f"{path} or its folder is read-only ({error})") from error
        if code == "SQLITE_NOTADB":
            raise RepositoryError(f"{path} is not an Exposé repository") from error
        if code == "SQLITE_FULL" or code.startswith("SQLITE_IOERR"):
            raise RepositoryError(
                f"cannot write {path}: the disk is full or failing ({error}). All that was saved "
                "is intact: make room, then run the same command again"
            ) from error
        raise RepositoryError(f"{path}: {error}") from error


@cache
def _can_run(statement: str) -> bool:
    with closing(sqlite3.connect(":memory:")) as db:
        try:
            db.execute(statement)
        except sqlite3.OperationalError:
            return False
    return True


def _check_library() -> None:
    found = sqlite3.sqlite_version
    if sqlite3.sqlite_version_info >= _OLDEST:
        missing = [name for name, statement in _FEATURES.items() if not _can_run(statement)]
        if not missing:
            return
        found += f" without {' or '.join(missing)}"
    raise RepositoryError(
        f"Exposé needs SQLite {_OLDEST[0]}.{_OLDEST[1]} or later, with {' and '.join(_FEATURES)}, "
        f"and this Python has {found}. Use a Python that has such a SQLite, or use PostgreSQL"
    )


def _fold(text: str | None) -> str | None:
    if text is None:
        return None
    text = text.lower()
    for old, new in FOLDS.items():
        text = text.replace(old, new)
    return text


def make_standalone(path: Path) -> None:
    """Leave WAL mode, in which even a reader must make files. The next writer turns it on again."""
    with _translated(path), closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA journal_mode = DELETE")


def copy_read_only(path: Path, copy: Path) -> None:
    """Copy a database beside which no file can be made, and so no lock taken."""
    log = Path(f"{path.resolve()}-wal")
    has_log, changed = log.exists() and log.stat().st_size > 0, path.stat().st_mtime_ns
    # "immutable" needs no other file, and so would pass over the commits in a log.
    uri = f"{path.absolute().as_uri()}?{'mode=ro' if has_log else 'immutable=1'}"
    try:
        with (
            _translated(path),
            closing(sqlite3.connect(uri, uri=True)) as source,
            closing(sqlite3.connect(copy)) as destination,
        ):
            source.backup(destination)
    except ReadOnlyError as error:
        hint = f": copy it, with {log.name}, to a folder that can be written" if has_log else ""
        raise RepositoryError(f"{error}{hint}") from error
    if not has_log and path.stat().st_mtime_ns != changed:
        raise TransientError(f"{path} was changed while it was being read: try again")


class SqliteReader(RepositoryReader):
    dialect = "sqlite"
    tables = _TABLES
    columns = "SELECT name FROM pragma_table_info(:table)"

    def __init__(self, path: Path) -> None:
        _check_library()
        if not path.exists():
            raise RepositoryError(
                f"there is no repository at {path}: run `expose crawl` first, or give --repo"
            )
        self._path = path
        self._timeout: float | None = None
        self._deadline = inf
        self._release = reserve(self, path)
        with _translated(path):
            uri = f"{path.absolute().as_uri()}?mode=rw"
            self._db = sqlite3.connect(uri, uri=True, isolation_level=None, check_same_thread=False)
        self._db.execute("PRAGMA temp_store = MEMORY")
        self._db.create_function("fold", 1, _fold, deterministic=True)
        # Running any Python code here is also what lets Ctrl-C stop a long statement.
        self._db.set_progress_handler(self._is_late, _STEPS_BETWEEN_CHECKS)

    def _is_late(self) -> bool:
        return time.monotonic() > self._deadline

    @contextmanager
    def _running(self) -> Iterator[None]:
        with _translated(self._path):
            try:
                if not self._is_late():
                    yield
                    return
            except sqlite3.OperationalError as error:
                if getattr(error, "sqlite_errorname", "") != "SQLITE_INTERRUPT":
                    raise
                if not self._is_late():
                    raise KeyboardInterrupt from None
        raise QueryTimeoutError.after(self._timeout)

    def rows(self, sql: str, /, **params: Any) -> list[Row]:
        with self._running():
            return self._db.execute(*_STYLE.bind(sql, params)).fetchall()

    def stream(self, sql: str, /, **params: Any) -> Iterator[Row]:
        with self._running():
            cursor = self._db.execute(*_STYLE.bind(sql, params))
            while rows := cursor.fetchmany(256):
                yield from rows

    def execute(self, sql: str, /, **params: Any) -> int:
        with self._running():
            before = self._db.total_changes  # `rowcount` misses statements that start with WITH
            self._db.execute(*_STYLE.bind(sql, params))
            return self._db.total_changes - before

    def append(self, table: str, batch: Batch) -> None:
        """Not as JSON, from which SQLite may read a float that differs in its last bit."""
        with self._running():
            places = ", ".join("?" * len(batch.layout()))
            self._db.executemany(f"INSERT INTO {table} VALUES ({places})", batch.rows)

    @contextmanager
    def snapshot(self, timeout: float | None = None) -> Iterator[None]:
        if self._db.in_transaction:
            yield
            return
        self.execute("PRAGMA cache_size = -65536")
        self.execute("BEGIN")
        self._timeout = timeout
        self._deadline = inf if timeout is None else time.monotonic() + timeout
        try:
            yield
        finally:
            self._deadline = inf
            # A stream that was left unfinished gets here after the reader has closed.
            with _translated(self._path), suppress(sqlite3.ProgrammingError):
                self._db.rollback()

    def interrupt(self) -> None:
        self._deadline = -inf

    def close(self) -> None:
        self._db.close()
        self._release()


class SqliteWriter(Writer):
    dialect = "sqlite"
    tables = _TABLES
    for_update = skip_locked = ""  # a transaction holds the whole file
    among = "IN ({})"

    def __init__(self, path: Path) -> None:
        import asyncio

        import aiosqlite

        _check_library()
        if not path.parent.is_dir():
            raise RepositoryError(f"cannot make {path}: there is no folder {path.parent}")
        self._path = path
        self._release = reserve(self, path)
        self._turn = asyncio.Lock()
        # A crawl keeps using more statements than the 128 that are cached by default.
        self._db = aiosqlite.connect(
            path, isolation_level=None, timeout=_BUSY_SECONDS, cached_statements=512
        )

    async def connect(self) -> Self:
        with _translated(self._path):
            await self._db
        return self

    async def prepare(self) -> None:
        for pragma in (
            "journal_mode = WAL",
            "synchronous = NORMAL",  # a power cut can lose the last commits, but never half of one
            "secure_delete = ON",  # so that pruned history is overwritten
            "cache_size = -32768",
            "temp_store = MEMORY",
            "wal_autocheckpoint = 8192",
            "journal_size_limit = 67108864",
        ):
            await self.rows(f"PRAGMA {pragma}")

    async def rows(self, sql: str, /, **params: Any) -> list[Row]:
        with _translated(self._path):
            rows: Any = await self._db.execute_fetchall(*_STYLE.bind(sql, params))
        return list(rows)

    async def execute(self, sql: str, /, **params: Any) -> int:
        before = self._db.total_changes
        await self.rows(sql, **params)
        return self._db.total_changes - before

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[None]:
        async with self._turn:
            try:
                await self.rows("BEGIN IMMEDIATE")
                yield
                await self.rows("COMMIT")
            except BaseException:
                with _translated(self._path):
                    await self._db.interrupt()  # a cancelled task's statement is still running
                    await self._db.rollback()
                raise

    async def lock(self, name: str, *, shared: bool = False) -> None:
        """BEGIN IMMEDIATE has kept everyone else out already."""

    async def run_migration(self, script: str) -> None:
        for statement in statements(script, _OWN_WORDS):
            await self.rows(statement)

    async def append(self, table: str, batch: Batch) -> None:
        await self.load(table, batch.names.split(", "), batch.rows)

    async def insert(self, table: str, batch: Batch) -> None:
        await self.load(table, batch.names.split(", "), batch.rows, "ON CONFLICT DO NOTHING")

    async def load(
        self, table: str, columns: list[str], rows: Sequence[Sequence[Any]], on_conflict: str = ""
    ) -> None:
        row = f"({', '.join('?' * len(columns))})"
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            some = rows[start : start + _ROWS_AT_ONCE]
            # The rows are padded to a power of two, so that few statements need to be prepared.
            size = 1 << (len(some) - 1).bit_length()
            # SQLite takes NaN for NULL, and Python binds it several times faster than None.
            values = [nan if value is None else value for each in some for value in each]
            values += [0] * (len(columns) * (size - len(some)))
            # An error undoes the transaction, so with OR FAIL the statement needs no journal.
            with _translated(self._path):
                await self._db.execute_fetchall(
                    f"""INSERT OR FAIL INTO {table} ({", ".join(columns)})
                        SELECT * FROM (VALUES {", ".join([row] * size)}) LIMIT ? {on_conflict}""",
                    [*values, len(some)],
                )

    async def overwrite_deleted(self) -> bool:
        """Rewrite the file: `secure_delete` misses the stale keys of a rebalanced index."""
        await self.rows("PRAGMA temp_store = FILE")  # VACUUM's copy is as large as the repository
        try:
            await self.rows("VACUUM")
        except TransientError:
            return False
        finally:
            await self.rows("PRAGMA temp_store = MEMORY")
        is_busy = await self.value("PRAGMA wal_checkpoint(TRUNCATE)")
        return not is_busy

    def now(self) -> int:
        return time.time_ns() // 1_000_000

    async def close(self) -> None:
        await self._db.close()
        self._release()

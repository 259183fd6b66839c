"""The repository as one SQLite file: one writer in WAL mode, beside any number of readers."""

import sqlite3
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from math import inf
from pathlib import Path
from typing import Any, Self

from expose.model.errors import QueryTimeoutError, RepositoryError
from expose.store.sql import Reader, Row, Spelling, TransientError, Writer, statements

# A batch travels as one JSON parameter. `executemany` would wait for the GIL after every row.
_SPELLING = Spelling(":{}", "json_each({})", {"int": "{}", "real": "{}", "text": "{}"})
_TABLES = "SELECT name FROM sqlite_master WHERE type = 'table'"
_OLDEST = (3, 38)  # for the ->> operator
_BUSY_SECONDS = 2  # short, so that a stop is never held up; the caller tries again
_STEPS_BETWEEN_CHECKS = 50_000


@contextmanager
def _translated(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorname", "")
        if code.startswith("SQLITE_BUSY"):
            raise TransientError(f"{path} is locked by another program") from error
        if code == "SQLITE_NOTADB":
            raise RepositoryError(f"{path} is not an Exposé repository") from error
        if code == "SQLITE_FULL" or code.startswith("SQLITE_IOERR"):
            raise RepositoryError(
                f"cannot write {path}: the disk is full or failing ({error}). All that was saved "
                "is intact: make room, then run the same command again"
            ) from error
        raise RepositoryError(f"{path}: {error}") from error


def _check_version() -> None:
    if sqlite3.sqlite_version_info < _OLDEST:
        raise RepositoryError(f"SQLite 3.38 or later is needed; this is {sqlite3.sqlite_version}")


def _fold(text: str | None) -> str | None:
    return text and text.lower().replace("ς", "σ").replace("ß", "ss")


class SqliteReader(Reader):
    dialect = "sqlite"
    tables = _TABLES
    columns = "SELECT name FROM pragma_table_info(:table)"

    def __init__(self, path: Path) -> None:
        _check_version()
        if not path.exists():
            raise RepositoryError(
                f"there is no repository at {path}: run `expose crawl` first, or give --repo"
            )
        self._path = path
        self._timeout: float | None = None
        self._deadline = inf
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
            return self._db.execute(*_SPELLING.bind(sql, params)).fetchall()

    def stream(self, sql: str, /, **params: Any) -> Iterator[Row]:
        with self._running():
            cursor = self._db.execute(*_SPELLING.bind(sql, params))
            while rows := cursor.fetchmany(256):
                yield from rows

    def execute(self, sql: str, /, **params: Any) -> int:
        with self._running():
            before = self._db.total_changes  # `rowcount` misses statements that start with WITH
            self._db.execute(*_SPELLING.bind(sql, params))
            return self._db.total_changes - before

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


class SqliteWriter(Writer):
    dialect = "sqlite"
    tables = _TABLES
    for_update = skip_locked = ""  # a transaction holds the whole file
    among = "IN ({})"

    def __init__(self, path: Path) -> None:
        import asyncio

        import aiosqlite

        _check_version()
        if not path.parent.is_dir():
            raise RepositoryError(f"cannot make {path}: there is no folder {path.parent}")
        self._path = path
        self._turn = asyncio.Lock()
        self._db = aiosqlite.connect(path, isolation_level=None, timeout=_BUSY_SECONDS)

    async def connect(self) -> Self:
        with _translated(self._path):
            await self._db
        return self

    async def prepare(self) -> None:
        for pragma in (
            "journal_mode = WAL",
            "synchronous = NORMAL",  # a power cut can lose the last commits, but never half of one
            "cache_size = -32768",
            "temp_store = MEMORY",
            "wal_autocheckpoint = 8192",
            "journal_size_limit = 67108864",
        ):
            await self.rows(f"PRAGMA {pragma}")

    async def rows(self, sql: str, /, **params: Any) -> list[Row]:
        with _translated(self._path):
            rows: Any = await self._db.execute_fetchall(*_SPELLING.bind(sql, params))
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
        for statement in statements(script.replace("ROW_ID", "INTEGER PRIMARY KEY")):
            await self.rows(statement)

    async def load(self, table: str, columns: list[str], rows: list[Row]) -> None:
        places = ", ".join("?" * len(columns))
        with _translated(self._path):
            await self._db.executemany(
                f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({places})", rows
            )

    @asynccontextmanager
    async def erasing(self) -> AsyncIterator[None]:
        await self.rows("PRAGMA secure_delete = ON")
        yield
        await self.rows("PRAGMA wal_checkpoint(TRUNCATE)")

    def now(self) -> int:
        return time.time_ns() // 1_000_000

    async def close(self) -> None:
        await self._db.close()

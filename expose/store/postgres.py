"""The repository on PostgreSQL, which any number of crawlers can share."""

import asyncio
import itertools
import threading
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from functools import cache
from typing import Any, Self

import psycopg
from psycopg.pq import TransactionStatus

from expose.model.digest import digest
from expose.model.errors import QueryTimeoutError, RepositoryError
from expose.model.secrets import passwords_in, without_password
from expose.store.sql import Reader, Row, Spelling, TransientError, Writer, statements

_SPELLING = Spelling(
    "%({})s",
    "batch({}::jsonb) AS value",
    {"int": "({})::bigint", "real": "({})::float8", "text": '({}) COLLATE "C"'},
)
_TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"
# A batch is said to be one row, so that a plan starts from it and reaches a table by index. With no
# statistics yet, the planner would rather read the whole table, and the batch again for each row.
_BATCH_FUNCTION = """
    CREATE OR REPLACE FUNCTION batch(rows jsonb) RETURNS SETOF jsonb
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE ROWS 1 AS 'SELECT jsonb_array_elements($1)'"""
_OPTIONS: dict[str, Any] = {
    "autocommit": True,
    "client_encoding": "utf8",
    "connect_timeout": 10,
    "fallback_application_name": "expose",
    "tcp_user_timeout": 30_000,
}


@contextmanager
def _translated(url: str) -> Iterator[None]:
    try:
        yield
    except psycopg.Error as error:
        reason = " ".join(str(error).split())
        for password in passwords_in(url):  # libpq quotes a URL that it cannot parse
            reason = reason.replace(password, "***")
        if isinstance(error, psycopg.errors.DiskFull):
            reason += ". All that was saved is intact: make room, then run the same command again"
        passing = isinstance(
            error, psycopg.OperationalError | psycopg.errors.IdleInTransactionSessionTimeout
        ) and not isinstance(error, psycopg.errors.DiskFull | psycopg.errors.ProgramLimitExceeded)
        kind = TransientError if passing else RepositoryError
        raise kind(f"{without_password(url)}: {reason}") from None


def _bind(sql: str, params: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    return _SPELLING.bind(sql.replace("%", "%%"), params)


@cache
def _fold_function() -> str:
    """`lower` for all of Unicode, whatever the server's locale."""
    letters = (chr(code) for code in range(0x20000))  # no later plane has letters with case
    pairs = {c: c.lower() for c in letters if c.lower() != c and len(c.lower()) == 1} | {"ς": "σ"}
    return f"""
        CREATE OR REPLACE FUNCTION fold(t text) RETURNS text IMMUTABLE PARALLEL SAFE RETURN
        CASE WHEN octet_length(t) = length(t) THEN lower(t COLLATE "C")
             ELSE replace(translate(t, '{"".join(pairs)}', '{"".join(pairs.values())}'), 'ß', 'ss')
        END"""


class PostgresReader(Reader):
    dialect = "postgres"
    tables = _TABLES
    columns = """SELECT column_name FROM information_schema.columns
                 WHERE table_schema = current_schema() AND table_name = :table"""

    def __init__(self, url: str) -> None:
        self._url = url
        self._timeout: float | None = None
        self._late = threading.Event()
        self._cursors = itertools.count()
        self._db = self._connect()

    def _connect(self) -> psycopg.Connection[Row]:
        with _translated(self._url):
            db = psycopg.connect(self._url, **_OPTIONS)
            db.execute("SET jit = off")
        return db

    @contextmanager
    def _running(self) -> Iterator[None]:
        with _translated(self._url):
            try:
                if not self._late.is_set():
                    yield
                    return
            except psycopg.errors.QueryCanceled:
                if not self._late.is_set():
                    raise
        raise QueryTimeoutError.after(self._timeout)

    def rows(self, sql: str, /, **params: Any) -> list[Row]:
        with self._running():
            return self._db.execute(*_bind(sql, params)).fetchall()

    def stream(self, sql: str, /, **params: Any) -> Iterator[Row]:
        name = f"stream{next(self._cursors)}"
        with self.snapshot(), self._running(), self._db.cursor(name) as cursor:
            cursor.itersize = 2_000
            yield from cursor.execute(*_bind(sql, params))

    def execute(self, sql: str, /, **params: Any) -> int:
        with self._running():
            return max(self._db.execute(*_bind(sql, params)).rowcount, 0)

    @contextmanager
    def snapshot(self, timeout: float | None = None) -> Iterator[None]:
        if self._db.info.transaction_status == TransactionStatus.INTRANS:
            yield
            return
        begin = "BEGIN ISOLATION LEVEL REPEATABLE READ"
        try:
            self.execute(begin)
        except TransientError:  # the server was restarted since the last query
            self._db = self._connect()
            self.execute(begin)
        self._timeout = timeout
        timer = None if timeout is None else threading.Timer(timeout, self.interrupt)
        if timer:
            timer.start()
        try:
            yield
        finally:
            if timer:
                timer.cancel()
                timer.join()
            self._late.clear()
            with suppress(psycopg.OperationalError):
                self._db.rollback()

    def interrupt(self) -> None:
        self._late.set()
        with suppress(psycopg.Error):
            self._db.cancel_safe()

    def close(self) -> None:
        self._db.close()


class PostgresWriter(Writer):
    dialect = "postgres"
    tables = _TABLES
    for_update = "FOR UPDATE"
    skip_locked = "FOR UPDATE SKIP LOCKED"
    among = "= ANY (ARRAY ({}))"

    def __init__(self, url: str, patience: float) -> None:
        self._url = url
        self._patience = patience
        self._turn = asyncio.Lock()
        self._clock_offset = time.time() - time.monotonic()

    async def connect(self) -> Self:
        with _translated(self._url):
            self._db = await psycopg.AsyncConnection.connect(self._url, **_OPTIONS)
            # Every write goes by index, even where a plan is made while the tables are small.
            # A crawler that freezes inside a transaction must not hold its locks for ever.
            await self._db.execute(
                "SET jit = off; SET enable_seqscan = off; SET enable_bitmapscan = off;"
                "SET enable_hashjoin = off; SET enable_mergejoin = off;"
                "SET plan_cache_mode = force_custom_plan;"
                f"SET idle_in_transaction_session_timeout = {round(self._patience * 1000)}"
            )
        return self

    async def prepare(self) -> None:
        async with self.transaction():
            encoding = await self.value("SHOW server_encoding")
        if encoding != "UTF8":
            raise RepositoryError(
                f"{without_password(self._url)} is in {encoding}: "
                "make the database with `createdb --encoding UTF8 --template template0`"
            )

    async def rows(self, sql: str, /, **params: Any) -> list[Row]:
        with _translated(self._url):
            return await (await self._db.execute(*_bind(sql, params))).fetchall()

    async def execute(self, sql: str, /, **params: Any) -> int:
        with _translated(self._url):
            return max((await self._db.execute(*_bind(sql, params))).rowcount, 0)

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[None]:
        async with self._turn:
            if self._db.closed:
                await self.connect()
            with _translated(self._url):
                async with self._db.transaction():
                    await self._set_clock()
                    yield

    async def _set_clock(self) -> None:
        """A reading only bounds the offset. To take a late one as exact would shorten the gap of
        the next host that changes hands."""
        asked = time.monotonic()
        clock = await self.value("SELECT date_part('epoch', clock_timestamp())")
        self._clock_offset = min(max(self._clock_offset, clock - time.monotonic()), clock - asked)

    async def lock(self, name: str, *, shared: bool = False) -> None:
        function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
        await self.execute(f"SELECT {function}(:key)", key=digest(f"expose {name}"))

    async def run_migration(self, script: str) -> None:
        script = script.replace("ROW_ID", "BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY")
        # Text is ordered by its bytes, as in SQLite: a URL prefix is then a range of an index.
        for statement in [
            *statements(script.replace("TEXT", 'TEXT COLLATE "C"')),
            _BATCH_FUNCTION,
            _fold_function(),
        ]:
            await self.execute(statement)

    async def load(self, table: str, columns: list[str], rows: list[Row]) -> None:
        with _translated(self._url):
            copy_in = f"COPY {table} ({', '.join(columns)}) FROM STDIN"
            async with self._db.cursor() as cursor, cursor.copy(copy_in) as copy:
                for row in rows:
                    await copy.write_row(row)
        if "id" in columns:
            sequence = f"pg_get_serial_sequence('{table}', 'id')"
            await self.execute(f"SELECT setval({sequence}, max(id)) FROM {table}")

    def now(self) -> int:
        return round((time.monotonic() + self._clock_offset) * 1000)

    async def close(self) -> None:
        await self._db.close()

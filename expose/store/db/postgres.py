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
from psycopg.conninfo import conninfo_to_dict
from psycopg.pq import TransactionStatus

from expose.model.digest import digest
from expose.model.errors import QueryTimeoutError, RepositoryError
from expose.model.formats.secrets import passwords_in, without_password
from expose.store.db.sql import (
    FOLDS,
    ParameterStyle,
    Reader,
    Row,
    TransientError,
    Writer,
    statements,
)

_STYLE = ParameterStyle(
    "%({})s",
    "batch({}::jsonb) AS value",
    {"int": "({})::bigint", "real": "({})::float8", "text": '({}) COLLATE "C"'},
    "value #>> '{}'",
)
_OLDEST = 14  # for a function whose body is `RETURN`, as that of `fold` is
_TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"
# `ROWS 1` tells the planner that a batch is tiny, so it starts there and reaches a table by index.
# Otherwise, with no statistics yet, it reads the whole table, and the batch again for each row.
_BATCH_FUNCTION = """
    CREATE OR REPLACE FUNCTION batch(rows jsonb) RETURNS SETOF jsonb
    LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE ROWS 1 AS 'SELECT jsonb_array_elements($1)'"""
# The URL may override these. Without keepalives, a wait for a server that has vanished lasts for
# two hours: `tcp_user_timeout` alone counts only data that was sent and not acknowledged.
_DEFAULTS: dict[str, Any] = {
    "connect_timeout": 10,
    "fallback_application_name": "expose",
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 4,
    "tcp_user_timeout": 30_000,
}
# Floats are sent with all their digits, whatever the server's default.
_SESSION = "SET jit = off; SET extra_float_digits = 3;"
# Errors worth a retry: the server is read-only, or ended a transaction as idle or as too long.
_PASSING_STATES = {"25006", "25P03", "25P04"}


def _options(url: str) -> dict[str, Any]:
    given = conninfo_to_dict(url)
    options = _DEFAULTS | given | {"autocommit": True, "client_encoding": "utf8"}
    if "," in str(given.get("host", "")):  # readers need the primary too, for temporary tables
        options.setdefault("target_session_attrs", "read-write")
    return options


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
        passing = error.sqlstate in _PASSING_STATES or (
            isinstance(error, psycopg.OperationalError)
            and not isinstance(error, psycopg.errors.DiskFull | psycopg.errors.ProgramLimitExceeded)
        )
        kind = TransientError if passing else RepositoryError
        raise kind(f"{without_password(url)}: {reason}") from None


def _refusal(url: str, server: psycopg.ConnectionInfo) -> RepositoryError | None:
    major, minor = divmod(server.server_version, 10_000)
    if major >= _OLDEST:
        return None
    found = f"{major}.{minor if major >= 10 else minor // 100}"  # 9.6.8 is numbered 90608
    return RepositoryError(
        f"Exposé needs PostgreSQL {_OLDEST} or later, and {without_password(url)} runs {found}"
    )


def _bind(sql: str, params: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    return _STYLE.bind(sql.replace("%", "%%"), params)


@cache
def _fold_function() -> str:
    """`lower` for all of Unicode, whatever the server's locale."""
    letters = (chr(code) for code in range(0x20000))  # no later plane has letters with case
    lower = {c: c.lower() for c in letters if c.lower() != c}
    pairs = {old: new for old, new in lower.items() if len(new) == 1}
    longer = {old: new for old, new in lower.items() if len(new) > 1}
    capitals, small = "".join(pairs), "".join(pairs.values())
    # `translate` searches its whole list for each character, which text with no capitals is spared.
    folded = f"CASE WHEN t ~ '[{capitals}]' THEN translate(t, '{capitals}', '{small}') ELSE t END"
    for old, new in (longer | FOLDS).items():
        folded = f"replace({folded}, '{old}', '{new}')"
    return f"""
        CREATE OR REPLACE FUNCTION fold(t text) RETURNS text IMMUTABLE PARALLEL SAFE RETURN
        CASE WHEN octet_length(t) = length(t) THEN lower(t COLLATE "C") ELSE {folded} END"""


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
            db = psycopg.connect(**_options(self._url))
            if error := _refusal(self._url, db.info):
                db.close()
                raise error
            db.execute(_SESSION)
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
        is_lost = False
        try:
            yield
        except TransientError:
            is_lost = True
            raise
        finally:
            if timer:
                timer.cancel()
                timer.join()
            self._late.clear()
            with suppress(psycopg.OperationalError):
                self._db.rollback()
            if is_lost:
                self._db.close()  # after a failover, the URL leads to another server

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
            self._db = await psycopg.AsyncConnection.connect(**_options(self._url))
            if error := _refusal(self._url, self._db.info):
                await self._db.close()
                raise error
            # Every write goes by index, even where a plan is made while the tables are small.
            # A crawler that freezes inside a transaction must not hold its locks for ever.
            # Each statement must see all that was committed before it: a writer takes a lock, and
            # then reads what the lock's last holder wrote.
            await self._db.execute(
                f"{_SESSION} SET default_transaction_isolation = 'read committed';"
                "SET enable_seqscan = off; SET enable_bitmapscan = off;"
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
            try:
                with _translated(self._url):
                    async with self._db.transaction():
                        await self._set_clock()
                        yield
            except TransientError:
                await self._db.close()  # after a failover, the URL leads to another server
                raise

    async def _set_clock(self) -> None:
        """Narrow down the offset of the server's clock from ours. A slow reply only bounds it: if
        it were taken as exact, the next host to change owners could be asked too soon."""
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

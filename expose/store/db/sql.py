"""What the rest of the store may ask of a database, so that its SQL is written once.

Parameters are named (`:url`). Besides a plain value, one can be
- a list of integers or strings, for `x IN :list` (never `NOT IN`: an empty list is `(NULL)`), or
- a `Batch` of rows, for `FROM :batch AS b`.
Either way it is one statement and one round trip, however many rows there are.
"""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractAsyncContextManager, AbstractContextManager, contextmanager
from typing import Any, Literal, NamedTuple, Self

from expose.model.digest import digest
from expose.model.errors import RepositoryError

Row = tuple[Any, ...]
Dialect = Literal["sqlite", "postgres"]

_PARAMETER = re.compile(r"'[^']*'|(?<![:\w]):([a-z_]\w*)")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")

# `fold` is Python's `lower`, and then these in turn. The last is what `lower` makes of "İ".
FOLDS = {"ς": "σ", "ß": "ss", "i\u0307": "i"}


class TransientError(RepositoryError):
    """The transaction was lost to a deadlock, a lock or a restart; running it again may work."""


class ReadOnlyError(RepositoryError):
    """SQLite may not write to the file, or to its folder."""


class Batch(NamedTuple):
    columns: str  # such as "id int, url text, cost real"
    rows: Sequence[Sequence[Any]]

    def layout(self) -> list[list[str]]:
        """The name and the type of each column."""
        return [column.split() for column in self.columns.split(",")]

    def field(self, place: int) -> str:
        """SQL for one field of a row's JSON. Each costs a call, so one never given is not read."""
        is_given = any(row[place] is not None for row in self.rows)
        return f"value ->> {place}" if is_given else "NULL"

    @property
    def names(self) -> str:
        return ", ".join(name for name, _ in self.layout())


class ParameterStyle(NamedTuple):
    """How one database writes a parameter, and reads a table out of a JSON array of arrays."""

    parameter: str
    elements: str  # yields each element of a JSON parameter as `value`
    types: dict[str, str]  # a template for each type of column, around the element's field
    item: str  # reads an element that is a plain value

    def bind(self, sql: str, params: dict[str, Any]) -> tuple[str, dict[str, Any]]:
        bound: dict[str, Any] = {}

        def placeholder(match: re.Match[str]) -> str:
            name = match[1]
            if not name:
                return match[0]
            value = bound[name] = params[name]
            if isinstance(value, list):
                if not value:
                    del bound[name]
                    return "(NULL)"
                kind = "text" if isinstance(value[0], str) else "int"
                elements, fields = value, f"{self.types[kind].format(self.item)} AS item"
            elif isinstance(value, Batch):
                elements = list(value.rows)
                fields = ", ".join(
                    f"{self.types[kind].format(value.field(place))} AS {column}"
                    for place, (column, kind) in enumerate(value.layout())
                )
            else:
                return self.parameter.format(name)
            bound[name] = json.dumps(elements, separators=(",", ":"), check_circular=False)
            return f"(SELECT {fields} FROM {self.elements.format(self.parameter.format(name))})"

        return _PARAMETER.sub(placeholder, sql), bound


def listed(ids: Iterable[int]) -> str:
    """A literal list for IN. PostgreSQL looks it up in an index, but would join a parameter."""
    return f"({', '.join(f'{number:d}' for number in ids) or 'NULL'})"


def storable(text: str) -> str:
    """The text with U+FFFD for NUL and lone surrogates, which the databases cannot hold."""
    return text if text.isascii() and "\0" not in text else _UNSTORABLE.sub("\ufffd", text)


def digest_of_term(kind: int, text: str) -> int:
    """What `terms.digest` holds for a row with this kind and text."""
    return digest(f"{kind}{text}")


def statements(script: str, own_words: dict[str, str]) -> list[str]:
    """The statements of a migration. None of ours has `--` or `;` inside a string.

    `own_words` has this database's SQL for each of the words in which the databases differ.
    """
    for pattern, sql in own_words.items():
        script = re.sub(pattern, sql, script)
    return [part for part in re.sub(r"--.*", "", script).split(";") if part.strip()]


class RepositoryReader(ABC):
    """A blocking connection that reads the repository and writes only temporary tables.

    Any thread may use it, but only one at a time.
    """

    dialect: Dialect
    tables: str  # a query for the names of the tables that exist
    columns: str  # a query for the names of the columns of `:table`

    @abstractmethod
    def rows(self, sql: str, /, **params: Any) -> list[Row]: ...

    @abstractmethod
    def stream(self, sql: str, /, **params: Any) -> Iterator[Row]:
        """Rows as they come, for results that may not fit in memory."""

    @abstractmethod
    def execute(self, sql: str, /, **params: Any) -> int:
        """Run a statement, and count the rows that it changed."""

    @abstractmethod
    def snapshot(self, timeout: float | None = None) -> AbstractContextManager[None]:
        """One view of the repository, rolled back at the end with its temporary tables.

        After `timeout` seconds the work stops with QueryTimeoutError. Nested, it does nothing.
        """

    @abstractmethod
    def interrupt(self) -> None:
        """From any thread: make the snapshot under way time out now."""

    @abstractmethod
    def close(self) -> None: ...

    def value(self, sql: str, /, **params: Any) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(sql, **params)
        return rows[0][0] if rows else None

    @contextmanager
    def by_index(self) -> Iterator[None]:
        """A snapshot that takes its order from an index, so that the first rows come at once."""
        with self.snapshot():
            if self.dialect == "postgres":
                self.execute("SET LOCAL enable_sort = off")
            yield
            if self.dialect == "postgres":
                self.execute("SET LOCAL enable_sort = on")

    def append(self, table: str, batch: Batch) -> None:
        """Add rows to a temporary table."""
        self.execute(f"INSERT INTO {table} SELECT * FROM :batch AS b", batch=batch)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Writer(ABC):
    """The connection that changes the repository, from the event loop."""

    dialect: Dialect
    for_update: str  # ends a SELECT that locks its rows
    skip_locked: str  # the same, passing over rows that others have locked
    among: str  # a template for `IN ({})` that runs the subquery first, even if it is correlated
    tables: str  # a query for the names of the tables that exist

    @abstractmethod
    async def connect(self) -> Self: ...

    @abstractmethod
    async def prepare(self) -> None:
        """Set the database up for writing, once it is known to be ours or empty."""

    @abstractmethod
    async def rows(self, sql: str, /, **params: Any) -> list[Row]: ...

    @abstractmethod
    async def execute(self, sql: str, /, **params: Any) -> int:
        """Run a statement, and count the rows that it changed."""

    @abstractmethod
    def transaction(self) -> AbstractAsyncContextManager[None]:
        """Tasks take turns: all use of a writer belongs inside one of these."""

    @abstractmethod
    async def lock(self, name: str, *, shared: bool = False) -> None:
        """Keep other crawlers from the named job until this transaction ends."""

    @abstractmethod
    async def run_migration(self, script: str) -> None: ...

    @abstractmethod
    async def load(self, table: str, columns: list[str], rows: list[Row]) -> None:
        """Add rows, ids and all, by the fastest way that the database has."""

    async def overwrite_deleted(self) -> bool:
        """Between transactions, clear deleted rows from the disk, where the database lets us.

        False if another connection still needs them.
        """
        return True

    @abstractmethod
    def now(self) -> int:
        """The database's clock, in Unix milliseconds."""

    @abstractmethod
    async def close(self) -> None: ...

    async def value(self, sql: str, /, **params: Any) -> Any:
        """The first column of the first row, or None."""
        rows = await self.rows(sql, **params)
        return rows[0][0] if rows else None

    async def mapping(self, sql: str, /, **params: Any) -> dict[Any, Any]:
        """The second column by the first."""
        return {row[0]: row[1] for row in await self.rows(sql, **params)}

    async def append(self, table: str, batch: Batch) -> None:
        """Add rows that cannot be there yet, in their order.

        PostgreSQL's `load` will not do: a crawler that froze inside COPY would keep its locks.
        """
        sql = f"INSERT INTO {table} ({batch.names}) SELECT * FROM :batch AS b"
        await self.execute(sql, batch=batch)

    async def insert(self, table: str, batch: Batch) -> None:
        """Add the rows whose key is not there yet, in their order."""
        sql = f"INSERT INTO {table} ({batch.names}) SELECT * FROM :batch AS b"
        if batch.rows:
            await self.execute(f"{sql} ON CONFLICT DO NOTHING", batch=batch)

    async def update(self, table: str, batch: Batch) -> None:
        """Find each row by the batch's first column, and set its other columns."""
        key, *others = batch.names.split(", ")
        if batch.rows:
            await self.execute(
                f"""UPDATE {table} SET {", ".join(f"{name} = b.{name}" for name in others)}
                    FROM :batch AS b WHERE {table}.{key} = b.{key}""",
                batch=batch,
            )

    async def upsert(self, table: str, batch: Batch, *, key: str) -> None:
        """Add the rows, each in place of any that has its key."""
        others = [name for name in batch.names.split(", ") if name not in key.split(", ")]
        if batch.rows:
            await self.execute(
                f"""INSERT INTO {table} ({batch.names}) SELECT * FROM :batch AS b WHERE true
                    ON CONFLICT ({key})
                    DO UPDATE SET {", ".join(f"{name} = excluded.{name}" for name in others)}""",
                batch=batch,
            )

"""What the rest of the store may ask of a database, so that its SQL is written once.

Parameters are named (`:url`). Besides a plain value, one can be
- a list of integers or strings, for `x IN :list` (never `NOT IN`: an empty list is `(NULL)`), or
- a `Batch` of rows, for `FROM :batch AS b`.
Either way it is one statement and one round trip, however many rows there are.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractAsyncContextManager, AbstractContextManager
from typing import Any, Literal, NamedTuple, Self

from expose.model.errors import RepositoryError

Row = tuple[Any, ...]
Dialect = Literal["sqlite", "postgres"]

_PARAMETER = re.compile(r"'[^']*'|(?<![:\w]):([a-z_]\w*)")


class TransientError(RepositoryError):
    """The transaction was lost to a deadlock, a lock or a restart; running it again may work."""


class Batch(NamedTuple):
    columns: str  # such as "id int, url text, cost real"
    rows: Sequence[Sequence[Any]]

    def layout(self) -> list[list[str]]:
        """The name and the type of each column."""
        return [column.split() for column in self.columns.split(",")]


def substitute(sql: str, placeholder: Callable[[str], str]) -> str:
    """The statement with each `:name` replaced."""
    return _PARAMETER.sub(lambda match: placeholder(match[1]) if match[1] else match[0], sql)


class Reader(ABC):
    """A blocking connection that reads the repository and writes only temporary tables.

    Any thread may use it, but only one at a time.
    """

    dialect: Dialect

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
    def close(self) -> None: ...

    def value(self, sql: str, /, **params: Any) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(sql, **params)
        return rows[0][0] if rows else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Writer(ABC):
    """The connection that changes the repository, from the event loop."""

    dialect: Dialect
    for_update: str  # ends a SELECT that locks its rows
    skip_locked: str  # the same, passing over rows that others have locked

    @abstractmethod
    async def rows(self, sql: str, /, **params: Any) -> list[Row]: ...

    @abstractmethod
    async def execute(self, sql: str, /, **params: Any) -> int:
        """Run a statement, and count the rows that it changed."""

    @abstractmethod
    def transaction(self) -> AbstractAsyncContextManager[None]:
        """Tasks take turns: all use of a writer belongs inside one of these."""

    @abstractmethod
    async def lock(self, name: str) -> None:
        """Keep other crawlers from the named job until this transaction ends."""

    @abstractmethod
    def now(self) -> int:
        """The database's clock, in Unix milliseconds."""

    @abstractmethod
    async def close(self) -> None: ...

    async def value(self, sql: str, /, **params: Any) -> Any:
        """The first column of the first row, or None."""
        rows = await self.rows(sql, **params)
        return rows[0][0] if rows else None

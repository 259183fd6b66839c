"""Run a transaction again while its database is locked, away or read-only."""

import logging
from collections.abc import Awaitable, Callable
from typing import TypeVar

from tenacity import AsyncRetrying, RetryCallState, retry_if_exception_type, wait_exponential

from expose.store.db.sql import TransientError, Writer

log = logging.getLogger("expose")
T = TypeVar("T")

_PATIENCE = 300  # seconds that a database may be away before we give up


async def transact(db: Writer, work: Callable[[Writer], Awaitable[T]]) -> T:
    async def attempt() -> T:
        async with db.transaction():
            return await work(db)

    retrying = AsyncRetrying(
        retry=retry_if_exception_type(TransientError),
        wait=wait_exponential(multiplier=0.05, max=2),
        stop=lambda state: (state.seconds_since_start or 0) > _PATIENCE,
        before_sleep=_note_retry,
        reraise=True,
    )
    return await retrying(attempt)


def _note_retry(state: RetryCallState) -> None:
    if state.outcome:
        level = logging.WARNING if state.attempt_number == 3 else logging.DEBUG
        log.log(level, "%s; trying again", state.outcome.exception())

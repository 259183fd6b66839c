"""Send the notices that wait in the outbox: to webhooks one by one, and to people many at once.

A notice is removed only once it has been accepted. So each is delivered at least once and in order,
across restarts. Each address has notices of its own, so that one that is down holds up no other.
"""

import asyncio
import base64
import json
import logging
import time
from collections import defaultdict
from functools import partial
from urllib.parse import unquote_to_bytes

from expose.config.fields import split_login
from expose.config.settings import Settings, StandingQuery
from expose.crawl.fetch.addresses import ANYWHERE, Guard
from expose.crawl.fetch.connection import Connection
from expose.crawl.fetch.fetcher import STATUS_ONLY, Fetcher
from expose.crawl.upkeep import messages
from expose.model.formats.units import read_time
from expose.model.formats.urls import origin_of
from expose.store import standing
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import hosts
from expose.store.standing import WEBHOOK, Recipient

log = logging.getLogger("expose")

_LONGEST_GATHERING = 300  # seconds that a message waits for a round of visits to end
_LULL = 10  # seconds with no visit due, which end a round
_NOT_SENT = "it was not accepted; `apprise -vv -b test ADDRESS` shows why"
_MOST_IN_A_MESSAGE = 1_000  # notices


class Delivery:
    def __init__(self, settings: Settings, db: Writer, *, is_daemon: bool) -> None:
        self._settings, self._db, self._is_daemon = settings, db, is_daemon
        # A webhook may be at any address, since the user wrote it and no redirect is followed.
        self._fetcher = Fetcher(settings, Guard(ANYWHERE, ()))
        self._retries: dict[Recipient, tuple[int, float]] = defaultdict(lambda: (0, 0.0))
        intervals = [site.every for site in settings.sites.values() if site.every]
        self._gathering = min(_LONGEST_GATHERING, settings.refresh.every, *intervals)

    async def deliver(self, *, at_once: bool) -> None:
        for query in self._settings.standing:
            for to in recipients(query):
                if time.monotonic() < self._retries[to][1]:
                    continue
                if query.webhook and to.number == WEBHOOK:
                    await self._post(to, query.webhook)
                else:
                    await self._tell(to, query.notify[to.number - 1], at_once=at_once)

    async def warn_of_strays(self) -> None:
        """Notices wait under their query's name, so those of a renamed one go nowhere."""
        known = {to for query in self._settings.standing for to in recipients(query)}
        for to, count in (await transact(self._db, standing.waiting)).items():
            if to not in known:
                what = "a webhook" if to.number == WEBHOOK else f"address {to.number} in `notify`"
                message = 'no standing query with %s is named "%s"; notices that wait: %d'
                log.warning(message, what, to.query, count)

    async def _post(self, to: Recipient, webhook: str) -> None:
        url, headers = _request_to(webhook)
        if await transact(self._db, partial(standing.is_paused, webhook=url)):
            return
        connection = Connection(self._fetcher, origin_of(url))
        try:
            while notices := await transact(self._db, partial(standing.oldest, to=to, most=1)):
                body = notices[0].payload.encode()
                response = await connection.request(url, headers, body, excerpt=STATUS_ONLY)
                if not 200 <= response.status < 300:
                    if seconds := response.retry_after:
                        await transact(
                            self._db, partial(standing.pause_webhook, webhook=url, seconds=seconds)
                        )
                    self._retry_later(to, "the webhook", response.trouble.message)
                    return
                await self._done(to, notices)
        finally:
            await connection.close()

    async def _tell(self, to: Recipient, address: str, *, at_once: bool) -> None:
        oldest = partial(standing.oldest, to=to, most=_MOST_IN_A_MESSAGE)
        if not at_once and await transact(self._db, partial(self._may_get_more, to=to)):
            return
        while notices := await transact(self._db, oldest):
            said = [json.loads(each.payload) for each in notices]
            if not await asyncio.to_thread(messages.send, address, to.query, said):
                self._retry_later(to, f"`notify` address {to.number}", _NOT_SENT)
                return
            await self._done(to, notices)

    async def _may_get_more(self, db: Writer, to: Recipient) -> bool:
        """Pages are visited one by one, so the changes of one round come over some time."""
        for first in await standing.oldest(db, to, 1):
            if db.now() - read_time(json.loads(first.payload)["at"]) >= 1000 * self._gathering:
                return False
            soon = db.now() + 1000 * _LULL
            return not self._is_daemon or await hosts.has_work_by(db, soon)
        return True

    async def _done(self, to: Recipient, notices: list[standing.Notice]) -> None:
        self._retries[to] = 0, 0.0
        await transact(self._db, partial(standing.delivered, notices=notices))

    def _retry_later(self, to: Recipient, what: str, reason: str) -> None:
        """The address is not logged, since it is often a secret."""
        failures = self._retries[to][0]
        self._retries[to] = failures + 1, time.monotonic() + min(2**failures, 300)
        log.warning('%s of "%s" will be tried again: %s', what, to.query, reason)


def recipients(query: StandingQuery) -> list[Recipient]:
    first = WEBHOOK if query.webhook else 1
    return [Recipient(query.name, number) for number in range(first, len(query.notify) + 1)]


def _request_to(webhook: str) -> tuple[str, dict[str, str]]:
    """The URL and the headers. A `user:password@` becomes Basic authentication (RFC 7617)."""
    scheme, login, rest = split_login(webhook)
    headers = {"Content-Type": "application/json"}
    if login:
        pair = unquote_to_bytes(login if ":" in login else f"{login}:")
        headers["Authorization"] = f"Basic {base64.b64encode(pair).decode()}"
    return scheme + rest, headers

"""The crawl of one host: take its cheapest URL, ask robots.txt, wait its turn, fetch, hand over.

All requests to a host name go through its one visitor, one after another, so politeness needs no
locks. A visitor holds a slot only while a request is under way.
"""

import asyncio
import time
from typing import Protocol

from tenacity import AsyncRetrying, RetryCallState, retry_if_result, wait_exponential

from expose.config.settings import Settings
from expose.crawl.discovery import Discovery
from expose.crawl.fetcher import Connection, Fetcher
from expose.crawl.gate import Gate
from expose.crawl.interner import Interner
from expose.crawl.ledger import Ledger
from expose.crawl.ontologies import OntologyFetcher
from expose.crawl.pace import LONG_WAIT, Pace
from expose.crawl.permissions import Permissions, PrivateOriginError, UnknownRulesError
from expose.crawl.quota import Quota
from expose.crawl.response import Response
from expose.crawl.saved import read_mirror
from expose.crawl.window import Window
from expose.model.urls import fetchable, origin_of
from expose.store.hosts import HostState
from expose.store.jobs import Job, Outcome, Postponement, RobotsFile

_RDF = (
    "text/turtle, application/rdf+xml;q=0.9, application/ld+json;q=0.8, application/n-triples;q=0.7"
)
_ACCEPT = {
    "page": "text/html, application/xhtml+xml, */*;q=0.8",
    "vocabulary": f"{_RDF}, text/html;q=0.3, */*;q=0.1",
    "context": "application/ld+json, application/json;q=0.9, */*;q=0.1",
    "robots": "text/plain, */*;q=0.8",
}


class Shared(Protocol):
    """What the visitors of one crawler have in common."""

    settings: Settings
    fetcher: Fetcher
    gate: Gate
    quota: Quota
    discovery: Discovery
    ontologies: OntologyFetcher
    interner: Interner
    ledger: Ledger


class _PutBackError(Exception):
    """The job stays queued, for the host's next visitor."""


class Visitor:
    def __init__(self, shared: Shared, state: HostState, robots: list[RobotsFile]) -> None:
        politeness = shared.settings.politeness
        self.id, self.name = state.id, state.name
        self.pace = Pace(
            state, politeness.hosts.get(state.name, politeness.delay), shared.ledger.now()
        )
        self.window = Window(shared.settings.cost.link)
        self.is_leaving = False  # it takes no more jobs
        self.is_at_gate = False  # it waits for a slot, and loses nothing if it is stopped
        self.is_closing = False
        self._shared = shared
        self._connection: Connection | None = None
        self._permissions = Permissions(
            state.name, robots, self.pace, shared.ledger, shared.settings
        )

    async def run(self) -> None:
        try:
            while not self.is_leaving and self.pace.wait <= LONG_WAIT:
                await self.pace.rest()  # first, so that links found meanwhile can still come ahead
                job = await self.window.take()
                if self.window.wants_refill:
                    self._shared.ledger.wake()
                with self._shared.interner.contained(job):
                    try:
                        await self._visit(job)
                    except _PutBackError:
                        self.is_leaving = True
                        self.window.settle(job)
                        self._shared.quota.settle(job)
        finally:
            self.is_leaving = self.is_closing = True
            self._shared.ledger.wake()
            if self._connection:
                await self._connection.close()

    async def _visit(self, job: Job) -> None:
        shared = self._shared
        if reason := shared.discovery.scope.refusal(job) or self._is_given(job):
            shared.interner.exclude(job, reason)
        elif job.url.startswith("file:"):  # the scope lets none through but the config's mirrors
            shared.interner.take(job, await asyncio.to_thread(read_mirror, job.url))
        elif job.role == "robots":  # another host's robots.txt redirects here
            await self._permissions.refresh(job.url, lambda url: self._fetch_robots(job, url))
            shared.ledger.add(Outcome(job._replace(lane=None)))
        elif reason := await shared.quota.refusal(job):
            shared.interner.exclude(job, reason)
        elif await self._is_permitted(job):
            await self._fetch_page(job)

    def _is_given(self, job: Job) -> str | None:
        names = {request.name for request in job.requests}
        is_needless = job.role == "vocabulary" and names <= self._shared.ontologies.given
        is_mirror = job.url in self._shared.settings.ontologies.mirrors.values()
        return "that vocabulary was loaded directly" if is_needless and not is_mirror else None

    async def _is_permitted(self, job: Job) -> bool:
        """If it is not, this has also said what becomes of the job."""
        shared, origin = self._shared, origin_of(job.url)
        try:
            rules = await self._permissions.rules(origin, lambda url: self._fetch_robots(job, url))
        except PrivateOriginError as error:
            shared.interner.take(job, error.response)
            return False
        except UnknownRulesError as error:
            shared.ledger.postpone(job, Postponement(self.id, origin, error.until, str(error)))
            return False
        if not job.wanted and (sitemaps := self._permissions.new_sitemaps(origin)):
            urls = tuple(filter(None, (fetchable(url, origin) for url in sitemaps)))
            shared.ledger.find(shared.discovery.sitemaps(job, urls))
        if not rules.allows(job.url):
            shared.interner.bar(job)
            return False
        return True

    async def _fetch_robots(self, job: Job, url: str) -> Response:
        return await self._fetch(job, url, {"Accept": _ACCEPT["robots"]})

    async def _fetch_page(self, job: Job) -> None:
        headers = {
            "Accept": _ACCEPT[job.role],
            "If-None-Match": job.etag,
            "If-Modified-Since": job.modified,
            "Cookie": job.cookie,
        }
        response = await self._fetch(job, job.url, {k: v for k, v in headers.items() if v})
        must_wait = response.is_transient and self.pace.wait > LONG_WAIT
        self.pace.visit_ended(response)
        if must_wait and job.failures < self._shared.settings.fetch.retries:
            self._shared.ledger.add(Outcome(job._replace(failures=job.failures + 1)))
        elif response.status == 304 and (job.etag or job.modified) and response.has_directives:
            self._shared.ledger.add(Outcome(job.without_validators()))
        else:
            self._shared.interner.take(job, response)

    async def _fetch(self, job: Job, url: str, headers: dict[str, str]) -> Response:
        """Short, passing faults are tried again here. A long wait goes back to the frontier."""
        response = await self._request(job, url, headers)
        if not response.is_transient:
            return response
        first = [response]

        def is_over(state: RetryCallState) -> bool:
            is_last = state.attempt_number > self._shared.settings.fetch.retries
            return is_last or self.pace.wait > LONG_WAIT

        async def attempt() -> Response:
            return first.pop() if first else await self._request(job, url, headers)

        retrying = AsyncRetrying(
            retry=retry_if_result(lambda answer: answer.is_transient),
            wait=wait_exponential(multiplier=0.25, max=8),
            stop=is_over,
            retry_error_callback=lambda state: state.outcome and state.outcome.result(),
        )
        return await retrying(attempt)

    async def _request(self, job: Job, url: str, headers: dict[str, str]) -> Response:
        if self.pace.wait > LONG_WAIT:
            raise _PutBackError
        await self.pace.rest()
        origin = origin_of(url)
        if self._connection is None or self._connection.origin != origin:
            if self._connection:
                await self._connection.close()
            self._connection = Connection(
                self._shared.fetcher, origin, self._shared.gate.wait_for_lease
            )
        self.is_at_gate = True
        try:
            await self._shared.gate.enter(job)
        except asyncio.CancelledError:  # its host is given back
            raise _PutBackError from None
        finally:
            self.is_at_gate = False
        started, response = time.monotonic(), None
        try:
            response = await self._connection.request(url, headers)
        finally:
            self._shared.gate.leave(response)
            self.pace.request_ended(started, response)
        return response

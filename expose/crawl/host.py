"""A host that this crawler has leased: its queue, its robots.txt, its throttle and its connection.

Every request to a host name is made here, one after another, by the task that runs `Engine.crawl`.
"""

import asyncio
import time
from functools import partial
from typing import TYPE_CHECKING

from tenacity import AsyncRetrying, RetryCallState, retry_if_result, wait_exponential

from expose.config.settings import Settings
from expose.crawl.fetch.fetcher import Excerpt, Fetcher
from expose.crawl.frontier import sitemaps
from expose.crawl.frontier.host_queue import HostQueue
from expose.crawl.politeness import robots
from expose.crawl.politeness.robots_cache import RobotsCache
from expose.crawl.politeness.slots import RequestSlots
from expose.crawl.politeness.throttle import Throttle
from expose.crawl.response import CUT_SHORT, Response
from expose.crawl.stats import CrawlStats
from expose.crawl.write_buffer import WriteBuffer
from expose.model.formats.urls import origin_of
from expose.store.frontier.hosts import HostState
from expose.store.frontier.jobs import Job, Recheck, RobotsFile

if TYPE_CHECKING:
    from expose.crawl.fetch.connection import Connection

_ACCEPT = {
    "page": "text/html, application/xhtml+xml, */*;q=0.8",
    "vocabulary": "text/turtle, application/rdf+xml;q=0.9, application/ld+json;q=0.8, "
    "application/n-triples;q=0.7, text/html;q=0.3, */*;q=0.1",
    "context": "application/ld+json, application/json;q=0.9, */*;q=0.1",
    "robots": "text/plain, */*;q=0.8",
}


class HostGivenBackError(Exception):
    """No request was made. The URL stays queued, for whoever leases its host next."""


class Host:
    def __init__(
        self,
        state: HostState,
        robots_files: list[RobotsFile],
        *,
        settings: Settings,
        fetcher: Fetcher,
        slots: RequestSlots,
        buffer: WriteBuffer,
        stats: CrawlStats,
    ) -> None:
        self.id, self.name = state.id, state.name
        delay = settings.politeness.hosts.get(self.name, settings.politeness.delay)
        self.throttle = Throttle(state, delay, buffer.db.now())
        self.queue = HostQueue(settings.cost.link)
        self.robots = RobotsCache(self.name, robots_files, self.throttle, buffer, settings)
        self.is_leaving = False  # it takes no more URLs
        self.is_waiting_for_slot = False  # so it can be cancelled without cutting a request short
        self.is_closing = False  # so it must not be cancelled, or its connection would stay open
        self._retries = settings.fetch.retries
        self._fetcher = fetcher
        self._slots = slots
        self._wake_crawler = buffer.wake
        self._stats = stats
        self._connection: Connection | None = None

    async def __aenter__(self) -> None:
        pass

    async def __aexit__(self, *_: object) -> None:
        self.is_leaving = self.is_closing = True
        self._wake_crawler()
        await self.disconnect()

    async def disconnect(self) -> None:
        if self._connection:
            await self._connection.close()

    async def next_job(self) -> Job | None:
        """Its cheapest URL, or None if the host is to be given back."""
        if self.is_leaving or self.throttle.is_long_wait:
            return None
        await self.throttle.rest()  # first, so that links found meanwhile can still come ahead
        job = await self.queue.take()
        if self.queue.wants_refill:
            self._wake_crawler()
        return job

    async def robots_rules(self, job: Job) -> robots.Rules:
        return await self.robots.rules(origin_of(job.url), partial(self._fetch_robots, job))

    async def refresh_robots(self, job: Job) -> None:
        await self.robots.refresh(job.url, partial(self._fetch_robots, job))

    async def _fetch_robots(self, job: Job, url: str, cookie: str | None) -> Response:
        headers = {"Accept": _ACCEPT["robots"], **_cookie_header(url, cookie)}
        return await self._fetch(job, url, headers, Excerpt(robots.LONGEST))

    async def fetch(self, job: Job) -> Response:
        headers = {
            "Accept": _ACCEPT[job.role],
            "If-None-Match": job.etag,
            "If-Modified-Since": job.modified,
            **_cookie_header(job.url, job.cookie),
        }
        max_size = self._fetcher.limits.max_size
        excerpt = sitemaps.excerpt_for(job, max_size)
        response = await self._fetch(job, job.url, {k: v for k, v in headers.items() if v}, excerpt)
        return sitemaps.within_limits(response, max_size) if excerpt else response

    async def fetch_part(
        self, job: Job, headers: dict[str, str], post: bytes | None, *, anonymous: bool
    ) -> Response:
        """For a page that is being rendered. A part is tried once, and is not archived."""
        return await self._request(
            job, job.url, headers, None, post, is_part=True, anonymous=anonymous
        )

    def may_retry_later(self, job: Job, response: Response) -> bool:
        """Whether the retries were cut short by a wait that is too long to hold the host for."""
        return response.is_transient and self.throttle.is_long_wait and job.failures < self._retries

    async def _fetch(
        self, job: Job, url: str, headers: dict[str, str], excerpt: Excerpt | None
    ) -> Response:
        """Tries again after a passing fault, as long as the wait for that is short."""
        request = partial(self._request, job, url, headers, excerpt)
        first = [await request()]
        # The usual case does not pay for setting up the retries, and a guess is not worth them.
        if not _may_pass(first[0]) or (job.is_guess and url == job.url):
            return first[0]

        def is_over(state: RetryCallState) -> bool:
            return state.attempt_number > self._retries or self.throttle.is_long_wait

        async def attempt() -> Response:
            return first.pop() if first else await request()

        retrying = AsyncRetrying(
            retry=retry_if_result(_may_pass),
            wait=wait_exponential(multiplier=0.25, max=8),
            stop=is_over,
            retry_error_callback=lambda state: state.outcome and state.outcome.result(),
        )
        return await retrying(attempt)

    async def _request(
        self,
        job: Job,
        url: str,
        headers: dict[str, str],
        excerpt: Excerpt | None,
        post: bytes | None = None,
        *,
        is_part: bool = False,
        anonymous: bool = False,
    ) -> Response:
        if self.throttle.is_long_wait:
            raise HostGivenBackError
        await self.throttle.rest()
        origin = origin_of(url)
        if self._connection is None or self._connection.origin != origin:
            await self.disconnect()
            from expose.crawl.fetch.connection import Connection  # an offline ingest needs none

            self._connection = Connection(self._fetcher, origin, self._slots.wait_for_lease)
        self.is_waiting_for_slot = True
        try:
            await self._slots.acquire(job)
        except asyncio.CancelledError:
            raise HostGivenBackError from None
        finally:
            self.is_waiting_for_slot = False
        started, response = time.monotonic(), None
        decides = job.recheck == Recheck.DECIDES and url == job.url
        try:
            response = await self._connection.request(
                url,
                headers,
                post,
                excerpt=excerpt,
                archive=not is_part,
                anonymous=anonymous,
                decides=decides,
            )
        finally:
            self._slots.release()
            self.throttle.request_ended(started, response)
        if response.failure and response.failure.stale and post is None:
            # This is no retry, but the server may have read the request, so the delay holds.
            return await self._request(
                job, url, headers, excerpt, is_part=is_part, anonymous=anonymous
            )
        self._stats.count_response(response)
        return response


def _cookie_header(url: str, kept: str | None) -> dict[str, str]:
    from expose.crawl import cookies  # an offline ingest needs none

    header = kept and cookies.header_for(url, kept)
    return {"Cookie": header} if header else {}


def _may_pass(response: Response) -> bool:
    return response.is_transient or (response.is_success and response.doubt == CUT_SHORT)

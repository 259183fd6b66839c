"""Fetch what a page asks for as it is rendered, under the rules that hold for any request.

Each part passes `scope.deny`, its host's robots.txt, its host's delay and the address guard. A
redirect goes back to the browser, so each hop comes here as a request of its own.

What `[sites]` gives for a site is used only where that site's own pages ask. Any other request for
its URLs is anonymous: it goes out as a stranger's browser would send it.
"""

import asyncio
from collections import OrderedDict
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from expose.config.settings import Settings
from expose.crawl.frontier.scope import Scope
from expose.crawl.host import Host
from expose.crawl.politeness.robots_cache import PrivateOriginError, UnknownRulesError
from expose.crawl.render.tab import Request
from expose.crawl.response import PRIVATE_ADDRESS, Gap, Response
from expose.model.formats.urls import host_of
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier import hosts
from expose.store.frontier.hosts import HostState
from expose.store.frontier.jobs import Job, RobotsFile

_LONGEST_WAIT = 60  # seconds; a part whose host must be left alone for longer is done without
_MOST_HOSTS = 512
_CACHE_BYTES = 64_000_000
_CACHE_LIFE = 3_600_000  # milliseconds
_PAGE_BYTES = 5  # times `fetch.max_size`, for all of a page's parts
# The fetcher sets these itself, or they would make the answer less than the whole part.
_NOT_SENT = (
    "accept-encoding", "connection", "content-length", "from", "host", "if-", "proxy-", "range",
    "sec-ch-", "transfer-encoding", "upgrade", "user-agent",
)  # fmt: skip

NewHost = Callable[[HostState, list[RobotsFile]], Host]


class OtherHosts:
    """The hosts that serve parts to other hosts' pages. Each is asked for one part at a time."""

    def __init__(self, db: Writer, new_host: NewHost) -> None:
        self._db, self._new_host = db, new_host
        self._hosts: OrderedDict[str, tuple[Host, asyncio.Lock]] = OrderedDict()

    @asynccontextmanager
    async def turn(self, name: str) -> AsyncIterator[Host]:
        if name not in self._hosts:
            files = await transact(self._db, lambda db: hosts.robots_files(db, [name]))
            host = self._new_host(HostState(0, name, 0, 0, 0, None), files)
            self._hosts.setdefault(name, (host, asyncio.Lock()))
        self._hosts.move_to_end(name)
        host, lock = self._hosts[name]
        if len(self._hosts) > _MOST_HOSTS:
            self._hosts.popitem(last=False)
        async with lock:
            try:
                yield host
            finally:
                await host.disconnect()


class ScriptCache:
    """The scripts that pages share. The one that was used longest ago makes room."""

    def __init__(self, now: Callable[[], int]) -> None:
        self._now = now
        self._scripts: OrderedDict[str, tuple[Response, int]] = OrderedDict()
        self._size = 0

    def get(self, url: str, page: Job) -> Response | None:
        """A script may hold data, so a page never gets a copy from before its own last visit."""
        script, fetched = self._scripts.get(url, (None, 0))
        if fetched <= max(page.fetched or 0, self._now() - _CACHE_LIFE):
            return None
        self._scripts.move_to_end(url)
        return script

    def put(self, script: Response) -> None:
        control = ",".join(script.headers.get("cache-control", ())).lower()
        varies = ",".join(script.headers.get("vary", ())).lower()
        if "no-store" in control or "cookie" in varies or "referer" in varies:
            return
        if old := self._scripts.pop(script.url, None):
            self._size -= _size(old[0])
        headers = {name: values for name, values in script.headers.items() if name != "set-cookie"}
        self._scripts[script.url] = script._replace(headers=headers), self._now()
        self._size += _size(script)
        while self._size > _CACHE_BYTES:
            self._size -= _size(self._scripts.popitem(last=False)[1][0])


def _size(script: Response) -> int:
    return len(script.body) + 2_000  # with its headers, roughly


class Parts:
    """The parts of one page. `gaps` has those that it asked for and did not get."""

    def __init__(
        self,
        host: Host,
        job: Job,
        settings: Settings,
        scope: Scope,
        others: OtherHosts,
        cache: ScriptCache,
    ) -> None:
        self.gaps: dict[Gap, None] = {}
        self._host, self._job, self._settings = host, job, settings
        self._scope, self._others, self._cache = scope, others, cache
        self._answered: dict[tuple[str, str, bytes, bool], Response] = {}
        self._requests = self._bytes = 0

    async def answer(self, request: Request) -> Response | None:
        url = request.url
        anonymous = not all(self._is_own(page, url) for page in (self._job.url, *request.via))
        if reason := self._scope.denial(url) or self._refusal(request, anonymous=anonymous):
            return self._go_without(url, reason, is_fault=False)
        key = request.method, url, request.body, anonymous
        if response := self._answered.get(key):  # so a page that polls asks only once
            return response
        is_shared = request.is_script and not anonymous
        if is_shared and (response := self._cache.get(url, self._job)):
            return response
        if limit := self._limit_met():
            return self._go_without(url, limit, is_fault=True)
        self._requests += 1
        if host_of(url) == self._host.name:
            response = await self._fetch(self._host, request, anonymous=anonymous)
        else:
            async with self._others.turn(host_of(url)) as host:
                response = await self._fetch(host, request, anonymous=anonymous)
        if response and response.is_success:
            self._bytes += len(response.body)
            self._answered[key] = response
            if is_shared and not response.doubt:
                self._cache.put(response)
        return response

    def _is_own(self, page: str, url: str) -> bool:
        """Whether the page may use the headers, the user agent and the proxy of the URL's site."""
        if any(page.startswith(p) and url.startswith(p) for p in self._settings.sites):
            return True
        has, needs = map(self._settings.site_for, (page, url))
        return (
            needs.headers in ({}, has.headers)
            and needs.user_agent in (None, has.user_agent)
            and (not needs.proxy or needs.proxy == has.proxy)
        )

    def _refusal(self, request: Request, *, anonymous: bool) -> str | None:
        if request.method not in ("GET", "POST"):
            return f"Exposé sends no {request.method}"
        site = self._settings.site_for(request.url)
        # To go around the proxy would show the site an address that the user meant to keep from it.
        if anonymous and site.proxy:
            return "it needs the proxy that [sites] has for another site"
        if anonymous and site.headers and request.method == "POST":
            return "it is a POST to another site, for which [sites] has headers"
        return None

    def _limit_met(self) -> str | None:
        if self._requests >= (most := self._settings.render.max_requests):
            return f"the page has made {most:,} requests (render.max_requests)"
        if self._bytes >= (most := _PAGE_BYTES * self._settings.fetch.max_size):
            return f"the page has loaded {most:,} bytes ({_PAGE_BYTES} times fetch.max_size)"
        return None

    async def _fetch(self, host: Host, request: Request, *, anonymous: bool) -> Response | None:
        url = request.url
        job = self._job._replace(url=url)
        try:
            await _wait_for(host)
            if not (await host.robots_rules(job)).allows(url):
                return self._go_without(url, "its robots.txt disallows it", is_fault=False)
            await _wait_for(host)
        except PrivateOriginError as error:
            return self._go_without(url, error.response.trouble.message, is_fault=False)
        except (UnknownRulesError, _LongWaitError) as error:
            return self._go_without(url, str(error), is_fault=True)
        headers = {
            name.title(): value
            for name, value in request.headers.items()
            if not name.lower().startswith(_NOT_SENT)
        }
        post = request.body if request.method == "POST" else None
        response = await host.fetch_part(job, headers, post, anonymous=anonymous)
        return self._checked(request, response)

    def _checked(self, request: Request, response: Response) -> Response | None:
        if failure := response.failure or response.bot_check:  # the browser never sees a challenge
            is_fault = failure.code != PRIVATE_ADDRESS
            return self._go_without(request.url, failure.message, is_fault=is_fault)
        # That some data is gone is an answer. That a script is gone is a fault of the site.
        is_gone = response.status in (404, 410) and not request.is_script
        if not (response.is_success or response.is_redirect or response.status == 201 or is_gone):
            self._go_without(request.url, response.trouble.message, is_fault=True)
        elif response.error_page:
            self._go_without(request.url, response.error_page.message, is_fault=True)
        elif response.doubt:
            self._go_without(request.url, f"it may be cut short: {response.doubt}", is_fault=True)
        elif response.is_empty and request.method == "GET":
            self._go_without(request.url, "the answer is empty", is_fault=False)
        return response

    def _go_without(self, url: str, why: str, *, is_fault: bool) -> Response | None:
        part = url.partition("?")[0]  # a query often differs at each visit, and may hold a secret
        self.gaps[Gap(part, why, is_fault)] = None
        return None


class _LongWaitError(Exception):
    """The page cannot be kept open until the host may be asked again."""


async def _wait_for(host: Host) -> None:
    if host.throttle.wait > _LONGEST_WAIT:
        raise _LongWaitError(f"its host may not be asked for another {host.throttle.wait:.0f} s")
    await host.throttle.rest()

"""The robots.txt rules of one host's origins: fetched once, stored for all, renewed in time."""

from collections import Counter
from collections.abc import Awaitable, Callable
from math import inf

from expose.config.settings import DAY, Settings
from expose.crawl.politeness import robots
from expose.crawl.politeness.throttle import Throttle
from expose.crawl.response import BOT_CHECK, PRIVATE_ADDRESS, TLS_FAULT, UNREACHABLE, Response
from expose.crawl.write_buffer import WriteBuffer
from expose.model.formats.urls import fetchable, host_of, origin_of
from expose.model.limits import REDIRECTS
from expose.model.problems import Problem
from expose.store.db.retries import transact
from expose.store.db.sql import storable
from expose.store.frontier import hosts
from expose.store.frontier.jobs import Candidate, RobotsFile

Fetch = Callable[[str, str | None], Awaitable[Response]]  # of a URL, with the cookies kept for it

_WAITS = (5, 300, 1_800, 7_200, 21_600)  # seconds, after each failure in a row
# Client errors that speak of the proxy, the connection or the moment, and not of the file.
_NOT_ABOUT_THE_FILE = (407, 408, 421, 425, 429)
_POLL = 250  # milliseconds between looks at a file that is to be fetched from another host


class UnknownRulesError(Exception):
    """Nothing may be fetched from the origin for now (RFC 9309, section 2.3.1.4)."""

    def __init__(self, reason: str, until: int) -> None:
        super().__init__(reason)
        self.until = until

    def problem(self, url: str) -> Problem | None:
        """A server that is down comes back by itself, but a fault in TLS needs the operator."""
        return Problem(url, "error", UNREACHABLE, str(self)) if TLS_FAULT in str(self) else None


class PrivateOriginError(Exception):
    def __init__(self, response: Response) -> None:
        self.response = response


class RobotsCache:
    def __init__(
        self,
        host: str,
        stored: list[RobotsFile],
        throttle: Throttle,
        buffer: WriteBuffer,
        settings: Settings,
    ) -> None:
        self._host = host
        self._throttle = throttle
        self._buffer, self._db = buffer, buffer.db
        self._life = min(DAY, settings.refresh.every)  # section 2.4: a day at most
        self._files = {file.url: file for file in stored}
        self._rules: dict[str, tuple[robots.Rules, float]] = {}  # by origin, with when they expire
        self._sitemaps: dict[str, tuple[str, ...]] = {}
        for file in stored:  # a Crawl-delay holds even for the request that renews it
            if file.body and "crawl" in file.body.lower():
                throttle.respect(robots.parse(file.body).delay)

    async def rules(self, origin: str, fetch: Fetch) -> robots.Rules:
        rules, expires = self._rules.get(origin, (None, 0))
        if rules is None or expires <= self._db.now():
            text, expires = await self._follow(origin, fetch)
            rules = robots.parse(text)
            self._rules[origin] = rules, expires
            self._sitemaps[origin] = rules.sitemaps
            self._throttle.respect(rules.delay)
        return rules

    def new_sitemaps(self, origin: str) -> tuple[str, ...] | None:
        """Those that the origin's robots.txt names, once for each time that it is read."""
        named = self._sitemaps.pop(origin, None)
        return named and tuple(filter(None, (fetchable(url, origin) for url in named)))

    async def _follow(self, origin: str, fetch: Fetch) -> tuple[str, float]:
        url, expires, known = f"{origin}/robots.txt", inf, ""
        visits = Counter[str]()
        for _ in range(REDIRECTS.most):
            if host_of(url) != self._host:
                file = await self._from_elsewhere(url)
            elif visits[url] == 1 and max(visits.values()) == 1:  # the first time that they loop
                file = self._keep(await _with_cookies(url, fetch))
            else:
                file = await self.refresh(url, fetch, origin)
            visits[url] += 1
            if file.error:
                raise UnknownRulesError(f"{url} cannot be had: {file.error}", file.expires)
            expires = min(expires, file.expires)
            if file.target is None:
                return known if _is_web_page(file.body or "") else file.body or "", expires
            url, known = file.target, known or file.body or ""
        return "", expires  # section 2.3.1.2: past the redirects that we follow, there is none

    async def _from_elsewhere(self, url: str) -> RobotsFile:
        """Only whoever has leased a host may ask it for anything, so the file is queued there."""
        host = host_of(url)
        for file in await transact(self._db, lambda db: hosts.robots_files(db, [host])):
            if file.url == url and file.expires > self._db.now():
                return file
        self._buffer.queue([Candidate(url, "robots")])
        turn = await transact(self._db, lambda db: hosts.next_turn(db, host))
        reason = f"its robots.txt redirects to {url}, which is still to be fetched"
        raise UnknownRulesError(reason, max(turn, self._db.now()) + _POLL)

    async def refresh(self, url: str, fetch: Fetch, origin: str | None = None) -> RobotsFile:
        """The file at this URL of our host, fetched if what we have is too old."""
        old = self._files.get(url)
        if old and old.expires > self._db.now():
            return old
        response = await fetch(url, None)
        if response.trouble.code == PRIVATE_ADDRESS and origin_of(url) == origin:
            raise PrivateOriginError(response)
        return self._keep(response)

    def _keep(self, response: Response) -> RobotsFile:
        file = self._files[response.url] = self._file(response, self._files.get(response.url))
        self._buffer.robots.append(file)
        return file

    def _file(self, response: Response, old: RobotsFile | None) -> RobotsFile:
        if not _is_conclusive(response):
            return self._unknown(response, old, response.trouble.message)
        # After a 4xx, section 2.3.1.3 allows all.
        body = robots.decode(response.body) if response.is_success else ""
        if old and old.body and (response.status in (302, 303, 307) or _is_web_page(body)):
            body = old.body  # what stands in its place may be a bot check that we do not know
        rules = robots.parse(body)
        # Some servers never prove where a body ends. A cut is unlikely to fall twice in one place.
        if response.doubt and not (
            old and old.body is not None and robots.parse(old.body) == rules
        ):
            return self._unknown(response, old, response.doubt)._replace(body=body)
        # On a slow host, rules that expired between two turns would leave no turn for a page.
        life = max(self._life, 10 * max(self._throttle.gap, rules.delay), 2)
        target = response.location if response.is_redirect else None
        expires = self._db.now() + round(life * 1000)
        return RobotsFile(response.url, self._host, body, target, None, 0, expires)

    def _unknown(self, response: Response, old: RobotsFile | None, why: str) -> RobotsFile:
        # A host that cannot be connected to, or checks for bots, is unlikely to change in seconds.
        is_down = response.trouble.code in (UNREACHABLE, PRIVATE_ADDRESS, BOT_CHECK)
        step = max(old.failures if old else 0, int(is_down))
        expires = self._db.now() + round(_WAITS[min(step, len(_WAITS) - 1)] * 1000)
        known = old.body if old else None
        return RobotsFile(response.url, self._host, known, None, storable(why), step + 1, expires)


async def _with_cookies(start: str, fetch: Fetch) -> Response:
    """What a URL whose redirects lead back to it gives, once the cookies that they set are sent."""
    url, cookie, tried = start, None, set[tuple[str, str | None]]()
    while (url, cookie) not in tried and len(tried) < REDIRECTS.most:
        tried.add((url, cookie))
        response = await fetch(url, cookie)
        target = response.location if response.is_redirect else None
        if target is None or host_of(target) != host_of(start):
            return response._replace(url=start)
        url, cookie = target, response.cookie_for(target, cookie)
    return Response(start, 404)  # section 2.3.1.2: the redirects never end, so there is no file


def _is_web_page(body: str) -> bool:
    return body.lstrip().startswith("<") and not robots.parse(body).ranked


def _is_conclusive(response: Response) -> bool:
    """Whether the answer is the file, says where it is, or says that there is none."""
    if response.bot_check:
        return False
    if response.is_redirect:
        return response.location is not None
    is_absent = 400 <= response.status < 500 and response.status not in _NOT_ABOUT_THE_FILE
    return is_absent or response.status in (200, 203, 204)

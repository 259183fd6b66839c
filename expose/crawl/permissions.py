"""The robots.txt rules of one host's origins: fetched once, stored for all, renewed in time."""

from collections.abc import Awaitable, Callable
from math import inf

from expose.config.settings import DAY, Settings
from expose.crawl import robots
from expose.crawl.fetcher import PRIVATE_ADDRESS, UNREACHABLE
from expose.crawl.ledger import Ledger
from expose.crawl.pace import Pace
from expose.crawl.response import Response
from expose.model.limits import REDIRECTS
from expose.model.urls import host_of, origin_of
from expose.store.jobs import Candidate, RobotsFile
from expose.store.rows import storable

Fetch = Callable[[str], Awaitable[Response]]

_WAITS = (5, 300, 1_800, 7_200, 21_600)  # seconds, after each failure in a row
_POLL = 250  # milliseconds between looks at a file that another host's visitor is to fetch


class UnknownRulesError(Exception):
    """Nothing may be fetched from the origin for now (RFC 9309, section 2.3.1.4)."""

    def __init__(self, reason: str, until: int) -> None:
        super().__init__(reason)
        self.until = until


class PrivateOriginError(Exception):
    def __init__(self, response: Response) -> None:
        self.response = response


class Permissions:
    def __init__(
        self, host: str, stored: list[RobotsFile], pace: Pace, ledger: Ledger, settings: Settings
    ) -> None:
        self._host = host
        self._pace = pace
        self._ledger = ledger
        self._life = min(DAY, settings.refresh.every)  # section 2.4: a day at most
        self._files = {file.url: file for file in stored}
        self._rules: dict[str, tuple[robots.Rules, float]] = {}  # by origin, with when they expire
        self._sitemaps: dict[str, tuple[str, ...]] = {}
        for file in stored:  # a Crawl-delay holds even for the request that renews it
            if file.body and "crawl" in file.body.lower():
                pace.respect(robots.parse(file.body).delay)

    async def rules(self, origin: str, fetch: Fetch) -> robots.Rules:
        rules, expires = self._rules.get(origin, (None, 0))
        if rules is None or expires <= self._ledger.now():
            text, expires = await self._follow(origin, fetch)
            rules = robots.parse(text)
            self._rules[origin] = rules, expires
            self._sitemaps[origin] = rules.sitemaps
            self._pace.respect(rules.delay)
        return rules

    def new_sitemaps(self, origin: str) -> tuple[str, ...]:
        return self._sitemaps.pop(origin, ())

    async def _follow(self, origin: str, fetch: Fetch) -> tuple[str, float]:
        url, expires = f"{origin}/robots.txt", inf
        for _ in range(REDIRECTS.most):
            is_ours = host_of(url) == self._host
            file = await (
                self.refresh(url, fetch, origin) if is_ours else self._from_elsewhere(url)
            )
            if file.error:
                raise UnknownRulesError(f"{url} cannot be had: {file.error}", file.expires)
            expires = min(expires, file.expires)
            if file.target is None:
                return file.body or "", expires
            url = file.target
        return "", expires  # section 2.3.1.2: past the redirects that we follow, there is none

    async def _from_elsewhere(self, url: str) -> RobotsFile:
        """Only a host's own visitor may ask it for anything, so this one leaves it an errand."""
        file = await self._ledger.robots_file(url)
        if file and file.expires > self._ledger.now():
            return file
        self._ledger.find([Candidate(url, "robots")])
        reason = f"its robots.txt redirects to {url}, which is still to be fetched"
        raise UnknownRulesError(reason, await self._ledger.next_turn(host_of(url)) + _POLL)

    async def refresh(self, url: str, fetch: Fetch, origin: str | None = None) -> RobotsFile:
        """The file at this URL of our host, fetched if what we have is too old."""
        old = self._files.get(url)
        if old and old.expires > self._ledger.now():
            return old
        response = await fetch(url)
        if response.trouble.code == PRIVATE_ADDRESS and origin_of(url) == origin:
            raise PrivateOriginError(response)
        file = self._files[url] = self._file(response, old.failures if old else 0)
        self._ledger.robots.append(file)
        return file

    def _file(self, response: Response, failures: int) -> RobotsFile:
        url, now = response.url, self._ledger.now()
        if response.failure or response.status >= 500 or response.is_transient:
            # A host that cannot even be connected to is unlikely to be back within seconds.
            step = max(failures, int(response.trouble.code in (UNREACHABLE, PRIVATE_ADDRESS)))
            wait = _WAITS[min(step, len(_WAITS) - 1)]
            message = storable(response.trouble.message)
            return RobotsFile(
                url, self._host, None, None, message, step + 1, now + round(wait * 1000)
            )
        body = robots.decode(response.body)  # empty after a 4xx: section 2.3.1.3 allows all
        # On a slow host, rules that expired between two turns would leave no turn for a page.
        life = max(self._life, 10 * max(self._pace.gap, robots.parse(body).delay), 2)
        target = response.location if response.is_redirect else None
        return RobotsFile(url, self._host, body, target, None, 0, now + round(life * 1000))

"""Turn what a page points to into candidates for the frontier."""

from expose.config.settings import Settings
from expose.crawl.frontier import sitemaps
from expose.crawl.frontier.cost import LinkCosts
from expose.crawl.frontier.recent import Recent
from expose.crawl.frontier.scope import Scope, is_media
from expose.crawl.frontier.traps import as_reason, url_trap
from expose.crawl.frontier.yields.shapes import template_of
from expose.crawl.reading import Reading
from expose.store.frontier.jobs import Candidate, Job, Outcome


class Discovery:
    def __init__(self, settings: Settings, scope: Scope) -> None:
        self.scope = scope
        self._settings = settings
        self._weights = settings.cost
        # The least cost and depth at which each URL has been sent to the database. Most links
        # are to known URLs by no better path, and are dropped here.
        self._told: Recent[str, tuple[float, int]] = Recent(200_000)

    def forget(self) -> None:
        self._told.clear()

    def add_links(self, outcome: Outcome, reading: Reading) -> None:
        """Give the outcome those of the page's links that the frontier has not been told of."""
        page, found = outcome.job, outcome.found
        has_claims = reading.has_claims or reading.is_sitemap
        costs = LinkCosts(self._weights, page.url, page.cost, has_claims=has_claims)
        least, depth, template = costs.least, page.depth + 1, template_of(page.url)
        found += sitemaps.named(self.scope, self._settings, page, reading.sitemaps)
        for url in reading.links:
            told = self._told.get(url)
            if told and told[0] <= least and told[1] <= depth:
                continue
            if not told and is_media(url):
                continue
            cost = costs.of(url)
            if not (told or self.scope.covers(url)):
                outcome.outside.append((url, cost, depth, page.id))
                self._told[url] = 0, 0  # no other path to it could let it in
                continue
            if url == page.url or (told and told[0] <= cost and told[1] <= depth):
                continue
            refusal = self.scope.page_refusal(Candidate(url, "page", cost, depth))
            streak = page.streak + 1 if not refusal and template_of(url) == template else 0
            link = Candidate(url, "page", cost, depth, page.id, refusal, streak)
            if not refusal and (sign := url_trap(url, streak, page.url)):
                found.append(link._replace(refusal=as_reason(sign), trap=1))
                continue  # it is not remembered, since another path to it may be honest
            self._told[url] = (min(told[0], cost), min(told[1], depth)) if told else (cost, depth)
            found.append(link)

    def sitemaps(self, page: Job, in_robots_txt: tuple[str, ...]) -> list[Candidate]:
        return sitemaps.offered(self.scope, self._settings, page, in_robots_txt)

    def redirect(self, job: Job, target: str, cookie: str | None) -> Candidate:
        """The target takes the place of the URL that led to it, and passes the same checks."""
        if job.role == "page" and job.url in self.scope.starts:
            self.scope.follow_seed(target)
        hop = Candidate(
            target, job.role, job.cost, job.depth, job.id, None, job.streak, job.sitemap,
            job.hops + 1, cookie,
        )  # fmt: skip
        if job.wanted:
            return hop
        if job.sitemap:
            return sitemaps.judged(self.scope, hop)
        return hop._replace(refusal=self.scope.page_refusal(hop))

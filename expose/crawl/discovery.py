"""Turn what a page points to into candidates for the frontier."""

from expose.config.settings import Settings
from expose.crawl.cost import LinkCosts
from expose.crawl.recent import Recent
from expose.crawl.scope import Scope
from expose.crawl.task import Harvest
from expose.crawl.traps import Novelty, Repeats, shape_of, url_trap
from expose.store.jobs import Candidate, Job

TRAP = "it looks like a trap: "


class Discovery:
    def __init__(self, settings: Settings, scope: Scope) -> None:
        self.scope = scope
        self._weights = settings.cost
        self._repeats = Repeats(settings.scope.max_repeats)
        # The best cost and depth that the database has been told. Most links get no further.
        self._told: Recent[str, tuple[float, int]] = Recent(200_000)

    def forget(self) -> None:
        self._told = Recent(200_000)

    def links(self, page: Job, harvest: Harvest, *, first_visit: bool) -> list[Candidate]:
        has_claims = harvest.has_claims or harvest.is_sitemap
        costs = LinkCosts(self._weights, page.url, page.cost, has_claims=has_claims)
        least, depth, shape = costs.least, page.depth + 1, shape_of(page.url)
        novelty: Novelty = "new"
        if first_visit and not harvest.is_sitemap:
            novelty = self._repeats.note(page.id, page.url, page.via, harvest.looks)
        found = self.sitemaps(page, harvest.sitemaps)
        for url in harvest.links:
            told = self._told.get(url)
            if told and told[0] <= least and told[1] <= depth:
                continue
            cost = costs.of(url)
            if url == page.url or (told and told[0] <= cost and told[1] <= depth):
                continue
            streak = page.streak + 1 if novelty != "new" or shape_of(url) == shape else 0
            link = Candidate(url, "page", cost, depth, page.id, None, streak)
            refusal = self.scope.page_refusal(link)
            if not refusal and (trap := self._trap(link, novelty)):
                refusal = TRAP + trap  # not remembered: another path may be honest
            else:
                self._told[url] = (
                    (min(told[0], cost), min(told[1], depth)) if told else (cost, depth)
                )
            found.append(link._replace(refusal=refusal) if refusal else link)
        return found

    def _trap(self, link: Candidate, novelty: Novelty) -> str | None:
        return self._repeats.trap(link.url, link.streak, novelty) or url_trap(link.url, link.streak)

    def sitemaps(self, page: Job, urls: tuple[str, ...]) -> list[Candidate]:
        # An index is no step of its own, but a chain of them must end somewhere.
        cost, streak = page.cost + self._weights.link, page.streak + 1 if page.sitemap else 0
        depth = page.depth + (not page.sitemap)
        return [
            self._judged(Candidate(url, "page", cost, depth, page.id, streak=streak, sitemap=1))
            for url in (urls if streak < 5 else ())
        ]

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
        trap = self._repeats.trap(target, hop.streak, "alike")
        return hop._replace(refusal=TRAP + trap) if trap else self._judged(hop)

    def _judged(self, candidate: Candidate) -> Candidate:
        return candidate._replace(refusal=self.scope.page_refusal(candidate))

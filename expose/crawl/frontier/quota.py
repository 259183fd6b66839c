"""Holds a crawl and its sites to their page limits, exactly, however many crawlers share it.

A new page asks before anything is requested for it, and the count is kept in the database.
"""

import asyncio
from collections.abc import Callable

from expose.config.settings import Settings
from expose.crawl.stats import CrawlStats
from expose.store.db.sql import Writer
from expose.store.frontier import quota
from expose.store.frontier.jobs import Job


class Quota:
    def __init__(self, settings: Settings, wake: Callable[[], None], stats: CrawlStats) -> None:
        self._total = settings.scope.max_pages
        self._per_host = settings.scope.max_pages_per_host
        self._of_sites = {p: site.max_pages for p, site in settings.sites.items() if site.max_pages}
        self._wake = wake
        self._stats = stats
        self._asking: dict[int, tuple[Job, asyncio.Future[str | None]]] = {}
        self._open: dict[int, int] = {}  # the host of each grant whose outcome is not yet stored

    async def refusal(self, job: Job) -> str | None:
        is_exempt = job.counted or job.wanted or job.is_guess or job.fetched is not None
        if is_exempt or not (self._total or self._per_host or self._site_of(job)):
            return None
        answer = asyncio.get_running_loop().create_future()
        self._asking[job.id] = job, answer
        self._wake()
        try:
            reason: str | None = await answer
        finally:
            del self._asking[job.id]
        return reason

    async def decide(self, db: Writer) -> dict[Job, str | None]:
        """Inside a transaction; give the result to `apply` once that has committed."""
        jobs = [job for job, answer in self._asking.values() if not answer.done()]
        if not jobs:
            return {}
        total, pages = await quota.counts(db, [job.host for job in jobs])
        answers: dict[Job, str | None] = {}
        busy = set(self._open.values())
        for job in sorted(jobs, key=lambda job: (job.cost, job.id)):
            # A URL under way may turn out not to count, so none is refused until those are stored.
            if reason := await self._of_its_site(db, job, pages[job.host]):
                if job.host not in busy:
                    answers[job] = reason
            elif self._total and total >= self._total:
                if not busy:
                    answers[job] = f"scope.max_pages ({self._total}) is reached"
            else:
                answers[job] = None
                total += 1
                busy.add(job.host)
        await quota.count(db, [job.id for job, reason in answers.items() if reason is None], 1)
        for job, reason in answers.items():
            if reason:
                site = self._site_of(job)
                others = [p for p in self._of_sites if p.startswith(site) and p != site]
                await quota.close(db, job.host, reason, site, others)
        return answers

    def _site_of(self, job: Job) -> str:
        """The longest prefix of its URL that has a limit of its own, if any."""
        return max(filter(job.url.startswith, self._of_sites), key=len, default="")

    async def _of_its_site(self, db: Writer, job: Job, of_host: int) -> str | None:
        """Why its site, or else its host, may have no more pages."""
        if site := self._site_of(job):
            most = self._of_sites[site]
            is_full = of_host >= most and await quota.count_under(db, site) >= most
            return f'max_pages ({most}) of [sites."{site}"] is reached' if is_full else None
        is_full = self._per_host is not None and of_host >= self._per_host
        return f"scope.max_pages_per_host ({self._per_host}) is reached" if is_full else None

    def apply(self, answers: dict[Job, str | None]) -> None:
        for job, reason in answers.items():
            if job.id in self._asking and not self._asking[job.id][1].done():
                self._asking[job.id][1].set_result(reason)
                if reason is None:
                    self._open[job.id] = job.host
                else:
                    self._stats.limit = reason

    def release(self, job: Job) -> None:
        self._open.pop(job.id, None)

"""What a run has done so far: for the progress line, the closing summary and the metrics."""

import logging
import time
from collections import Counter
from dataclasses import dataclass, field

from expose.crawl.response import Response
from expose.store.claims.rows import PageRows
from expose.store.frontier.jobs import Job, Outcome, Recheck
from expose.store.outcomes import Committed

log = logging.getLogger("expose")
_TIMES_LOGGED = 5  # after this many of one kind, a problem is only counted


@dataclass(slots=True)
class Sighting:
    """A kind of problem: where it was first seen, and on how many pages."""

    url: str
    message: str
    pages: int = 0


@dataclass(slots=True)
class CrawlStats:
    started: float = field(default_factory=time.monotonic)
    began: float = field(default_factory=lambda: time.time() * 1000)  # as visits are dated
    last_round: float = field(default_factory=time.monotonic)  # the main loop's sign of life
    responses: Counter[str] = field(default_factory=Counter)  # by "2xx" and so on, or "error"
    bytes: int = 0
    visits: Counter[str] = field(default_factory=Counter)  # by the state that they ended in
    unchanged: int = 0
    troubles: Counter[str] = field(default_factory=Counter)  # by problem code
    refusals: Counter[int] = field(default_factory=Counter)  # failed visits, by HTTP status
    settled: int = 0  # pages that were read, unchanged or gone, less ontologies and sitemaps
    read: int = 0  # pages that were new or changed
    productive: int = 0  # those of them that had claims, definitions, a product or an article
    with_text: int = 0  # and those that had a main text
    # The problems within those pages, by code. Every error is also counted under "error".
    page_problems: dict[str, Sighting] = field(default_factory=dict)
    added: int = 0
    withdrawn: int = 0
    unconfirmed: int = 0  # visits that left a page's claims so, whether or not that lasted
    hosts: int = 0  # held now
    limit: str | None = None  # a page limit that was met
    rejected_config: str | None = None  # why a daemon's last reload was refused

    @property
    def pages(self) -> int:
        return self.visits["done"] + self.visits["ingested"]

    @property
    def found_nothing(self) -> bool:
        """Whether pages were read, and gave only text. An unchanged page may have claims."""
        return bool(self.read) and not (self.productive or self.unchanged)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def count_response(self, response: Response) -> None:
        self.responses[f"{response.status // 100}xx" if response.status else "error"] += 1
        self.bytes += len(response.body)

    def count_commit(self, committed: Committed) -> None:
        self.added += committed.added
        self.withdrawn += committed.withdrawn

    def count_outcome(self, before: Job, outcome: Outcome) -> None:
        job, problem = outcome.job, outcome.problem
        self.unconfirmed += bool(job.subject and (outcome.postponement or job.failures))
        is_unfinished = job.lane is not None and not job.is_saved
        if outcome.reread is not None or is_unfinished or job.role == "robots":
            return
        if job.is_guess and not problem:  # no link led to it, and it gave no sitemap
            return
        if before.recheck == Recheck.WITNESS and not problem and (before.fetched or 0) > self.began:
            return  # it was counted at its own visit
        self.visits[result := _result(outcome)] += 1
        self.unchanged += result in ("done", "ingested") and outcome.page is None
        self.settled += result in ("done", "gone") and not (job.wanted or job.sitemap)
        if problem:
            self.troubles[problem.code] += 1
            if problem.code == "http-error" and job.status:
                self.refusals[job.status] += 1
        is_read = job.is_saved or (job.state == "done" and not job.wanted and not job.sitemap)
        if outcome.page and is_read:
            self._count_page(job.url, outcome.page)
        if problem and (times := self.troubles[problem.code]) <= _TIMES_LOGGED:
            more = "; more like this are only counted" if times == _TIMES_LOGGED else ""
            log.warning("%s: %s%s", job.url, problem.message, more)
        elif log.isEnabledFor(logging.DEBUG):
            log.debug("%-10s %s%s", job.state, job.url, _details(outcome))

    def _count_page(self, url: str, page: PageRows) -> None:
        self.read += 1
        has_thing = page.record and page.record.categories != "WebPage"
        self.productive += bool(
            has_thing or page.waiting or page.definitions or page.claims.count_stated()
        )
        self.with_text += page.text is not None
        messages: dict[str, str] = {}
        for severity, code, message in page.problem_texts():
            messages.setdefault(code, message)
            messages.setdefault("error" if severity == "error" else code, message)
        for kind, message in messages.items():
            self.page_problems.setdefault(kind, Sighting(url, message)).pages += 1


def _result(outcome: Outcome) -> str:
    job, problem = outcome.job, outcome.problem
    has_failed = problem and (problem.severity == "error" or problem.code in ("gone", "soft-404"))
    if job.missing and problem and problem.severity == "warning":
        return "unconfirmed"
    return ("failed" if has_failed else "ingested") if job.is_saved else job.state


def _details(outcome: Outcome) -> str:
    page = outcome.page
    details = [outcome.job.target or outcome.job.reason]
    if page:
        details += [f"defines {name}" for _, name, *_ in page.definitions]
        details.append(f"{count} claims" if (count := page.claims.count_stated()) else None)
        details.append(f"{page.waiting} claims wait for an ontology" if page.waiting else None)
    return f"  ({text})" if (text := "; ".join(filter(None, details))) else ""

"""What a run has done so far: for the progress line, the closing summary and the metrics."""

import logging
import time
from collections import Counter
from dataclasses import dataclass, field

from expose.crawl.response import Response
from expose.store.jobs import Outcome

log = logging.getLogger("expose")
_TIMES_LOGGED = 5  # after this many of one kind, a problem is only counted


@dataclass(slots=True)
class Tally:
    started: float = field(default_factory=time.monotonic)
    last_tick: float = field(default_factory=time.monotonic)  # the main loop's sign of life
    responses: Counter[str] = field(default_factory=Counter)  # by "2xx" and so on, or "error"
    bytes: int = 0
    visits: Counter[str] = field(default_factory=Counter)  # by the state that they ended in
    unchanged: int = 0
    troubles: Counter[str] = field(default_factory=Counter)  # by problem code
    added: int = 0
    withdrawn: int = 0
    hosts: int = 0  # held now
    limit: str | None = None  # a page limit that was met

    @property
    def pages(self) -> int:
        return self.visits["done"] + self.visits["ingested"]

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def count_response(self, response: Response) -> None:
        self.responses[f"{response.status // 100}xx" if response.status else "error"] += 1
        self.bytes += len(response.body)

    def count_outcome(self, outcome: Outcome) -> None:
        job, problem = outcome.job, outcome.problem
        is_unfinished = job.lane is not None and not job.is_saved
        if outcome.reread is not None or is_unfinished or job.role == "robots":
            return
        self.visits[("failed" if problem else "ingested") if job.is_saved else job.state] += 1
        self.unchanged += job.state == "done" and outcome.page is None and not job.is_saved
        if job.reason and job.reason.startswith("scope.max_pages"):
            self.limit = job.reason
        if problem:
            self.troubles[problem.code] += 1
        if problem and (times := self.troubles[problem.code]) <= _TIMES_LOGGED:
            more = "; more like this are only counted" if times == _TIMES_LOGGED else ""
            log.warning("%s: %s%s", job.url, problem.message, more)
        elif log.isEnabledFor(logging.DEBUG):
            log.debug("%-10s %s%s", job.state, job.url, _details(outcome))


def _details(outcome: Outcome) -> str:
    page = outcome.page
    details = [outcome.job.target or outcome.job.reason]
    if page:
        details += [f"defines {name}" for _, name, *_ in page.definitions]
        details.append(f"{len(page.claims.claims)} claims" if page.claims.claims else None)
        details.append(f"{page.waiting} claims wait for an ontology" if page.waiting else None)
    return f"  ({text})" if (text := "; ".join(filter(None, details))) else ""

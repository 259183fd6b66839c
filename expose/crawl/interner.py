"""Decide what a response means for the repository.

These are the rules of withdrawal. A page's claims go when a whole, successful fetch no longer makes
them, when it is gone or has moved for good, or when its site opts out. An outcome whose `page` is
None withdraws nothing.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from expose.config.settings import Settings
from expose.crawl.addresses import literal_address
from expose.crawl.discovery import TRAP, Discovery
from expose.crawl.fetcher import PRIVATE_ADDRESS
from expose.crawl.ontologies import OntologyFetcher
from expose.crawl.response import Failure, Response
from expose.crawl.schedule import Schedule
from expose.crawl.task import Harvest, Task
from expose.crawl.traps import without_session
from expose.crawl.workers import Workers
from expose.extract.options import Options
from expose.model.digest import digest
from expose.model.errors import ExposeError
from expose.model.extraction import Document
from expose.model.limits import REDIRECTS
from expose.model.problems import Problem
from expose.model.urls import host_of, origin_of
from expose.store.jobs import Candidate, Job, Outcome
from expose.store.rows import PageRows, problem_row, storable

log = logging.getLogger("expose")

_NOTHING = PageRows()
_LONGEST_HEADER = 1_000  # of those that are stored


class Interner:
    def __init__(
        self,
        settings: Settings,
        discovery: Discovery,
        ontologies: OntologyFetcher,
        workers: Workers,
        deliver: Callable[[Outcome], None],
        now: Callable[[], int],
    ) -> None:
        self._settings = settings
        self._schedule = Schedule(settings.refresh)
        self._discovery = discovery
        self._ontologies = ontologies
        self._workers = workers
        self._deliver = deliver
        self._now = now

    def take(self, job: Job, response: Response) -> None:
        """Delivers one outcome: at once, or when a worker has read the page."""
        if response.is_success:
            self._read(job, response)
        elif response.status == 304 and job.body is not None:
            self._unchanged(job, response)
        elif response.is_redirect:
            self._redirected(job, response)
        elif response.status in (404, 410):
            message = response.trouble.message
            gone = self._visited(job, response, None, state="gone", reason=message)
            problem = Problem(job.url, "warning", "gone", message)
            self._deliver(Outcome(_as_stored(job, gone.without_validators()), _NOTHING, problem))
        # What a name resolves to may change, so that is a failure, which is tried again.
        elif response.trouble.code == PRIVATE_ADDRESS and literal_address(host_of(job.url)):
            self.exclude(job, response.trouble.message, PRIVATE_ADDRESS)
        else:
            self.fail(job._replace(status=response.status or None), response.trouble)

    def exclude(self, job: Job, reason: str, code: str | None = None) -> None:
        """The settings keep it out. It keeps its claims, and is not visited again."""
        counted = job.counted and job.fetched is not None
        job = job._replace(
            state="excluded", reason=reason, lane=None, due=None, counted=int(counted)
        )
        self._deliver(
            Outcome(job, problem=Problem(job.url, "error", code, reason) if code else None)
        )

    def bar(self, job: Job) -> None:
        reason = "its robots.txt disallows it"
        barred = self._visited(
            job, Response(job.url), None, state="barred", reason=reason, counted=job.counted
        )
        self._deliver(Outcome(barred._replace(fetched=job.fetched).without_validators(), _NOTHING))

    def fail(self, job: Job, failure: Failure) -> None:
        now, message = self._now(), storable(failure.message)
        failed = job._replace(
            state="failed",
            reason=message,
            lane=None,
            due=self._schedule.after_failure(job.failures + 1, now),
            failures=job.failures + 1,
            counted=int(job.counted or not job.wanted),
            fetched=now,
        )
        problem = Problem(job.url, "error", failure.code, message)
        self._deliver(Outcome(_as_stored(job, failed), problem=problem))

    @contextmanager
    def contained(self, job: Job) -> Iterator[None]:
        """A fault of ours costs the page that met it, or else that page would stop every run."""
        try:
            yield
        except ExposeError:
            raise
        except Exception as error:
            log.exception("%s met a fault in the crawler", job.url)
            self.fail(job, Failure("internal-error", repr(error)))

    def reread(self, job: Job, markup: str) -> None:
        """Read a page's kept markup again, because something that it uses has changed."""

        def conclude(harvest: Harvest) -> None:
            outcome = Outcome(job, harvest.page, harvest.refusal, reread=markup)
            self._deliver(self._with_findings(outcome, harvest, first_visit=False))

        self._workers.submit(self._task(job, markup, muted=bool(job.muted)), conclude)

    def _read(self, job: Job, response: Response) -> None:
        document = response.document()
        body = digest(response.body) ^ digest(repr(document[2:]))
        etag, modified = _validator(response, "etag"), _validator(response, "last-modified")
        if body == job.body:
            self._unchanged(job._replace(etag=etag, modified=modified), response)
            return
        muted = self._is_only_an_ontology(job)

        @self.contained(job)
        def conclude(harvest: Harvest) -> None:
            if harvest.refusal:
                self.fail(job, Failure(harvest.refusal.code, harvest.refusal.message))
            elif harvest.see_instead:
                self._redirect_to(job, response, harvest.see_instead, for_good=False)
            else:
                read = self._visited(
                    job, response, harvest.content, body=body, etag=etag, modified=modified
                )
                read = _with_standing(read, harvest, muted=muted)
                outcome = Outcome(_as_stored(job, read), harvest.page, modified=harvest.modified)
                if job.revisit and not job.is_saved:
                    outcome.sooner = self._schedule.after_visit(
                        job, response, self._now(), changed=True
                    )
                self._deliver(
                    self._with_findings(outcome, harvest, first_visit=job.content is None)
                )

        self._workers.submit(self._task(job, document, muted=muted), conclude)

    def _is_only_an_ontology(self, job: Job) -> bool:
        """A page that was once crawled keeps its claims, even if it is now out of scope."""
        has_claims = job.is_saved or (job.content is not None and not job.muted)
        is_wanted = job.role == "page" and job.wanted and not has_claims
        return bool(is_wanted and self._discovery.scope.page_refusal(job))

    def _task(self, job: Job, content: Document | str, *, muted: bool) -> Task:
        names = tuple(sorted({request.name for request in job.requests}))
        options = Options(
            vocabularies=names if job.role == "vocabulary" else (),
            contexts=names if job.role == "context" else (),
            patterns=self._settings.patterns_for(job.url) if job.role == "page" else (),
            named_by_user=job.is_saved
            or job.state == "ingested"
            or job.url in self._discovery.scope.starts,
        )
        return Task(job.url, content, options, muted, self._settings.scope.ontologies)

    def _with_findings(self, outcome: Outcome, harvest: Harvest, *, first_visit: bool) -> Outcome:
        job, page = outcome.job, outcome.page
        if page is None:
            return outcome
        outcome.wanted, refusal = self._ontologies.wants(job, harvest.needs)
        problems = [Problem(job.url, "error", "over-limit", refusal)] if refusal else []
        if job.state != "ingested" and not job.is_saved:
            outcome.found = self._discovery.links(job, harvest, first_visit=first_visit)
        if trap := _trap_among(outcome.found, job):
            problems.append(trap)
        if problems:
            outcome.page = page._replace(problems=(*page.problems, *map(problem_row, problems)))
        return outcome

    def _unchanged(self, job: Job, response: Response) -> None:
        same = self._visited(job, response, job.content, reason=job.reason if job.muted else None)
        is_counted = job.counted if job.fetched else same.counted
        self._deliver(Outcome(_as_stored(job, same._replace(counted=is_counted))))

    def _redirected(self, job: Job, response: Response) -> None:
        if target := response.location:
            self._redirect_to(job, response, target, for_good=response.status in (301, 308))
        else:
            message = (
                f'it redirects to "{response.header("location")[:200]}", which is no http(s) URL'
            )
            self.fail(job, Failure("bad-redirect", message))

    def _redirect_to(self, job: Job, response: Response, target: str, *, for_good: bool) -> None:
        cookie = _cookie(job, response) if origin_of(target) == origin_of(job.url) else None
        target = _settled(job, target, cookie)
        if job.hops >= REDIRECTS.most:
            message = f"over the limit of {REDIRECTS.most} {REDIRECTS.unit}"
            self.fail(job, Failure("redirect-loop", message))
        elif target != job.url:
            moved = self._visited(
                job, response, None if for_good else job.content,
                state="redirected", target=target, hops=job.hops, counted=0,
            )  # fmt: skip
            outcome = Outcome(moved.without_validators(), _NOTHING) if for_good else Outcome(moved)
            outcome.job = _as_stored(job, outcome.job)
            if not job.is_saved:
                outcome.found = [self._discovery.redirect(job, target, cookie)]
                outcome.problem = _trap_among(outcome.found, job)
            self._deliver(outcome)
        elif cookie != job.cookie:  # it only wanted to see its cookie come back
            self._deliver(Outcome(job._replace(cookie=cookie, hops=job.hops + 1)))
        else:
            self.fail(job, Failure("redirect-loop", "it redirects to itself"))

    def _visited(self, job: Job, response: Response, content: int | None, **facts: Any) -> Job:
        """The row after a visit that got an answer, with its next visit set."""
        now = self._now()
        interval, due = self._schedule.after_visit(
            job, response, now, changed=content != job.content
        )
        usual = {"state": "done", "reason": None, "target": None, "hops": 0}
        return job._replace(
            **{"counted": int(job.counted or not job.wanted), **usual, **facts},
            status=response.status or None,
            content=content,
            lane=None,
            due=due,
            revisit=interval,
            failures=0,
            fetched=now,
        )


def _trap_among(found: list[Candidate], page: Job) -> Problem | None:
    trap = next((link for link in found if (link.refusal or "").startswith(TRAP)), None)
    return trap and Problem(
        page.url, "warning", "trap", f"{trap.url} is not followed; {trap.refusal}"
    )


def _with_standing(job: Job, harvest: Harvest, *, muted: bool) -> Job:
    reason = "it says noindex" if harvest.noindex else None
    if muted:
        reason = "it is out of scope, so only its ontologies are kept"
    counted = job.counted and not harvest.is_sitemap
    return job._replace(reason=reason, muted=int(reason is not None), counted=int(counted))


def _as_stored(before: Job, after: Job) -> Job:
    """An ingest leaves a page's place in the frontier as it is, and spares no later visit."""
    if not before.is_saved:
        return after
    is_crawled = before.lane is not None or before.due is not None
    return before.without_validators()._replace(
        state=before.state if is_crawled else "ingested",
        reason=after.reason,
        target=after.target,
        muted=after.muted,
    )


def _validator(response: Response, header: str) -> str | None:
    """None if there are robots directives: a 304 would not tell us that they were lifted."""
    value = "" if response.has_directives else response.header(header)
    return value if 0 < len(value) < _LONGEST_HEADER else None


def _settled(job: Job, target: str, cookie: str | None) -> str:
    """A new session id must not make a new page at each visit. Its cookie serves as well."""
    bare = without_session(target)
    if bare != job.url or cookie != job.cookie:
        return bare
    return job.target if job.target and without_session(job.target) == bare else target


def _cookie(job: Job, response: Response) -> str | None:
    """The cookies of a chain of redirects, which are kept only for the URL where it ends."""
    pairs = [*(job.cookie or "").split("; "), *response.headers.get("set-cookie", ())]
    jar = dict(pair.partition(";")[0].strip().partition("=")[::2] for pair in pairs if "=" in pair)
    cookie = "; ".join(f"{name}={value}" for name, value in jar.items())
    return cookie if 0 < len(cookie) < 4 * _LONGEST_HEADER else None

"""Turn a response into what is to be stored. An outcome whose `page` is None withdraws nothing."""

from collections.abc import Callable
from typing import Any

from expose.config.settings import Settings
from expose.crawl.fetch.addresses import literal_address
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.frontier.ontologies import OntologyFetcher
from expose.crawl.frontier.schedule import Schedule
from expose.crawl.frontier.sitemaps import is_sitemap
from expose.crawl.read import redirects
from expose.crawl.read.catch_all import CatchAll, is_probe
from expose.crawl.read.evidence import Evidence, weigh, weigh_reading
from expose.crawl.read.in_order import InOrder
from expose.crawl.read.pool import ExtractorPool
from expose.crawl.reading import Reading, ReadRequest
from expose.crawl.response import PRIVATE_ADDRESS, Failure, Response
from expose.extract.options import Options
from expose.extract.version import EXTRACTOR_VERSION
from expose.model.digest import digest
from expose.model.extraction import Document
from expose.model.formats.urls import host_of
from expose.model.limits import REDIRECTS
from expose.model.problems import Problem
from expose.store.claims.rows import PageRows, problem_row, storable
from expose.store.frontier.jobs import Candidate, Job, Outcome

_NOTHING = PageRows()  # as a page, it withdraws all that the URL said
_LONGEST_VALIDATOR = 1_000


class ResponseHandler:
    def __init__(
        self,
        settings: Settings,
        discovery: Discovery,
        ontologies: OntologyFetcher,
        extractors: ExtractorPool,
        now: Callable[[], int],
        keep_noindex: bool = False,
    ) -> None:
        self._settings = settings
        self._schedule = Schedule(settings.refresh)
        self._discovery = discovery
        self._ontologies = ontologies
        self._extractors = extractors
        self._now = now
        self._keep_noindex = keep_noindex
        self._catch_all = CatchAll()
        self._in_order = InOrder()
        self._dropped = settings.dropped_parameters()

    async def read(self, job: Job, response: Response) -> Outcome:
        outcome = await self._in_order.wait_for(job, self._outcome(job, response))
        if job.is_saved:
            outcome.job = _after_ingest(job, outcome.job)
        elif is_probe(job):  # whatever its answer, it is no page, and is never asked for again
            reason = "it was asked for once, to learn how its site answers for a missing page"
            return Outcome(outcome.job._replace(state="gone", reason=reason, lane=None, due=None))
        return outcome

    async def _outcome(self, job: Job, response: Response) -> Outcome:
        evidence, trouble = weigh(job, response)
        warning = trouble and Problem(job.url, "warning", trouble.code, trouble.message)
        match evidence:
            case Evidence.PAGE | Evidence.DOUBTFUL:
                return await self._read_page(job, response, warning)
            case Evidence.UNCHANGED:
                return Outcome(self._unchanged(job, response))
            case Evidence.MOVED | Evidence.ELSEWHERE:
                for_good = evidence is Evidence.MOVED
                return self._redirect(job, response, response.location, for_good=for_good)
            case Evidence.GONE:
                reason = response.trouble.message
                gone = self._visited(job, response, None, state="gone", reason=reason)
                return Outcome(gone.without_validators(), _NOTHING, warning)
            case Evidence.OUTDATED:
                return Outcome(job, problem=warning)
        # A private address that is written out stays private. A name may resolve anew, so it fails.
        if response.trouble.code == PRIVATE_ADDRESS and literal_address(host_of(job.url)):
            return self.exclude(job, response.trouble.message, PRIVATE_ADDRESS)
        return self.fail(job._replace(status=response.status or None), response.trouble)

    def exclude(self, job: Job, reason: str, code: str | None = None) -> Outcome:
        """The settings keep it out. It keeps its claims, and is not visited again."""
        counted = int(job.counted and job.fetched is not None)
        job = job._replace(state="excluded", reason=reason, lane=None, due=None, counted=counted)
        return Outcome(job, problem=Problem(job.url, "error", code, reason) if code else None)

    def bar(self, job: Job) -> Outcome:
        """The site has opted out, so what the page said is withdrawn."""
        reason = "its robots.txt disallows it"
        barred = self._visited(
            job, Response(job.url), None, state="barred", reason=reason, counted=job.counted
        )
        return Outcome(barred._replace(fetched=job.fetched).without_validators(), _NOTHING)

    def fail(self, job: Job, failure: Failure) -> Outcome:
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
        return Outcome(_after_ingest(job, failed) if job.is_saved else failed, problem=problem)

    async def reread(self, job: Job, markup: str) -> Outcome:
        """Read a page's kept markup again, because something that it uses has changed."""
        reading = await self._extract(job, markup, muted=bool(job.muted))
        outcome = Outcome(job, _with_cause(reading.page, job), reading.refusal, reread=markup)
        return self._with_findings(outcome, reading, first_visit=False)

    async def preview(self, job: Job, response: Response) -> Reading | None:
        """What a page says, with nothing to be stored. None if no claims of it would be kept."""
        if self._is_only_an_ontology(job) or weigh(job, response).evidence is not Evidence.PAGE:
            return None
        reading = await self._extract(job, response.document(), muted=False)
        return reading if reading.page else None

    async def _read_page(self, job: Job, response: Response, doubt: Problem | None) -> Outcome:
        document = response.document()
        headers = document.content_type, document.link_header, document.robots_headers
        body = digest(document.body) ^ digest(repr(headers))
        if response.rendering:  # the same bytes have other problems once they are rendered
            body ^= digest(document.render_trouble)
        # A later 304 would vouch for the whole page, and would not say that directives were lifted.
        etag = modified = None
        if not (doubt or response.has_directives):
            etag, modified = _validator(response, "etag"), _validator(response, "last-modified")
        if body == job.body and (doubt or not job.needs_upgrade):
            same = self._unchanged(job._replace(etag=etag, modified=modified), response)
            return Outcome(same, problem=doubt)
        if doubt and job.answered is not None and not (job.sitemap and is_sitemap(response)):
            return self.fail(
                job._replace(status=response.status), Failure(doubt.code, doubt.message)
            )

        muted = self._is_only_an_ontology(job)
        reading = await self._extract(job, document, muted=muted)
        if reading.refusal:
            return self.fail(job, Failure(reading.refusal.code, reading.refusal.message))
        if reading.see_instead:
            return self._redirect(job, response, reading.see_instead, for_good=False)
        is_catch_all = self._catch_all.is_its_answer(job, reading.likeness)
        evidence, trouble = weigh_reading(
            job, response, reading, is_changed=body != job.body, is_catch_all=is_catch_all
        )
        if trouble:
            return self._no_page(job, response, trouble, reading.likeness if is_catch_all else None)
        reason = "it says noindex" if reading.noindex else None
        if muted:
            reason = "it is out of scope, so only its ontologies are kept"
        read = self._visited(
            job, response, reading.content, reason=reason, body=body, etag=etag, modified=modified,
            muted=int(reason is not None), extractor=EXTRACTOR_VERSION, rendered=_gaps_of(response),
        )  # fmt: skip
        if reading.is_sitemap:  # the page limits do not count sitemaps
            read = read._replace(counted=0)
        if doubt:  # any whole answer is better, however old
            read = read._replace(answered=0)
        page = _with_cause(reading.page, job, same_bytes=body == job.body)
        outcome = Outcome(read, page, doubt, modified=reading.modified)
        outcome.gist = reading.gist
        outcome.hold_until = self._hold_until(job, response) if evidence is Evidence.BLANK else None
        if job.revisit and not job.is_saved:
            outcome.sooner = self._schedule.after_visit(job, response, self._now(), changed=True)
        return self._with_findings(outcome, reading, first_visit=job.content is None)

    def _hold_until(self, job: Job, response: Response) -> int:
        """However often the page changes, its site gets a whole `refresh.every` to recover."""
        fresh = job._replace(revisit=None)
        return self._schedule.after_visit(fresh, response, self._now(), changed=True)[1]

    def _no_page(self, job: Job, response: Response, why: Failure, likeness: int | None) -> Outcome:
        """A URL that was a page is tried again soon, as after any failure. Another is not there."""
        if job.content is not None or job.is_saved:
            return self.fail(job._replace(status=response.status), why)
        gone = self._visited(job, response, None, state="gone", reason=why.message)
        problem = Problem(job.url, "warning", why.code, why.message)
        return Outcome(gone.without_validators()._replace(body=likeness), problem=problem)

    def _is_only_an_ontology(self, job: Job) -> bool:
        """A page that was once crawled keeps its claims, even if it is now out of scope."""
        has_claims = job.is_saved or (job.content is not None and not job.muted)
        is_wanted = job.role == "page" and job.wanted and not has_claims
        return bool(is_wanted and self._discovery.scope.page_refusal(job))

    async def _extract(self, job: Job, content: Document | str, *, muted: bool) -> Reading:
        names = tuple(sorted({request.name for request in job.requests}))
        is_seed = job.url in self._discovery.scope.starts
        options = Options(
            vocabularies=names if job.role == "vocabulary" else (),
            contexts=names if job.role == "context" else (),
            patterns=self._settings.patterns_for(job.url) if job.role == "page" else (),
            named_by_user=is_seed or job.is_saved or job.state == "ingested",
            microformats=self._settings.extract.microformats,
            keep_noindex=self._keep_noindex and job.is_saved,
        )
        only = self._settings.scope.ontologies
        is_first_visit = job.content is None and not job.is_saved
        request = ReadRequest(job.url, content, options, muted, only, self._dropped, is_first_visit)
        return await self._extractors.read(request)

    def _with_findings(self, outcome: Outcome, reading: Reading, *, first_visit: bool) -> Outcome:
        """Add the URLs that the page leads to: its links, and the definitions that it needs."""
        job, page = outcome.job, outcome.page
        if page is None:
            return outcome
        outcome.wanted, refusal = self._ontologies.wants(job, reading.needs)
        problems = [Problem(job.url, "error", "over-limit", refusal)] if refusal else []
        if job.state != "ingested" and not job.is_saved:
            outcome.found = self._discovery.links(job, reading)
            outcome.found += self._catch_all.probes(job, reading.likeness) if first_visit else []
            outcome.marks = reading.marks if first_visit else None
        if trap := _trap_among(outcome.found, job):
            problems.append(trap)
        if problems:
            outcome.page = page._replace(problems=(*page.problems, *map(problem_row, problems)))
        return outcome

    def _unchanged(self, job: Job, response: Response) -> Job:
        same = self._visited(job, response, job.content, reason=job.reason if job.muted else None)
        return same._replace(counted=job.counted) if job.fetched else same

    def _redirect(self, job: Job, response: Response, to: str | None, *, for_good: bool) -> Outcome:
        if not to:
            message = (
                f'it redirects to "{response.header("location"):.200}", which is no http(s) URL'
            )
            return self.fail(job, Failure("bad-redirect", message))
        if job.hops >= REDIRECTS.most:
            message = f"over the limit of {REDIRECTS.most} {REDIRECTS.unit}"
            return self.fail(job, Failure("redirect-loop", message))
        target, cookie = redirects.follow(job, response, to, self._dropped)
        if target == job.url and cookie == job.cookie:
            return self.fail(job, Failure("redirect-loop", "it redirects to itself"))
        if target == job.url:  # it only wanted to see its cookie come back
            return Outcome(job._replace(cookie=cookie, hops=job.hops + 1))
        moved = self._visited(
            job, response, None if for_good else job.content,
            state="redirected", target=target, hops=job.hops, counted=0,
        )  # fmt: skip
        outcome = Outcome(moved._replace(answered=job.answered))
        if for_good:
            outcome = Outcome(moved.without_validators(), _NOTHING)
        if not job.is_saved:
            outcome.found = [self._discovery.redirect(job, target, cookie)]
        return outcome

    def _visited(self, job: Job, response: Response, content: int | None, **facts: Any) -> Job:
        """The row after a visit that got an answer, with its next visit set."""
        now, changed = self._now(), content != job.content
        if job.needs_upgrade and content is not None:  # a newer extractor may find other links
            changed = False
        interval, due = self._schedule.after_visit(job, response, now, changed=changed)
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
            answered=now if response.date is None else min(response.date, now),
        )


def _with_cause(page: PageRows | None, job: Job, *, same_bytes: bool = False) -> PageRows | None:
    """Tell the store if the page may differ because a newer extractor has read it."""
    if page is None or not job.needs_upgrade:
        return page
    return page._replace(cause="upgrade" if same_bytes else "both")


def _trap_among(found: list[Candidate], page: Job) -> Problem | None:
    trap = next((link for link in found if link.trap), None)
    return trap and Problem(
        page.url, "warning", "trap", f"{trap.url} is not followed; {trap.refusal}"
    )


def _after_ingest(before: Job, after: Job) -> Job:
    """An ingest leaves a page's place in the frontier as it is, and spares it no later visit."""
    is_crawled = before.lane is not None or before.due is not None
    return before.without_validators()._replace(
        state=before.state if is_crawled else "ingested",
        reason=after.reason,
        target=after.target,
        muted=after.muted,
        answered=after.answered,
        extractor=after.extractor,
        rendered=after.rendered,
    )


def _gaps_of(response: Response) -> str | None:
    """For the column `rendered`."""
    rendering = response.rendering
    return " ".join(gap.key for gap in rendering.gaps) if rendering and rendering.helped else None


def _validator(response: Response, header: str) -> str | None:
    value = response.header(header)
    return value if 0 < len(value) < _LONGEST_VALIDATOR else None

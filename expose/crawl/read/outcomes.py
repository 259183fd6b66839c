"""Turn a response into what is to be stored. An outcome whose `page` is None withdraws nothing."""

from collections.abc import Callable

from expose.config.settings import Settings
from expose.crawl.fetch.addresses import literal_address
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.frontier.ontologies import OntologyFetcher
from expose.crawl.frontier.schedule import Schedule
from expose.crawl.frontier.sitemaps import is_sitemap
from expose.crawl.read import redirects
from expose.crawl.read.catch_all import CatchAll, is_probe
from expose.crawl.read.evidence import Evidence, Verdict, weigh
from expose.crawl.read.pool import ExtractorPool
from expose.crawl.read.visits import NOTHING, Visits
from expose.crawl.reading import Reading, ReadRequest
from expose.crawl.response import PRIVATE_ADDRESS, Failure, Response
from expose.extract.options import Options
from expose.extract.version import EXTRACTOR_VERSION
from expose.model.digest import digest
from expose.model.extraction import Document
from expose.model.formats.urls import host_of
from expose.model.limits import REDIRECTS
from expose.model.problems import Problem
from expose.page.subject import Subject
from expose.store.claims.rows import PageRows, problem_row
from expose.store.frontier.jobs import Candidate, Job, Outcome, Sitemap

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
        self._schedule = Schedule(settings)
        self.visits = Visits(self._schedule, now)
        self._discovery = discovery
        self._ontologies = ontologies
        self._extractors = extractors
        self._now = now
        self._keep_noindex = keep_noindex
        self._catch_all = CatchAll()
        self._dropped = settings.dropped_parameters()

    async def read(self, job: Job, response: Response) -> Outcome:
        # The time is taken before any reading, so it gives the order of a host's answers.
        now = self._now()
        job = job._replace(arrived=now if response.date is None else min(response.date, now))
        outcome = await self._outcome(job, response)
        if is_probe(job):  # whatever its answer, it is no page, and is never asked for again
            reason = "it was asked for once, to learn how its site answers for a missing page"
            return Outcome(outcome.job._replace(state="gone", reason=reason, lane=None, due=None))
        return outcome

    async def _outcome(self, job: Job, response: Response) -> Outcome:
        evidence, trouble = verdict = weigh(job, response)
        warning = trouble and Problem(job.url, "warning", trouble.code, trouble.message)
        match evidence:
            case Evidence.PAGE | Evidence.DOUBTFUL:
                return await self._read_page(job, response, warning)
            case Evidence.UNCHANGED:
                return Outcome(self.visits.unchanged(job, response))
            case Evidence.MOVED | Evidence.ELSEWHERE | Evidence.MISSING:
                return self._redirect(job, response, response.location, verdict)
            case Evidence.GONE:
                return self.visits.gone(job, response, trouble or response.trouble)
            case Evidence.OUTDATED:
                return Outcome(job, problem=warning)
        # A private address that is written out stays private. A name may resolve anew, so it fails.
        if response.trouble.code == PRIVATE_ADDRESS and literal_address(host_of(job.url)):
            return self.visits.exclude(job, response.trouble.message, PRIVATE_ADDRESS)
        return self.visits.fail(job._replace(status=response.status or None), response.trouble)

    async def reread(self, job: Job, markup: str) -> Outcome:
        """Read a page's kept markup again, because something that it uses has changed."""
        reading = await self._extract(job, markup, muted=bool(job.muted))
        if reading.page:
            job = job._replace(
                subject=Subject.loads(job.subject).with_reread(reading.subject).dumps()
            )
        outcome = Outcome(job, _with_cause(reading.page, job), reading.refusal, reread=markup)
        return self._with_findings(outcome, reading, first_visit=False)

    async def preview(self, job: Job, response: Response) -> Reading | None:
        """What a page says, with nothing to be stored. None if no claims of it would be kept."""
        if self._is_only_an_ontology(job) or weigh(job, response).evidence is not Evidence.PAGE:
            return None
        reading = await self._extract(job, response.document(), muted=False)
        return reading if reading.page else None

    async def _read_page(self, job: Job, response: Response, doubt: Problem | None) -> Outcome:
        muted, body = self._is_only_an_ontology(job), self._digest(job, response)
        # A later 304 would vouch for the whole page, and would not say that directives were lifted.
        etag = modified = None
        if not (doubt or response.has_directives):
            etag, modified = _validator(response, "etag"), _validator(response, "last-modified")
        if body == job.body and (doubt or not job.needs_upgrade):
            same = self.visits.unchanged(job._replace(etag=etag, modified=modified), response)
            return Outcome(same, problem=doubt)
        if doubt and job.answered is not None and not (job.sitemap and is_sitemap(response)):
            return self.visits.fail(
                job._replace(status=response.status), Failure(doubt.code, doubt.message)
            )

        reading = await self._extract(job, response.document(), muted=muted)
        if reading.refusal:
            return self.visits.fail(job, Failure(reading.refusal.code, reading.refusal.message))
        if unread := self._if_not_the_page(job, response, reading, body):
            return unread
        job = job._replace(is_feed=1 if reading.is_feed else None)
        reason = "it says noindex" if reading.noindex else None
        if muted:
            reason = "it is out of scope, so only its ontologies are kept"
        read = self.visits.answered(
            job, response, reading.content, reason=reason, body=body, etag=etag, modified=modified,
            muted=int(reason is not None), extractor=EXTRACTOR_VERSION, rendered=_gaps_of(response),
        )  # fmt: skip
        if reading.is_kept:
            read = read._replace(subject=reading.subject.dumps())
        if reading.is_sitemap:  # the page limits do not count sitemaps
            read = read._replace(counted=0)
        if doubt:  # any whole answer is better, however old
            read = read._replace(answered=0)
        page = _with_cause(reading.page, job, same_bytes=body == job.body)
        outcome = Outcome(read, page, doubt, modified=reading.modified)
        outcome.fingerprint = reading.fingerprint
        if job.revisit and not job.is_saved:
            outcome.sooner = self._schedule.after_visit(job, response, self._now(), changed=True)
        return self._with_findings(outcome, reading, first_visit=job.content is None)

    def _digest(self, job: Job, response: Response) -> int:
        """A digest of all that a reading depends on. An answer that repeats it is not read."""
        document = response.document()
        headers = document.content_type, document.link_header, document.robots_headers
        body = digest(document.body) ^ digest(repr(headers))
        if response.rendering:  # the same bytes have other problems once they are rendered
            body ^= digest(document.render_trouble)
        if job.is_saved:  # new settings queue a crawled page for a visit, but not a saved one
            body ^= digest(repr((self._options(job), self._settings.scope.ontologies)))
        return body

    def _to_compare(self, job: Job, body: int) -> Job:
        """What Exposé no longer reads, under a new extractor or with no pattern, is no loss."""
        if body == job.body:
            return job._replace(subject=None)
        if job.subject and not self._settings.patterns_for(job.url):
            return job._replace(subject=Subject.loads(job.subject).without_patterns().dumps())
        return job

    def _if_not_the_page(
        self, job: Job, response: Response, reading: Reading, body: int
    ) -> Outcome | None:
        """The outcome of a reading that is not to take the place of the page's claims."""
        if reading.see_instead:
            return self._redirect(job, response, reading.see_instead, Verdict(Evidence.ELSEWHERE))
        if is_catch_all := self._catch_all.is_its_answer(job, reading.likeness):
            reading = reading._replace(not_found="is what any path gets there")
        match weigh(self._to_compare(job, body), response, reading):
            case Verdict(Evidence.NONE, Failure() as why):
                return self.visits.fail(job._replace(status=response.status), why)
            case Verdict(Evidence.GONE, Failure() as why):
                gone = self.visits.gone(job, response, why)
                gone.job = gone.job._replace(body=reading.likeness if is_catch_all else None)
                return gone
            case Verdict(Evidence.MISSING, Failure() as why):
                subject = Subject.loads(job.subject).with_template(reading.subject).dumps()
                missing = self.visits.missing(job._replace(subject=subject), response, why, None)
                # The site may have changed for good, and only these links lead to its new pages.
                if not job.is_saved:
                    self._discovery.add_links(missing, reading)
                return missing
        return None

    def _is_only_an_ontology(self, job: Job) -> bool:
        """A page that was once crawled keeps its claims, even if it is now out of scope."""
        has_claims = job.is_saved or (job.content is not None and not job.muted)
        is_wanted = job.role == "page" and job.wanted and not has_claims
        return bool(is_wanted and self._discovery.scope.page_refusal(job))

    async def _extract(self, job: Job, content: Document | str, *, muted: bool) -> Reading:
        options, only = self._options(job), self._settings.scope.ontologies
        is_first_visit = job.content is None and not job.is_saved
        request = ReadRequest(job.url, content, options, muted, only, self._dropped, is_first_visit)
        return await self._extractors.read(request)

    def _options(self, job: Job) -> Options:
        names = tuple(sorted({request.name for request in job.requests}))
        is_seed = job.url in self._discovery.scope.starts
        return Options(
            vocabularies=names if job.role == "vocabulary" else (),
            contexts=names if job.role == "context" else (),
            patterns=self._settings.patterns_for(job.url) if job.role == "page" else (),
            named_by_user=is_seed or job.is_saved or job.state == "ingested",
            named_as_sitemap=bool(job.sitemap & Sitemap.NAMED),
            microformats=self._settings.extract.microformats,
            visible=self._settings.extract.visible,
            follow_links=not job.is_saved,
            keep_noindex=self._keep_noindex and job.is_saved,
        )

    def _with_findings(self, outcome: Outcome, reading: Reading, *, first_visit: bool) -> Outcome:
        """Add the URLs that the page leads to: its links, and the definitions that it needs."""
        job, page = outcome.job, outcome.page
        if page is None:
            return outcome
        outcome.wanted, refusal = self._ontologies.wants(job, reading.needs)
        problems = [Problem(job.url, "error", "over-limit", refusal)] if refusal else []
        if job.state != "ingested" and not job.is_saved:
            self._discovery.add_links(outcome, reading)
            outcome.found += self._catch_all.probes(job, reading.likeness) if first_visit else []
            outcome.features = reading.features if first_visit else None
        if trap := _trap_among(outcome.found, job):
            problems.append(trap)
        if problems:
            outcome.page = page._replace(problems=(*page.problems, *map(problem_row, problems)))
        return outcome

    def _redirect(self, job: Job, response: Response, to: str | None, verdict: Verdict) -> Outcome:
        if not to:
            message = (
                f'it redirects to "{response.header("location"):.200}", which is no http(s) URL'
            )
            return self.visits.fail(job, Failure("bad-redirect", message))
        if job.hops >= REDIRECTS.most:
            message = f"over the limit of {REDIRECTS.most} {REDIRECTS.unit}"
            return self.visits.fail(job, Failure("redirect-loop", message))
        target, cookie = redirects.follow(job, response, to, self._dropped)
        if target == job.url and cookie == job.cookie:
            return self.visits.fail(job, Failure("redirect-loop", "it redirects to itself"))
        if target == job.url:  # it only wanted to see its cookie come back
            return Outcome(job._replace(cookie=cookie, hops=job.hops + 1))
        for_good = verdict.evidence is Evidence.MOVED
        moved = self.visits.answered(
            job, response, None if for_good else job.content,
            state="redirected", target=target, hops=job.hops, counted=0,
        )  # fmt: skip
        if for_good:
            outcome = Outcome(moved.without_validators(), NOTHING)
        elif verdict.trouble:
            outcome = self.visits.missing(job, response, verdict.trouble, target)
        else:
            outcome = Outcome(moved._replace(answered=job.answered))
        if not job.is_saved:
            outcome.found = [self._discovery.redirect(job, target, cookie)]
        return outcome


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


def _gaps_of(response: Response) -> str | None:
    """For the column `rendered`."""
    rendering = response.rendering
    return " ".join(gap.key for gap in rendering.gaps) if rendering and rendering.helped else None


def _validator(response: Response, header: str) -> str | None:
    value = response.header(header)
    return value if 0 < len(value) < _LONGEST_VALIDATOR else None

"""The life of a URL, from top to bottom: lease, permit, fetch, read, commit, schedule.

The first three steps need the URL's host, so they are taken for one of its URLs at a time, and
politeness needs no locks. The last three run in a task of their own while the host goes on.
Between them is the one seam for responses: whether a response came by HTTP, from a browser, a file
or an archive, all that follows is the same code.
"""

import asyncio
import logging

from expose.crawl.frontier import sitemaps
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.frontier.ontologies import OntologyFetcher
from expose.crawl.frontier.quota import Quota
from expose.crawl.host import Host, HostGivenBackError
from expose.crawl.ingest.files import read_mirror
from expose.crawl.politeness.robots_cache import PrivateOriginError, UnknownRulesError
from expose.crawl.read.outcomes import ResponseHandler
from expose.crawl.read.visits import after_ingest
from expose.crawl.render.renderer import Renderer
from expose.crawl.response import Failure, Response
from expose.crawl.stats import CrawlStats
from expose.crawl.write_buffer import WriteBuffer
from expose.model.errors import ExposeError
from expose.model.formats.urls import origin_of
from expose.store.frontier.jobs import Job, Outcome, Postponement

log = logging.getLogger("expose")

# What there is to go on with: a response, a page's kept markup, or an outcome that needs neither.
Answer = Response | str | Outcome


class Engine:
    def __init__(
        self,
        tasks: asyncio.TaskGroup,
        discovery: Discovery,
        ontologies: OntologyFetcher,
        quota: Quota,
        renderer: Renderer,
        handler: ResponseHandler,
        buffer: WriteBuffer,
        stats: CrawlStats,
    ) -> None:
        self.unfinished: set[asyncio.Task[None]] = set()  # one for each URL that is past its fetch
        self._tasks = tasks
        self._discovery = discovery
        self._ontologies = ontologies
        self._quota = quota
        self._renderer = renderer
        self._handler = handler
        self._visits = handler.visits
        self._buffer = buffer
        self._stats = stats

    async def crawl(self, host: Host) -> None:
        """Visit a leased host's URLs, until it is given back."""
        async with host:
            # 1. Lease. The URL stays queued in the database until its outcome is committed.
            while job := await host.next_job():
                try:
                    # 2. Permit, and 3. Fetch.
                    answer = await self._permit(host, job) or await self._fetch(host, job)
                except HostGivenBackError:
                    self._release(job, host)
                    return
                except Exception as error:
                    answer = self._contain(job, error)
                self.finish(job, answer, host)

    def finish(self, job: Job, answer: Answer, host: Host | None = None) -> asyncio.Task[None]:
        """The seam. Saved pages, and kept markup that must be read again, join here."""
        task = self._tasks.create_task(self._finish(job, answer, host))
        self.unfinished.add(task)
        return task

    async def _finish(self, job: Job, answer: Answer, host: Host | None) -> None:
        # 4. Read: weigh the response, and have an extractor process find its claims and links.
        if isinstance(answer, Response):
            try:
                answer = await self._handler.read(job, answer)
            except Exception as error:
                answer = self._contain(job, error)
            answer.job = after_ingest(job, answer.job) if job.is_saved else answer.job
        elif isinstance(answer, str):
            answer = await self._handler.reread(job, answer)
        # 5. Commit its claims, its links and the time of its next visit, along with other pages'.
        await self._buffer.commit(answer)
        self._stats.count_outcome(job, answer)
        # 6. Schedule: the host may now take the URLs that had to wait for this one's links.
        if host:
            self._release(answer.job, host)
        self.unfinished.discard(asyncio.current_task())

    async def _permit(self, host: Host, job: Job) -> Answer | None:
        """None if the scope, the page limits and robots.txt all allow a request."""
        if reason := self._discovery.scope.refusal(job) or self._ontologies.refusal(job):
            return self._visits.exclude(job, reason)
        if job.url.startswith("file:"):  # the scope lets through none but the config's mirrors
            return await asyncio.to_thread(read_mirror, job.url)
        if job.role == "robots":  # another host's robots.txt redirects here
            await host.refresh_robots(job)
            return Outcome(job._replace(lane=None))
        if reason := await self._quota.refusal(job):
            return self._visits.exclude(job, reason)
        origin = origin_of(job.url)
        try:
            rules = await host.robots_rules(job)
        except PrivateOriginError as error:
            return error.response
        except UnknownRulesError as error:
            postponement = Postponement(host.id, origin, error.until, str(error))
            return Outcome(job, problem=error.problem(job.url), postponement=postponement)
        is_page = not (job.wanted or job.sitemap)
        if is_page and (named := host.robots.new_sitemaps(origin)) is not None:
            self._buffer.queue(self._discovery.sitemaps(job, named))
        if rules.allows(job.url):
            return None
        return sitemaps.miss(job) if job.is_guess else self._visits.bar(job)

    async def _fetch(self, host: Host, job: Job) -> Answer:
        """An outcome in place of the response leaves the URL queued, to be fetched again."""
        response = await host.fetch(job)
        if sitemaps.is_miss(job, response):
            return sitemaps.miss(job, may_pass=response.is_transient or bool(response.bot_check))
        may_retry_later = host.may_retry_later(job, response)
        host.throttle.visit_ended(response, was_page=bool(job.answered))
        if may_retry_later:
            return Outcome(job._replace(failures=job.failures + 1))
        if sitemaps.is_stranger(job, response):
            failure = Failure("bad-sitemap", "it is out of scope, and is no sitemap")
            return self._visits.fail(job, response.bot_check or failure)
        # A 304 that brings new directives for robots leaves us no page to apply them to.
        if response.status == 304 and (job.etag or job.modified) and response.has_directives:
            return Outcome(job.without_validators())
        # Where `[render]` asks for it, a browser runs the page's scripts, and what they build is
        # the response. The host stays ours meanwhile, since it serves the page's parts too.
        return await self._renderer.render(host, job, response)

    def _release(self, job: Job, host: Host) -> None:
        host.queue.release(job)
        self._quota.release(job)

    def _contain(self, job: Job, error: Exception) -> Outcome:
        """A fault of ours costs the page that met it, or else that page would stop every run."""
        if isinstance(error, ExposeError):  # such as a full disk, which is no fault of the page
            raise error
        log.error("%s met a fault in the crawler", job.url, exc_info=error)
        return self._visits.fail(job, Failure("internal-error", repr(error)))

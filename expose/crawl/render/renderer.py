"""Decide whether a page's scripts are run, and give what they built as the page's response."""

import asyncio
import re
from functools import partial

from expose.config.settings import Settings
from expose.crawl.fetch.fetcher import Fetcher
from expose.crawl.frontier.discovery import Discovery
from expose.crawl.host import Host, HostGivenBackError
from expose.crawl.read.evidence import Evidence, weigh
from expose.crawl.read.outcomes import ResponseHandler
from expose.crawl.reading import Reading
from expose.crawl.render import learning, tab
from expose.crawl.render.browser import Browser, BrowserError
from expose.crawl.render.parts import NewHost, OtherHosts, Parts, ScriptCache
from expose.crawl.response import Gap, Rendering, Response
from expose.model.formats.urls import host_of
from expose.store.db.retries import transact
from expose.store.db.sql import Writer
from expose.store.frontier.jobs import Job

_SCRIPT = re.compile(rb"<script[\s>]", re.IGNORECASE)
# A page can change while the server's own HTML does not, so a 304 must never vouch for it.
_VALIDATORS = ("etag", "last-modified")
_OF_THE_BYTES = ("content-encoding", "content-length", "transfer-encoding")
_SOME_TEXT = 200  # characters, which is more than an error's message
_MOST_GAPS = 50


class Renderer:
    def __init__(
        self,
        settings: Settings,
        db: Writer,
        fetcher: Fetcher,
        discovery: Discovery,
        handler: ResponseHandler,
        new_host: NewHost,
    ) -> None:
        self._settings, self._db, self._fetcher = settings, db, fetcher
        self._discovery, self._handler = discovery, handler
        self._others = OtherHosts(db, new_host)
        self._cache = ScriptCache(db.now)
        self._browsers = [Browser(settings.render) for _ in range(settings.render.concurrency)]
        # The last one used is used next, so a second starts only when two pages need one at once.
        self._idle: asyncio.LifoQueue[Browser] = asyncio.LifoQueue()
        for browser in self._browsers:
            self._idle.put_nowait(browser)

    async def __aenter__(self) -> None:
        pass

    async def __aexit__(self, *_: object) -> None:
        await asyncio.gather(*(browser.close() for browser in self._browsers))

    async def render(self, host: Host, job: Job, response: Response) -> Response:
        """The page as its scripts leave it, or as it came if they are not to be run."""
        when = self._settings.render_for(job.url)
        if when == "never" or not _is_page_with_scripts(job, response):
            return response
        plain = await self._handler.preview(job, response)
        if plain is None or plain.noindex:
            return response
        # Only a new render can say whether the claims of an earlier one still hold.
        is_due = when == "always" or job.rendered is not None
        if not (is_due or plain.lack):
            return response
        response = _without(response, _VALIDATORS)
        lack = None if is_due else plain.lack
        if lack and not await transact(
            self._db, partial(learning.may_try, host=host.id, lack=lack)
        ):
            return response
        rendered = await self._run_scripts(host, job, response, plain)
        if plain.lack and (rendered.is_redirect or rendered.rests_on_scripts):
            await transact(self._db, partial(learning.note_help, host=host.id, lack=plain.lack))
        if rendered.rendering and self._fetcher.archive:
            await asyncio.to_thread(self._fetcher.archive, rendered)
        return rendered

    async def _run_scripts(self, host: Host, job: Job, page: Response, plain: Reading) -> Response:
        settings, is_shell = self._settings, plain.lack == "content"
        parts = Parts(host, job, settings, self._discovery.scope, self._others, self._cache)
        agent = settings.site_for(job.url).user_agent or self._fetcher.headers["User-Agent"]
        as_sent = _without(page, _OF_THE_BYTES)
        browser = await self._idle.get()
        try:
            built = await tab.build(browser, page, parts.answer, settings, agent)
        except BrowserError as error:
            return as_sent._replace(rendering=Rendering(is_shell, failure=str(error)))
        except asyncio.CancelledError:  # as when its host is given back while a part awaits a slot
            raise HostGivenBackError from None
        finally:
            self._idle.put_nowait(browser)

        headers = as_sent.headers | {"content-type": ["text/html; charset=utf-8"]}
        rendered = Response(job.url, 200, headers, built.html.encode(), decides=page.decides)
        reading = await self._handler.preview(job, rendered)
        if reading is None:
            failure = "what its scripts built cannot be read as the page"
            return as_sent._replace(rendering=Rendering(is_shell, failure=failure))
        helped = _says_more(job, reading, plain)
        if built.moved_to and is_shell and not helped and built.moved_to != job.url:
            # The browser is not let go there. The frontier takes it, as it does any redirect.
            return Response(job.url, 302, {"location": [built.moved_to]})
        gaps = list(parts.gaps)
        if built.moved_to:
            gaps.append(Gap("a script", "it tried to leave the page", is_fault=True))
        else:
            gaps += (Gap("a script", f"it threw {error}", is_fault=False) for error in built.errors)
        # Scripts that break can wipe a page, whose own HTML then says more.
        has_lost = not helped and len(_claims(reading)) < len(_claims(plain))
        rendering = Rendering(is_shell, helped, tuple(sorted(gaps, key=_faults_first)[:_MOST_GAPS]))
        return (as_sent if has_lost else rendered)._replace(rendering=rendering)


def _is_page_with_scripts(job: Job, response: Response) -> bool:
    """A bot check is not the page, so its challenge is never run."""
    return (
        job.role == "page"
        and weigh(job, response).evidence is Evidence.PAGE
        and "html" in (response.header("content-type").lower() or "html")
        and _SCRIPT.search(response.body) is not None
    )


def _says_more(job: Job, rendered: Reading, plain: Reading) -> bool:
    """New links and text count only on a shell, since banners and widgets add some to any page."""
    assert rendered.page and plain.page
    new_links = set(rendered.links) - set(plain.links) if plain.lack == "content" else ()
    return (
        bool(_claims(rendered) - _claims(plain))
        or rendered.page.waiting > plain.page.waiting
        or rendered.noindex
        or (plain.lack == "content" and _text_size(rendered) > _text_size(plain) + _SOME_TEXT)
        or any(host_of(link) == host_of(job.url) for link in new_links)
    )


def _text_size(reading: Reading) -> int:
    return len(reading.page.text.text) if reading.page and reading.page.text else 0


def _claims(reading: Reading) -> set[int]:
    return set(reading.page.claims.claims) if reading.page else set()


def _without(response: Response, names: tuple[str, ...]) -> Response:
    return response._replace(headers={k: v for k, v in response.headers.items() if k not in names})


def _faults_first(gap: Gap) -> tuple[bool, str]:
    return not gap.is_fault, gap.part

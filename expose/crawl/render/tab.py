"""Load one page in a tab, answer each request that it makes, and take what its scripts built.

This speaks the DevTools protocol, since Playwright's own routes do not see the hops of a redirect.
The page runs on virtual time, which stands still while a request is open and otherwise jumps to
the next timer. So our polite waits trip none of its time-outs, and its own waits cost us nothing.
"""

import asyncio
from base64 import b64decode, b64encode
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from expose.config.settings import Settings
from expose.crawl.render.browser import Browser, BrowserError
from expose.crawl.response import Response
from expose.extract.document.encoding import decode
from expose.model.formats.urls import fetchable

if TYPE_CHECKING:
    from playwright.async_api import CDPSession

_TURNS, _TURN = 4, 1_250  # the page gets this many turns, each of so many virtual milliseconds
_FRAME = 0.04  # seconds between turns, in which the browser runs animation frames
_CHECK_EVERY = 0.2  # seconds
_LONGEST_STAY = 15  # times `render.timeout`, with all the waits for requests counted in
_MOST_ERRORS = 10
_LOADED = ("Document", "Script", "XHR", "Fetch")
_FAILED = {"errorReason": "BlockedByClient"}
# These describe the bytes as they were sent, or would have the browser do more than show the page.
_NOT_PASSED_ON = frozenset(
    ("content-encoding", "content-length", "transfer-encoding", "content-disposition", "refresh")
)
_SERIALISE = """(html => html.length > %d ? null : html.toWellFormed())(
    (document.doctype ? new XMLSerializer().serializeToString(document.doctype) : "")
    + (document.documentElement?.outerHTML ?? ""))"""


class Request(NamedTuple):
    """A page's request for one of its parts: a script, a frame or some data."""

    url: str
    method: str
    headers: dict[str, str]
    body: bytes
    is_script: bool
    via: frozenset[str] = frozenset()  # the frames and redirects that may have chosen its URL


class Built(NamedTuple):
    html: str
    moved_to: str | None  # where a script tried to send the browser
    errors: list[str]  # the first few that scripts threw and did not catch


Answer = Callable[[Request], Awaitable[Response | None]]  # None: the request is to fail


async def build(
    browser: Browser, page: Response, answer: Answer, settings: Settings, user_agent: str
) -> Built:
    """Raises BrowserError if the page crashes the browser, or passes a limit."""
    async with browser.new_tab(user_agent) as session:
        return await _Tab(browser, session, page, answer, settings).run()


class _Tab:
    def __init__(
        self,
        browser: Browser,
        session: "CDPSession",
        page: Response,
        answer: Answer,
        settings: Settings,
    ) -> None:
        self._browser, self._session, self._page, self._answer = browser, session, page, answer
        self._limits, self._max_size = settings.render, settings.fetch.max_size
        self._requests: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        self._turn_ended = asyncio.Event()
        self._frame: str | None = None
        self._is_served = self._is_shown = self._is_fetching = False
        self._loss: str | None = None  # why the tab no longer has the page
        self._last_status = 0
        self._moved_to: str | None = None
        self._errors: dict[str, None] = {}
        self._framed: set[str] = set()  # the URL of each document that a frame has asked for
        self._hops: dict[str, frozenset[str]] = {}  # by request: its URL, and those that led to it
        session.on("Fetch.requestPaused", lambda event: self._requests.put_nowait(event))
        session.on("Emulation.virtualTimeBudgetExpired", lambda _: self._turn_ended.set())
        session.on("Runtime.exceptionThrown", self._note_error)
        session.on("Page.frameNavigated", self._note_document)
        session.on("Inspector.targetCrashed", self._note_crash)

    async def run(self) -> Built:
        """Whichever of the three ends first, with the page or with an error, ends the others."""
        tasks = [asyncio.create_task(job) for job in (self._load(), self._serve(), self._watch())]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
        return done.pop().result()

    async def _load(self) -> Built:
        send = self._session.send
        self._frame = (await send("Page.getFrameTree"))["frameTree"]["frame"]["id"]
        for domain in ("Fetch", "Page", "Runtime", "Inspector"):
            await send(f"{domain}.enable")
        if error := (await send("Page.navigate", {"url": self._page.url})).get("errorText"):
            raise BrowserError(f"the browser would not show it ({error})")
        for _ in range(_TURNS):
            self._turn_ended.clear()
            policy = {"policy": "pauseIfNetworkFetchesPending", "budget": _TURN}
            # A page that never idles would otherwise hold its clock still.
            policy["maxVirtualTimeTaskStarvationCount"] = 1_000
            await send("Emulation.setVirtualTimePolicy", policy)
            await self._turn_ended.wait()
            await asyncio.sleep(_FRAME)
            await self._requests.join()
        return Built(await self._html(), self._moved_to, list(self._errors))

    async def _html(self) -> str:
        """It is read from a world of its own, in which the page can have redefined nothing."""
        send = self._session.send
        world = await send("Page.createIsolatedWorld", {"frameId": self._frame})
        call = {"expression": _SERIALISE % self._max_size, "contextId": world["executionContextId"]}
        html = (await send("Runtime.evaluate", call))["result"].get("value")
        if self._loss:
            raise BrowserError(self._loss)
        if not isinstance(html, str):
            raise BrowserError(f"it grew past {self._max_size:,} bytes (fetch.max_size)")
        return html

    async def _serve(self) -> Built:
        """Answers requests one at a time, for as long as it is left to."""
        from playwright.async_api import Error

        while True:
            event = await self._requests.get()
            self._is_fetching = True
            response = await self._response(event)
            self._is_fetching = False
            if response:
                self._last_status = response.status
            request = {"requestId": event["requestId"]}
            try:
                if response:
                    await self._session.send("Fetch.fulfillRequest", request | _reply(response))
                else:
                    await self._session.send("Fetch.failRequest", request | _FAILED)
            except Error:  # the page has called it off, or the browser rejects the answer
                with suppress(Error):
                    await self._session.send("Fetch.failRequest", request | _FAILED)
            self._requests.task_done()

    async def _response(self, event: dict[str, Any]) -> Response | None:
        asked, kind = event["request"], event["resourceType"]
        url = fetchable(asked["url"])
        if kind == "Document" and event["frameId"] == self._frame:
            if not self._is_served:
                self._is_served = True
                return _in_utf8(self._page)
            self._moved_to = self._moved_to or url
            return Response(self._page.url, 204)  # which leaves the browser on the page
        if url and asked["method"] == "OPTIONS":
            return _preflight(url, asked["headers"])
        if url and kind == "Stylesheet":  # it holds no data, but scripts may wait for it to load
            headers = {"content-type": ["text/css"], "access-control-allow-origin": ["*"]}
            return Response(url, 200, headers)
        is_endless = asked["headers"].get("Accept") == "text/event-stream"
        # The browser gives a preload of data no kind, and fails the page's own request with it.
        is_preload = kind == "Other" and asked["headers"].get("Accept") == "*/*"
        if not url or not (kind in _LOADED or is_preload) or is_endless:
            return None
        body = b"".join(b64decode(p.get("bytes", "")) for p in asked.get("postDataEntries", ()))
        method = asked["method"]
        if kind == "Document" and method != "GET":  # a form is never sent
            return None
        via = self._hops.get(event.get("redirectedRequestId", ""), frozenset())
        if event["frameId"] != self._frame:
            # A frame can fill or steer other frames, so any of them may be behind this request.
            via |= self._framed
        if kind == "Document":
            self._framed.add(url)
        self._hops[event["requestId"]] = via | {url}
        request = Request(url, method, asked["headers"], body, kind == "Script", via)
        return await self._answer(request)

    async def _watch(self) -> Built:
        """Raises at the first limit that is passed. The waits for requests are not counted."""
        limits, clock = self._limits, asyncio.get_running_loop().time
        used, started = 0.0, clock()
        while used < limits.timeout and clock() - started < _LONGEST_STAY * limits.timeout:
            before = clock()
            await asyncio.sleep(_CHECK_EVERY)
            if self._loss:
                raise BrowserError(self._loss)
            async with asyncio.timeout(limits.timeout):
                memory = await self._browser.memory()
            if memory > limits.max_memory:
                raise BrowserError(f"it took over {limits.max_memory:,} bytes (render.max_memory)")
            used += 0 if self._is_fetching else clock() - before
        raise BrowserError(f"it was not done after {clock() - started:.0f} s (render.timeout)")

    def _note_error(self, event: dict[str, Any]) -> None:
        if self._last_status in (404, 410):  # many scripts fail on learning that their data is gone
            return
        details = event["exceptionDetails"]
        text = details.get("exception", {}).get("description") or details["text"]
        if len(self._errors) < _MOST_ERRORS:
            self._errors[text.partition("\n")[0][:200]] = None

    def _note_crash(self, _: object) -> None:
        self._loss = "it crashed the browser"

    def _note_document(self, event: dict[str, Any]) -> None:
        """Some ways to leave a page, such as going back, need no request."""
        if event["frame"]["id"] == self._frame:
            if self._is_shown:
                self._loss = "a script left the page"
            self._is_shown = True


def _in_utf8(page: Response) -> Response:
    """The browser is to see the same text as the extractor would."""
    declared = page.header("content-type")
    kind = "application/xhtml+xml" if "xhtml" in declared else "text/html"
    headers = page.headers | {"content-type": [f"{kind}; charset=utf-8"]}
    body = decode(page.body, declared).text.encode(errors="replace")
    return page._replace(status=200, headers=headers, body=body)


def _preflight(url: str, asked: dict[str, str]) -> Response:
    """Lets a request across origins be made. Its own answer still decides who may read it."""
    fields = {name.lower(): value for name, value in asked.items()}
    allowed = {
        "origin": fields.get("origin", "*"),
        "headers": fields.get("access-control-request-headers", "*"),
        "credentials": "true",
    }
    return Response(url, 204, {f"access-control-allow-{k}": [v] for k, v in allowed.items()})


def _reply(response: Response) -> dict[str, Any]:
    headers = [
        {"name": name, "value": value}
        for name, values in response.headers.items()
        for value in values
        if name not in _NOT_PASSED_ON
    ]
    return {
        "responseCode": response.status,
        "responsePhrase": "-",  # without one, the browser rejects a status that it does not know
        "responseHeaders": headers,
        "body": b64encode(response.body).decode(),
    }

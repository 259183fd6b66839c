"""An httpx transport for one origin: one connection, kept alive, and one request at a time.

httpx's own transport refuses the sloppy heads that browsers read, and takes several times the CPU.
This one leaves the time limit to its caller, who must close it after any error.
"""

import re
import time
from collections.abc import AsyncIterator, Awaitable, Callable

import httpx

from expose.crawl.fetch import http1
from expose.crawl.fetch.routes import Route
from expose.crawl.fetch.streams import Stream

_KEEP_ALIVE = 15  # seconds
_LINE_END = re.compile(rb"[\r\n\0]")


class _NoAnswerError(httpx.RemoteProtocolError):
    """The connection ended before the first byte of an answer."""


class StaleConnectionError(httpx.RemoteProtocolError):
    """The server closed a kept connection, perhaps just as it was used (RFC 9112, 9.3.1)."""


class Content(httpx.AsyncByteStream):
    """A response's body, as it arrives."""

    def __init__(self, stream: Stream, body: http1.Body, start: bytes) -> None:
        self.body = body
        self._stream = stream
        self._start = start

    async def __aiter__(self) -> AsyncIterator[bytes]:
        while piece := await self.read():
            yield piece

    async def read(self) -> bytes:
        """The next piece, or nothing at the end."""
        try:
            piece = b"" if self.body.is_whole else self.body.feed(self._start)
            self._start = b""
            while not (piece or self.body.is_whole):
                if not (data := await self._stream.read()):
                    self.body.end()
                    break
                piece = self.body.feed(data)
        except (OSError, http1.BadResponseError) as error:
            raise httpx.ReadError(str(error)) from error
        return piece

    @property
    def doubt(self) -> str | None:
        """Once it has been read: why it may not be whole (RFC 9112, sections 8 and 9.8)."""
        if not self.body.is_whole and self._stream.was_cut:
            return "it has no length, and TLS ended without close_notify"
        if isinstance(self.body, http1.SizedBody) and (self.body.surplus or b"").strip():
            return "more came than its Content-Length says"
        return None


class Transport(httpx.AsyncBaseTransport):
    def __init__(self, route: Route, clearance: Callable[[], Awaitable[None]] | None) -> None:
        """`clearance` is awaited once there is a connection, just before each request goes out."""
        self._route = route
        self._clearance = clearance
        self._stream: Stream | None = None
        self._last_body: http1.Body | None = None  # None: the server will not keep the connection
        self._expires = 0.0

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        message = self._route.head(request.method, _target(request), _fields(request))
        message += await request.aread()
        is_clear = self._last_body and self._last_body.surplus == b""
        if is_clear and self._stream and self._stream.is_quiet and time.monotonic() < self._expires:
            try:
                return await self._exchange(self._stream, message)
            except _NoAnswerError as error:
                raise StaleConnectionError(str(error)) from error
        await self.aclose()
        self._stream = await self._route.connect()
        return await self._exchange(self._stream, message)

    async def _exchange(self, stream: Stream, message: bytes) -> httpx.Response:
        self._last_body, reader = None, http1.HeadReader()
        if self._clearance:
            await self._clearance()
        try:
            stream.write(message)
            while not (head := reader.feed(data := await stream.read())):
                if not data:
                    part = "the end of its headers" if reader.received else "it answered"
                    raise ConnectionError(f"the server hung up before {part}")
            body = http1.body_after(head)
        except (OSError, http1.BadResponseError) as error:
            kind = httpx.RemoteProtocolError if reader.received else _NoAnswerError
            raise kind(str(error)) from error
        if head.keeps_alive:
            self._last_body, self._expires = body, time.monotonic() + _KEEP_ALIVE
        content = Content(stream, body, reader.rest)
        return httpx.Response(head.status, headers=head.fields, stream=content)

    async def aclose(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            stream.close()


def _target(request: httpx.Request) -> bytes:
    target: bytes = request.extensions.get("target") or request.url.raw_path
    return target


def _fields(request: httpx.Request) -> bytes:
    fields = request.headers.raw
    if _LINE_END.search(b"".join([name + value for name, value in fields])):
        raise httpx.LocalProtocolError("a header of the request holds a line break")
    return b"".join([b"%s: %s\r\n" % field for field in fields])

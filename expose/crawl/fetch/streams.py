"""A filter between httpx and its socket. It tidies each head, and sees how each body ends."""

import ssl
from collections.abc import Awaitable, Callable
from typing import Any

import httpcore

from expose.crawl.fetch.heads import BadHeadError, split_head

Clearance = Callable[[], Awaitable[None]]


class FilteredStream(httpcore.AsyncNetworkStream):
    def __init__(self, stream: httpcore.AsyncNetworkStream, clearance: Clearance | None) -> None:
        """`clearance` is awaited just before each request goes out."""
        self.requests = 0
        self.awaits_head = False
        self.was_cut = False  # TLS ended without close_notify
        self._stream = stream
        self._clearance = clearance
        self._after_head = 0  # bytes that have come since the last head
        self._last_read = b""

    async def write(self, buffer: bytes, timeout: float | None = None) -> None:
        if buffer and not self.awaits_head:
            self.requests, self.awaits_head, self._after_head = self.requests + 1, True, 0
            if self._clearance:
                await self._clearance()
        await self._stream.write(buffer, timeout)

    async def read(self, max_bytes: int, timeout: float | None = None) -> bytes:
        head, data = b"", await self._stream.read(max_bytes, timeout)
        if self.awaits_head:
            head, data = await self._read_head(data, max_bytes)
        elif not data:
            self.was_cut = _lacks_close_notify(self.get_extra_info("ssl_object"))
        self._after_head += len(data)
        self._last_read = data
        return head + data

    async def _read_head(self, data: bytes, max_bytes: int) -> tuple[bytes, bytes]:
        try:
            while not (parts := split_head(data)):
                if not (data and (more := await self._stream.read(max_bytes))):
                    part = "the end of its headers" if data else "it answered"
                    raise BadHeadError(f"the server hung up before {part}")
                data += more
        except BadHeadError as error:
            raise httpcore.RemoteProtocolError(str(error)) from None
        self.awaits_head = False
        return parts[0].tidied(), parts[1]

    def surplus(self, length: int) -> bytes:
        """What came after a body of this length, together with its end."""
        count = self._after_head - length
        return self._last_read[-count:] if count > 0 else b""

    async def start_tls(
        self,
        ssl_context: ssl.SSLContext,
        server_hostname: str | None = None,
        timeout: float | None = None,
    ) -> "FilteredStream":
        name = server_hostname and server_hostname.removesuffix(".")  # no certificate has the dot
        self._stream = await self._stream.start_tls(ssl_context, name, timeout)
        self.requests = 0  # a proxy's CONNECT was no request to the site
        return self

    async def aclose(self) -> None:
        await self._stream.aclose()

    def get_extra_info(self, info: str) -> Any:
        return self._stream.get_extra_info(info)


def _lacks_close_notify(tls: ssl.SSLObject | None) -> bool:
    """httpx reports a proper end of TLS and a cut alike. Reading once more tells them apart."""
    try:
        if tls:
            tls.read(1)
    except ssl.SSLError as error:
        return not isinstance(error, ssl.SSLZeroReturnError)
    return False

"""Bytes to and from a peer: over TCP, or over TLS on top of another stream."""

import asyncio
import socket
import ssl
from contextlib import suppress
from typing import Protocol, cast

_MOST_UNREAD = 262_144  # bytes; past this, the peer is made to wait


class Stream(Protocol):
    @property
    def is_quiet(self) -> bool:
        """Whether it is open, and nothing has come that was not read."""

    @property
    def was_cut(self) -> bool:
        """Whether it ended without the notice that its protocol has for that."""

    async def read(self) -> bytes:
        """Some bytes, or none at its end. Raises OSError if it broke."""

    def write(self, data: bytes) -> None: ...

    def close(self) -> None: ...


class TcpStream(asyncio.Protocol):
    was_cut = False  # TCP's end looks the same, whatever caused it

    def __init__(self) -> None:
        self._unread: list[bytes] = []
        self._size = 0
        self._has_ended = False
        self._error: Exception | None = None
        self._news = asyncio.Event()

    @classmethod
    async def over(cls, connected: socket.socket) -> "TcpStream":
        return (await asyncio.get_running_loop().create_connection(cls, sock=connected))[1]

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        self._unread.append(data)
        self._size += len(data)
        if self._size > _MOST_UNREAD:
            self._transport.pause_reading()
        self._news.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self._has_ended, self._error = True, exc
        self._news.set()

    @property
    def is_quiet(self) -> bool:
        return not (self._unread or self._transport.is_closing())

    async def read(self) -> bytes:
        while not (self._unread or self._has_ended):
            self._news.clear()
            await self._news.wait()
        if self._error and not self._unread:
            raise self._error
        if self._size > _MOST_UNREAD and not self._transport.is_closing():
            self._transport.resume_reading()
        data, self._unread, self._size = b"".join(self._unread), [], 0
        return data

    def write(self, data: bytes) -> None:
        if not self._transport.is_closing():  # the next read tells how it ended
            self._transport.write(data)

    def close(self) -> None:
        self._transport.abort()


class TlsStream:
    """asyncio's own TLS does not serve here: it reports a close_notify and a cut alike."""

    def __init__(self, below: Stream, context: ssl.SSLContext, host: str) -> None:
        self.was_cut = False
        self._below = below
        self._incoming, self._outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        self._tls = context.wrap_bio(self._incoming, self._outgoing, server_hostname=host)

    async def shake_hands(self) -> None:
        while True:
            with suppress(ssl.SSLWantReadError):
                self._tls.do_handshake()
                return self._flush()
            if not await self._receive():
                raise ConnectionError("the server hung up during the TLS handshake")

    @property
    def is_quiet(self) -> bool:
        return self._below.is_quiet and not self._incoming.pending

    async def read(self) -> bytes:
        while True:
            with suppress(ssl.SSLWantReadError):
                return self._tls.read(16_384)  # a whole record; nothing, after a close_notify
            if not await self._receive():
                self.was_cut = True
                return b""

    def write(self, data: bytes) -> None:
        self._tls.write(data)
        self._flush()

    def close(self) -> None:
        self._below.close()

    async def _receive(self) -> bool:
        self._flush()
        return self._incoming.write(await self._below.read()) > 0

    def _flush(self) -> None:
        if self._outgoing.pending:
            self._below.write(self._outgoing.read())

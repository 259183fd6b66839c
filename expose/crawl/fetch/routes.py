"""How to reach an origin: through a proxy, or at addresses that the guard allows."""

import asyncio
import base64
import socket
import ssl
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address
from itertools import chain, zip_longest
from typing import Any
from urllib import request
from urllib.parse import unquote_to_bytes

from expose.config.fields import split_login
from expose.crawl.fetch import http1
from expose.crawl.fetch.addresses import Address, Guard, is_localhost, literal_address
from expose.crawl.fetch.streams import Stream, TcpStream, TlsStream
from expose.model.errors import ConfigError
from expose.model.formats.urls import fetchable, host_of, origin_of, port_of

_HEAD_START = 0.25  # seconds before the next address is tried as well (RFC 8305, section 5)
_MOST_ATTEMPTS = 8  # at once, since each holds a socket

_Attempt = asyncio.Task[socket.socket]


class RefusedAddressError(Exception):
    pass


class Route:
    """Straight to whichever of some checked addresses answers first. It never looks a name up."""

    def __init__(
        self,
        origin: str,
        addresses: list[Address],
        trust: Callable[[], ssl.SSLContext],
        patience: float,
    ) -> None:
        """`patience` is the seconds for a TLS handshake, while another address could be tried."""
        self._origin = origin
        self._addresses = interleaved(addresses)  # the one that last answered is kept first
        self._trust = trust  # called only for TLS, since loading the certificates takes a while
        self._patience = patience

    def head(self, method: str, target: bytes, fields: bytes) -> bytes:
        return b"%s %s HTTP/1.1\r\n%s\r\n" % (method.encode(), target, fields)

    async def connect(self) -> Stream:
        """Raises OSError if no address will do. The caller bounds the time."""
        while True:
            stream = await TcpStream.over(await self._race(port_of(self._origin)))
            has_others = len(self._addresses) > 1
            try:
                async with asyncio.timeout(self._patience if has_others else None):
                    return await self._secure(stream, self._origin)
            except OSError:
                if not has_others:
                    raise
                del self._addresses[0]  # it took the connection, but failed at TLS

    async def _secure(self, stream: Stream, origin: str) -> Stream:
        if not origin.startswith("https:"):
            return stream
        try:
            secured = TlsStream(stream, self._trust(), host_of(origin).strip("[]"))
            await secured.shake_hands()
        except BaseException:
            stream.close()
            raise
        return secured

    async def _race(self, port: int) -> socket.socket:
        if len(self._addresses) == 1:
            return await _connect(self._addresses[0], port)
        untried = deque(self._addresses)
        attempts: dict[_Attempt, Address] = {}
        try:
            while True:
                if untried:
                    if len(attempts) == _MOST_ATTEMPTS:
                        oldest = next(iter(attempts))
                        del attempts[oldest]
                        _abandon(oldest)
                    address = untried.popleft()
                    attempts[asyncio.create_task(_connect(address, port))] = address
                done, _ = await asyncio.wait(
                    attempts,
                    timeout=_HEAD_START if untried else None,
                    return_when=asyncio.FIRST_COMPLETED,
                )
                for attempt in done:
                    address = attempts.pop(attempt)
                    if not attempt.exception():
                        self._addresses.remove(address)
                        self._addresses.insert(0, address)
                        return attempt.result()
                    if not (attempts or untried):
                        return attempt.result()  # which raises the last failure
        finally:
            for attempt in attempts:
                _abandon(attempt)


class ProxyRoute(Route):
    """Plain HTTP is asked of the proxy, and HTTPS goes through a tunnel (RFC 9110, 9.3.6)."""

    def __init__(
        self,
        site: str,
        proxy: str,
        addresses: list[Address],
        trust: Callable[[], ssl.SSLContext],
        patience: float,
    ) -> None:
        super().__init__(proxy_origin(proxy), addresses, trust, patience)
        self._site, login = site, split_login(proxy)[1]
        self._login = f"Proxy-Authorization: {basic_login(login)}\r\n".encode() if login else b""

    def head(self, method: str, target: bytes, fields: bytes) -> bytes:
        if self._site.startswith("https:"):
            return super().head(method, target, fields)
        return super().head(method, self._site.encode() + target, fields + self._login)

    async def connect(self) -> Stream:
        try:
            stream = await super().connect()
        except OSError as error:
            raise OSError(f"the proxy cannot be reached: {error}") from None
        try:
            if self._site.startswith("https:"):
                await self._open_tunnel(stream)
        except BaseException:
            stream.close()
            raise
        return await self._secure(stream, self._site)

    async def _open_tunnel(self, stream: Stream) -> None:
        place = f"{host_of(self._site)}:{port_of(self._site)}".encode()
        stream.write(super().head("CONNECT", place, b"Host: %s\r\n%s" % (place, self._login)))
        reader = http1.HeadReader()
        try:
            while not (head := reader.feed(data := await stream.read())):
                if not data:
                    raise OSError("the proxy hung up")
        except http1.BadResponseError as error:
            raise OSError(f"the proxy opened no tunnel: {error}") from None
        if head.status >= 300:
            raise OSError(f"the proxy answered {head.status}, and opened no tunnel")


def basic_login(login: str) -> str:
    """A URL's `user:password`, as the value of a header (RFC 7617)."""
    pair = unquote_to_bytes(login if ":" in login else f"{login}:")
    return f"Basic {base64.b64encode(pair).decode()}"


async def _connect(address: Address, port: int) -> socket.socket:
    """The socket is made here, since audit hooks do not see those that uvloop makes."""
    family = socket.AF_INET if address.version == 4 else socket.AF_INET6
    connection = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        connection.setblocking(False)
        await asyncio.get_running_loop().sock_connect(connection, (str(address), port))
    except BaseException:
        connection.close()
        raise
    return connection


def _abandon(attempt: _Attempt) -> None:
    if not (attempt.cancel() or attempt.exception()):
        attempt.result().close()


def interleaved(addresses: list[Address]) -> list[Address]:
    """IPv6 and IPv4 in turn, as one of them may be broken as a whole (RFC 8305, section 4)."""
    first = [address for address in addresses if address.version == addresses[0].version]
    second = [address for address in addresses if address.version != addresses[0].version]
    return [address for address in chain(*zip_longest(first, second)) if address]


def proxy_for(origin: str, proxies: dict[str, str]) -> str | None:
    scheme, _, site = origin.partition("://")
    proxy = proxies.get(scheme) or proxies.get("all")
    bypass: Any = request.proxy_bypass_environment  # type: ignore[attr-defined]
    if not proxy or bypass(site, proxies):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def proxy_origin(proxy: str) -> str:
    if url := fetchable(proxy):
        return origin_of(url)
    # The message does not quote it, since it may hold a password.
    raise ConfigError("the proxy variables and [sites] must name an http:// or https:// proxy")


async def addresses_of(origin: str) -> list[Address]:
    host = host_of(origin)
    if literal := literal_address(host):
        return [literal]
    return await _look_up("localhost" if is_localhost(host) else host)


async def allowed_addresses(origin: str, guard: Guard) -> list[Address]:
    """The caller connects to these very addresses, so a second DNS answer cannot differ."""
    host, found = host_of(origin), await addresses_of(origin)
    allowed = [address for address in found if guard.allows(origin, address)]
    if not allowed:
        which = f"{host} is" if literal_address(host) else f"{host} is at {found[0]},"
        raise RefusedAddressError(
            f"{which} a private address that fetch.allow_private does not list"
        )
    return allowed


async def _look_up(host: str) -> list[Address]:
    """In a daemon thread: a name server that never answers holds up no other host, and no exit."""
    loop = asyncio.get_running_loop()
    answer: asyncio.Future[list[Address] | OSError] = loop.create_future()

    def give(result: list[Address] | OSError) -> None:
        if not answer.done():
            answer.set_result(result)

    def ask() -> None:
        result: list[Address] | OSError
        try:
            records = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
            result = list(dict.fromkeys(ip_address(record[4][0]) for record in records))
        except (OSError, ValueError) as error:
            result = OSError(f"cannot find the address of {host}: {error}")
        with suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(give, result)

    threading.Thread(target=ask, daemon=True).start()
    result = await answer
    if isinstance(result, OSError):
        raise result
    return result

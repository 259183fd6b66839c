"""Where httpx gets its sockets: only at addresses that the guard has checked."""

import asyncio
import socket
import sys
import threading
from asyncio.staggered import staggered_race
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from ipaddress import ip_address
from itertools import chain, zip_longest
from typing import Any

import httpcore

from expose.crawl.fetch.addresses import Address, Guard, is_localhost, literal_address
from expose.crawl.fetch.streams import Clearance, FilteredStream
from expose.model.formats.urls import host_of

_HEAD_START = 0.25  # seconds before the next address is tried as well (RFC 8305, section 5)
_MOST_ADDRESSES = 16  # that are tried, since each attempt holds a socket


class RefusedAddressError(Exception):
    pass


class GuardedBackend(httpcore.AsyncNetworkBackend):
    """Connects to one origin, or to its proxy. It looks the name up once, and keeps the answer."""

    def __init__(
        self, origin: str, guard: Guard, clearance: Clearance | None, *, is_proxied: bool
    ) -> None:
        self.is_proxied = is_proxied
        self.stream: FilteredStream | None = None  # the latest
        self._origin = origin
        self._guard = guard
        self._clearance = clearance
        self._addresses: list[Address] = []

    async def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Iterable[Any] | None = None,
    ) -> FilteredStream:
        try:
            self._addresses = self._addresses or interleaved(await self._find(host))
        except OSError as error:
            raise httpcore.ConnectError(error) from None
        self.stream = FilteredStream(await _first_to_answer(self._addresses, port), self._clearance)
        return self.stream

    async def _find(self, host: str) -> list[Address]:
        if not self.is_proxied:
            return await self._allowed_addresses()
        with suppress(OSError):  # behind a proxy, we may be unable to look names up at all
            await self._allowed_addresses()
        # The user chose the proxy, so the guard has no say in where that is.
        return await _addresses_of(host)

    async def _allowed_addresses(self) -> list[Address]:
        """We connect to these very addresses, so a second DNS answer cannot differ."""
        host = host_of(self._origin)
        found = await _addresses_of(host)
        allowed = [address for address in found if self._guard.allows(self._origin, address)]
        if not allowed:
            which = f"{host} is" if literal_address(host) else f"{host} is at {found[0]},"
            raise RefusedAddressError(
                f"{which} a private address that fetch.allow_private does not list"
            )
        return allowed


async def _first_to_answer(addresses: list[Address], port: int) -> httpcore.AsyncNetworkStream:
    opened: list[httpcore.AsyncNetworkStream] = []

    async def connect(address: Address) -> None:
        # uvloop makes its sockets without the event that Python's audit hooks rely on.
        sys.audit("socket.connect", None, (str(address), port))
        opened.append(await httpcore.AnyIOBackend().connect_tcp(str(address), port))

    try:
        attempts = [partial(connect, address) for address in addresses[:_MOST_ADDRESSES]]
        _, _, errors = await staggered_race(attempts, _HEAD_START)
        if not opened:
            raise errors[-1] or AssertionError
        return opened.pop(0)
    finally:
        for unused in opened:
            await unused.aclose()


def interleaved(addresses: list[Address]) -> list[Address]:
    """IPv6 and IPv4 in turn, as one of them may be broken as a whole (RFC 8305, section 4)."""
    first = [address for address in addresses if address.version == addresses[0].version]
    second = [address for address in addresses if address.version != addresses[0].version]
    return [address for address in chain(*zip_longest(first, second)) if address]


async def _addresses_of(host: str) -> list[Address]:
    if literal := literal_address(host):
        return [literal]
    return await _look_up("localhost" if is_localhost(host) else host)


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

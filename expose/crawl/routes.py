"""How to reach an origin: by the environment's proxy, or at addresses that the guard allows."""

import asyncio
import socket
import threading
from contextlib import suppress
from ipaddress import ip_address
from typing import Any
from urllib import request

from expose.crawl.addresses import Address, Guard, is_localhost, literal_address
from expose.model.urls import host_of, port_of


class RefusedAddressError(Exception):
    pass


def proxy_for(origin: str, proxies: dict[str, str]) -> str | None:
    scheme, _, site = origin.partition("://")
    proxy = proxies.get(scheme) or proxies.get("all")
    bypass: Any = request.proxy_bypass_environment  # type: ignore[attr-defined]
    if not proxy or bypass(site, proxies):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


async def allowed_addresses(origin: str, guard: Guard) -> list[Address]:
    """The caller connects to these very addresses, so a second DNS answer cannot differ."""
    host = host_of(origin)
    if literal := literal_address(host):
        found = [literal]
    else:
        found = await _look_up("localhost" if is_localhost(host) else host)
    allowed = [address for address in found if guard.allows(origin, address)]
    if not allowed:
        which = f"{host} is" if literal else f"{host} is at {found[0]},"
        raise RefusedAddressError(
            f"{which} a private address that fetch.allow_private does not list"
        )
    if literal:  # uvloop connects unseen by audit hooks; this shows them where it is going
        socket.getaddrinfo(str(literal), port_of(origin), flags=socket.AI_NUMERICHOST)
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

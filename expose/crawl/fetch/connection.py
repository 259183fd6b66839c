"""The one place where requests are made. It guards addresses, and bounds time and size.

The settings of `[sites]` are looked up anew for each URL, so none can follow a redirect elsewhere.
"""

import asyncio
import ssl
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import cast

import httpx

from expose.config.sites import Site
from expose.crawl.fetch import routes, tls
from expose.crawl.fetch.fetcher import STATUS_ONLY, Excerpt, Fetcher, decoded, too_large, with_body
from expose.crawl.fetch.http1 import SizedBody
from expose.crawl.fetch.transport import Content, StaleConnectionError, Transport
from expose.crawl.response import (
    CUT_SHORT,
    PRIVATE_ADDRESS,
    TLS_FAULT,
    UNREACHABLE,
    Failure,
    Response,
    grouped,
)
from expose.model.formats.urls import origin_of, target_of

_ROUTE_LIFE = 300  # seconds before a name is looked up again
_LONGEST_IGNORED_BODY = 65_536  # past this it is cheaper to reconnect than to read on
_ERROR_PAGE = 131_072  # bytes that are kept of one, since it may be a bot check


class Connection:
    """Requests to one origin, one at a time. Each awaits `clearance` once it has connected."""

    def __init__(
        self, fetcher: Fetcher, origin: str, clearance: Callable[[], Awaitable[None]] | None = None
    ) -> None:
        self.origin = origin
        self._clearance = clearance
        self._fetcher = fetcher
        self._headers = {"Host": origin.partition("://")[2], **fetcher.headers}
        self._root: httpx.URL | None = None
        self._transport: Transport | None = None
        self._route_settings: tuple[object, ...] = ()  # those that the transport was opened with
        self._route_expires = 0.0

    async def request(
        self,
        url: str,
        headers: dict[str, str],
        post: bytes | None = None,
        *,
        excerpt: Excerpt | None = None,
        archive: bool = True,
        anonymous: bool = False,
        decides: bool = False,
    ) -> Response:
        """Never follows a redirect, and never raises for what the network or a server does.

        An `anonymous` request goes without the headers that `[sites]` has for its URL.
        """
        assert origin_of(url) == self.origin
        timeout = self._fetcher.limits.timeout
        try:
            async with asyncio.timeout(timeout):
                response, content = await self._send(url, headers, post, anonymous=anonymous)
                response, limit = await self._receive(response, content, excerpt)
        except asyncio.CancelledError:
            await self.close()
            raise
        except TimeoutError:
            message = f"no whole answer within {timeout:g} s (fetch.timeout)"
            failure = Failure("timeout", message, transient=True)
        except routes.RefusedAddressError as error:
            failure = Failure(PRIVATE_ADDRESS, str(error))
        except httpx.TransportError as error:
            stale = isinstance(error, StaleConnectionError)
            failure = Failure("broken-response", str(error), transient=True, stale=stale)
        except OSError as error:
            failure = _unreachable(error, self.origin)
        except (httpx.InvalidURL, UnicodeError) as error:
            failure = Failure("bad-url", str(error))
        else:
            response = response._replace(decides=True) if decides else response
            if (
                archive
                and self._fetcher.archive
                and response.status
                and len(response.body) <= limit
            ):
                await asyncio.to_thread(self._fetcher.archive, response)
            return _with_wanted_body(response, limit, excerpt)
        await self.close()
        return Response(url, failure=failure)

    async def _receive(
        self, response: Response, content: Content, excerpt: Excerpt | None
    ) -> tuple[Response, int]:
        """The response with its body as it was sent, and the size past which that was not read."""
        is_wanted, limit = _is_wanted(response, excerpt), self._fetcher.limits.max_size
        if not is_wanted:
            limit = _LONGEST_IGNORED_BODY if response.is_success else _ERROR_PAGE
        elif excerpt:
            limit = excerpt.size + 65_536  # compression can make a body a little longer
        elif isinstance(content.body, SizedBody) and content.body.length > limit:
            await self.close()
            return too_large(response.url, limit), limit
        # A redirect or an error has said all that matters in its head. Its body is read only to
        # keep the connection and to recognise a bot check, so it gets a short time to arrive.
        is_settled = not response.is_success or excerpt == STATUS_ONLY
        pieces, size = [], 0
        try:
            async with asyncio.timeout(self._fetcher.limits.timeout / 4 if is_settled else None):
                while size <= limit and (piece := await content.read()):
                    pieces.append(piece)
                    size += len(piece)
        except (httpx.ReadError, TimeoutError):
            if not (is_settled or (pieces and excerpt and excerpt.even_if_cut)):
                raise
            await self.close()
            response = response._replace(body=b"".join(pieces))
            if response.status >= 300:
                return response, limit
            return response._replace(doubt=CUT_SHORT), -1
        if size > limit:
            await self.close()
        doubt = content.doubt if is_wanted else None
        return response._replace(body=b"".join(pieces), doubt=doubt), limit

    async def _send(
        self, url: str, headers: dict[str, str], post: bytes | None, *, anonymous: bool
    ) -> tuple[Response, Content]:
        site = self._fetcher.site_for(url)
        transport, own = (
            await self._transport_for(site),
            {} if anonymous else site.request_headers(),
        )
        headers = _with_own(self._headers | headers, own) if own else self._headers | headers
        if post is not None:
            headers["Content-Length"] = str(len(post))
        self._root = self._root or httpx.URL(self.origin)
        request = httpx.Request(
            "GET" if post is None else "POST",
            self._root,
            headers=[(k.encode(), v.encode("latin-1", "replace")) for k, v in headers.items()],
            stream=httpx.ByteStream(post or b""),  # cheaper than `content`
            # It goes out just as it was checked against scope and robots.txt.
            extensions={"target": target_of(url).encode()},
        )
        reply = await transport.handle_async_request(request)
        fields = grouped(reply.headers.raw)
        for name, secret in own.items():  # an echo of it would be archived
            if fields.get(name.lower()) == [secret]:
                del fields[name.lower()]
        if "Cookie" in own and "set-cookie" in fields:
            # A server that renews the site's own cookie would have it stored and archived.
            names = _cookie_names(own["Cookie"])
            fields["set-cookie"] = [c for c in fields["set-cookie"] if _name_of(c) not in names]
        return Response(url, reply.status_code, fields), cast(Content, reply.stream)

    async def _transport_for(self, site: Site) -> Transport:
        settings = site.proxy, site.ca_file, site.legacy_tls
        is_current = settings == self._route_settings and time.monotonic() < self._route_expires
        if not (self._transport and is_current):
            await self.close()
            self._transport = Transport(await self._route(site), self._clearance)
            self._route_settings, self._route_expires = settings, time.monotonic() + _ROUTE_LIFE
        return self._transport

    async def _route(self, site: Site) -> routes.Route:
        fetcher, origin = self._fetcher, self.origin
        trust = partial(fetcher.trust, site.ca_file, legacy=site.legacy_tls)
        patience = fetcher.limits.timeout / 4
        proxy = (
            routes.proxy_for(origin, fetcher.proxies) if site.proxy is None else site.proxy_url()
        )
        if not proxy:
            addresses = await routes.allowed_addresses(origin, fetcher.guard)
            return routes.Route(origin, addresses, trust, patience)
        with suppress(OSError):  # behind a proxy, we may be unable to look names up at all
            await routes.allowed_addresses(origin, fetcher.guard)
        # The user chose the proxy, so the guard has no say in where that is.
        addresses = await routes.addresses_of(routes.proxy_origin(proxy))
        return routes.ProxyRoute(origin, proxy, addresses, trust, patience)

    async def close(self) -> None:
        transport, self._transport = self._transport, None
        if transport:
            await transport.aclose()


def _unreachable(error: OSError, origin: str) -> Failure:
    if isinstance(error, ssl.SSLError) and (cause := tls.explain(error, origin)):
        return Failure(UNREACHABLE, f"{TLS_FAULT}: {cause}")
    return Failure(UNREACHABLE, f"cannot connect: {error}", transient=True)


def _with_own(usual: dict[str, str], own: dict[str, str]) -> dict[str, str]:
    """A site's own headers win. Its cookies are joined by the others that redirects have set."""
    headers = {name.title(): value for name, value in usual.items()}
    cookies = headers.get("Cookie")
    headers |= {name: value.encode().decode("latin-1") for name, value in own.items()}
    if cookies and "Cookie" in own:
        names = _cookie_names(own["Cookie"])
        others = [cookie for cookie in cookies.split("; ") if _name_of(cookie) not in names]
        headers["Cookie"] = "; ".join([headers["Cookie"], *others])
    return headers


def _cookie_names(header: str) -> set[str]:
    return set(map(_name_of, header.split(";")))


def _name_of(cookie: str) -> str:
    return cookie.partition("=")[0].strip()


def _is_wanted(response: Response, excerpt: Excerpt | None) -> bool:
    return response.is_success and bool(excerpt.size if excerpt else not response.is_media)


def _with_wanted_body(raw: Response, limit: int, excerpt: Excerpt | None) -> Response:
    if not raw.is_success or excerpt == STATUS_ONLY:
        return raw._replace(body=decoded(raw, raw.body, _ERROR_PAGE, even_if_cut=True).body)
    if excerpt:
        return decoded(raw, raw.body, excerpt.size, even_if_cut=excerpt.even_if_cut)
    return raw._replace(body=b"") if raw.is_media else with_body(raw, raw.body, limit)

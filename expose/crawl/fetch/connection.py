"""The one place where requests are made. It guards addresses, and bounds time and size.

The settings of `[sites]` are looked up anew for each URL, so none can follow a redirect elsewhere.
"""

import asyncio
import ssl
import time

import httpx

from expose.config.sites import Site
from expose.crawl.fetch import tls
from expose.crawl.fetch.client import guarded_client
from expose.crawl.fetch.fetcher import STATUS_ONLY, Excerpt, Fetcher, decoded, too_large, with_body
from expose.crawl.fetch.network import GuardedBackend, RefusedAddressError
from expose.crawl.fetch.streams import Clearance, FilteredStream
from expose.crawl.response import (
    CUT_SHORT,
    PRIVATE_ADDRESS,
    TLS_FAULT,
    UNREACHABLE,
    Failure,
    Response,
)
from expose.model.formats.urls import origin_of

_CLIENT_LIFE = 300  # seconds before a name is looked up again
_LONGEST_IGNORED_BODY = 65_536  # past this it is cheaper to reconnect than to read on
_ERROR_PAGE = 131_072  # bytes that are kept of one, since it may be a bot check


class Connection:
    """Requests to one origin, one at a time. Each awaits `clearance` once it has connected."""

    def __init__(self, fetcher: Fetcher, origin: str, clearance: Clearance | None = None) -> None:
        self.origin = origin
        self._clearance = clearance
        self._fetcher = fetcher
        self._headers = {"Host": origin.partition("://")[2], **fetcher.headers}
        self._client: httpx.AsyncClient | None = None
        self._backend: GuardedBackend
        self._client_settings: tuple[object, ...] = ()  # those of `[sites]` that it was made with
        self._client_expires = 0.0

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
        timeout, reply = self._fetcher.limits.timeout, None
        site = self._fetcher.site_for(url)
        own = {} if anonymous else site.request_headers()
        try:
            async with asyncio.timeout(timeout):
                reply = await self._send(url, site, _with_own(self._headers | headers, own), post)
                fields = _without_secrets(reply.extensions["headers"], own)
                response = Response(url, reply.status_code, fields, decides=decides)
                response, limit = await self._receive(response, reply, excerpt)
        except asyncio.CancelledError:
            await self.close()
            raise
        except TimeoutError:
            message = f"no whole answer within {timeout:g} s (fetch.timeout)"
            failure = Failure("timeout", message, transient=True)
        except RefusedAddressError as error:
            failure = Failure(PRIVATE_ADDRESS, str(error))
        except (httpx.ConnectError, httpx.ProxyError) as error:
            failure = self._unreachable(error)
        except (httpx.TransportError, OSError) as error:
            # A server may close a kept connection just as it is used again (RFC 9112, 9.3.1).
            stale = reply is None and self._stream.requests > 1
            message = str(error) or "the connection broke"
            failure = Failure("broken-response", message, transient=True, stale=stale)
        except (httpx.InvalidURL, UnicodeError) as error:
            failure = Failure("bad-url", str(error))
        else:
            is_whole = response.status and len(response.body) <= limit
            if archive and self._fetcher.archive and is_whole:
                await asyncio.to_thread(self._fetcher.archive, response)
            return _with_wanted_body(response, limit, excerpt)
        await self.close()
        return Response(url, failure=failure)

    async def _send(
        self, url: str, site: Site, headers: dict[str, str], post: bytes | None
    ) -> httpx.Response:
        fields = [(k.encode(), v.encode("latin-1", "replace")) for k, v in headers.items()]
        method = "GET" if post is None else "POST"
        request = httpx.Request(method, url, headers=fields, content=post)
        reply = await (await self._client_for(site)).send(request, stream=True)
        if self._stream.awaits_head:  # httpx has taken what followed the last answer for this one
            raise httpx.RemoteProtocolError("an answer came before the request")
        return reply

    async def _receive(
        self, response: Response, reply: httpx.Response, excerpt: Excerpt | None
    ) -> tuple[Response, int]:
        """The response with its body as it was sent, and the size past which that was not read."""
        is_wanted, limit = _is_wanted(response, excerpt), self._fetcher.limits.max_size
        is_chunked = "transfer-encoding" in response.headers
        length = "" if is_chunked else response.header("content-length")
        if not is_wanted:
            limit = _LONGEST_IGNORED_BODY if response.is_success else _ERROR_PAGE
        elif excerpt:
            limit = excerpt.size + 65_536  # compression can make a body a little longer
        elif length and int(length.partition(",")[0]) > limit:
            await self.close()
            return too_large(response.url, limit), limit
        # A redirect or an error has said all that matters in its head. Its body is read only to
        # keep the connection and to recognise a bot check, so it gets a short time to arrive.
        is_settled = not response.is_success or excerpt == STATUS_ONLY
        body = bytearray()
        try:
            async with asyncio.timeout(self._fetcher.limits.timeout / 4 if is_settled else None):
                await _read_into(body, reply, limit)
        except (httpx.TransportError, OSError):  # a TimeoutError is an OSError
            if not (is_settled or (body and excerpt and excerpt.even_if_cut)):
                raise
            await self.close()
            if response.status >= 300:
                return response._replace(body=bytes(body)), limit
            return response._replace(body=bytes(body), doubt=CUT_SHORT), -1
        surplus = self._stream.surplus(len(body)) if length else b""
        doubt = None  # RFC 9112, sections 8 and 9.8
        if self._stream.was_cut:
            doubt = "it has no length, and TLS ended without close_notify"
        elif surplus.strip():
            doubt = "more came than its Content-Length says"
        if surplus or len(body) > limit:
            await self.close()
        return response._replace(body=bytes(body), doubt=doubt if is_wanted else None), limit

    async def _client_for(self, site: Site) -> httpx.AsyncClient:
        settings = site.proxy, site.ca_file, site.legacy_tls
        is_current = settings == self._client_settings and time.monotonic() < self._client_expires
        if not (self._client and is_current):
            await self.close()
            trust = self._fetcher.trust(site.ca_file, legacy=site.legacy_tls)
            self._client, self._backend = guarded_client(
                self.origin, site.proxy_url(), trust, self._fetcher.guard, self._clearance
            )
            self._client_settings, self._client_expires = settings, time.monotonic() + _CLIENT_LIFE
        return self._client

    @property
    def _stream(self) -> FilteredStream:
        assert self._backend.stream
        return self._backend.stream

    def _unreachable(self, error: httpx.TransportError) -> Failure:
        cause = error.__cause__.args[0] if error.__cause__ else error  # httpcore wraps it
        if isinstance(cause, ssl.SSLError) and (fault := tls.explain(cause, self.origin)):
            return Failure(UNREACHABLE, f"{TLS_FAULT}: {fault}")
        reason = str(getattr(cause, "__cause__", None) or cause) or "the server hung up"
        if isinstance(error, httpx.ProxyError):
            reason = f"the proxy answered {reason.strip()}, and opened no tunnel"
        elif self._backend.is_proxied and not self._backend.stream:
            reason = f"the proxy cannot be reached: {reason}"
        return Failure(UNREACHABLE, f"cannot connect: {reason}", transient=True)

    async def close(self) -> None:
        client, self._client = self._client, None
        if client:
            await client.aclose()
            if self._backend.stream:  # httpx forgets one whose TLS handshake was cancelled
                await self._backend.stream.aclose()


async def _read_into(body: bytearray, reply: httpx.Response, limit: int) -> None:
    """As it was sent, since httpx would inflate a compressed body with no limit."""
    async for piece in reply.aiter_raw():
        body += piece
        if len(body) > limit:
            return


def _without_secrets(fields: dict[str, list[str]], own: dict[str, str]) -> dict[str, list[str]]:
    """A server may echo a site's own headers, or renew its cookies. Those must not be stored."""
    for name, secret in own.items():
        if fields.get(name.lower()) == [secret]:
            del fields[name.lower()]
    if "Cookie" in own and "set-cookie" in fields:
        names = _cookie_names(own["Cookie"])
        fields["set-cookie"] = [c for c in fields["set-cookie"] if _name_of(c) not in names]
    return fields


def _with_own(usual: dict[str, str], own: dict[str, str]) -> dict[str, str]:
    """A site's own headers win. Its cookies are joined by the others that redirects have set."""
    if not own:
        return usual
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

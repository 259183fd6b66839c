"""The one place where requests are made. It guards addresses, and bounds time and size.

Each origin has a pool of its own, of one connection: a pool that all hosts share is many times
slower, and a cancelled request can then cost only its own pool, which is dropped.
"""

import asyncio
import ssl
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import cached_property
from urllib.request import getproxies

import httpx

from expose.config.settings import Settings
from expose.crawl.addresses import Guard
from expose.crawl.decompress import ACCEPTED, UndecodableError, decompress
from expose.crawl.response import Failure, Response, grouped
from expose.crawl.robots import TOKEN
from expose.crawl.routes import RefusedAddressError, allowed_addresses, proxy_for
from expose.model.errors import ConfigError
from expose.model.urls import host_of, origin_of, port_of
from expose.model.version import __version__

PRIVATE_ADDRESS = "private-address"
UNREACHABLE = "unreachable"

_ONE_CONNECTION = httpx.Limits(max_connections=1, keepalive_expiry=15)
_ROUTE_LIFE = 300  # seconds before a name is looked up again
_LONGEST_IGNORED_BODY = 65_536  # past this it is cheaper to reconnect than to read on
_MEDIA = ("image/", "audio/", "video/", "font/", "application/pdf", "application/zip")


class Fetcher:
    """What all connections share."""

    def __init__(
        self, settings: Settings, guard: Guard, archive: Callable[[Response], None] | None = None
    ) -> None:
        self.guard = guard
        self.limits = settings.fetch
        self.archive = archive  # is given each whole response, as it came
        self.proxies = getproxies()
        contact = settings.politeness.contact
        self.headers = {
            "User-Agent": f"{TOKEN}/{__version__}" + (f" (+{contact})" if contact else ""),
            "Accept-Encoding": ACCEPTED,
            **({"From": contact} if contact else {}),
        }

    @cached_property
    def trusted(self) -> ssl.SSLContext:
        try:
            return httpx.create_ssl_context()
        except OSError as error:
            raise ConfigError(f"SSL_CERT_FILE or SSL_CERT_DIR cannot be used: {error}") from None

    @cached_property
    def unused(self) -> ssl.SSLContext:
        """For plain HTTP, which should not pay for loading the certificates."""
        return ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


class Connection:
    """Requests to one origin, one at a time. Each awaits `clearance` once it has connected."""

    def __init__(
        self, fetcher: Fetcher, origin: str, clearance: Callable[[], Awaitable[None]] | None = None
    ) -> None:
        self.origin = origin
        self._clearance = clearance
        self._fetcher = fetcher
        self._headers = {"Host": origin.partition("://")[2], **fetcher.headers}
        self._proxy = proxy_for(origin, fetcher.proxies)
        self._transport: httpx.AsyncHTTPTransport | None = None
        self._routes: list[httpx.URL] = []
        self._routes_expire = 0.0

    async def request(
        self, url: str, headers: dict[str, str], post: bytes | None = None
    ) -> Response:
        """Never follows a redirect, and never raises for what the network or a server does."""
        assert origin_of(url) == self.origin
        timeout = self._fetcher.limits.timeout
        try:
            async with asyncio.timeout(timeout):
                return await self._exchange(url, headers, post)
        except asyncio.CancelledError:
            await self.close()
            raise
        except TimeoutError:
            message = f"no whole answer within {timeout:g} s (fetch.timeout)"
            failure = Failure("timeout", message, transient=True)
        except RefusedAddressError as error:
            failure = Failure(PRIVATE_ADDRESS, str(error))
        except (httpx.ConnectError, httpx.ProxyError, OSError) as error:
            is_tls = "CERTIFICATE" in str(error)
            failure = Failure(UNREACHABLE, f"cannot connect: {_cause(error)}", transient=not is_tls)
        except httpx.HTTPError as error:
            failure = Failure("broken-response", _cause(error), transient=True)
        except (httpx.InvalidURL, UnicodeError) as error:
            failure = Failure("bad-url", str(error))
        await self.close()
        return Response(url, failure=failure)

    async def _exchange(self, url: str, headers: dict[str, str], post: bytes | None) -> Response:
        reply = await self._send(url, headers, post)
        try:
            fields = grouped(
                (k.decode("latin-1"), v.decode("latin-1")) for k, v in reply.headers.raw
            )
            response = Response(url, reply.status_code, fields)
            is_media = response.header("content-type").lower().startswith(_MEDIA)
            is_wanted = response.is_success and not is_media
            limit = self._fetcher.limits.max_size if is_wanted else _LONGEST_IGNORED_BODY
            declared = response.header("content-length")  # h11 has checked that it is a number
            if is_wanted and int(declared or 0) > limit:
                return _too_large(url, limit)
            chunks, size = [], 0
            async for chunk in reply.aiter_raw():
                chunks.append(chunk)
                size += len(chunk)
                if size > limit:
                    break
        finally:
            await reply.aclose()
        raw = b"".join(chunks)
        if self._fetcher.archive and size <= limit:
            self._fetcher.archive(response._replace(body=raw))
        return with_body(response, raw, limit) if is_wanted else response

    async def _send(self, url: str, headers: dict[str, str], post: bytes | None) -> httpx.Response:
        if self._transport is None or time.monotonic() > self._routes_expire:
            await self.close()
            self._transport = await self._open()
        if post is not None:
            headers = {**headers, "Content-Length": str(len(post))}
        fields = [
            (k.encode(), v.encode("latin-1", "replace"))
            for k, v in (self._headers | headers).items()
        ]
        # As "target", the URL goes out just as it was checked against scope and robots.txt.
        target = url[len(self.origin) :]
        direct = {"target": target.encode(), "sni_hostname": host_of(url).strip("[]")}
        while True:
            request = httpx.Request(
                "GET" if post is None else "POST",
                url if self._proxy else self._routes[0],
                headers=fields,
                stream=httpx.ByteStream(post or b""),  # cheaper than `content`
                extensions={} if self._proxy else direct,
            )
            request.extensions["trace"] = self._trace
            if len(self._routes) > 1:  # leave time to try the next address
                request.extensions["timeout"] = {"connect": self._fetcher.limits.timeout / 4}
            try:
                return await self._transport.handle_async_request(request)
            except (httpx.ConnectError, httpx.ConnectTimeout):
                del self._routes[:1]
                if not self._routes:
                    raise

    async def _trace(self, event: str, _: object) -> None:
        if event == "http11.send_request_headers.started" and self._clearance:
            await self._clearance()

    async def _open(self) -> httpx.AsyncHTTPTransport:
        fetcher, scheme = self._fetcher, self.origin.partition(":")[0]
        if self._proxy:
            with suppress(OSError):  # behind a proxy, we may be unable to look names up at all
                await allowed_addresses(self.origin, fetcher.guard)
        else:
            self._routes = [
                httpx.URL(scheme=scheme, host=str(address), port=port_of(self.origin))
                for address in await allowed_addresses(self.origin, fetcher.guard)
            ]
        self._routes_expire = time.monotonic() + _ROUTE_LIFE
        context = fetcher.trusted if scheme == "https" else fetcher.unused
        try:
            return httpx.AsyncHTTPTransport(context, limits=_ONE_CONNECTION, proxy=self._proxy)
        except (ValueError, ImportError, httpx.InvalidURL):
            raise ConfigError(
                "the proxy variables must name an http:// or https:// proxy"
            ) from None

    async def close(self) -> None:
        transport, self._transport = self._transport, None
        if transport:
            await transport.aclose()


def with_body(response: Response, raw: bytes, limit: int) -> Response:
    """The response with its body decoded, or a failure."""
    try:
        body = decompress(raw, ",".join(response.headers.get("content-encoding", ())), limit)
    except UndecodableError as error:
        return Response(response.url, failure=Failure("bad-encoding", str(error)))
    return _too_large(response.url, limit) if len(body) > limit else response._replace(body=body)


def _too_large(url: str, limit: int) -> Response:
    message = f"over the limit of {limit:,} bytes (fetch.max_size)"
    return Response(url, failure=Failure("too-large", message))


def _cause(error: BaseException) -> str:
    """The innermost message: httpx's own is often empty, or says only that all attempts failed."""
    message = str(error) or type(error).__name__
    inner = error.__cause__ or error.__context__
    return (
        _cause(inner)
        if isinstance(inner, Exception) and (str(inner) or not str(error))
        else message
    )

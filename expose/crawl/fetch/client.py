"""The httpx client for one origin, with the guard beneath it."""

import logging
import ssl
from http.cookiejar import CookieJar
from typing import Any

import httpcore
import httpx

from expose.crawl.fetch.addresses import Guard
from expose.crawl.fetch.network import GuardedBackend
from expose.crawl.fetch.streams import Clearance
from expose.crawl.response import grouped
from expose.model.errors import ConfigError

_KEEP_ALIVE = 15  # seconds
# It does not quote the proxy, since that may hold a password.
_BAD_PROXY = "the proxy variables must name an http:// or https:// proxy"

# These log every URL and every header that comes back, and both can be secrets.
for _logger in map(logging.getLogger, ("httpx", "httpcore")):
    _logger.setLevel(_logger.level or logging.WARNING)


class _EmptyJar(CookieJar):
    """Cookies belong to one chain of redirects, so the client's own jar takes none."""

    def extract_cookies(self, response: object, request: object) -> None:
        pass


def guarded_client(
    origin: str, proxy: str | None, trust: ssl.SSLContext, guard: Guard, clearance: Clearance | None
) -> tuple[httpx.AsyncClient, GuardedBackend]:
    """With a `proxy` of None, httpx follows the proxy variables. With "", it uses none."""
    try:
        proxy_trust = trust if proxy and proxy.startswith("https:") else None
        client = httpx.AsyncClient(
            verify=trust,
            proxy=httpx.Proxy(proxy, ssl_context=proxy_trust) if proxy else None,
            trust_env=proxy is None,
            timeout=None,  # the caller has one deadline for the whole request
            limits=httpx.Limits(keepalive_expiry=_KEEP_ALIVE),
            cookies=_EmptyJar(),
            event_hooks={"response": [_keep_headers]},
        )
    except (ImportError, ValueError, httpx.InvalidURL):
        raise ConfigError(_BAD_PROXY) from None
    # httpx does not pass httpcore's `network_backend` option on, so it is set on the pool. If
    # either library moves these names, this raises, and no request goes out unguarded.
    transport: Any = client._transport_for_url(httpx.URL(origin))
    pool = transport._pool
    if isinstance(pool, httpcore.AsyncSOCKSProxy):
        raise ConfigError(_BAD_PROXY)
    if not isinstance(pool._network_backend, httpcore.AsyncNetworkBackend):
        raise TypeError("this version of httpcore has no place for the address guard")
    is_proxied = isinstance(pool, httpcore.AsyncHTTPProxy)
    pool._network_backend = GuardedBackend(origin, guard, clearance, is_proxied=is_proxied)
    return client, pool._network_backend


async def _keep_headers(reply: httpx.Response) -> None:
    """Redirects go through the frontier. httpx would fail on a Location that browsers follow."""
    reply.extensions["headers"] = grouped(reply.headers.raw)
    reply.headers.pop("location", None)

"""Serve HTTP from a thread of its own, so that the site and the crawl never wait for each other."""

import socket
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from ipaddress import ip_address

import uvicorn
from starlette.types import ASGIApp

from expose.config.settings import Settings
from expose.crawl.stats import CrawlStats
from expose.model.errors import ConfigError, ExposeError

_GRACE_SECONDS = 1


@contextmanager
def serving(settings: Settings, stats: CrawlStats | None = None) -> Iterator[str]:
    """The whole site, at the base URL that this yields. Queries under way are stopped on exit."""
    from expose.web.app import create_app
    from expose.web.site import Site

    server = settings.server
    if not (server.token or server.public or is_loopback(server.listen)):
        raise ConfigError(
            f"other machines could reach {server.listen}: set server.token (EXPOSE_SERVER_TOKEN), "
            "or server.public = true to let anyone read the repository"
        )
    site = Site(settings, stats)
    with running(create_app(site), server.listen) as url, closing(site):
        site.warm_up()
        yield url


@contextmanager
def running(app: ASGIApp, listen: str) -> Iterator[str]:
    """Any application, at the base URL that this yields. It has no `/` at its end."""
    config = uvicorn.Config(
        app,
        loop="asyncio",
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    config.load()
    server = uvicorn.Server(config)
    with _bound(listen) as listener:
        host, port = listener.getsockname()[:2]
        thread = threading.Thread(target=server.run, args=([listener],), name="http", daemon=True)
        thread.start()
        try:
            yield f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        finally:
            server.should_exit = True
            thread.join(2 * _GRACE_SECONDS)


def is_loopback(listen: str) -> bool:
    """Whether only this machine can reach an address. No name is looked up."""
    host, _ = _split(listen)
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _split(listen: str) -> tuple[str, int]:
    host, _, port = listen.rpartition(":")
    return host.strip("[]").lower(), int(port)


def _bound(listen: str) -> socket.socket:
    host, port = _split(listen)
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise ExposeError(
            f"cannot listen on {listen}: {reason}; give another address with --listen"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it
    return listener

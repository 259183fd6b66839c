"""What all connections share, and the decoding of bodies. None of this needs httpx."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from expose.config.settings import Settings
from expose.crawl.fetch import tls
from expose.crawl.fetch.addresses import Guard
from expose.crawl.politeness.robots import TOKEN
from expose.crawl.response import CUT_SHORT, Failure, Response
from expose.model.formats.compression import ACCEPTED, UndecodableError, codings_of, decompress
from expose.model.runtime.version import __version__


class Excerpt(NamedTuple):
    """Asks for the start of a body, of any size and type, in place of all of it or nothing."""

    size: int  # it is read until it is past this many bytes
    even_if_cut: bool = False  # if so, a body that breaks off is given with a doubt


STATUS_ONLY = Excerpt(0)  # The body is not wanted, so no fault in it makes the request fail.


class Fetcher:
    """What all connections share."""

    def __init__(
        self, settings: Settings, guard: Guard, archive: Callable[[Response], None] | None = None
    ) -> None:
        self.guard = guard
        self.limits = settings.fetch
        self.archive = archive  # is given each whole response, as it came
        self.site_for = settings.site_for
        self.trust = cache(tls.context_for)
        contact = settings.politeness.contact
        self.headers = {
            "User-Agent": f"{TOKEN}/{__version__}" + (f" (+{contact})" if contact else ""),
            "Accept-Encoding": ACCEPTED,
            **({"From": contact} if contact else {}),
        }


def check_sites(settings: Settings) -> None:
    """Raises now the ConfigError that a site's first request would raise."""
    for site in settings.sites.values():
        site.request_headers()
        site.proxy_url()
        if site.ca_file:
            tls.context_for(site.ca_file, legacy=site.legacy_tls)


def with_body(response: Response, raw: bytes, limit: int) -> Response:
    """The response with its body decoded, or a failure."""
    if len(raw) <= limit and len((whole := decoded(response, raw, limit)).body) <= limit:
        return whole
    return too_large(response.url, limit)


def decoded(response: Response, raw: bytes, limit: int, *, even_if_cut: bool = False) -> Response:
    encoding = ",".join(response.headers.get("content-encoding", ()))
    try:
        body = decompress(raw, encoding, limit)
    except UndecodableError as error:
        if even_if_cut and error.start:
            return response._replace(body=error.start, doubt=CUT_SHORT)
        return Response(response.url, failure=Failure("bad-encoding", str(error)))
    if raw and codings_of(encoding):  # compressed data marks its own end
        return response._replace(body=body, doubt=None)
    return response._replace(body=body)


def too_large(url: str, limit: int) -> Response:
    message = f"over the limit of {limit:,} bytes (fetch.max_size)"
    return Response(url, failure=Failure("too-large", message))

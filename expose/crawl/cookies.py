"""The cookies of one chain of redirects. Python's jar decides which are kept, and which are sent.

They are stored with a URL, in the syntax of RFC 2109: `a=1; b=2; $Path=/shop; $Domain=.a.example`.
There is no jar for a whole site, since a page's prices or language would then depend on which pages
were visited before it.
"""

import re
from collections.abc import Iterable
from http.client import HTTPMessage, HTTPResponse
from http.cookiejar import Cookie, CookieJar
from io import BytesIO
from typing import cast
from urllib.request import Request
from urllib.response import addinfourl

_LONGEST = 4_000  # characters, of all of them


def updated(kept: str | None, url: str, set_cookies: Iterable[str]) -> str | None:
    """The cookies to keep, after an answer from this URL with these Set-Cookie headers."""
    text = "; ".join(map(_written, _jar(kept, url, set_cookies)))
    return text if 0 < len(text) < _LONGEST else None


def header_for(url: str, kept: str) -> str | None:
    """The Cookie header of a request for this URL."""
    request = Request(url)
    _jar(kept, url).add_cookie_header(request)
    return request.get_header("Cookie")


def _jar(kept: str | None, url: str, set_cookies: Iterable[str] = ()) -> CookieJar:
    # Of two Path attributes, the jar takes the first.
    old = [f"{each.replace('; $', '; ')}; Path=/" for each in re.split(r"; (?!\$)", kept or "")]
    jar = CookieJar()
    # One at a time, since of the headers of one answer the jar would apply deletions first.
    for line in (*old, *set_cookies):
        headers = HTTPMessage()
        headers["Set-Cookie"] = line
        jar.extract_cookies(cast(HTTPResponse, addinfourl(BytesIO(), headers, url)), Request(url))
    return jar


def _written(cookie: Cookie) -> str:
    path = f"; $Path={cookie.path}" if cookie.path != "/" else ""
    domain = f"; $Domain={cookie.domain}" if cookie.domain_specified else ""
    return f"{cookie.name}={cookie.value or ''}{path}{domain}"

"""URLs as they are fetched and compared: WHATWG rules, http(s) only, no fragment."""

import os
import re
from collections.abc import Iterable
from pathlib import Path, PurePath
from string import punctuation
from urllib.parse import quote

import ada_url

from expose.model.limits import URL_LENGTH

_PARTS = re.compile(r"(https?://(\[[^\]]*\]|[^/:]*)(?::(\d+))?)(.*)", re.DOTALL)
_CREDENTIALS = re.compile(r"(?<=://)[^/]*@")
_LONGEST_HOST = 253  # RFC 1035


def resolve(reference: str, base: str | None = None) -> str | None:
    """The absolute URL by the WHATWG rules, of any scheme, or None if it is not a URL."""
    try:
        if base is None:
            return ada_url.normalize_url(reference)
        return ada_url.join_url(base, reference)
    except ValueError:
        return None


def fetchable(reference: str, base: str | None = None) -> str | None:
    """The URL to request for a link or a key, or None if there is none.

    A user name and password are dropped: Exposé never logs in, and must not store them.
    """
    url = resolve(reference, base)
    if url is None or not url.startswith(("http://", "https://")):
        return None
    url = url.partition("#")[0]
    if "@" in url and (credentials := _CREDENTIALS.match(url, url.index("//") + 2)):
        url = url[: credentials.start()] + url[credentials.end() :]
    if len(url) > _LONGEST_HOST and (
        len(url) > URL_LENGTH.most or len(host_of(url)) > _LONGEST_HOST
    ):
        return None
    return url


def file_url(path: PurePath) -> str:
    """One spelling for a file, from whichever folder it is named."""
    return Path(os.path.abspath(path)).as_uri()  # noqa: PTH100 (`resolve` would follow links)


def origin_of(url: str) -> str:
    """Scheme, host and port of a fetchable URL; empty for any other."""
    parts = _PARTS.match(url)
    return parts[1] if parts else ""


def host_of(url: str) -> str:
    """The host name of a fetchable URL, which politeness goes by; empty for any other."""
    parts = _PARTS.match(url)
    return parts[2].removesuffix(".") if parts else ""


def port_of(url: str) -> int:
    parts = _PARTS.match(url)
    if parts and parts[3]:
        return int(parts[3])
    return 443 if url.startswith("https:") else 80


def target_of(url: str) -> str:
    """Path and query of a fetchable URL."""
    return url[len(origin_of(url)) :]


def www_twin(url: str) -> str | None:
    """The same URL with `www.` put before its host's name, or taken off. An address has none."""
    host = host_of(url)
    if "." not in host or host[-1].isdigit():
        return None
    scheme, _, rest = url.partition("://")
    return f"{scheme}://{rest[4:] if host.startswith('www.') else f'www.{rest}'}"


def as_prefix(text: str) -> str:
    """A URL prefix for `startswith`. Normalising ends a bare host with `/`, its boundary."""
    return fetchable(text) or text


def pattern_for(entries: Iterable[str]) -> re.Pattern[str]:
    """What `match`es the URLs that any of these prefixes or globs covers.

    In a glob, `*` is any run of characters; before the path it stays inside the scheme or the host.
    """
    return re.compile("|".join(map(_expression, entries)) or "(?!)")


def _expression(entry: str) -> str:
    if "*" not in entry:
        return re.escape(as_prefix(entry))
    site, rest = "", entry
    if "://" in entry:
        scheme, _, after = entry.partition("://")
        host, _, rest = after.partition("/")
        site = "[^/]*".join(map(re.escape, f"{scheme}://{host}/".lower().split("*")))
    first, *others = (re.escape(quote(part, safe=punctuation)) for part in rest.split("*"))
    if not others:
        return site + first  # with no `*` in its path, that is a prefix
    # Atomic groups, so that a page cannot make a URL that takes long to match.
    middle = "".join(f"(?>.*?{part})" for part in others[:-1])
    return rf"{site}{first}{middle}.*{others[-1]}\Z"

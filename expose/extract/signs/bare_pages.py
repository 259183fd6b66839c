"""Look at a *bare* page: a small one with few links, and no structured data of its own.

Only such a page is suspected of standing in for another. The crawler asks this of every response,
before any extractor does, so no HTML parser is used.
"""

import re
from collections.abc import Mapping, Sequence
from html import unescape

LONGEST = 256 * 1024  # bytes; such pages with inline pictures and scripts stay under this
MOST_LINKS = 30
FEW_LINKS, LITTLE_TEXT = 8, 700  # of a page that is known only by its words

_GZIP = b"\x1f\x8b"  # how a compressed file starts, which has no markup to look through
_OWN_DATA = ("application/ld+json", "itemscope", " typeof=", "<instance", "<ontology")

# Each of these runs on to the end of the text if it is not closed, so the time is linear.
TAG_OR_SCRIPT = re.compile(
    r"<(script|style|svg|template)\b.*?(?:</\1\s*>|\Z)|<!--.*?(?:-->|\Z)|<[/!a-z][^>]*+>?",
    re.DOTALL,
)
LINK = re.compile(r"<a\s[^>]*+>?")


def bare_html(headers: Mapping[str, Sequence[str]], body: bytes) -> str:
    """The page in lower case, if it is bare. Header names are in lower case."""
    if len(body) > LONGEST or body.startswith(_GZIP) or body.count(b"<a ") > MOST_LINKS:
        return ""
    page = body.lower().decode(errors="replace")
    is_html = "html" in "".join(headers.get("content-type", ("html",))).lower()
    is_html |= page.lstrip().startswith(("<!doctype html", "<html"))
    return page if is_html and not any(data in page for data in _OWN_DATA) else ""


def text_of(page: str) -> str:
    return _words(TAG_OR_SCRIPT.sub(" ", page))


def text_after(tag: str, page: str) -> str:
    """What stands between the first tag of this name and the next tag."""
    found = re.search(rf"<{tag}\b[^<>]*+>([^<]*+)", page)
    return _words(found[1]) if found else ""


def _words(text: str) -> str:
    return " ".join(unescape(text).replace("\u2019", "'").split())

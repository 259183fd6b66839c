"""Take a URL apart into its *shape*, which it shares with the pages like it, and its own *parts*.

`/shop/kettles?colour=red&page=3` has the shape `/shop/*?colour&page`, and the parts `kettles` and
`colour=red`. Page numbers and dates are no parts: they lead through a listing, and name none.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from expose.model.digest import digest
from expose.model.formats.urls import target_of

MONTH_NAMES = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"

_VARYING = re.compile(rf"(?<=/)(?:(?=[a-z]*\d)[a-z0-9]{{12,}}|{MONTH_NAMES})(?=/|$)|\d+")
_PAGE_WORDS = "page|paged|pg|pagina|seite|start|offset|from|skip"
_PAGE_IN_PATH = re.compile(rf"/(?:{_PAGE_WORDS})[-/_]?\d+(?:\.html?)?$")
_PAGE_IN_QUERY = re.compile(rf"(?:{_PAGE_WORDS}|\w*page(?:_?(?:no|num|number))?)=\d+$")
_DATE = re.compile(
    rf"(?<!\d)(?:19|20)\d\d[-/](?:0?[1-9]|1[0-2]|{MONTH_NAMES})(?:[-/][0-3]?\d)?(?![\da-z])"
)
_DATE_NAMES = {"year", "month", "week", "day", "date"}
_LIST_SEPARATOR = re.compile(r"[,;|+~]|%2c|%7c|%3b")
_LONGEST_SHAPE = 200


class SplitUrl(NamedTuple):
    """The path, the listing and each part and name are digests."""

    shape: str
    first_segment: str
    path: int
    path_parts: tuple[int, ...]
    listing: int  # the whole URL, less its page number and the order of its parameters
    query_parts: tuple[int, ...]
    parameters: int  # how many have a part
    is_paged: bool
    is_dated: bool
    names: tuple[int, ...]  # the values in its query, or else its last segment

    @property
    def parts(self) -> tuple[int, ...]:
        return self.path_parts + self.query_parts + self.names


def template_of(url: str) -> str:
    """The URL with all that varies between the pages of one script taken out."""
    path, question_mark, _ = target_of(url).lower().partition("?")
    return _VARYING.sub("#", path) + question_mark


@lru_cache(maxsize=32_768)  # a queued URL is looked at by every refill of its host's queue
def split(url: str) -> SplitUrl:
    path, _, query = target_of(url).lower().partition("?")
    path, page_numbers = _PAGE_IN_PATH.subn("", path.rstrip("/"))
    segments = path.split("/")[1:]
    # The first of several segments usually names a kind of page, such as `/product/`.
    section = _VARYING.sub("#", f"/{segments[0]}") if len(segments) > 1 else ""
    shape = section + "".join("/#" if s.isdigit() else "/*" for s in segments[bool(section) :])
    shape = shape + "/page/#" * page_numbers or "/"
    undated = _DATE.sub("#", path).split("/")[1:]
    names = undated[bool(section) and not undated[0].startswith("#") :]

    pairs = sorted(set(filter(None, query.split("&"))))
    if pairs:
        shape += "?" + "&".join(sorted({_VARYING.sub("#", p.partition("=")[0]) for p in pairs}))
    unpaged = [pair for pair in pairs if not _PAGE_IN_QUERY.match(pair)]
    choices = [p for p in unpaged if not (p.partition("=")[0] in _DATE_NAMES or _DATE.search(p))]
    is_dated = len(choices) < len(unpaged) or undated[-1:] == ["#"]
    if len(pairs) == 1 and pairs[0].partition("=")[2].isdigit():
        choices = []  # a lone number is an id, or a page number under a name that we do not know
    values = [
        f"{name}={value}"
        for name, _, several in (choice.partition("=") for choice in choices)
        for value in _LIST_SEPARATOR.split(several)
    ]
    words = [word for name in names if name != "#" for word in _LIST_SEPARATOR.split(name)]
    named = [n for pair in pairs for n in pair.partition("=")[2].split(":")] or segments[-1:]
    return SplitUrl(
        shape[:_LONGEST_SHAPE],
        "".join(segments[:1]),
        digest(path),
        tuple(digest(f"{section}/{word}") for word in words),
        digest(f"{path}?{'&'.join(unpaged)}"),
        tuple(digest(f"{section}?{value}") for value in values),
        len(choices),
        bool(page_numbers) or len(unpaged) < len(pairs),
        is_dated,
        tuple(digest(f"name {name}") for name in named),
    )

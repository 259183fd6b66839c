"""Tell endless URL spaces from large, honest sites.

Size alone proves nothing. A trap shows in its URLs, which repeat themselves or run into the far
future, or in its pages, which go on saying the same under ever new addresses of one *shape*.
"""

import re
import time
from collections import Counter
from typing import Literal, NamedTuple

from expose.crawl.recent import Recent
from expose.model.digest import digest
from expose.model.extraction import Extraction
from expose.model.terms import Kind
from expose.model.urls import host_of, target_of

_MOST_SEGMENTS = 24
_MOST_PARAMETERS = 16
_MOST_COPIES = 3  # of one path segment; and one fewer, of one parameter with its value
_LONGEST_STREAK = 5_000
_YEARS_AHEAD = 10
# A URL's *streak* counts the steps before it that kept to one shape, or came from a repeat. This
# many make a run of repeats a trap. Honest trees of paths are shallower.
_STREAK_OF_QUERIES, _STREAK_OF_PATHS = 2, 16

_SESSION = re.compile(
    r";(?:jsessionid|phpsessid|sid)=[^/?;]*"
    r"|(?<=[?&])(?:(?:jsessionid|phpsessid|aspsessionid\w*|session_?id|sessid|oscsid|zenid|cfid|cftoken)"
    r"=[^&]*|(?:sid|session)=[\w-]{16,})(?:&|$)"
    r"|/\(S\([a-z0-9]{24}\)\)",
    re.IGNORECASE,
)
_MONTH_NAMES = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_VARYING_WORDS = re.compile(rf"\b(?:{_MONTH_NAMES}|(?:mon|tues|wednes|thurs|fri|satur|sun)day)\b")
_VARYING_SEGMENT = re.compile(rf"(?<=/)(?:(?=[a-z]*\d)[a-z0-9]{{12,}}|{_MONTH_NAMES})(?=/|$)|\d+")
_YEAR = re.compile(r"(?<!\d)([12]\d{3})[-/](?:0?[1-9]|1[0-2])(?!\d)|[?&]y(?:ear)?=(\d{1,4})(?!\d)")


Novelty = Literal["new", "alike", "copy"]


class Looks(NamedTuple):
    """Fingerprints of what a page says."""

    exact: int
    rough: int  # with the numbers and dates of its text left out


def looks_of(found: Extraction) -> Looks:
    """Claims count in full, except for the page's own address, which differs on every copy."""
    own = found.url
    said = [
        arg.text.removeprefix(own)
        for claim in found.claims
        for arg in claim.args
        if arg.kind != Kind.BLANK
    ]
    claims = " ".join(said) + (found.kept.get("shoe", "").replace(own, "") if found.waiting else "")
    # With claims to tell pages apart, it is not worth the time to look for the names of months.
    text = found.text if claims else _VARYING_WORDS.sub("", found.text.lower())
    words = text.encode(errors="replace").translate(None, b"0123456789 \t\r\n")
    return Looks(digest(claims + found.text), digest(claims) ^ digest(words))


def without_session(url: str) -> str:
    if "?" not in url and ";" not in url and "(" not in url:
        return url
    bare, count = _SESSION.subn("", url)
    return bare.rstrip("?&") if count else url


def shape_of(url: str) -> str:
    """The URL with all that varies between the pages of one script taken out."""
    path, question_mark, _ = target_of(url).lower().partition("?")
    return _VARYING_SEGMENT.sub("#", path) + question_mark


def url_trap(url: str, streak: int) -> str | None:
    """What gives this URL away, if anything."""
    path, _, query = target_of(url).partition("?")
    segments = path.strip("/").split("/")
    if len(segments) > _MOST_SEGMENTS:
        return f"its path has over {_MOST_SEGMENTS} segments"
    if (
        len(segments) > _MOST_COPIES
        and _repeats([s for s in segments if not s.isdigit()]) > _MOST_COPIES
    ):
        return "its path repeats itself"
    if query:
        parameters = query.split("&")
        if _repeats(parameters) >= _MOST_COPIES or query.count("%2525") + query.count("?") > 2:
            return "its query repeats itself"
        if streak and len(parameters) > _MOST_PARAMETERS:
            return f"its query has grown past {_MOST_PARAMETERS} parameters"
    if streak > _LONGEST_STREAK:
        return f"it ends a chain of over {_LONGEST_STREAK:,} URLs of one shape"
    if streak > _STREAK_OF_QUERIES and (date := _YEAR.search(url)):
        year = int(date[1] or date[2])
        # A calendar must pass through these years. Numbers far beyond them are no dates.
        if 0 < year - time.gmtime().tm_year - _YEARS_AHEAD <= 20 or 1880 <= year < 1900:
            return f"it is a calendar page for the year {year}"
    return None


def _repeats(parts: list[str]) -> int:
    return max(Counter(parts).values(), default=0)


class Repeats:
    """For each shape on each host, how many pages in a row have said nothing new."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._seen: Recent[int, bool] = Recent(100_000)
        self._runs: Recent[tuple[str, str], int] = Recent(20_000)
        self._shapes: Recent[int, tuple[str, str]] = Recent(20_000)  # by page id

    def note(self, page: int, url: str, via: int | None, looks: Looks) -> Novelty:
        """Count a first visit."""
        host = host_of(url)
        shape = self._shapes[page] = host, shape_of(url)
        is_copy = self._has_seen(hash((host, looks.exact, "exact")))
        if not self._has_seen(hash((host, looks.rough))):
            # A list whose pages all look alike is honest for as long as it leads to something new.
            self._runs[shape] = self._runs[self._shapes.get(via or 0) or shape] = 0
            return "new"
        self._runs[shape] = (self._runs.get(shape) or 0) + 1
        return "copy" if is_copy else "alike"

    def trap(self, link: str, streak: int, linking_page: Novelty) -> str | None:
        enough = _STREAK_OF_QUERIES if linking_page == "copy" or "?" in link else _STREAK_OF_PATHS
        if linking_page == "new" or streak < enough:
            return None
        if (self._runs.get((host_of(link), shape_of(link))) or 0) < self._most:
            return None
        return f"{self._most} pages like it in a row said nothing new (scope.max_repeats)"

    def _has_seen(self, look: int) -> bool:
        seen = bool(self._seen.get(look))
        self._seen[look] = True
        return seen

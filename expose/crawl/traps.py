"""Tell endless URL spaces from large, honest sites.

Size alone proves nothing. A trap shows in its URLs, which repeat themselves or run into the far
future, or in its pages, which go on saying the same under ever new addresses of one *shape*.
"""

import re
import time
from collections import Counter
from typing import NamedTuple

from expose.crawl.recent import Recent
from expose.model.digest import digest
from expose.model.extraction import Extraction
from expose.model.urls import host_of, target_of

_MOST_SEGMENTS = 24
_MOST_PARAMETERS = 16
_MOST_COPIES = 3  # of one path segment; and one fewer, of one parameter with its value
_LONGEST_STREAK = 5_000
_YEARS_AHEAD = 10
# The steps between URLs of one shape that make a run of repeats a trap. Real trees are shallow.
_STREAK_OF_QUERIES, _STREAK_OF_PATHS = 2, 16

_SESSION = re.compile(
    r";(?:jsessionid|phpsessid|sid)=[^/?;]*"
    r"|(?<=[?&])(?:(?:jsessionid|phpsessid|aspsessionid\w*|session_?id|sessid|oscsid|zenid|cfid|cftoken)"
    r"=[^&]*|(?:sid|session)=[\w-]{16,})(?:&|$)"
    r"|/\(S\([a-z0-9]{24}\)\)",
    re.IGNORECASE,
)
_MIGHT_HAVE_SESSION = re.compile(r"[?;(]")
_MONTH_NAMES = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_VARYING_WORDS = re.compile(rf"\b(?:{_MONTH_NAMES}|(?:mon|tues|wednes|thurs|fri|satur|sun)day)\b")
_VARYING_SEGMENT = re.compile(rf"(?<=/)(?:(?=[a-z]*\d)[a-z0-9]{{12,}}|{_MONTH_NAMES})(?=/|$)|\d+")
_YEAR = re.compile(r"(?<!\d)([12]\d{3})[-/](?:0?[1-9]|1[0-2])(?!\d)|[?&]y(?:ear)?=(\d{1,4})(?!\d)")
_DIGITS = str.maketrans("", "", "0123456789 ")


class Looks(NamedTuple):
    """Fingerprints of what a page says."""

    exact: int
    rough: int  # with the numbers and dates of its text left out


def looks_of(found: Extraction) -> Looks:
    """Claims count in full, except for the page's own address, which differs on every copy."""
    own = found.url
    said = [
        arg.text.removeprefix(own) for claim in found.claims for arg in claim.args if arg.kind != 1
    ]
    claims = " ".join(said) + (found.kept.get("shoe", "").replace(own, "") if found.waiting else "")
    if claims:  # telling such pages apart needs no more
        exact = digest(claims + found.text)
        return Looks(exact, digest(claims + found.text.translate(_DIGITS)))
    return Looks(
        digest(found.text), digest(_VARYING_WORDS.sub("", found.text.lower()).translate(_DIGITS))
    )


def without_session(url: str) -> str:
    if not _MIGHT_HAVE_SESSION.search(url):
        return url
    bare, count = _SESSION.subn("", url)
    return bare.rstrip("?&") if count else url


def shape_of(url: str) -> str:
    """The URL with all that varies between the pages of one script taken out."""
    path, question_mark, _ = target_of(url).lower().partition("?")
    return _VARYING_SEGMENT.sub("#", path) + question_mark


def url_trap(url: str, streak: int) -> str | None:
    """What gives this URL away, if anything. `streak` counts the steps of one shape before it."""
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
        if year > time.gmtime().tm_year + _YEARS_AHEAD or year < 1900:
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

    def note(self, page: int, url: str, via: int | None, looks: Looks) -> int | None:
        """Count a first visit. After one repeat too many, gives the streak that proves a trap."""
        host = host_of(url)
        shape = self._shapes[page] = host, shape_of(url)
        is_copy, is_alike = (
            self._has_seen(hash((host, look))) for look in (looks.exact, ~looks.rough)
        )
        if not is_alike:
            # A list whose pages all look alike is honest for as long as it leads to something new.
            self._runs[shape] = self._runs[self._shapes.get(via or 0) or shape] = 0
            return None
        run = self._runs[shape] = (self._runs.get(shape) or 0) + 1
        if run < self._most:
            return None
        return _STREAK_OF_QUERIES if is_copy or "?" in url else _STREAK_OF_PATHS

    def _has_seen(self, look: int) -> bool:
        seen = bool(self._seen.get(look))
        self._seen[look] = True
        return seen

"""The traps that show in a URL alone. `yields` finds those that show in what pages give."""

import re
import time
from collections import Counter

from expose.model.formats.urls import target_of

_MOST_SEGMENTS = 24
_MOST_PARAMETERS = 16
_MOST_COPIES = 3  # of one path segment; and one fewer, of one parameter with its value
_YEARS_AHEAD = 10
# A URL's *streak* counts the links in a row before it that kept to one template. It takes a few
# such links to tell a calendar from a page that has a date in its URL.
_STREAK_OF_CALENDARS = 2

_DATE = re.compile(
    r"(?<!\d)(?P<year>[12]\d{3})[-/](?P<month>0?[1-9]|1[0-2])(?!\d)|[?&]y(?:ear)?=(\d{1,4})(?!\d)"
    r"|(?:date|day|week|month)[=/]([12]\d{3})[01]\d(?:[0-3]\d)?(?!\d)"
)
_PART_NUMBER = re.compile(r"\d{4}-\d(?!-?\d)")  # such as 2037-1, where a month is usually 2037-01


def as_reason(sign: str) -> str:
    return f"it looks like a trap: {sign}"


def url_trap(url: str, streak: int, page: str) -> str | None:
    """What gives away this URL, to which the page links, if anything."""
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
    if streak > _STREAK_OF_CALENDARS and (year := _year_out_of_bounds(url, page)):
        return f"it is a calendar page for the year {year}"
    return None


def _year_out_of_bounds(url: str, page: str) -> int | None:
    """The link's year, if it takes the page's calendar further from the years that are of use."""
    link, here = _DATE.search(url), _DATE.search(page)
    if not (link and here):
        return None
    is_new_year = {link["month"], here["month"]} == {"12", "1"}
    if not is_new_year and any(_PART_NUMBER.match(d.string, d.start()) for d in (link, here)):
        return None
    year, before = (int(date["year"] or date[3] or date[4]) for date in (link, here))
    # A calendar must pass through these years. Numbers far beyond them are no dates.
    is_late = year > before and 0 < year - time.gmtime().tm_year - _YEARS_AHEAD <= 20
    is_early = year < before and 1880 <= year < 1900
    return year if is_late or is_early else None


def _repeats(parts: list[str]) -> int:
    return max(Counter(parts).values(), default=0)

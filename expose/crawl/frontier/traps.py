"""The traps that show in a URL alone. Those that show in what pages yield are for `yields`."""

import re
import time
from collections import Counter

from expose.model.formats.urls import target_of

_MOST_SEGMENTS = 24
_MOST_PARAMETERS = 16
_MOST_COPIES = 3  # of one path segment; and one fewer, of one parameter with its value
_YEARS_AHEAD = 10
# A URL's *streak* counts the steps before it that kept to one template. One date is no calendar.
_STREAK_OF_CALENDARS = 2

_YEAR = re.compile(
    r"(?<!\d)([12]\d{3})[-/](?:0?[1-9]|1[0-2])(?!\d)|[?&]y(?:ear)?=(\d{1,4})(?!\d)"
    r"|(?:date|day|week|month)[=/]([12]\d{3})[01]\d(?:[0-3]\d)?(?!\d)"
)


def as_reason(sign: str) -> str:
    return f"it looks like a trap: {sign}"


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
    if streak > _STREAK_OF_CALENDARS and (date := _YEAR.search(url)):
        year = int(date[1] or date[2] or date[3])
        # A calendar must pass through these years. Numbers far beyond them are no dates.
        if 0 < year - time.gmtime().tm_year - _YEARS_AHEAD <= 20 or 1880 <= year < 1900:
            return f"it is a calendar page for the year {year}"
    return None


def _repeats(parts: list[str]) -> int:
    return max(Counter(parts).values(), default=0)

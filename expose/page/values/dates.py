"""Dates as programs, templates and people write them, turned into ISO 8601.

The publisher's own day and offset are kept. A date with no year is not read.
"""

import re
from datetime import UTC, date, datetime, time, timedelta

from expose.page.values import locales
from expose.page.values.context import Ambiguous

STANDARD = re.compile(
    r"\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?", re.ASCII
)

# Unix time in seconds or milliseconds, from 2001 to 2033, also as .NET wraps it.
_TIMESTAMP = re.compile(r"(?:/date\()?(1\d{9})(?:\d{3}|\.\d+)?(?:(?:[+-]\d{4})?\)/)?")
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)(?:t?(\d\d):?(\d\d):?(\d\d)?)?(?![\d.])")
_ZONED_DAY = re.compile(r"^(\d{4}-\d\d-\d\d)[+-]\d\d:\d\d$")  # XML Schema's: it has no clock
_SPELLED_CLOCK = re.compile(r"(?<!\d)(\d\d?) ?[h時时시] ?(\d\d)[分분]?(?!\d)")
_CLOCK = re.compile(
    r"(?<!\d)(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?(?!\d)"
    r"|(?= ?[ap]\.? ?m\b))(?: ?(?P<half>[ap])\.? ?m\b\.?)?"
    r"(?:(?: ?(?:gmt|utc)|z)? ?(?P<offset>[+-]\d\d?(?::?\d\d)?)(?![\d/.-]))?"
)
_NUMERIC = re.compile(r"(?<![\d.])(\d\d?|\d{4}) ?([./-]) ?(\d\d?) ?\2 ?(\d\d?|\d{4})(?!\d)")
_COUNTED = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]?")
_VIETNAMESE = re.compile(r"(\d\d?) (?:thang|thg) (\d\d?),? (?:nam )?(\d{4})")
_ZONES = {
    name: offset
    for offset, names in {
        "Z": "z zz ut utc gmt",
        "+01:00": "cet mez bst",
        "+02:00": "cest mesz eet",
        "+03:00": "eest msk",
        "+09:00": "jst kst",
        "+10:00": "aest",
        "+11:00": "aedt",
        "-04:00": "edt",
        "-05:00": "est cdt",
        "-06:00": "mdt",
        "-07:00": "mst pdt",
        "-08:00": "pst",
    }.items()
    for name in names.split()
}
# These name no one offset, so only the day is certain.
_VAGUE_ZONE = re.compile(r"\b(?:[ecmp]t|[a-z]{1,2}[sd]t|[a-z]+/[a-z_]+)\b")
_RELATIVE = re.compile(r"\b(?:before|after|(?:day|week|month|year)s?)\b")


def parse(text: str, language: str) -> str | Ambiguous | None:
    """A day, a moment, or a month such as `2024-03`."""
    folded = locales.fold(text)
    if stamp := _TIMESTAMP.fullmatch(folded):
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=int(stamp[1]))
        return moment.isoformat().replace("+00:00", "Z")
    # JavaScript ends with the zone's name in brackets, after its offset.
    folded = re.sub(r"(?<=\d{4}) \(.*\)$", "", folded)
    if (compact := _COMPACT.match(folded)) and not _NUMERIC.match(folded):
        year, month, day_, hour, minute, second = compact.groups("00")
        hours = f" {hour}:{minute}:{second}" if compact[4] else ""
        folded = f"{year}-{month}-{day_}{hours}{folded[compact.end() :]}"
    folded = _ZONED_DAY.sub(r"\1", folded)
    folded = _SPELLED_CLOCK.sub(r"\1:\2", folded)
    clock = _CLOCK.search(folded)
    rest = f"{folded[: clock.start()]} {folded[clock.end() :]}" if clock else folded
    try:
        day = None if _RELATIVE.search(rest) else _day(rest, language)
        if isinstance(day, str) and clock and day.count("-") == 2:
            return day + _time(clock, rest, language)
    except ValueError:  # no such day or hour
        return None
    return day


def _day(text: str, language: str) -> str | Ambiguous | None:
    numbers = re.findall(r"\d+", text)
    if len(numbers) < 3:
        return _day_by_name(text, numbers, language)
    if len(numbers) > 3:
        return None
    if counted := _COUNTED.search(text):
        return _iso(*map(int, counted.groups()))
    if counted := _VIETNAMESE.search(text):
        return _iso(*map(int, reversed(counted.groups())))
    if not (match := _NUMERIC.search(text)):
        return None
    first, second, last = map(int, numbers)
    if len(numbers[0]) == 4:
        return _iso(first, second, last)
    if len(numbers[2]) != 4:
        return Ambiguous(f'"{match[0]}" does not give its year in full')
    day_first: bool | None = first > 12
    if max(first, second) <= 12 and first != second:
        day_first = locales.is_day_first(language)
        if match[2] == ".":  # hardly anyone who puts the month first writes dots
            day_first = None if day_first is False else True
        weekday = _weekday(locales.WORD.findall(text), language)
        fits = [
            date(last, *pair).weekday() == weekday for pair in ((second, first), (first, second))
        ]
        day_first = fits[0] if fits[0] != fits[1] else day_first
    if day_first is None:
        return Ambiguous(f'"{match[0]}" could have the day first or the month first')
    return _iso(last, second, first) if day_first else _iso(last, first, second)


def _day_by_name(text: str, numbers: list[str], language: str) -> str | None:
    years = [int(number) for number in numbers if len(number) == 4]
    days = [int(number) for number in numbers if len(number) != 4]
    if len(years) != 1 or not (month := _month(locales.WORD.findall(text), language)):
        return None
    return _iso(years[0], month, days[0]) if days else _iso(years[0], month, 1)[:7]


def _weekday(words: list[str], language: str) -> int | None:
    """From 0 for Monday, if the words name one in the page's language or in English."""
    tables = map(locales.weekday_names, (language, "en") if words else ())
    return next((table[word] for table in tables for word in words if word in table), None)


def _month(words: list[str], language: str) -> int | None:
    words = ["sep" if word == "sept" and language[:2] != "fr" else word for word in words]
    for group in locales.languages_to_try(language):
        tables = [locales.month_names(each) for each in group] if words else []
        found = [(word, table[word]) for word in words for table in tables if word in table]
        # In Spanish, French and Italian, a "mar" before the month is Tuesday.
        if words[:1] == ["mar"] and len(words) > 1 and language[:2] != "en":
            found = [each for each in found if each[0] != "mar"] or found * (len(found) > 1)
        if months := {month for _, month in found}:
            return months.pop() if len(months) == 1 else None
    return None


def _iso(year: int, month: int, day: int) -> str:
    if not 1500 <= year <= 2200:
        raise ValueError("a placeholder, or a year of the Persian, Islamic or Thai calendar")
    return date(year, month, day).isoformat()


def _time(clock: re.Match[str], rest: str, language: str) -> str:
    """`T`, the time and its offset, or nothing if only the day is certain."""
    hour, minute, second = (int(clock[unit] or 0) for unit in ("hour", "minute", "second"))
    half = clock["half"] or (_half(rest, language) if hour <= 12 else None)
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    after = clock.string[clock.end() :]
    if re.fullmatch(r"\d+:\d\d ?-\d\d?(?::\d\d)?", clock[0]) and clock.string[4:5] != "-":
        return ""  # "10:00-12:00" after a date in words is more likely a span than an offset
    if offset := clock["offset"]:
        digits = offset[1:].replace(":", "")
        hours, minutes = divmod(int(digits), 100) if len(digits) > 2 else (int(digits), 0)
        zone = offset[0] + time(hours, minutes).isoformat("minutes")
    else:
        # PHP's format `Y-m-dTH:i` prints the zone's name in place of the `T`.
        before = re.findall(r"\d([a-z]{3,4})$", clock.string[: clock.start()])
        zone = _ZONES.get(next(iter(before + locales.WORD.findall(after)), ""), "")
        if not zone and _VAGUE_ZONE.search(after):
            return ""
    return f"T{time(hour, minute, second).isoformat()}{zone}"


def _half(text: str, language: str) -> str | None:
    """`a` or `p`, if the text names a half of the day in its own language."""
    if unspaced := re.search("([上凌清早]|午前|오전)|[下晚中]|午後|오후", text):
        return "a" if unspaced[1] else "p"
    words = locales.WORD.findall(text)
    halves = locales.day_halves(language) if set(words) - {"t", *_ZONES} else {}
    named = (name for name in halves if name in words or (not name.isalpha() and name in text))
    return next((halves[name][0] for name in named), None)

"""Read numbers, dates and truths from text. Each reader returns None for what is not one."""

import math
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d.*|(Z|[+-]\d\d:\d\d))?", re.ASCII)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d))?"
_HTTP_DATES = [
    re.compile(pattern, re.ASCII | re.IGNORECASE)
    for pattern in (
        # RFC 1123 and RFC 850
        r"(?:[a-z]{3,9},?\s+)?(?P<day>\d\d?)[ -]+(?P<month>[a-z]{3})[a-z]*[ -]+"
        rf"(?P<year>\d{{4}}|\d\d)(?:\s+{_CLOCK}(?:\s*(?P<zone>[a-z]{{1,3}}|[+-]\d{{4}}))?)?",
        # C's asctime
        rf"[a-z]{{3}}\s+(?P<month>[a-z]{{3}})\s+(?P<day>\d\d?)\s+{_CLOCK}\s+(?P<year>\d{{4}})",
    )
]
_ZONE_HOURS = {  # RFC 822, section 5.1
    **dict.fromkeys(["GMT", "UT", "UTC", "Z"], 0),
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}
_TRUTHS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_LONGEST = 100  # no value is written longer, so most prose is turned away at once


def read_number(text: str) -> Decimal | None:
    text = text.strip()
    if len(text) > _LONGEST or not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        return None
    return Decimal(text)


def write_number(number: Decimal) -> str:
    """The one spelling of its value: in full, unless that would be mostly zeros."""
    if not number or not float(number):
        return "0"
    digits, e, exponent = format(number, "f" if abs(number.adjusted()) < 40 else "e").partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    text = digits + e + exponent
    return text if len(text) <= _LONGEST else write_number(Decimal(repr(float(number))))


def read_truth(text: str) -> bool | None:
    return _TRUTHS.get(text.strip().lower())


def read_date(text: str) -> datetime | None:
    """An ISO 8601 or HTTP date, in UTC. One that names no zone is taken to be in UTC."""
    text = text.strip()
    if len(text) > _LONGEST:
        return None
    try:
        if iso := _ISO_DATE.fullmatch(text):
            moment = datetime.fromisoformat(f"{text[:10]}T00:00{iso[1]}" if iso[1] else text)
            return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
        for pattern in _HTTP_DATES:
            if match := pattern.fullmatch(text):
                return _http_date(match.groupdict(""))
    except (ValueError, OverflowError, KeyError):
        pass
    return None


def _http_date(parts: dict[str, str]) -> datetime:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 1900 if year >= 69 else 2000
    zone = parts.get("zone") or "GMT"
    if zone[0] in "+-":
        offset = timedelta(hours=int(zone[:3]), minutes=int(zone[0] + zone[3:]))
    else:
        offset = timedelta(hours=_ZONE_HOURS[zone.upper()])
    hour, minute, second = (int(parts[unit] or 0) for unit in ("hour", "minute", "second"))
    month = _MONTHS.index(parts["month"].lower()) + 1
    return datetime(year, month, int(parts["day"]), hour, minute, second, tzinfo=UTC) - offset


def write_date(moment: datetime, timespec: str = "auto") -> str:
    """ISO 8601, in UTC."""
    return moment.astimezone(UTC).isoformat(timespec=timespec).replace("+00:00", "Z")

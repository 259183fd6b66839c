"""What is certain about a literal. In doubt, it fits its datatype and differs from no other."""

import re
from collections.abc import Hashable
from decimal import Decimal
from math import inf

from expose.model.comparisons import exact_magnitude
from expose.model.formats import iso_duration
from expose.model.formats.values import read_date, read_truth
from expose.model.terms import Kind, Term, magnitude

_INTEGERS: dict[str, tuple[float, float]] = {
    "integer": (-inf, inf),
    "positiveInteger": (1, inf),
    "nonNegativeInteger": (0, inf),
    "negativeInteger": (-inf, -1),
    "nonPositiveInteger": (-inf, 0),
}
for _name, _bits in {"Byte": 8, "Short": 16, "Int": 32, "Long": 64}.items():
    _INTEGERS[_name.lower()] = (-(2.0 ** (_bits - 1)), 2.0 ** (_bits - 1) - 1)
    _INTEGERS["unsigned" + _name] = (0, 2.0**_bits - 1)

_TRUTHS = ("true", "false")
_TIME_OF_DAY = re.compile(r"(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?(?:Z|([+-])(\d\d):(\d\d))?")
_HEX = re.compile(r"(?:[0-9a-fA-F]{2})+")
_BASE64 = re.compile(r"(?:[\w+/]{4})*(?:[\w+/]{2}==|[\w+/]{3}=)?", re.ASCII)
_SPECIAL_FLOATS = ("INF", "+INF", "-INF", "NaN")
# XML Schema has dates that queries cannot order, such as those before the year 1.
_LIKE_A_DATE = re.compile(r"-?\d*(\d{4})(-\d\d-\d\d)")


def is_certain(term: Term) -> bool:
    """Whether it is a literal with one meaning. A key may be another name for anything."""
    return Kind.STRING <= term.kind < Kind.AMBIGUOUS


def value_of(term: Term) -> Hashable:
    """Equal for literals that may mean the same, such as 19 and "19.00", or "P1Y" and "P12M"."""
    text = term.text.strip()
    if value := exact_magnitude(Term(Kind.TRUTH, text) if text.lower() in _TRUTHS else term):
        return value
    if clock := _TIME_OF_DAY.fullmatch(text):
        hours, minutes, seconds, sign, zone_hours, zone_minutes = clock.groups("0")
        offset = (int(zone_hours) * 60 + int(zone_minutes)) * (-1 if sign == "-" else 1)
        return "time", (int(hours) * 60 + int(minutes) - offset) % 1440, Decimal(seconds)
    if span := iso_duration.months_and_seconds(text.removeprefix("-")):
        return "duration", text.startswith("-") and any(span), span
    # Terms have no datatype here, so a text that could be binary data gets the benefit of doubt.
    if _HEX.fullmatch(text):
        return text.lower()
    return packed if _BASE64.fullmatch(packed := "".join(text.split())) else term.text


def fits(term: Term, datatype: str) -> bool:
    """Whether it may be a value of one of XML Schema's types of number, date or truth."""
    if not is_certain(term):
        return True
    scale, value = magnitude(term) or (None, 0.0)
    if datatype == "boolean":
        return read_truth(term.text) is not None
    if datatype.startswith("date"):
        return scale == Kind.DATE or _starts_with_a_day(term.text)
    if datatype in _INTEGERS:
        least, most = _INTEGERS[datatype]
        return scale == Kind.NUMBER and least <= value <= most and (value % 1 == 0 or value == inf)
    return scale == Kind.NUMBER or (datatype != "decimal" and term.text in _SPECIAL_FLOATS)


def _starts_with_a_day(text: str) -> bool:
    """The calendar repeats itself every 400 years."""
    day = _LIKE_A_DATE.match(text)
    return bool(day and read_date(f"{2000 + int(day[1]) % 400}{day[2]}"))

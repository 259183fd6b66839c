"""What is certain about a literal. In doubt, it fits its datatype and differs from no other."""

import re
from collections.abc import Hashable
from math import inf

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

_SPECIAL_FLOATS = ("INF", "+INF", "-INF", "NaN")
# XML Schema has dates that queries cannot order, such as those before the year 1.
_LIKE_A_DATE = re.compile(r"-?\d*(\d{4})(-\d\d-\d\d)")


def is_certain(term: Term) -> bool:
    """Whether it is a literal with one meaning. A key may be another name for anything."""
    return Kind.STRING <= term.kind < Kind.AMBIGUOUS


def value_of(term: Term) -> Hashable:
    """Equal for literals that may mean the same, such as 19, "19" and "19.00"."""
    is_truth = term.text.lower() in ("true", "false")
    return magnitude(Term(Kind.TRUTH, term.text) if is_truth else term) or term.text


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

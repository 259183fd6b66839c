"""What `<`, `<=`, `>` and `>=` mean beside a value that a user wrote, in queries and in records."""

import re
from datetime import date, timedelta
from decimal import Decimal

from expose.model.formats.values import read_number
from expose.model.ontology import Operator
from expose.model.terms import Kind, Term, canonical, magnitude

# For each order, the one that holds with its sides exchanged.
MIRRORED: dict[Operator, Operator] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
LARGEST_EXACT = 2**53  # up to this, a float holds every integer

_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_YEAR = re.compile(r"[12]\d{3}")


def as_limit(operator: Operator, limit: Term) -> tuple[Operator, Term]:
    """The test that `value operator limit` stands for. Raises ValueError if `limit` has no order.

    A day is all of its hours, so a range that ends on it has its noon.
    """
    place = magnitude(limit)
    if place is None:
        raise ValueError(needs_order(operator))
    if place[0] == Kind.DATE and operator == "<=" and _DAY.fullmatch(limit.text.strip()):
        day = date.fromisoformat(limit.text.strip())
        if day < date.max:
            return "<", Term(Kind.DATE, str(day + timedelta(1)))
    return operator, limit


def exact_magnitude(term: Term) -> tuple[Kind, float | Decimal] | None:
    """As `magnitude`, but it also tells apart the integers that are too large for a float."""
    place = magnitude(term)
    if place and abs(place[1]) >= LARGEST_EXACT and (number := read_number(term.text)):
        return place[0], number
    return place


def needs_order(operator: Operator) -> str:
    return f'{operator} needs a number, a date or a duration to compare, such as 5 or "2024-03-05"'


def year_hint(operator: Operator, limit: Term) -> str | None:
    """What to tell a user who compares dates with this number, if it looks like a year."""
    year = canonical(limit).text
    if operator not in MIRRORED or not _YEAR.fullmatch(year):
        return None
    sign, start = "<" if "<" in operator else ">=", int(year) + (operator in ("<=", ">"))
    return f'{year} is a number, which no date is compared with; write {sign} "{start}-01-01"'

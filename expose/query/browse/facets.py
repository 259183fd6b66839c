"""Facets: a column's values, or ranges of them, each with its conditions and a count of rows."""

from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from expose.model.terms import Kind, Plain, Term
from expose.page.cells import Scale, Value, place_of
from expose.query.records.fields import Column
from expose.reason.syntax import quote
from expose.store.records.cells import Cells, Test
from expose.store.records.selecting import Rows

_RANGES = 5
_MOST_CHOICES = 30
_SAMPLE = 1_000  # values, from which the ranges are chosen
_SCALES: dict[str, Scale] = {
    "number": "number",
    "integer": "number",
    "duration": "number",
    "date": "date",
}


class Choice(NamedTuple):
    where: tuple[str, ...]  # the conditions that give its rows
    value: Plain | None = None
    low: Plain | None = None  # a range holds its low end, but not its high one
    high: Plain | None = None


def comparison(field: str, sign: str, value: Plain) -> str:
    """A condition as `--where` takes it."""
    if isinstance(value, str):
        is_bare = value.isascii() and value.isalpha() and value[0].isupper()
        return f"{field} {sign} {value if is_bare else quote(Term(Kind.STRING, value))}"
    return f"{field} {sign} {str(value).lower()}"


class Facet(NamedTuple):
    column: Column
    is_range: bool
    choices: list[tuple[Choice, int]]  # the commonest, or the ranges in order
    more: int = 0  # how many other values there are


def facet(rows: Rows, cells: Cells, column: Column, size: int) -> Facet:
    """`size` is the number of records before any condition. The ranges do not depend on those."""
    name, scale = column.name, _SCALES.get(column.type)
    if scale is None:
        top, more = rows.commonest(cells, _MOST_CHOICES)
        top.sort(key=lambda it: (-it[1], str(it[0]).casefold()))
        choices = [
            (Choice((comparison(name, "=", value),), value), n) for value, n in top if value != ""
        ]
        return Facet(column, False, choices, more)
    bounds = _bounds(rows.quantiles(cells, scale, _RANGES, size // _SAMPLE | 1), column)
    choices = []
    for low, high in pairwise([None, *bounds, None]) if bounds else ():
        limits = [(sign, value) for sign, value in ((">=", low), ("<", high)) if value is not None]
        where = tuple(comparison(name, sign, value) for sign, value in limits)
        if count := rows.count(*(Test(cells, s, Value(v, *place_of(v), "")) for s, v in limits)):
            choices.append((Choice(where, low=low, high=high), count))
    return Facet(column, True, choices[:: -1 if scale == "date" else 1])


def _bounds(places: list[float], column: Column) -> list[Plain]:
    """Round values near the starts of ranges of one size. The roundest that differ enough win."""
    bounds: list[Plain] = []
    for fineness in range(3):
        rounded = (_rounded(cut, column, fineness) for cut in places[1:])
        bounds = [b for b in dict.fromkeys(rounded) if place_of(b)[1] > places[0]]
        if len(bounds) >= 2:
            break
    return bounds


def _rounded(place: float, column: Column, fineness: int) -> Plain:
    if column.type == "date":
        day = (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=place)).date()
        return (date(day.year, 1, 1), day.replace(day=1), day)[fineness].isoformat()
    unit = 1 if column.type != "duration" else 3600 if place >= 3600 else 60
    number = float(f"{place / unit:.{fineness}e}") * unit
    return int(number) if number.is_integer() and abs(number) < 1e15 else number

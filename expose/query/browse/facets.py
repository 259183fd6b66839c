"""Facets: a column's values, or ranges of them, each with its conditions and a count of rows."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, timedelta
from itertools import chain, pairwise
from typing import NamedTuple

from expose.model.formats.urls import origin_of
from expose.model.terms import Kind, Plain, Term
from expose.query.browse.sheet import Sheet, Values
from expose.query.records import Column
from expose.query.records.conditions import place_of
from expose.reason.syntax import quote

_RANGES = 5
_SCALES = dict.fromkeys(["number", "integer", "duration"], Kind.NUMBER) | {"date": Kind.DATE}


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


class Facet:
    """Each row's choices are worked out once, so counting them is quick."""

    def __init__(self, sheet: Sheet, name: str) -> None:
        self.column: Column = sheet.columns[name]
        self.is_range = self.column.type in _SCALES
        cells = sheet.cells[name]
        self._choice: Callable[[Plain], Choice]
        keys: dict[Values, Values]
        if self.is_range:
            keys = self._by_range(cells)
        elif name == "@source":
            keys = {cell: tuple(filter(None, map(_site, cell))) for cell in cells}
            self._choice = lambda site: Choice((comparison(name, "~", f"://{site}/"),), site)
        else:
            keys = {cell: tuple(set(cell)) for cell in set(cells)}
            self._choice = lambda value: Choice((comparison(name, "=", value),), value)
        self._keys = [keys[cell] for cell in cells]

    def count(self, rows: Sequence[int], most: int) -> tuple[list[tuple[Choice, int]], int]:
        """The commonest choices of these rows, or the ranges in order; and how many are left."""
        counts = Counter(chain.from_iterable(map(self._keys.__getitem__, rows)))
        if self.is_range:
            top = sorted(counts.items(), reverse=self.column.type == "date")
        else:
            top = sorted(counts.most_common(most), key=lambda it: (-it[1], str(it[0]).casefold()))
        return [(self._choice(key), count) for key, count in top], len(counts) - len(top)

    def _by_range(self, cells: list[Values]) -> dict[Values, Values]:
        scale, name = _SCALES[self.column.type], self.column.name
        found = {cell: [place_of(value, self.column) for value in cell] for cell in set(cells)}
        places = {c: [float(p) for kind, p in some if kind == scale] for c, some in found.items()}
        bounds = _bounds(sorted(chain.from_iterable(map(places.__getitem__, cells))), self.column)
        ranges = [
            Choice(
                tuple(comparison(name, s, v) for s, v in ((">=", lo), ("<", hi)) if v is not None),
                low=lo,
                high=hi,
            )
            for lo, hi in pairwise([None, *bounds, None])
        ]
        self._choice = lambda at: ranges[int(at)]
        edges = [float(place_of(bound)[1]) for bound in bounds]
        return {
            cell: tuple({bisect_right(edges, place) for place in some if edges})
            for cell, some in places.items()
        }


def _site(url: Plain) -> str:
    return origin_of(str(url)).partition("://")[2]


def _bounds(places: list[float], column: Column) -> list[Plain]:
    """Round values that cut these into ranges of about one size. The roundest that do it win."""
    cuts = [places[len(places) * part // _RANGES] for part in range(1, _RANGES) if places]
    bounds: list[Plain] = []
    for fineness in range(3):
        rounded = (_rounded(cut, column, fineness) for cut in cuts)
        bounds = [b for b in dict.fromkeys(rounded) if float(place_of(b)[1]) > places[0]]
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

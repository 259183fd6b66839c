"""A category's records in memory, column by column, to be filtered, counted and sorted quickly.

The cells, the comparisons and the order are those of `expose records`, so both give the same rows.
"""

import time
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress, groupby
from math import inf
from typing import Any

from expose.model.terms import Plain
from expose.query.records import Column, Records
from expose.query.records.conditions import Condition
from expose.query.records.sorting import sort_key

Values = tuple[Plain, ...]  # a cell


@dataclass(frozen=True)
class Sheet:
    """A row is its number. The cells never change, so threads may share a sheet."""

    columns: dict[str, Column]
    cells: dict[str, list[Values]]
    size: int
    is_whole: bool  # else these are only the category's first records
    notes: tuple[str, ...]
    _orders: dict[str, "Order"] = field(default_factory=dict)

    def matching(self, conditions: Iterable[Condition]) -> Sequence[int]:
        rows: Sequence[int] = range(self.size)
        for condition in conditions:
            name = condition.field.text
            cells = list(map(self.cells[name].__getitem__, rows))
            if condition.operator[0] in "<>" and not condition.field.is_list:
                passing = set(self.order(name).meeting(condition))
            else:
                passing = {cell for cell in set(cells) if condition.holds(list(cell))}
            rows = list(compress(rows, map(passing.__contains__, cells)))
        return rows

    def in_order(self, rows: Sequence[int], sort: Sequence[str]) -> Sequence[int]:
        for text in reversed(sort):
            order = self.order(text.lstrip("+-"))
            rows = sorted(rows, key=(order.falling if text[0] == "-" else order.rising).__getitem__)
        return rows

    def order(self, name: str) -> "Order":
        if name not in self._orders:
            self._orders[name] = Order(self.cells[name], self.columns[name])
        return self._orders[name]


class Order:
    """Each row's rank by one column, in both directions. Equal cells have equal ranks."""

    def __init__(self, cells: list[Values], column: Column) -> None:
        keys = {cell: sort_key(list(cell), column, descending=False) for cell in set(cells)}
        # The scales keep their order in both directions: numbers, dates, text, then empty cells.
        ordered = groupby(sorted(keys, key=keys.__getitem__), lambda cell: keys[cell][:2])
        self._scales = {scale: list(some) for scale, some in ordered}

        def ranks(step: int) -> "array[int]":
            walk = (keys[cell] for some in self._scales.values() for cell in some[::step])
            places = {key: at for at, key in enumerate(walk)}
            return array("i", (places[keys[cell]] for cell in cells))

        self.rising, self.falling = ranks(1), ranks(-1)

    def meeting(self, condition: Condition) -> list[Values]:
        """The cells that are under, or over, a value. They lie at one end of its scale."""
        cells = self._scales.get(sort_key([condition.value], None, descending=False)[:2], [])
        is_under = condition.operator[0] == "<"
        edge = bisect_left(cells, True, key=lambda cell: condition.holds(list(cell)) != is_under)
        return cells[:edge] if is_under else cells[edge:]


def read_sheet(records: Records, seconds: float = inf) -> Sheet:
    """As many of the records as can be read in this time."""
    cells: dict[str, list[Values]] = {column.name: [] for column in records.columns}
    known: dict[str, dict[object, Values]] = {name: {} for name in cells}  # to store each once
    size, deadline, is_late = 0, time.monotonic() + seconds, False
    for row in records:
        if is_late := time.monotonic() > deadline:
            break
        size += 1
        for name, column in cells.items():
            cell = _as_values(row[name])
            # Python takes 1, 1.0 and True for one key, but a download tells them apart.
            column.append(known[name].setdefault((*cell, *map(type, cell)), cell))
    columns = {column.name: column for column in records.columns}
    return Sheet(columns, cells, size, not (records.truncated or is_late), records.notes)


def _as_values(value: Any) -> Values:
    return tuple(value) if isinstance(value, list) else () if value is None else (value,)

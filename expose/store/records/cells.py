"""Tests and orders of a field's cells, and their SQL."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

from expose.page.cells import Scale, Value
from expose.reason.planning.dialects import DIALECTS
from expose.store.db.sql import Dialect, listed, storable
from expose.store.records.rows import FieldKind, key_of

_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_SECONDS_IN_A_DAY = 86_400


class Cells(NamedTuple):
    """Where one field's cells are."""

    table: str  # or a query, with the columns of the table `cells`
    kinds: Mapping[int, FieldKind]  # by the ids in its column `field`

    @property
    def has_keys(self) -> bool:
        """A query gives no digests of its texts, and has no index."""
        return not self.table.startswith("(")

    def ids(self, scale: Scale, unit: str = "") -> list[int]:
        kinds = self.kinds.items()
        return [id for id, kind in kinds if kind.scale == scale and unit in ("", kind.unit)]


class Test(NamedTuple):
    """A record meets it if any of the cell's values does. With no sign, if there is any value."""

    cells: Cells
    sign: str = ""
    value: Value = Value("", "text", 0, "")


class Order(NamedTuple):
    cells: Cells
    descending: bool


class CellSql:
    """Each method takes the alias of a row of cells. `params` gathers the values that they use."""

    def __init__(self, dialect: Dialect, params: Mapping[str, Any]) -> None:
        self.params = dict(params)
        self._folded = DIALECTS[dialect].folded

    def bound(self, value: str | float) -> str:
        self.params[name := f"value{len(self.params)}"] = (
            storable(value) if isinstance(value, str) else value
        )
        return f":{name}"

    def folded(self, text: str) -> str:
        return re.sub(r"\btext\b", text, self._folded)

    def holds(self, test: Test, cell: str, *, by_key: bool = True) -> str:
        """Unless `by_key`, the cell is found by its row, and the index of keys is of no use."""
        cells, sign, (value, scale, place, unit) = test
        key, text = f"{cell}.key" + " + 0" * (not by_key), f"{cell}.text"
        is_there = f"{cell}.field IN {listed(cells.kinds)}"
        if not sign:
            return is_there
        if sign == "~":
            pattern = self.bound("%" + re.sub(r"[%_\\]", r"\\\g<0>", str(value)) + "%")
            return f"{is_there} AND {self.folded(text)} LIKE fold({pattern}) ESCAPE '\\'"
        own = "=" if sign == "!=" else sign
        if scale == "date" and _DAY.fullmatch(str(value)):
            holds = _of_day(key, text, own, place)
        elif scale == "text" or (scale == "date" and len(str(value)) < len("2000-01-01")):
            holds = f"{text} = {self.bound(str(value))}"
            if cells.has_keys:
                holds += f" AND {key} = {self.bound(key_of(storable(str(value)), scale, place))}"
        else:
            holds = f"{key} {own} {self.bound(place)}"
        holds = f"{cell}.field IN {listed(cells.ids(scale, unit))} AND {holds}"
        if sign == "!=":  # a repeated value has no key, and was tried at its first place
            return f"{is_there} AND ({holds}) IS NOT TRUE AND {key} IS NOT NULL"
        return holds

    def sort_keys(self, order: Order, ranks: list[list[int]], cell: str) -> list[str]:
        """By the rank of a cell's kind, with empty cells last, and then by its value."""
        if not ranks:
            return []
        kinds, direction = order.cells.kinds, " DESC" * order.descending
        whens = (f"WHEN {cell}.field IN {listed(ids)} THEN {at}" for at, ids in enumerate(ranks))
        shares = [
            f"WHEN {cell}.field = {id:d} THEN {cell}.key / {float(kind.unit[1:])!r}"
            for id, kind in kinds.items()
            if kind.unit.startswith("/")
        ]
        is_text = f"{cell}.field IN {listed(order.cells.ids('text'))}"
        return [
            f"CASE {' '.join(whens)} ELSE {len(ranks)} END",
            f"CASE WHEN {is_text} THEN 0 {' '.join(shares)} ELSE {cell}.key END{direction}",
            f"CASE WHEN {is_text} THEN {self.folded(f'{cell}.text')} END{direction}",
        ]


def _of_day(key: str, text: str, sign: str, midnight: float) -> str:
    """A day is the publisher's own, with which its text starts. Only times near it need that."""
    day = datetime.fromtimestamp(midnight, UTC).date().isoformat()
    earliest, latest = midnight - _SECONDS_IN_A_DAY, midnight + 2 * _SECONDS_IN_A_DAY
    exact = f"substr({text} || '-01-01', 1, 10) {sign} '{day}'"
    if sign == "=":
        return f"{key} BETWEEN {earliest} AND {latest} AND {exact}"
    if "<" in sign:
        return f"{key} <= {latest} AND ({key} < {earliest} OR {exact})"
    return f"{key} >= {earliest} AND ({key} > {latest} OR {exact})"

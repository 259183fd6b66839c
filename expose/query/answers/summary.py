"""Group, aggregate and sort a query's answers, in the database.

In either direction, the order is: numbers, dates, truths, then text and keys without regard to
case, then nulls. `min` and `max` are the first value of the rising and the falling order.
"""

from collections.abc import Hashable, Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Any

from expose.model.ontology import Atom, Variable
from expose.model.terms import NULL, Kind, Term, canonical, magnitude
from expose.query.answers.contents import StoredContents
from expose.query.answers.equal_values import grouped_values, value_key
from expose.query.answers.shortlists import shortlists
from expose.query.answers.solver import ANSWERS, tabulated
from expose.reason.planning.dialects import DIALECTS
from expose.reason.planning.program import Program, Row
from expose.reason.planning.sql import Index, Sql, create_index
from expose.reason.query import Column, Query, SortKey, Summary
from expose.reason.syntax import quote_briefly
from expose.store.db.sql import Batch

_SCALES = {Kind.NUMBER: "numbers", Kind.DATE: "dates", Kind.TRUTH: "truths"}
_TEXT, _NULL = len(Kind), len(Kind) + 1  # their places in the order, after every scale
# Larger numbers are not added up, since their sum could overflow.
_ADDABLE = "{0}_scale = " + str(int(Kind.NUMBER)) + " AND abs({0}_value) < 1e290"


def summarize(
    contents: StoredContents, program: Program, query: Query, summary: Summary, limit: int | None
) -> tuple[list[Row], list[str], bool]:
    """The first rows, with a cell for each needed column; notes; and whether any answer exists."""

    def attempt(start: Atom | None) -> tuple[list[Row], list[str], bool]:
        with tabulated(contents, program, query, start) as sql:
            _unify_values(contents, sql, query)
            table = _Table(contents, sql, query.select, summary)
            has_answers = contents.reader.value(f"SELECT 1 FROM {ANSWERS} LIMIT 1") is not None
            return table.rows(limit), list(table.notes()), has_answers

    if limit and not summary.is_grouped:
        key = summary.order[0]
        for values, scale in shortlists(contents, program, query, key, limit):
            rows, *_ = result = attempt(values)
            last = len(rows) == limit and magnitude(rows[-1][summary.needed.index(key.column)])
            if last and last[0] == scale:
                return result
    return attempt(None)


def _unify_values(contents: StoredContents, sql: Sql, query: Query) -> None:
    """Before answers are grouped, give each value one spelling: the first that they have."""
    reader, is_changed = contents.reader, False
    for variable, is_measure in grouped_values(query).items():
        name = f"c{query.select.index(variable)}"
        rows = reader.rows(
            f"""SELECT id FROM (
                    SELECT id, count(*) OVER (PARTITION BY value) AS alike FROM (
                        SELECT a.{name} AS id, {sql.about(f"a.{name}", "value")} AS value
                        FROM (SELECT DISTINCT {name} FROM {ANSWERS}) AS a) AS valued
                    WHERE value IS NOT NULL) AS counted
                WHERE alike > 1"""
        )
        terms = contents.terms(id_ for (id_,) in rows)
        first: dict[Hashable, int] = {}
        pairs = [
            (id_, first.setdefault(value_key(term, is_measure), id_))
            for term, id_ in sorted((terms[id_], id_) for (id_,) in rows)
        ]
        if pairs := [(other, kept) for other, kept in pairs if other != kept]:
            is_changed = True
            reader.execute(create_index(Index(ANSWERS, (name,))))
            reader.execute(
                f"UPDATE {ANSWERS} SET {name} = b.kept FROM :pairs AS b WHERE {name} = b.other",
                pairs=Batch("other int, kept int", pairs),
            )
    if is_changed:  # answers that differed only in a spelling are now one
        reader.execute(f"CREATE TEMPORARY TABLE unified AS SELECT DISTINCT * FROM {ANSWERS}")
        reader.execute(f"DELETE FROM {ANSWERS}")
        reader.execute(f"INSERT INTO {ANSWERS} SELECT * FROM unified")


class _Table:
    """The answers as `measured`, which has the scale and value of each variable that needs them."""

    def __init__(
        self, contents: StoredContents, sql: Sql, variables: tuple[Variable, ...], summary: Summary
    ) -> None:
        self._contents = contents
        self._reader = contents.reader
        self._dialect = DIALECTS[self._reader.dialect]
        self._about = sql.about
        self._summary = summary
        self._null = contents.ids([NULL])[NULL]
        self._names: dict[Variable | None, str] = {v: f"c{at}" for at, v in enumerate(variables)}
        self._keys = [self._names[c.variable] for c in summary.needed if not c.function]
        ordered = [key.column for key in summary.order if not key.column.function]
        self._valued = [c for c in summary.needed if c.function not in ("", "count")] + ordered
        measures = "".join(
            f""", COALESCE({sql.about(name, "scale")},
                           CASE {name} WHEN {self._null} THEN {_NULL} ELSE {_TEXT} END)
                  AS {name}_scale, {sql.about(name, "value")} AS {name}_value"""
            for name in dict.fromkeys(self._names[column.variable] for column in self._valued)
        )
        self._source = "measured" if measures else ANSWERS
        if measures:
            self._reader.execute(
                f"CREATE TEMPORARY TABLE measured AS SELECT a.*{measures} FROM {ANSWERS} AS a"
            )

    def rows(self, limit: int | None) -> list[Row]:
        needed, shown = self._summary.needed, len(self._summary.columns)
        # Rows that differ only in a column that is not shown are one row, at the first place.
        has_repeats = not self._summary.is_grouped and shown < len(needed)
        sql = self._grouped() if self._summary.is_grouped else self._sorted(limit, has_repeats)
        if limit is not None and not has_repeats:
            sql += f" LIMIT {limit}"
        stream: Any = self._reader.stream(sql)
        with closing(stream):
            found = list(islice(_first_of_each(stream, shown) if has_repeats else stream, limit))
        places = [at for at, column in enumerate(needed) if not column.is_computed]
        terms = self._contents.terms(row[at] for row in found for at in places)
        return [
            tuple(terms[cell] if at in places else _number(cell) for at, cell in enumerate(row))
            for row in found
        ]

    def notes(self) -> Iterator[str]:
        for variable in dict.fromkeys(column.variable for column in self._valued):
            yield from self._notes_on(variable)
        for column in self._summary.columns:
            is_plain_count = column.function == "count" and not column.is_distinct
            if is_plain_count and column.variable and self._is_counted_twice(column.variable):
                name = column.variable.name
                yield (
                    f"{column.name} counts answers, and some ?{name} is in several of one group;"
                    f" count(distinct {name}) counts each once"
                )

    def _notes_on(self, variable: Variable | None) -> Iterator[str]:
        """Say which values a sum leaves out, and which an order puts after all the others."""
        name = self._names[variable]
        columns = [column for column in self._valued if column.variable == variable]
        word = "?" + Column(variable).name
        if sums := [column.name for column in columns if column.is_computed]:
            if odd := self._some(name, f"NOT ({_ADDABLE.format(name)})"):
                verb = "leaves" if len(sums) == 1 else "leave"
                yield f"{' and '.join(sums)} {verb} out {odd[0]} where {word} is no number{odd[1]}"
            return
        first = self._reader.value(f"SELECT min({name}_scale) FROM measured")
        if first in _SCALES and (odd := self._some(name, f"{name}_scale > {first}")):
            yield f"{word} is ordered by its {_SCALES[first]}, before {odd[0]} with none{odd[1]}"

    def _some(self, name: str, condition: str) -> tuple[str, str] | None:
        """In words, how many answers with a value meet the condition, and one of the values."""
        ((count, example),) = self._reader.rows(
            f"""SELECT count(*), min({name}) FROM measured
                WHERE {name}_scale < {_NULL} AND {condition}"""
        )
        if not count:
            return None
        shown = quote_briefly(self._contents.terms([example])[example])
        return f"{count:,} answer{'s' * (count > 1)}", f", such as {shown}"

    def _is_counted_twice(self, variable: Variable) -> bool:
        name = self._names[variable]
        keys = dict.fromkeys([name, *self._keys])
        return len(keys) < len(self._names) and bool(
            self._reader.rows(
                f"""SELECT 1 FROM {ANSWERS} WHERE {name} <> {self._null}
                    GROUP BY {", ".join(keys)} HAVING count(*) > 1 LIMIT 1"""
            )
        )

    def _sorted(self, limit: int | None, has_repeats: bool) -> str:
        order = [
            self._order(self._names[column.variable], is_descending, is_measured=True)
            for column, is_descending in self._summary.order
        ]
        within = "" if limit is None or has_repeats else self._within(limit)
        order += map(self._tie_break, self._keys)
        return f"SELECT {', '.join(self._keys)} FROM measured{within} ORDER BY {', '.join(order)}"

    def _within(self, limit: int) -> str:
        """Leave out the rows whose first key is past the limit's, to spare reading their texts."""
        column, is_descending = self._summary.order[0]
        name = self._names[column.variable]
        place = f"{name}_scale, COALESCE({'-' * is_descending}{name}_value, 0)"
        last = f"SELECT {place} FROM measured ORDER BY 1, 2 LIMIT 1 OFFSET {limit}"
        return f" WHERE ({place}) <= ({last})" if self._reader.rows(last) else ""

    def _grouped(self) -> str:
        needed = self._summary.needed
        names = {column: f"g{at}" for at, column in enumerate(needed)}
        cells = ", ".join(
            f"{self._cell(column, names[column])} AS {names[column]}" for column in needed
        )
        partition = f"PARTITION BY {', '.join(self._keys)}" if self._keys else ""
        extremes = "".join(
            f", first_value({name}) OVER ({partition} ORDER BY"
            f" {self._order(name, column.function == 'max', is_measured=True)},"
            f" {self._tie_break(name)}) AS {names[column]}_first"
            for column in needed
            if column.function in ("min", "max") and (name := self._names[column.variable])
        )
        groups = f"SELECT {cells} FROM (SELECT m.*{extremes} FROM {self._source} AS m) AS m"
        groups += f" GROUP BY {', '.join(self._keys)}" if self._keys else ""
        plain = [column for column in needed if not column.function]
        order = [
            f"{names[column]} IS NULL, {names[column]}{' DESC' * is_descending}"
            if column.is_computed
            else self._order(f"g.{names[column]}", is_descending, is_measured=False)
            for column, is_descending in chain(self._summary.order, map(SortKey, plain))
        ]
        order += (self._tie_break(f"g.{names[column]}") for column in plain)
        return f"SELECT * FROM ({groups}) AS g ORDER BY {', '.join(order) or 1}"

    def _cell(self, column: Column, alias: str) -> str:
        if column.variable is None:
            return "count(*)"
        name = self._names[column.variable]
        if column.function == "count":
            return f"count({'DISTINCT ' * column.is_distinct}NULLIF({name}, {self._null}))"
        if not column.is_computed:
            return f"COALESCE(min({alias}_first), {self._null})" if column.function else name
        # Whole parts add up exactly, so the rounding errors of a long sum stay out of its digits.
        value, numbers = f"{name}_value", f"FILTER (WHERE {_ADDABLE.format(name)})"
        total = f"(sum(round({value})) {numbers} + sum({value} - round({value})) {numbers})"
        divisor = f" / count(*) {numbers}" if column.function == "avg" else ""
        return self._dialect.rounded.format(total + divisor)

    def _order(self, name: str, is_descending: bool, *, is_measured: bool) -> str:
        scale, value = f"{name}_scale", f"{name}_value"
        if not is_measured:
            unordered = f"CASE {name} WHEN {self._null} THEN {_NULL} ELSE {_TEXT} END"
            scale = f"COALESCE({self._about(name, 'scale')}, {unordered})"
            value = self._about(name, "value")
        text = f"(CASE WHEN {value} IS NULL THEN {self._about(name, self._dialect.folded)} END)"
        direction = " DESC" * is_descending
        return f"{scale}, {value}{direction}, {text}{self._dialect.bytewise}{direction}"

    def _tie_break(self, name: str) -> str:
        """An order in which no two terms are equal, so that both databases give the same rows."""
        kind, value, text = (self._about(name, column) for column in ("kind", "value", "text"))
        return f"COALESCE({kind}, {_NULL}), COALESCE({value}, 0), {text}{self._dialect.bytewise}"


def _first_of_each(rows: Iterator[tuple[int, ...]], width: int) -> Iterator[tuple[int, ...]]:
    seen = set()
    for row in rows:
        if row[:width] not in seen:
            seen.add(row[:width])
            yield row


def _number(value: float | None) -> Term:
    return NULL if value is None else canonical(Term(Kind.NUMBER, repr(value)))

"""SQL for facts that many claims repeat, such as the name of a shop on each of its pages.

A join that reads every claim multiplies the repeats of its atoms. Skipping them takes an index
search for each fact, which is several times slower where there are none. So a plan first runs
plainly and watches for repeats. If it meets any, it is stopped, and runs again, skipping the
repeats of that predicate.
"""

import re
from collections.abc import Mapping, Sequence, Set

from expose.reason.planning.dialects import Dialect

_REASON = "repeats of predicate "
_MOST_GROWTH = 16  # how many times more rows a join may read because of repeats


def tolerated(scans: int) -> int:
    """How many claims may state each fact, in a join of this many scans."""
    return int(_MOST_GROWTH ** (1 / max(scans, 1)))


def watched(dialect: Dialect, claim: str, visible: str, most: int, arities: Set[int]) -> str:
    """The test `visible`, which also stops the plan if over `most` claims state this one's fact.

    One claim in 16 is looked into. The product scatters them, since a template gives its claims
    ids at equal distances.
    """
    index = dialect.by_index("claims_forward")
    without_value, with_value = (
        f"""(SELECT 1 FROM claims{index} WHERE predicate = {claim}.predicate
            AND arg1 = {claim}.arg1 AND arg2 {value} LIMIT 1 OFFSET {most})"""
        for value in ("IS NULL", f"= {claim}.arg2")
    )
    too_many = with_value if 1 not in arities else without_value
    if 1 in arities and len(arities) > 1:
        too_many = f"CASE WHEN {claim}.arg2 IS NULL THEN {without_value} ELSE {with_value} END"
    sampled = f"{claim}.id % 65521 * ({claim}.id % 65519) % 251 < 16"
    return dialect.stop.format(sampled, too_many, visible, f"'{_REASON}' || {claim}.predicate")


def stopped_by(reason: str) -> int | None:
    """The id of the predicate whose repeats stopped a plan, if this text says that some did."""
    match = re.search(rf"{_REASON}(\d+)", reason)
    return int(match[1]) if match else None


def one_claim_each(
    dialect: Dialect, predicates: Sequence[int], known: Mapping[str, str], columns: Sequence[str]
) -> str:
    """A query for the `id` of one claim of each fact, whether that claim counts or not.

    `known` gives the values of some of arg1 and arg2, and the facts differ in the `columns`.
    This is a loose index scan: from each fact, it searches the index for the next.
    """
    first = next(iter((*known, *columns)))
    index = dialect.by_index("claims_backward" if first == "arg2" else "claims_forward")
    matches = "".join(f" AND n.{column} = {value}" for column, value in known.items())
    order = ", ".join(f"n.{column}" for column in columns)

    def search(predicate: str, start: str) -> str:
        return f"""(SELECT n.id FROM claims AS n{index}
            WHERE n.predicate = {predicate}{matches} AND {start} ORDER BY {order} LIMIT 1)"""

    # With `>` on a pair, SQLite would step through all the entries that equal it.
    beyond = f"({order}) >= ({', '.join(f'c.{column}' for column in columns)} + 1)"
    listed = ", ".join(f"({number})" for number in predicates)
    return f"""WITH RECURSIVE fact (id) AS (
            SELECT {search("p.column1", f"n.{columns[0]} > 0")} FROM (VALUES {listed}) AS p
            UNION ALL
            SELECT {search("c.predicate", beyond)} FROM fact CROSS JOIN claims AS c
            WHERE c.id = fact.id)
        SELECT id FROM fact WHERE id IS NOT NULL"""

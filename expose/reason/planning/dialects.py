"""The few places where a plan's SQL differs between the databases.

Both are made to join by nested loops in the planner's order: neither has statistics on temporary
tables, nor on a repository that was filled a moment ago.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple


class Loop(NamedTuple):
    table: str
    alias: str
    conditions: list[str]  # on its own rows and those of the loops around it
    by_index: str = ""  # unless told, SQLite may read a whole predicate to avoid a small sort


class Dialect(NamedTuple):
    settings: tuple[str, ...]
    position: str  # the function that finds a substring
    folded: str  # a term's text without case
    bytewise: str  # follows a text that is to be ordered by its code points
    rounded: str  # a template for a float to 15 digits, which is as many as it is sure of
    lazy_distinct: bool  # whether SELECT DISTINCT gives its first row before it has found all
    # The test {2}, which also stops the plan, with the reason {3}, where {0} holds and {1} is 1.
    stop: str
    stopped: str  # a query for that reason. If there is none, the reason is in an error's message
    is_lateral: bool  # whether a subquery in FROM may use the tables before it
    by_index: Callable[[str], str]  # follows a table that is to be read by the named index
    # What follows the columns of a SELECT, from its loops and the conditions that precede them.
    loops: Callable[[Sequence[Loop], Sequence[str]], str]
    # The recursive part of `WITH RECURSIVE walk`, from the columns and loops of each step.
    steps: Callable[[Sequence[tuple[str, Sequence[Loop]]]], str]


def _where(conditions: Sequence[str]) -> str:
    return f" WHERE {' AND '.join(conditions)}" if conditions else ""


def _sqlite_loops(loops: Sequence[Loop], conditions: Sequence[str]) -> str:
    tables = " CROSS JOIN ".join(
        f"{table} AS {alias}{index and ' INDEXED BY '}{index}" for table, alias, _, index in loops
    )
    conditions = [*conditions, *(condition for loop in loops for condition in loop.conditions)]
    return (f" FROM {tables}" if loops else "") + _where(conditions)


def _sqlite_steps(steps: Sequence[tuple[str, Sequence[Loop]]]) -> str:
    return " UNION ".join(f"SELECT {columns}{_sqlite_loops(loops, ())}" for columns, loops in steps)


def _postgres_loops(loops: Sequence[Loop], conditions: Sequence[str]) -> str:
    """OFFSET keeps a subquery from being merged into the join, and so from being reordered."""
    tables = " CROSS JOIN LATERAL ".join(
        f"(SELECT * FROM {table} AS {alias}{_where(own)} OFFSET 0) AS {alias}"
        for table, alias, own, _ in loops
    )
    return (f" FROM {tables}" if loops else "") + _where(conditions)


def _postgres_steps(steps: Sequence[tuple[str, Sequence[Loop]]]) -> str:
    """The recursive table may be named only once."""
    selects = " UNION ALL ".join(
        f"SELECT {columns}{_postgres_loops(rest, walk.conditions)}"
        for columns, (walk, *rest) in steps
    )
    return f"SELECT step.* FROM walk CROSS JOIN LATERAL ({selects}) AS step"


DIALECTS = {
    "sqlite": Dialect(
        (),
        "instr",
        # `fold` is a slow call into Python, so ASCII text uses `lower` instead.
        "CASE length(text) WHEN length(CAST(text AS BLOB)) THEN lower(text) ELSE fold(text) END",
        "",
        "({0} * 0 + printf('%.15g', {0}))",  # the product keeps a null, which printf makes 0
        True,
        # Outside a trigger, SQLite has no function to raise an error, but it quotes a bad path.
        "CASE WHEN {0} AND {1} = 1 THEN json_extract('[]', {3}) ELSE {2} END",
        "",
        False,
        " INDEXED BY {}".format,
        _sqlite_loops,
        _sqlite_steps,
    ),
    "postgres": Dialect(
        # A loop whose rows are replayed from a cache would never see that the plan was stopped.
        (
            "SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off;"
            "SET LOCAL enable_memoize = off; SET LOCAL enable_material = off",
        ),
        "strpos",
        "fold(text)",
        ' COLLATE "C"',
        "CAST(CAST({0} AS NUMERIC) AS DOUBLE PRECISION)",
        False,
        # An error would be written to the server's log, so a setting is used. Its first test, made
        # once for each loop, keeps new ones from starting. The second ends the rows of open ones.
        """coalesce(current_setting('expose.stopped', TRUE), '') = '' AND CASE
           WHEN current_setting('expose.stopped', TRUE) <> '' THEN FALSE
           WHEN {0} AND {1} = 1 THEN set_config('expose.stopped', {3}, TRUE) = '' ELSE {2} END""",
        "SELECT current_setting('expose.stopped', TRUE)",
        True,
        lambda index: "",
        _postgres_loops,
        _postgres_steps,
    ),
}

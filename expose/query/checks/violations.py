"""Find where one constraint is broken, by running its body as a query."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import chain

from expose.model.ontology import Atom, Constraint, Variable
from expose.query.answers.contents import StoredContents
from expose.query.answers.solver import ANSWERS, solve_query, tabulated
from expose.query.checks import literals
from expose.reason.planning.program import Program, Row
from expose.reason.query import Query, mentions, variables

_VALUES_SHOWN = 10  # of a thing that has too many, unless it takes more to show that


def as_query(constraint: Constraint) -> Query:
    """A count needs only its thing and its values, however many ways lead to them."""
    is_count = constraint.value and not constraint.datatype
    wanted = (constraint.thing, constraint.value) if is_count else mentions(constraint.body)
    return Query(tuple(variables(wanted)), constraint.body, constraint.comparisons)


def violations(
    contents: StoredContents,
    program: Program,
    constraint: Constraint,
    query: Query,
    limit: int | None,
) -> list[list[Row]]:
    """For each violation, up to `limit` of them, the answers of the query that make it up."""
    if not all(any(program.definition(atom.predicate)) for atom in query.atoms):
        return []
    if constraint.value is None:
        rows = solve_query(contents, program, query, limit)
    elif constraint.datatype:
        rows = _misfits(contents, program, query, constraint.value, constraint.datatype)
    else:
        return _excesses(contents, program, query, constraint.most)[:limit]
    return [[row] for row in sorted(rows)[:limit]]


def _misfits(
    contents: StoredContents, program: Program, query: Query, value: Variable, datatype: str
) -> list[Row]:
    values = solve_query(contents, program, query._replace(select=(value,)))
    if not (wrong := [row for row in values if not literals.fits(row[0], datatype)]):
        return []
    among = Atom(program.given(wrong, 1), (value,))
    return solve_query(contents, program, query._replace(atoms=(among, *query.atoms)))


def _excesses(
    contents: StoredContents, program: Program, query: Query, most: int
) -> list[list[Row]]:
    """Values are counted, since pairing them would take quadratic time for one thing with many."""
    sql = f"SELECT c0 FROM {ANSWERS}"  # the thing is a constant
    if len(query.select) == 2:
        crowded = f"SELECT c0 FROM {ANSWERS} GROUP BY c0 HAVING count(*) > {min(most, 2**31)}"
        sql = f"SELECT c0, c1 FROM {ANSWERS} WHERE c0 IN ({crowded})"
    with tabulated(contents, program, query, None):
        found = contents.reader.rows(sql)
    terms = contents.terms(chain.from_iterable(found))
    things: dict[Row, dict[Hashable, Row]] = defaultdict(dict)
    for row in sorted(tuple(terms[number] for number in numbers) for numbers in found):
        if literals.is_certain(row[-1]):
            things[row[:-1]].setdefault(literals.value_of(row[-1]), row)
    shown = max(most + 1, _VALUES_SHOWN)
    return [list(values.values())[:shown] for values in things.values() if len(values) > most]

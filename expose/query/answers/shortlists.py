"""Find the first few of many sorted answers, without finding the rest.

The best values that claims give the first sort key are tried before any others. If they lead to
enough answers, no other value can give an earlier one.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from expose.model.ontology import Atom, Variable
from expose.model.terms import Kind, magnitude
from expose.query.answers.contents import StoredContents
from expose.query.answers.solver import solve_query
from expose.reason.planning.program import Program
from expose.reason.planning.sql import argument
from expose.reason.query import Query, SortKey

_MANY = 2_000  # answers; with fewer, it is as quick to sort them all
_SIZES = (200, 5_000)  # the values of each shortlist


class Shortlist(NamedTuple):
    """The best values on one scale, and all that are not on it, so that notes can count those."""

    values: Atom
    scale: Kind


def shortlists(
    contents: StoredContents, program: Program, query: Query, key: SortKey, limit: int
) -> Iterator[Shortlist]:
    """Each is longer than the one before. There are none if they would save nothing."""
    variable = key.column.variable
    # Where things are merged, most of the work is in copying claims, which no shortlist saves.
    if variable is None or limit > _SIZES[-1] or contents.merged.table:
        return
    stated = _stated_values(contents, program, query, variable)
    sample = solve_query(contents, program, query, _MANY) if stated else []
    place = query.select.index(variable)
    scales = Counter(value[0] for row in sample if (value := magnitude(row[place])))
    if len(sample) < _MANY or not scales:
        return
    scale = max(scales, key=scales.__getitem__)
    found = contents.reader.rows(
        f"""SELECT id, CASE scale WHEN {int(scale)} THEN {"-" * key.is_descending}value END
            FROM terms WHERE id IN ({stated}) ORDER BY 2 NULLS FIRST LIMIT {_SIZES[-1] + 1}"""
    )
    others = sum(value is None for _, value in found)
    for size in sorted({min(others + size, _SIZES[-1]) for size in _SIZES}):
        # Equal values, such as "2" and "2.0", must be all on the list or all off it.
        left_off = found[size][1] if size < len(found) else float("inf")
        if left_off is not None:
            ids = [id_ for id_, value in found if value is None or value < left_off]
            terms = contents.terms(ids)
            listed = program.given([(terms[id_],) for id_ in ids], 1)
            yield Shortlist(Atom(listed, (variable,)), scale)


def _stated_values(
    contents: StoredContents, program: Program, query: Query, variable: Variable
) -> str | None:
    """SQL for all that the variable can be, if an atom takes it straight from many claims."""
    for atom in (atom for atom in query.atoms if variable in atom.args):
        scans, rows, rules = program.definition(atom.predicate)
        at = atom.args.index(variable)
        if rows or rules or any(places[at] < 0 for places in scans):
            continue
        if contents.count([p for each in scans.values() for p in each], {}, _MANY) == _MANY:
            values = [(argument("c", places[at]), each) for places, each in scans.items()]
            return " UNION ALL ".join(
                f"""SELECT {value} FROM claims AS c
                    WHERE c.predicate IN ({contents.numbers(each)}) AND {value} IS NOT NULL"""
                for value, each in values
            )
    return None

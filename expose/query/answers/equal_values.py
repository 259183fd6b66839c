"""Which spellings are one value when answers are grouped, such as the text "1999" and 1999.

Where a property takes only numbers, dates or durations, "19.0" and "19.00" are one too. Elsewhere
they may be codes or versions, which differ.
"""

from collections.abc import Hashable

from expose.model.comparisons import exact_magnitude
from expose.model.ontology import Variable
from expose.model.terms import Term
from expose.reason.query import Query, bare, every_atom


def grouped_values(query: Query) -> dict[Variable, bool]:
    """The variables of a grouping that may hold values, and whether each holds only measures."""
    if not (query.summary and query.summary.is_grouped):
        return {}
    from expose.page.values.ranges import Form, range_of

    found = dict.fromkeys(query.select, False)
    for atom in every_atom(query):
        predicate = bare(atom.predicate)
        if not predicate.is_rdf or not atom.args:
            continue
        if isinstance(subject := atom.args[0], Variable):
            found.pop(subject, None)
        if predicate.arity == 2 and isinstance(value := atom.args[1], Variable) and value in found:
            taken = range_of(predicate.name)
            found[value] |= bool(taken and taken.forms and Form.TEXT not in taken.forms)
    return found


def value_key(term: Term, is_measure: bool) -> Hashable:
    """Equal for the terms that are one value."""
    value = exact_magnitude(term)
    return term if value is None else (value, "" if is_measure else term.text)

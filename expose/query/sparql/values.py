"""A claim's values as SPARQL sees them: as the page wrote them, or as they were read."""

import re

from expose.model.claims import Claim
from expose.model.formats.values import read_date, read_number, write_date, write_number
from expose.model.terms import XSD, Kind, Term, canonical, magnitude

_CODE = re.compile(r"\s*[+0]\d")  # a telephone number or a SKU


def as_written(claim: Claim) -> Claim:
    if claim.args and claim.args[-1].kind == Kind.AMBIGUOUS:  # only a derived claim has such a term
        return claim._replace(args=(*claim.args[:-1], Term(Kind.STRING, claim.args[-1].text)))
    return claim


def as_typed(claim: Claim) -> Claim:
    """With the datatypes that make SPARQL compare its values as queries do."""
    args = claim.as_read
    if not claim.predicate.is_rdf:
        args = tuple(_moment(arg) if arg.kind == Kind.DATE else arg for arg in args)
    elif len(args) == 2 and args[1].kind > Kind.BLANK:
        args = args[0], _typed(args[1]._replace(language=""), claim.predicate.name)
    return as_written(claim._replace(args=args))


def _typed(term: Term, property: str) -> Term:
    if term.kind == Kind.DATE:
        return _moment(term)
    if term.kind != Kind.STRING:
        return term if term.kind == Kind.AMBIGUOUS else canonical(term)
    measure = magnitude(term)
    if not measure and term.text not in ("true", "false"):
        return term
    from expose.page.values.ranges import Form, range_of  # slow to load
    from expose.page.values.reading import shown

    range = range_of(property)
    value = shown(term, range)
    if isinstance(value, bool):
        return Term(Kind.TRUTH, term.text)
    if not measure:
        return term
    if measure[0] == Kind.DATE:
        return _moment(term) if range is None or Form.DATE in range.forms else term
    if isinstance(value, str) and (range is not None or _CODE.match(term.text)):
        return term
    number = read_number(term.text)
    if number is None:  # it is a duration
        number = read_number(repr(measure[1]))
    return term if number is None else Term(Kind.NUMBER, write_number(number))


def _moment(term: Term) -> Term:
    """SPARQL cannot compare a day with a moment, so a day is its first moment, as in queries."""
    moment = read_date(term.text)
    return Term(Kind.DATE, write_date(moment), XSD + "dateTime") if moment else term

"""The things that claims are about: keys, blank nodes and literals.

A term keeps its text as it was written. `canonical` gives the one term that stands for every
spelling of the same value, and that is what queries join on.
"""

from enum import IntEnum
from string import ascii_letters
from typing import NamedTuple

from expose.model.formats import iso_duration
from expose.model.formats.values import read_date, read_number, read_truth, write_date, write_number

XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDF_TYPE = RDF + "type"
OWL = "http://www.w3.org/2002/07/owl#"
SCHEMA = "https://schema.org/"
XHTML = "http://www.w3.org/1999/xhtml/vocab#"
MICROFORMATS = "http://microformats.org/profile/"

Plain = str | int | float | bool


class Kind(IntEnum):
    """The numbers are stored in repositories."""

    KEY = 0  # a SHOE key, a constant instance or an IRI
    BLANK = 1
    STRING = 2  # also a literal of a type that is not known here, or that does not fit its type
    NUMBER = 3
    DATE = 4
    TRUTH = 5
    AMBIGUOUS = 6  # to queries, a text such as "1.299" that must not count as a number or a date
    NULL = 7  # never stored: in an answer, a variable that an optional atom left without a value


class Term(NamedTuple):
    """The text of a NUMBER, DATE or TRUTH is always readable as one. A BLANK starts with `_:`."""

    kind: Kind
    text: str
    datatype: str = ""
    language: str = ""


Triple = tuple[Term, str, Term]

NULL = Term(Kind.NULL, "")

_NUMERIC = (
    "decimal integer double float long int short byte nonNegativeInteger positiveInteger "
    "nonPositiveInteger negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte"
)
_KINDS = {
    **{XSD + name: Kind.NUMBER for name in _NUMERIC.split()},
    **{XSD + name: Kind.DATE for name in ("date", "dateTime", "dateTimeStamp")},
    **{SCHEMA + name: Kind.DATE for name in ("Date", "DateTime")},
    XSD + "boolean": Kind.TRUTH,
}
_ENDINGS = ascii_letters + "."  # what may follow the last digit of a number, a date or a duration
_READERS = {Kind.NUMBER: read_number, Kind.DATE: read_date, Kind.TRUTH: read_truth}


def key(text: str) -> Term:
    return Term(Kind.KEY, text)


def constant(ontology_id: str, name: str) -> Term:
    """A constant instance. Its key names no version, so that revisions mean the same thing."""
    return Term(Kind.KEY, f"!{ontology_id}.{name}")


def literal(text: str, datatype: str = "", language: str = "") -> Term:
    """An RDF literal. The datatypes that only say "string" are left out."""
    if language or not datatype or datatype == XSD + "string":
        return Term(Kind.STRING, text, "", language)
    term = Term(_KINDS.get(datatype, Kind.STRING), text, datatype)
    return term if is_readable(term) else Term(Kind.STRING, text, datatype)


def is_readable(term: Term) -> bool:
    return term.kind not in _READERS or _READERS[term.kind](term.text) is not None


def canonical(term: Term) -> Term:
    """The term for the value alone: `2.0` and `+2` give `2`, and `"cat"@en` gives `"cat"`."""
    kind, text, datatype, language = term
    if kind == Kind.NUMBER and (number := read_number(text)) is not None:
        return Term(kind, write_number(number))
    if kind == Kind.DATE and (moment := read_date(text)):
        day = moment.date().isoformat()
        return Term(kind, day if day == text.strip() else write_date(moment))
    if kind == Kind.TRUTH:
        return Term(kind, "true" if read_truth(text) else "false")
    return Term(kind, text) if datatype or language else term


def magnitude(term: Term) -> tuple[Kind, float] | None:
    """The scale that a term is ordered on, and its place there.

    A string that reads as a number or a date has one too: pages give prices and dates as strings.
    An ISO 8601 duration is the number of its seconds.
    """
    kind, text = term.kind, term.text
    if kind == Kind.TRUTH:
        return kind, float(bool(read_truth(text)))
    if not text.rstrip().rstrip(_ENDINGS).rstrip()[-1:].isdigit():  # as most texts do not
        return None
    if kind in (Kind.NUMBER, Kind.STRING) and (number := read_number(text)) is not None:
        return Kind.NUMBER, float(number)
    if kind in (Kind.DATE, Kind.STRING) and (moment := read_date(text)):
        return Kind.DATE, moment.timestamp()
    if kind == Kind.STRING and "P" in text[:8] and (span := iso_duration.seconds(text)) is not None:
        return Kind.NUMBER, float(span)
    return None


def plain(term: Term) -> Plain:
    """The term as JSON shows it."""
    if term.kind <= Kind.STRING:
        return term.text
    text = canonical(term).text
    if term.kind == Kind.NUMBER:
        return int(text) if text.lstrip("-").isdigit() else float(text)
    return text == "true" if term.kind == Kind.TRUTH else text

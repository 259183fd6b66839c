"""Check what an author types for one place of a claim, and spell it as the markup needs it."""

import re

from expose.annotate import schema_org
from expose.annotate.source import EditError
from expose.extract import schemaorg
from expose.extract.rdf.triples import TEMPORAL, is_iri, respell
from expose.model.claims import Predicate
from expose.model.formats import iso_duration
from expose.model.formats.urls import fetchable
from expose.model.ontology import Argument
from expose.model.terms import SCHEMA, XSD, Kind, Term, canonical, key, literal
from expose.page.values import durations, enumerations
from expose.shoe import values
from expose.shoe.names import MissingOntologyError, Names, Scope
from expose.shoe.report import MarkupError, quoted

_EXAMPLES = {
    Kind.NUMBER: "a number, such as 2 or 24.50",
    Kind.DATE: "a date, such as 2026-03-01 or 2026-03-01T12:00:00Z",
    Kind.TRUTH: "yes or no",
}
_DATATYPES = {Kind.NUMBER: "decimal", Kind.DATE: "dateTime", Kind.TRUTH: "boolean"}
_MEANT_AS_KEY = re.compile(r"(?:#|_:|/|www\.|(?:https?|mailto|urn):)\S*")
_MOST_NAMED = 6


def full_key(text: str, url: str) -> str:
    """`#name` is short for a part of this page."""
    text = text.strip()
    if not text.startswith("#"):
        return text
    if not fetchable(url):
        raise EditError("#name needs the page's URL: write the key in full, or start with --base")
    return url + text


def instance_key(text: str, url: str) -> str:
    try:
        return values.check_key(full_key(_given(text), url))
    except MarkupError as error:
        raise EditError(str(error)) from None


def shoe_value(text: str, place: Argument, url: str, names: Names, scope: Scope, me: str) -> str:
    text = _given(text)
    if place.kind == Kind.KEY:
        text = full_key(text, url)
    elif place.kind in _EXAMPLES:
        text = values.respell(place.kind, _typed(text, place.kind).text)
    try:
        values.read_value(text, place, names, scope, me)
    except MarkupError as error:
        raise EditError(str(error)) from None
    except MissingOntologyError as error:
        raise EditError(f"the ontology {error.ontology} is not at hand") from None
    return text


def rdf_value(text: str, predicate: Predicate, place: Argument, url: str) -> Term:
    """A place that takes either text or an instance takes a URL as an instance."""
    text = _given(text)
    coerced = _coercion(predicate) if place.kind != Kind.KEY else ""
    is_link = text.startswith(("http://", "https://")) and is_iri(text.strip())
    is_link |= bool(place.categories and _MEANT_AS_KEY.fullmatch(text.strip()))
    if is_duration(place):
        return literal(_duration(text))
    if not is_link and (member := _member(text, place)):
        return member
    if place.kind == Kind.KEY or coerced == "@id" or (place.kind is None and is_link):
        iri = full_key(text, url)
        if not is_iri(iri):
            raise EditError(f"{quoted(iri)} is not a whole URL, such as https://example.org/#it")
        return key(respell(iri))
    kind = Kind.DATE if coerced else place.kind
    if kind not in _EXAMPLES:
        return literal(text)
    plainly = canonical(_typed(text, kind)).text
    if kind == Kind.DATE and TEMPORAL.fullmatch(text.strip()):
        plainly = text.strip()  # with its own time zone
    datatype = _DATATYPES[kind]
    if kind != Kind.TRUTH and "." not in plainly and "T" not in plainly:
        datatype = "integer" if kind == Kind.NUMBER else "date"
    return literal(plainly, coerced or XSD + datatype)


def is_duration(place: Argument) -> bool:
    names = [each.name for each in place.categories]
    return place.kind == Kind.KEY and names == [SCHEMA + "Duration"]


def _duration(text: str) -> str:
    if iso_duration.STANDARD.fullmatch(text.strip()):
        return text.strip()
    seconds = durations.parse(text, "en")
    if not isinstance(seconds, float):
        raise EditError(f"{quoted(text)} is not a duration, such as 45 min, 1 h 30 min or PT45M")
    return iso_duration.write(seconds)


def _member(text: str, place: Argument) -> Term | None:
    """`schema:InStock` for "in stock". Where a text would do, only the exact name is a member."""
    names = schema_org.members(place)
    if not names or place.kind != Kind.KEY:
        return key(SCHEMA + text.strip()) if text.strip() in names else None
    if member := enumerations.member_named(text, frozenset(SCHEMA + name for name in names)):
        return key(member)
    some = ", ".join(names[:_MOST_NAMED]) + "…" * (len(names) > _MOST_NAMED)
    raise EditError(f"{quoted(text)} is neither a URL nor one of {some}")


def _given(text: str) -> str:
    if not text.strip():
        raise EditError("this needs a value")
    return text


def _typed(text: str, kind: Kind) -> Term:
    term = literal(text.strip(), XSD + _DATATYPES[kind])
    if term.kind != kind:
        raise EditError(f"{quoted(text)} is not {_EXAMPLES[kind]}")
    return term


def _coercion(predicate: Predicate) -> str:
    """What schema.org's context makes of a plain string: `@id`, a datatype, or nothing."""
    context = schemaorg.context_at(SCHEMA, strict=False) if predicate.ontology == SCHEMA else None
    definition = (context or {}).get(predicate.local_name)
    return definition["@type"] if isinstance(definition, dict) else ""

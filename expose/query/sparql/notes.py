"""Say why a query may give fewer rows than its writer expects."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice

import pyoxigraph as ox

from expose.extract.rdf.triples import current_term
from expose.model import schema_terms
from expose.model.claims import namespace_of
from expose.model.comparisons import MIRRORED
from expose.model.formats.values import read_date
from expose.model.terms import RDF, SCHEMA, XSD, literal, magnitude
from expose.query.sparql.messages import Choice
from expose.query.sparql.text import Text
from expose.reason.graph import reachable

_SAMPLE = 2_000  # values of a property
_MOST_TERMS = 10
_COMPARISONS = {"<", "<=", ">", ">=", "=", "!="}
_STRINGS = {XSD + "string", RDF + "langString"}
_TYPE = ox.NamedNode(RDF + "type")
_SUBCLASS = ox.NamedNode("http://www.w3.org/2000/01/rdf-schema#subClassOf")


def notes(
    text: Text, store: ox.Store, choice: Choice, vocabularies: Collection[str]
) -> Iterator[str]:
    """`vocabularies` are those that the repository has."""
    iris = [iri for token in text.tokens if (iri := text.iri(token))]
    if any(iri.startswith("http://schema.org/") for iri in iris):
        yield f"schema.org's terms are stored under {SCHEMA}, and this query has http://"
    categories = {iri: token[0] for token, iri in text.categories().items()}
    for iri in islice(dict.fromkeys(i for i in iris if i.startswith(SCHEMA)), 10 * _MOST_TERMS):
        is_class = iri in categories or iri.removeprefix(SCHEMA) in schema_terms.classes()
        if (stored := current_term(iri, 1 if is_class else 2)) != iri:
            yield f"pages that write <{iri}> are stored as saying <{stored}>"
    for category, name in islice(categories.items(), _MOST_TERMS):
        if choice.derived and namespace_of(category) in vocabularies:
            continue
        if not (narrower := _subcategory_in_use(store, category)):
            continue
        if not choice.derived:
            advice = "add --derived, or derived=true"
            yield f"{name} does not take in its subcategories, such as <{narrower}>: {advice}"
        if category.startswith(SCHEMA) and SCHEMA not in vocabularies:
            yield f"the vocabulary {SCHEMA} is not in the repository, so its hierarchy is missing"
    yield from _texts_for_numbers(text, store, is_typed=choice.typed)
    if choice.typed and (day := _day_as_text(text)):
        yield f"{day} is text, which no date is compared with: write {day}^^xsd:date"


def _subcategory_in_use(store: ox.Store, category: str) -> str | None:
    """One that has a member which is not said to be in the category itself."""
    in_schema = defaultdict(list)
    for child, parents in schema_terms.classes().items() if category.startswith(SCHEMA) else ():
        for parent in parents:
            in_schema[SCHEMA + parent].append(SCHEMA + child)

    def subjects(property: ox.NamedNode, iri: str) -> Iterator[ox.NamedNode | ox.BlankNode]:
        quads = store.quads_for_pattern(None, property, ox.NamedNode(iri), ox.DefaultGraph())
        return (quad.subject for quad in quads if not isinstance(quad.subject, ox.Triple))

    def children(iri: str) -> list[str]:
        stated = (each.value for each in subjects(_SUBCLASS, iri) if isinstance(each, ox.NamedNode))
        return [*in_schema[iri], *stated]

    with suppress(ValueError):  # the IRI is relative
        for narrower in reachable([category], children)[1:]:
            members = islice(subjects(_TYPE, narrower), _MOST_TERMS)
            if any(ox.Quad(each, _TYPE, ox.NamedNode(category)) not in store for each in members):
                return narrower
    return None


def _texts_for_numbers(text: Text, store: ox.Store, *, is_typed: bool) -> Iterator[str]:
    measured = _measured(text)
    properties = {
        iri: token[0]
        for token, value in zip(text.tokens, text.tokens[1:], strict=False)
        if value["variable"] and value[0][1:] in measured and (iri := text.iri(token))
    }
    for iri, name in islice(properties.items(), _MOST_TERMS):
        if (example := _number_as_text(store, iri)) is not None:
            advice = (
                "a comparison drops it, and a SUM or AVG over it has no value"
                if is_typed
                else "add --typed, or typed=true, to see the values as read"
            )
            yield (
                f'pages give {name} as text, such as "{example[:40]}", which SPARQL does not take '
                f"for a number or a date: {advice}"
            )


def _day_as_text(text: Text) -> str | None:
    """A date with no datatype that a variable is ordered against."""
    words = [token[0] for token in text.tokens] + [""]
    for variable, sign, value, after in zip(words, words[1:], words[2:], words[3:], strict=False):
        is_limit = variable[0] in "?$" and sign in MIRRORED and after != "^^"
        if is_limit and value[0] in "\"'" and read_date(value.strip("\"'")):
            return value
    return None


def _measured(text: Text) -> set[str]:
    """The variables that are compared with a number or a typed value, added up, or ordered by."""
    found, is_ordering = set(), False
    words = ["", "", *(token[0].upper() for token in text.tokens), "", "", ""]
    for at, token in enumerate(text.tokens, 2):
        is_ordering = words[at] == "ORDER" or (is_ordering and words[at] != "}")
        if not token["variable"]:
            continue
        is_left = words[at + 1] in _COMPARISONS and (
            _is_number(words[at + 2]) or words[at + 3] == "^^"
        )
        is_right = words[at - 1] in _COMPARISONS and (
            _is_number(words[at - 2]) or words[at - 3] == "^^"
        )
        if is_left or is_right or is_ordering or words[at - 2] in ("SUM", "AVG", "MIN", "MAX"):
            found.add(token[0][1:])
    return found


def _is_number(word: str) -> bool:
    return word.lstrip("+-.")[:1].isdigit()


def _number_as_text(store: ox.Store, property: str) -> str | None:
    """A value that is text, if the property is one that has numbers or dates."""
    with suppress(ValueError):  # the IRI is relative
        quads = store.quads_for_pattern(None, ox.NamedNode(property), None, ox.DefaultGraph())
        values = [q.object for q in islice(quads, _SAMPLE) if isinstance(q.object, ox.Literal)]
        texts = [value.value for value in values if value.datatype.value in _STRINGS]
        measures = [text for text in texts if magnitude(literal(text))]
        if texts and 2 * (len(values) - len(texts) + len(measures)) >= len(values):
            return (measures or texts)[0]
        if texts and _takes_measures(property):
            return texts[0]
    return None


def _takes_measures(property: str) -> bool:
    from expose.page.values.ranges import Form, range_of

    range = range_of(property)
    return range is not None and bool(set(range.forms) - {Form.TEXT, Form.ENUMERATION, Form.TRUTH})

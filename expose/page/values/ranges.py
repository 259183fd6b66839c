"""What a property takes, which decides how a text is read."""

import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.ontology import Ontology
from expose.model.terms import MICROFORMATS, RDF, SCHEMA, XHTML, XSD, Kind, literal


class Form(IntEnum):
    """One way to read a text. Those of a range are tried in this order."""

    ENUMERATION = 1
    MONEY = 2
    COUNT = 3  # a whole number, so the mark in "1.299" groups thousands
    SMALL_NUMBER = 4  # a rating or a latitude, so the mark in "4,667" is decimal
    NUMBER = 5
    TRUTH = 6
    DATE = 7
    DURATION = 8
    TEXT = 9


class Range(NamedTuple):
    """A union of forms. One with none takes URLs or codes, which are left exactly as they are."""

    forms: tuple[Form, ...] = ()
    members: frozenset[str] = frozenset()  # the keys of the enumeration's members

    @classmethod
    def of(cls, forms: Iterable[Form], members: Iterable[str] = ()) -> "Range":
        keys = frozenset(members)
        return cls(tuple(sorted({*forms, *([Form.ENUMERATION] if keys else [])})), keys)


VERBATIM = Range()
TEXT = Range((Form.TEXT,))
NUMBER = Range((Form.NUMBER,))
COUNT = Range((Form.COUNT,))
SMALL_NUMBER = Range((Form.SMALL_NUMBER,))
MONEY = Range((Form.MONEY,))
DATE = Range((Form.DATE,))
DURATION = Range((Form.DURATION,))
TRUTH = Range((Form.TRUTH,))


def _table(*rows: tuple[Range, str]) -> dict[str, Range]:
    return {name: range for range, names in rows for name in names.split()}


_SCHEMA_DATATYPES = _table(
    (TEXT, "Text"),
    (NUMBER, "Number Float"),
    (COUNT, "Integer"),
    (DATE, "Date DateTime"),
    (DURATION, "Duration"),
    (TRUTH, "Boolean"),
    (VERBATIM, "URL Time"),
)
# These properties take something narrower than schema.org can declare.
_NARROWER = _table(
    (MONEY, "price lowPrice highPrice minPrice maxPrice totalPrice amount baseSalary"),
    (SMALL_NUMBER, "ratingValue bestRating worstRating latitude longitude"),
    (VERBATIM, "sku mpn gtin gtin8 gtin12 gtin13 gtin14 isbn issn asin productID serialNumber"),
    (VERBATIM, "identifier version softwareVersion urlTemplate"),
)
_DATATYPES = {
    **{SCHEMA + name: range for name, range in _SCHEMA_DATATYPES.items()},
    **{XSD + name: DURATION for name in ("duration", "dayTimeDuration")},
    XSD + "integer": COUNT,
    XSD + "anyURI": VERBATIM,
    RDF + "HTML": TEXT,
}
_KINDS = {Kind.STRING: TEXT, Kind.NUMBER: NUMBER, Kind.DATE: DATE, Kind.TRUTH: TRUTH}

# The tags of Open Graph, Twitter, Dublin Core and HTML itself, named here without any prefix.
_TAG = re.compile(
    r"(?:https?://(?:ogp\.me/ns(?:/\w+)?#|purl\.org/dc/(?:terms|elements/1\.1)/)|twitter:"
    rf"|{re.escape(XHTML)}(?=author\Z))"
    r"(?:product:)?(.+)"
)
_TAGS = _table(
    (TEXT, "title description site_name image:alt author section tag brand category first_name"),
    (TEXT, "last_name label1 label2 data1 data2 creator contributor publisher subject abstract"),
    (TEXT, "rights alternative"),
    (MONEY, "price price:amount price:standard_amount sale_price:amount original_price:amount"),
    (MONEY, "pretax_price:amount shipping_cost:amount"),
    (DATE, "published_time modified_time updated_time expiration_time release_date date created"),
    (DATE, "modified issued available dateaccepted datesubmitted datecopyrighted"),
    (COUNT, "image:width image:height video:width video:height duration video:duration"),
)
_MICROFORMATS = _table(
    (MONEY, "price"),
    (SMALL_NUMBER, "rating best worst average latitude longitude"),
    (COUNT, "count votes"),
    (DATE, "published updated reviewed start end bday"),
    (DURATION, "duration"),
)
_TAGS_AS_IN_SCHEMA = {"availability": "availability", "condition": "itemCondition"}


@lru_cache(maxsize=4096)
def range_of(iri: str) -> Range | None:
    """The range of a property of schema.org, the meta tags or microformats, else None."""
    if iri.startswith((SCHEMA, "http://schema.org/")):
        name = schema_terms.property_named(iri.rpartition("/")[2])
        if name is None:
            return None
        return _NARROWER.get(name) or schema_range(schema_terms.ranges(name))
    if iri.startswith(MICROFORMATS):
        return _MICROFORMATS.get(iri.removeprefix(MICROFORMATS))
    name = tag_name(iri)
    if name in _TAGS_AS_IN_SCHEMA:
        return range_of(SCHEMA + _TAGS_AS_IN_SCHEMA[name])
    return _TAGS.get(name)


def tag_name(iri: str) -> str:
    """`price:amount` for both `og:price:amount` and `product:price:amount`. Empty for no tag."""
    match = _TAG.fullmatch(iri)
    return match[1].lower() if match else ""


def range_in(ontology: Ontology, predicate: Predicate, place: int = -1) -> Range | None:
    """The range that an ontology declares for one argument of its relation, else None.

    A category stands for an enumeration if the ontology has constants in it, or schema.org does.
    """
    relation = ontology.relations.get(predicate.local_name if predicate.is_rdf else predicate.name)
    if relation is None or relation.predicate != predicate:
        return None
    argument = relation.arguments[place]
    if argument.kind in _KINDS:
        return range_of_datatype(argument.datatype) or _KINDS[argument.kind]
    named = [c.local_name for c in argument.categories if c.ontology == SCHEMA]
    forms, members = schema_range(named) if named else VERBATIM
    constants = ontology.constants.values()
    members |= {term.text for term, category in constants if category in argument.categories}
    return Range.of(forms, members) if forms or members else None


@lru_cache(maxsize=256)
def range_of_datatype(datatype: str) -> Range | None:
    if datatype in _DATATYPES:
        return _DATATYPES[datatype]
    # The model knows which datatypes are numbers, dates and truths: those that a sample fits.
    kind = max(literal(sample, datatype).kind for sample in ("1", "2000-01-01"))
    return None if kind == Kind.STRING else _KINDS[kind]


def schema_range(names: Iterable[str]) -> Range:
    """Where only a thing is expected, pages write its name, so that is read as text."""
    known = [_SCHEMA_DATATYPES[name] for name in names if name in _SCHEMA_DATATYPES]
    members = [SCHEMA + member for name in names for member in schema_terms.members(name)]
    if not known and not members:
        return TEXT
    return Range.of((form for each in known for form in each.forms), members)

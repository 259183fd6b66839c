"""Whether a value, as it was written, is one that its property's range allows.

This is for the publisher, so it goes by what the vocabulary declares, and not by the narrower
ranges that values are read with. Where a vocabulary leaves room for doubt, the value fits.
"""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from expose.model import schema_terms
from expose.model.claims import Claim, Predicate
from expose.model.formats import iso_duration
from expose.model.formats.values import read_date, read_number
from expose.model.terms import SCHEMA, Kind, Term, canonical
from expose.page.values import enumerations
from expose.page.values.ranges import Form, Range, range_of, schema_range, tag_name

_WORDS = {
    Form.COUNT: "a whole number",
    Form.NUMBER: "a number",
    Form.TRUTH: "true or false",
    Form.DATE: "an ISO 8601 date",
    Form.DURATION: "an ISO 8601 duration",
}
# ISO 8601 also has a year or a month alone, weeks, and a form without separators.
_DATE = re.compile(r"\d{4}(?:-(?:0[1-9]|1[0-2]))?|\d{4}-?(?:\d\d-?\d\d|W\d\d).*", re.ASCII)
_ANY_TEXT = ("Text", "URL", "Time")  # a relative URL, or a time in another form, may be any text
_TYPED_TAGS = ("_time", "release_date", ":width", ":height")  # how their names end
# A Role may stand for any value, and a thing of a datatype for a literal.
_STAND_INS = ("Role", "Text", "Number", "Date", "DateTime", "Time", "Boolean", "Duration")
_MOST_NAMED = 4


class Expected(NamedTuple):
    """What one property takes."""

    values: Range | None  # None: any text
    classes: tuple[str, ...] | None = None  # of schema.org. None: any thing

    def __str__(self) -> str:
        forms = self.values.forms if self.values else ()
        names = [_WORDS[form] for form in forms if form in _WORDS] if self.values else ["text"]
        names += self.classes or (["a named member"] if Form.ENUMERATION in forms else [])
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED:] = ["others"]
        return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


@lru_cache(maxsize=4096)
def built_in(predicate: Predicate) -> Expected | None:
    """What a property of schema.org or Open Graph takes. None for any other."""
    name = predicate.local_name
    if predicate.ontology == SCHEMA and schema_terms.property_named(name) == name:
        simple, things = schema_terms.ranges(name), schema_terms.expected(name)
        named = tuple(each for each in simple if schema_terms.members(each))
        # Pages may write a text in the place of any thing, as schema.org's data model says.
        takes_text = any(each in _ANY_TEXT for each in simple) or not simple
        takes_text |= bool(things) and (bool(named) or "Duration" not in simple)
        classes = None if "URL" in simple or "Thing" in things else (*things, *named)
        return Expected(None if takes_text else schema_range(simple), classes)
    if "ogp.me/" in predicate.ontology and tag_name(predicate.name).endswith(_TYPED_TAGS):
        return declared(range_of(predicate.name))
    return None


def declared(range: Range | None) -> Expected | None:
    return Expected(range) if range and range.forms and Form.TEXT not in range.forms else None


def misfit(claim: Claim, expected: Expected, categories: Collection[str]) -> str | None:
    """How the claim's value falls outside the range, in words. `categories` are the value's."""
    value = claim.args[-1]
    if value.kind <= Kind.BLANK and categories:
        classes = expected.classes
        if classes is None or any(_may_be(category, classes) for category in categories):
            return None
        return f"has the type {min(categories)}"
    if value.kind == Kind.BLANK or expected.values is None or _fits(value, expected.values):
        return None
    if not value.text.strip():
        return "is empty"
    text = canonical(value).text if value.kind == Kind.NUMBER else value.text  # not 4.5E0
    shown = repr(text if len(text) <= 60 else text[:60] + "…")
    meant = claim.meant
    mended = meant and _fits(meant, expected.values)
    return f"is {shown}" + (f"; write {meant.text!r}" if meant and mended else "")


@lru_cache(maxsize=1024)
def _may_be(category: str, classes: tuple[str, ...]) -> bool:
    """A wider category may still be right, and so may one that schema.org does not know."""
    if category == "Thing" or category not in schema_terms.classes():
        return True
    is_wider = any(category in schema_terms.ancestors(each) for each in classes)
    return is_wider or not schema_terms.ancestors(category).isdisjoint((*classes, *_STAND_INS))


def _fits(value: Term, range: Range) -> bool:
    text = value.text.strip()
    return any(_is_form(form, value.kind, text, range) for form in range.forms)


def _is_form(form: Form, kind: Kind, text: str, range: Range) -> bool:
    if form == Form.DATE:
        is_iso = _DATE.fullmatch(text) is not None
        return is_iso and (len(text) <= 7 or "W" in text or _is_real_date(text))
    if form == Form.DURATION:
        return iso_duration.STANDARD.fullmatch(text) is not None
    if form == Form.TRUTH:
        name = enumerations.without_namespace(text) or text
        return kind == Kind.TRUTH or name.lower() in ("true", "false")
    if form == Form.ENUMERATION:
        return _is_member(kind, text, range.members)
    number = read_number(text)
    return number is not None and (form != Form.COUNT or number == int(number))


def _is_real_date(text: str) -> bool:
    if text[4] != "-":
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    return read_date(text) is not None


def _is_member(kind: Kind, text: str, members: frozenset[str]) -> bool:
    """A member's bare name counts. So does a URL of elsewhere, since others may add members."""
    name = enumerations.without_namespace(text)
    if "/goodrelations/" in text or (name is None and (kind == Kind.KEY or "://" in text)):
        return True
    return text in members or SCHEMA + (name or text) in members

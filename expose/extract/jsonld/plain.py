"""The short path for JSON-LD: a block that uses schema.org's context alone, in the plainest way.

Most real blocks are such, and walking one takes a fraction of the general processor's time. This
gives the same triples in the same order, which a property test holds, and leaves all else to it.
"""

import re
from decimal import Decimal
from functools import lru_cache
from itertools import count

from expose.extract import schemaorg
from expose.extract.jsonld.contexts import Json, Object, listed
from expose.model.limits import CLAIMS, URL_LENGTH
from expose.model.terms import RDF_TYPE, SCHEMA, XSD, Kind, Term, Triple, key, literal

_NAME = re.compile(r"[A-Za-z][-\w]{0,99}", re.ASCII)
_ROOTED = re.compile(r"(?:/(?![/.])[^/?#]*)+(?:[?#].*)?", re.DOTALL)  # with no dot segment
_ORIGIN = re.compile(r"https?://[^/?#]*")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_ABSOLUTE = ("https://", "http://")
_KEYWORDS = frozenset(("@context", "@id", "id", "@type", "type"))
_DEEPEST = 32
_STRING = Kind.STRING  # Python 3.11 is slow to look up a member


class _NotPlainError(Exception):
    pass


def plain_triples(document: Json, base: str | None) -> list[Triple] | None:
    """None if the block needs the general processor."""
    walk = _Walk(base or "")
    try:
        for top in listed(document):
            if type(top) is not dict or not _is_schema(top.get("@context")):
                return None
            for node in listed(top["@graph"]) if top.keys() == {"@context", "@graph"} else [top]:
                if type(node) is not dict:
                    return None
                walk.describe(walk.subject_of(node), node, 0)
    except _NotPlainError:
        return None
    return walk.triples if len(walk.triples) <= CLAIMS.most else None


class _Walk:
    def __init__(self, base: str) -> None:
        self.triples: list[Triple] = []
        self._document = base.partition("#")[0]
        self._origin = _ORIGIN.match(base)
        self._blanks = count()

    def subject_of(self, node: Object) -> Term:
        if "@id" in node and "id" in node:
            raise _NotPlainError
        if "@id" in node or "id" in node:
            return self._key(node["@id"] if "@id" in node else node["id"])
        return Term(Kind.BLANK, f"_:{next(self._blanks)}")

    def describe(self, subject: Term, node: Object, depth: int) -> None:
        is_redefined = "@context" in node and not _is_schema(node["@context"])
        if is_redefined or depth > _DEEPEST or ("@type" in node and "type" in node):
            raise _NotPlainError
        add = self.triples.append
        names = listed(node["@type"] if "@type" in node else node.get("type", []))
        if not all(type(name) is str for name in names):
            raise _NotPlainError
        for name in sorted(names):
            add((subject, RDF_TYPE, _category(name)))
        for name, values in node.items():
            if name in _KEYWORDS:
                continue
            iri, datatype = _property(name)
            for value in values if type(values) is list else (values,):
                if type(value) is dict:
                    add((subject, iri, thing := self.subject_of(value)))
                    self.describe(thing, value, depth + 1)
                elif value is not None:
                    add((subject, iri, self._value(value, datatype)))

    def _value(self, value: Json, datatype: str) -> Term:
        if type(value) is not str:
            text, own = _written(value)
            return literal(text, own if datatype in ("", "@id") else datatype)
        if datatype == "@id":
            return self._key(value)
        if not value.isascii() and _SURROGATE.search(value):
            raise _NotPlainError
        return literal(value, datatype) if datatype else Term(_STRING, value)

    def _key(self, reference: Json) -> Term:
        if type(reference) is not str or len(reference) > URL_LENGTH.most:
            raise _NotPlainError
        if reference.isascii() or not _SURROGATE.search(reference):
            if reference.startswith(_ABSOLUTE):
                return key(reference)
            if self._origin and ":" not in reference:
                if reference[:1] in ("", "#"):
                    return key(self._document + reference)
                if _ROOTED.fullmatch(reference):
                    return key(self._origin[0] + reference)
        raise _NotPlainError


def _is_schema(context: Json) -> bool:
    return type(context) is str and schemaorg.is_exact(context)


@lru_cache(maxsize=4_096)
def _category(name: str) -> Term:
    if name.startswith(_ABSOLUTE) and name.isascii() and len(name) <= URL_LENGTH.most:
        return key(name)
    if name in schemaorg.CONTEXT or not _NAME.fullmatch(name):
        raise _NotPlainError
    return key(SCHEMA + name)


@lru_cache(maxsize=4_096)
def _property(name: str) -> tuple[str, str]:
    """Its IRI, and the type that the context gives to its values, if any."""
    definition = schemaorg.CONTEXT.get(name, {})
    if not isinstance(definition, dict) or not _NAME.fullmatch(name):
        raise _NotPlainError
    return SCHEMA + name, definition.get("@type", "")


def _written(value: Json) -> tuple[str, str]:
    """The text and the datatype of a truth or a number (JSON-LD 1.1 API, section 8.6)."""
    if type(value) is bool:
        return str(value).lower(), XSD + "boolean"
    if type(value) not in (int, float) or not abs(value) < 1e15:
        raise _NotPlainError
    if value == int(value):
        return str(int(value)), XSD + "integer"
    digits, _, exponent = f"{Decimal(repr(value)):E}".partition("E")
    return f"{digits}{'' if '.' in digits else '.0'}E{int(exponent)}", XSD + "double"

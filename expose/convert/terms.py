"""SHOE's names for RDF's terms. The `urn:shoe:` IRIs of exports get their old names back."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

from expose.model.claims import Predicate
from expose.model.ontology import BASE_ONTOLOGY
from expose.model.terms import Kind, Term
from expose.shoe import tree
from expose.shoe.values import respell

Home = tuple[str, str]  # an ontology's id and version

CONSTANT = "urn:shoe:constant:"
_KEY = "urn:shoe:key:"
_EXPORTED = re.compile(r"urn:shoe:ontology:([^#]+)@([^#@]+)#")
_PLACE = re.compile(r"([^.]+)\.(\d\d?)")
_NAMING_TYPES = [f"urn:shoe:ontology:{BASE_ONTOLOGY}#{name}" for name in ("CATEGORY", "RELATION")]


def exported_home(namespace: str) -> Home | None:
    found = _EXPORTED.fullmatch(namespace)
    return (unquote(found[1]), unquote(found[2])) if found else None


def place_of(predicate: Predicate) -> tuple[str, int] | None:
    """The IRI of a relation whose claims are nodes, and the place that this property stands for."""
    found = _PLACE.fullmatch(predicate.local_name) if exported_home(predicate.ontology) else None
    return (predicate.ontology + found[1], int(found[2])) if found else None


def id_for(namespace: str) -> str:
    """An ontology id for a namespace. It has no `://`, or it would be taken for a namespace."""
    stem = namespace.rstrip("#/:").rpartition("/" if namespace.startswith("file:") else "://")[2]
    return stem.replace("@", "_") or "vocabulary"


def name_for(predicate: Predicate) -> str:
    name = (
        unquote(predicate.local_name) if exported_home(predicate.ontology) else predicate.local_name
    )
    return re.sub(r"[\s.@!]", "_", name) or "term"


class Prefixes:
    """Writes names and values in one instance or ontology, and collects the uses that they need."""

    def __init__(self, url: str, known: Iterable[Home], own: Home | None = None) -> None:
        self._url, self._own = url, own
        self._versions = dict(known)
        self._blanks: dict[Term, str] = {}
        self._prefixes: dict[Home, str] = {}

    @property
    def uses(self) -> tuple[tree.Use, ...]:
        return tuple(tree.Use(*home, prefix) for home, prefix in self._prefixes.items())

    def name(self, home: Home, name: str) -> str:
        if home == self._own:
            return name
        if "@".join(home) == BASE_ONTOLOGY:
            return f".{name}"
        if home not in self._prefixes:
            words = re.findall(r"[A-Za-z]{2,}", home[0].replace(".org", "").replace(".test", ""))
            stem = (words or ["o"])[-1 if "/" in home[0] else 0].lower()
            is_free = stem not in self._prefixes.values()
            self._prefixes[home] = stem if is_free else f"{stem}{len(self._prefixes) + 1}"
        return f"{self._prefixes[home]}.{name}"

    def value(self, term: Term) -> str:
        text = term.text
        if term.kind == Kind.BLANK:
            return self._blanks.setdefault(term, f"{self._url}#_b{len(self._blanks) + 1}")
        if term.kind == Kind.KEY and text.startswith(CONSTANT):
            id_, name = constant_named(text)
            return (
                "!" + self.name((id_, self._versions[id_]), name) if id_ in self._versions else text
            )
        if term.kind == Kind.KEY:
            return unquote(text.removeprefix(_KEY)) if text.startswith(_KEY) else text
        if term.datatype in _NAMING_TYPES:
            ontology, _, name = text.rpartition(".")
            id_, _, version = ontology.rpartition("@")
            return self.name((id_, version), name)
        return respell(term.kind, text)


def constant_named(iri: str) -> tuple[str, str]:
    """Its ontology's id, and its name."""
    id_, _, name = unquote(iri.removeprefix(CONSTANT)).rpartition(".")
    return id_, name

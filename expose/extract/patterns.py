"""Claims from pages with no markup for them (Heflin, Hendler and Luke 2001, section 5.1).

As with SHOE there are two steps. `keep` picks the text out of the page, in a form that repositories
store for good. `interpret` gives it names and types, whenever the ontology arrives or changes.
"""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote

from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from expose.extract import shoe
from expose.extract.places import with_places
from expose.extract.rdf.triples import escape_iri, respell
from expose.model import limits, schema_terms
from expose.model.claims import Claim, Predicate, is_namespace
from expose.model.extraction import Extraction, Library, Need, Sort
from expose.model.formats.urls import resolve
from expose.model.ontology import BASE_ONTOLOGY, Argument, Ontology
from expose.model.patterns import Pattern, Pick
from expose.model.prefixes import PREFIXES
from expose.model.problems import Severity, spelling_hint
from expose.model.terms import SCHEMA, Kind, Term, is_readable, key

_LINK_ATTRIBUTES = ("href", "src")


class Value(NamedTuple):
    """Repositories store this as a list, so the order of the fields cannot change."""

    relation: str
    text: str
    as_key: str | None
    is_link: bool
    reverse: bool
    is_shown: bool = False  # it is an element's text, and no attribute


Record = tuple[str, list[Value]]  # a key and its values


def keep(tree: LexborHTMLParser, base: str, patterns: tuple[Pattern, ...], url: str) -> str:
    found = []
    for pattern in patterns:
        elements = tree.css(pattern.record)
        limits.CLAIMS.check(len(elements))
        records = [r for element in elements if (r := _record(element, pattern, base, url))]
        names = [name for name, _ in pattern.relations]
        found.append(
            (pattern.claimant, pattern.ontology, pattern.category, names, len(elements), records)
        )
    return json.dumps(found, separators=(",", ":"))


def _record(element: LexborNode, pattern: Pattern, base: str, url: str) -> Record | None:
    keys = (_as_key(text, pattern.key, base, url) for text in _texts(element, pattern.key))
    if (subject := next(filter(None, keys), None)) is None:
        return None
    return subject, [
        Value(
            name,
            text,
            _as_key(text, pick, base, url),
            _is_link(pick, text),
            pick.reverse,
            not pick.attribute,
        )
        for name, pick in pattern.relations
        for text in _texts(element, pick)
    ]


def _texts(record: LexborNode, pick: Pick) -> Iterator[str]:
    if pick.value is not None:
        yield pick.value
        return
    for element in record.css(pick.selector) if pick.selector else [record]:
        raw = element.attributes.get(pick.attribute) if pick.attribute else element.text()
        text = " ".join((raw or "").split())
        if pick.regex:
            match = re.search(pick.regex, text)
            text = (match[min(1, match.re.groups)] or "") if match else ""
        if text:
            yield text


def _is_link(pick: Pick, text: str) -> bool:
    if pick.value is not None:
        return "://" in text
    return pick.attribute in _LINK_ATTRIBUTES and not pick.regex


def _as_key(text: str, pick: Pick, base: str, url: str) -> str | None:
    """A link is its own key. Any other text names a part of the page."""
    if _is_link(pick, text) or pick.value is not None or "://" in text:
        return (link := resolve(text, base)) and escape_iri(link)
    return f"{url}#{quote(text)}"


class Names:
    """The categories and relations that a pattern can name in one ontology."""

    def __init__(self, name: str, library: Library, vocabulary: Ontology | None = None) -> None:
        self.name = respell(name)
        self.used: dict[str, bool] = {}  # each ontology that was asked for, and whether it is there
        self._library = library
        self._vocabulary = vocabulary

    def _look_up(self, sort: Sort, name: str) -> str | None:
        body = self._library(sort, name)
        if name != BASE_ONTOLOGY:
            self.used[name] = body is not None
        return body

    def find(self, name: str, arity: int) -> tuple[Predicate, tuple[Argument, ...]]:
        """Raises LookupError, with a message for the user."""
        ontology, local = self._owner(name)
        known = (ontology.categories if arity == 1 else ontology.relations) if ontology else {}
        if is_namespace(self.name) and (ontology is None or local in known):
            return Predicate.of_iri(self.name + local, arity), (Argument(),) * arity
        if ontology is None or local not in known:
            raise self._unknown(name, arity, spelling_hint(local, known))
        if arity == 1:
            return ontology.categories[local].predicate, ()
        predicate, arguments = ontology.relations[local][:2]
        if len(arguments) != 2:
            raise LookupError(f'"{name}" has {len(arguments)} arguments; a pattern can give 2')
        return predicate, arguments

    def check_spelling(self, name: str, arity: int) -> None:
        """Raise LookupError for a name that would invent a term of an RDF vocabulary.

        Only the config is held to this. When a page is read, the vocabulary is not at hand.
        """
        known: Collection[str] | None = None
        if self._vocabulary:
            known = self._vocabulary.categories if arity == 1 else self._vocabulary.relations
        elif self.name == SCHEMA:
            known = schema_terms.classes() if arity == 1 else schema_terms.properties()
        if not is_namespace(self.name) or name in (known or ()):
            return
        first, _, rest = name.partition(".")
        if rest and PREFIXES.get(first) == self.name:
            raise LookupError(f'"{name}" needs no prefix here: write "{rest}"')
        if rest and arity == 2:
            raise LookupError(
                f'"{name}" is a path, and a relation is one property. Add a second pattern, whose'
                f' key names the inner thing, with "{rest}" and {first} = {{ reverse = true, … }}'
                " to pick this pattern's key"
            )
        if known is not None:
            raise self._unknown(name, arity, spelling_hint(name, known))

    def _unknown(self, name: str, arity: int, hint: str) -> LookupError:
        noun = "category" if arity == 1 else "relation"
        return LookupError(f'{self.name} has no {noun} "{name}"{hint}')

    def _owner(self, name: str) -> tuple[Ontology | None, str]:
        if is_namespace(self.name):
            return self._vocabulary, name
        *prefixes, local = name.split(".")
        ontology = shoe.ontology(self.name, self._look_up)
        for prefix in prefixes:
            parent = ontology and ontology.prefixes.get(prefix) if prefix else BASE_ONTOLOGY
            ontology = shoe.ontology(parent, self._look_up) if parent else None
        return ontology, local


def mistakes(pattern: Pattern, names: Names) -> Iterator[str]:
    """What is wrong with a pattern, whatever the page."""
    picks = [pattern.key, *(pick for _, pick in pattern.relations)]
    for selector in filter(None, [pattern.record, *(pick.selector for pick in picks)]):
        try:
            LexborHTMLParser("").css(selector)
        except SelectolaxError:
            yield f'"{selector}" is not a CSS selector'
    wanted = [(pattern.category, 1, False)] if pattern.category else []
    for name, arity, reverse in wanted + [(n, 2, pick.reverse) for n, pick in pattern.relations]:
        try:
            names.check_spelling(name, arity)
            _, arguments = names.find(name, arity)
        except LookupError as error:
            if all(names.used.values()):
                yield str(error)
            continue
        if arguments and arguments[reverse].kind not in (Kind.KEY, None):
            yield f'argument {reverse + 1} of "{name}" is no instance, so it cannot be the record'


def interpret(kept: str, library: Library, into: Extraction) -> None:
    start = len(into.claims)
    for claimant, ontology, category, relations, elements, records in json.loads(kept):
        reading = _Reading(claimant, Names(ontology, library), into)
        if not records:
            what = "no record has a key" if elements else "its record selector matches nothing"
            reading.report("error", "pattern-no-match", what)
        if category:
            reading.claim(category, 1, [(subject, None) for subject, _ in records])
        for relation in relations:
            rows = [(s, Value(*v)) for s, values in records for v in values if v[0] == relation]
            if records and not rows:
                reading.report("warning", "pattern-no-match", f'"{relation}" matches in no record')
            reading.claim(relation, 2, rows)
        reading.finish()
    into.claims[start:] = with_places(into.claims[start:])


class _Reading:
    """Makes the claims for what one pattern found on one page."""

    def __init__(self, claimant: str, names: Names, into: Extraction) -> None:
        self._claimant, self._names, self._into = claimant, names, into
        self._waiting = 0

    def report(self, severity: Severity, code: str, message: str) -> None:
        self._into.report(severity, code, f"{self._claimant}: {message}", syntax="pattern")

    def claim(self, name: str, arity: int, rows: Sequence[tuple[str, Value | None]]) -> None:
        try:
            predicate, arguments = self._names.find(name, arity)
        except LookupError as error:
            if all(self._names.used.values()):
                self.report("error", "unknown-name", str(error))
            else:
                self._waiting += len(rows)
            return
        for subject, value in rows:
            with suppress(ValueError):
                args = (key(subject),) if value is None else self._pair(subject, value, arguments)
                claim = Claim(predicate, args, self._claimant, self._into.url, "pattern")
                self._into.claims.append(claim)

    def _pair(
        self, subject: str, value: Value, arguments: tuple[Argument, ...]
    ) -> tuple[Term, ...]:
        name, text, as_key, is_link, reverse, is_shown = value
        if is_shown:
            self._into.shown.setdefault("pattern", set()).add(text)
        argument = arguments[not reverse]
        kind = argument.kind
        if kind is None:  # RDF takes anything, so the pattern decides
            kind = Kind.KEY if is_link or reverse else Kind.STRING
        term = Term(kind, (as_key or "") if kind == Kind.KEY else text, argument.datatype)
        if not is_readable(term) or (kind == Kind.KEY and not as_key):
            self.report("error", "bad-value", f'"{name}" needs a {kind.name}, not "{text[:80]}"')
            raise ValueError
        return (term, key(subject)) if reverse else (key(subject), term)

    def finish(self) -> None:
        self._into.needs += [Need("ontology", name) for name in self._names.used]
        if self._waiting:
            self._into.waiting += self._waiting
            self.report("warning", "missing-ontology", f"its claims wait for {self._names.name}")

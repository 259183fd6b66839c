"""Put remote JSON-LD contexts in place of their URLs, since the JSON-LD parser loads none.

Only the terms that a block can reach are put in: a large context would cost more than the page.
Sections cited are those of JSON-LD 1.1 Processing Algorithms and API.
"""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from expose.extract import schemaorg
from expose.model import limits, schema_terms
from expose.model.extraction import Library
from expose.model.formats.urls import fetchable, resolve

INLINED = limits.Limit(2_000_000, "term definitions that a page's contexts expand to")
TERM_CHAIN = limits.Limit(32, "terms that are defined one by another")

# The keywords of a context that apply to every block, whichever terms it uses.
_KEYWORDS = "@direction @import @language @propagate @protected @type @version @vocab"
_SETTINGS = frozenset(_KEYWORDS.split())

_DOTS = re.compile(r"/\.\.?/")

Json = Any
Object = dict[str, Json]


def listed(value: Json) -> list[Json]:
    return value if isinstance(value, list) else [value]


def survey(value: Json) -> tuple[list[Object], set[str]]:
    """All the objects in a value, and each key, string or prefix in it that could be a term.

    Raises LimitError if the value is nested too deeply.
    """
    objects: list[Object] = []
    words: set[str] = set()
    level, depth = [value], 0
    while level:
        limits.NESTING.check(depth)
        below: list[Json] = []
        for item in level:
            if isinstance(item, str):
                words.add(item)
            elif isinstance(item, dict):
                objects.append(item)
                words.update(item)
                below.extend(item.values())
            elif isinstance(item, list):
                below.extend(item)
        level, depth = below, depth + 1
    words.update([word.partition(":")[0] for word in words if ":" in word])
    return objects, words


def _outside_literals(objects: list[Object]) -> list[Object]:
    """A `@context` inside a JSON literal is only data. Parents must come before their children."""
    terms = {"@value"}.union(
        term
        for item in objects
        for term, definition in item.items()
        if isinstance(definition, dict) and definition.get("@type") == "@json"
    )
    inside: set[int] = set()
    for item in objects:
        if id(item) not in inside:
            inside.update(map(id, survey([item[term] for term in item if term in terms])[0]))
    return [item for item in objects if id(item) not in inside]


def _references(objects: list[Object]) -> Iterator[str]:
    for item in objects:
        if "@context" in item or "@import" in item:
            named = (*listed(item.get("@context")), item.get("@import"))
            yield from (reference for reference in named if isinstance(reference, str))


def _check_definitions(context: Object) -> None:
    """Refuse long chains of terms, which overflow the parser's stack, and very long IRIs."""
    uses: dict[str, set[str]] = {}
    for term, definition in context.items():
        fields = definition if isinstance(definition, dict) else {"@id": definition}
        values = [term, fields.get("@id"), fields.get("@type"), fields.get("@reverse")]
        names = [name for name in values if isinstance(name, str)]
        limits.URL_LENGTH.check(max(map(len, names)))
        uses[term] = {*names, *(name.partition(":")[0] for name in names)} - {term}
    reached, length = set(uses), 0
    while len(uses) > TERM_CHAIN.most and reached:
        TERM_CHAIN.check(length := length + 1)
        reached = {used for term in reached for used in uses[term] if used in uses}


class _Remote(NamedTuple):
    """A context as it was fetched. It is shared between pages, so nothing in it may be changed."""

    contexts: list[Json]
    references: list[str]
    words: set[str]  # what its definitions use, such as prefixes


@lru_cache(maxsize=16)
def _read_remote(body: str) -> _Remote:
    document = json.loads(body)
    if not isinstance(document, dict) or "@context" not in document:
        raise ValueError("a remote context has no @context")
    contexts = listed(document["@context"])
    references = list(_references(survey({"@context": contexts})[0]))
    definitions = [list(each.values()) for each in contexts if isinstance(each, dict)]
    return _Remote(contexts, references, survey(definitions)[1])


class Contexts:
    """The remote contexts of one page. Methods raise ValueError for a context that is wrong."""

    def __init__(self, library: Library, base: str, strict: bool) -> None:
        self.consulted: dict[str, str | None] = {}  # the body of each URL, if it is at hand
        self.id_keys = {"@id"}  # the keyword, and the terms that have stood for it
        self.misspelt = ""  # a wrong address that was taken for that of schema.org's context
        self._library, self._base, self._strict = library, base, strict
        self._words: set[str] = set()
        self._inlined = 0
        self._schema_terms: list[str] = []  # those that the block's own @vocab must not take

    def inline(self, objects: list[Object], words: set[str]) -> list[str]:
        """Replace a block's context URLs in place. If some are not at hand, only list those."""
        self._words = words | _SETTINGS
        self._schema_terms = list(filter(schema_terms.is_term, words)) if "@vocab" in words else []
        if "@json" in words:
            objects = _outside_literals(objects)
        reached: dict[str, None] = {}
        for reference in _references(objects):
            self._load(reference, self._base, reached, 1)
        if missing := [url for url in reached if self.consulted[url] is None]:
            return missing
        for item in objects:
            if "@context" in item:
                item["@context"] = self._expand(item["@context"], self._base, (), ())
        return []

    def _load(self, reference: str, base: str, reached: dict[str, None], depth: int) -> None:
        if schemaorg.context_at(reference, self._strict):
            self.misspelt = self.misspelt if schemaorg.is_exact(reference) else reference
            return
        url = fetchable(reference, base)
        if url is None:
            raise ValueError(f"the context {reference!r:.200} is not an http(s) URL")
        if url in reached:
            return
        limits.ONTOLOGY_CHAIN.check(depth)
        reached[url] = None
        if url not in self.consulted:
            limits.NEEDS.check(len(self.consulted) + 1)
            self.consulted[url] = self._library("context", url)
        if (body := self.consulted[url]) is not None:
            remote = _read_remote(body)
            self._words |= remote.words
            for inner in remote.references:
                self._load(inner, url, reached, depth + 1)

    def _expand(
        self, context: Json, base: str, chain: tuple[str, ...], around: tuple[str, ...]
    ) -> Json:
        """Section 4.1.2, step 5.

        `chain` holds the URLs that led straight here, and `around` those further out: the URLs and
        the terms (as empty strings) in whose definitions this context stands.
        """
        expanded: list[Json] = []
        for part in listed(context):
            if isinstance(part, dict):
                expanded.append(self._definitions(part, base, chain + around))
            elif not isinstance(part, str):
                expanded.append(part)
            elif built_in := self._built_in(part):
                expanded.append(self._in_use(built_in))
            elif (url := fetchable(part, base) or "") in chain:
                raise ValueError(f"the context {url} includes itself")
            elif url not in around:  # if it is, its terms are already in force
                parts = [self._in_use(each) for each in self._remote(url)]
                expanded.extend(listed(self._expand(parts, url, (*chain, url), around)))
        # `@propagate` counts only in a context that is not an array (step 2).
        return expanded[0] if len(expanded) == 1 else expanded

    def _definitions(self, context: Object, base: str, around: tuple[str, ...]) -> Object:
        limits.ONTOLOGY_CHAIN.check(len(around))
        definitions = self._scoped(context, base, around)
        if isinstance(own_base := definitions.get("@base"), str) and _DOTS.search(own_base):
            # The parser would leave dot segments in what it resolves (RFC 3986, section 5.2.1).
            definitions["@base"] = resolve(own_base) or own_base
        reference = definitions.get("@import")
        if not isinstance(reference, str):
            return definitions
        del definitions["@import"]  # step 5.6
        url = fetchable(reference, base) or ""
        built_in = self._built_in(reference)
        match [built_in] if built_in else self._remote(url):
            case [dict(imported)] if "@import" not in imported:
                if url in around:
                    return definitions
                return self._scoped(self._in_use(imported), url, (*around, url)) | definitions
        raise ValueError(f"the imported context {url} is not a single, self-contained object")

    def _scoped(self, context: Object, base: str, around: tuple[str, ...]) -> Object:
        """A copy, with the contexts of its terms expanded (section 4.2.2, step 21)."""
        _check_definitions(context)
        definitions = dict(context)
        for term, definition in context.items():
            if isinstance(definition, dict) and "@context" in definition:
                scoped = self._expand(definition["@context"], base, (), (*around, ""))
                definitions[term] = definition | {"@context": scoped}
            if (definition.get("@id") if isinstance(definition, dict) else definition) == "@id":
                self.id_keys.add(term)
        return definitions

    def _built_in(self, reference: str) -> Object | None:
        """schema.org's published context defines each term, where ours leaves most to @vocab."""
        context = schemaorg.context_at(reference, self._strict)
        if context and self._schema_terms:
            return {term: context["@vocab"] + term for term in self._schema_terms} | context
        return context

    def _remote(self, url: str) -> list[Json]:
        return _read_remote(self.consulted[url] or "").contexts

    def _in_use(self, context: Json) -> Json:
        """The part of a remote context that matters here. Its `@base` never does (step 5.7)."""
        if not isinstance(context, dict):
            return context
        fewer, more = sorted((context, self._words), key=len)
        terms = sorted(term for term in fewer if term in more and term != "@base")
        self._inlined += len(terms) + 1
        INLINED.check(self._inlined)
        return {term: context[term] for term in terms}

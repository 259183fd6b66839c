"""Read Microdata, by the W3C's note "Microdata to RDF" (second edition) and its default registry.

Outside strict mode it is read as search engines do: `content` counts on any element, text is taken
as it is seen, and an item that is the property of no other item still counts.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple
from urllib.parse import quote

from selectolax.lexbor import LexborHTMLParser, LexborNode

from expose.extract.document.tree import SeenText
from expose.extract.options import Options
from expose.extract.rdf.triples import TEMPORAL, add_blocks, is_iri
from expose.model import limits, schema_terms
from expose.model.extraction import Extraction
from expose.model.formats.urls import resolve
from expose.model.problems import Severity
from expose.model.terms import RDF_TYPE, SCHEMA, XSD, Kind, Term, Triple, key, literal

# Nested properties and `itemref` both repeat text, so a small page could give a great deal.
TEXT = limits.Limit(100_000_000, "characters in the Microdata of a page")
# An element is searched once for each id around it that an `itemref` names.
SEARCHED = limits.Limit(500_000, "elements searched for itemref")

_LONGEST_CYCLE = 32  # A longer one is read just as well, but gets no warning.
_REGISTRY = ("http://schema.org/", SCHEMA, "http://microformats.org/profile/hcard")
_ALSO_TYPES = ("http://schema.org/additionalType", SCHEMA + "additionalType")
_URL_ATTRIBUTES = {
    **dict.fromkeys(("a", "area", "link"), "href"),
    **dict.fromkeys(("audio", "embed", "iframe", "img", "source", "track", "video"), "src"),
    "object": "data",
}
# Each group is named for its XML Schema datatype.
_NUMBER = re.compile(
    r"(?P<integer>[+-]?\d+)|(?P<double>[+-]?(?:\d++\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)", re.ASCII
)
_SCHEME = re.compile(r"[A-Za-z][-+.A-Za-z0-9]*:")
_SCHEMA_WITHOUT_SCHEME = re.compile(rf"(?://)?{schema_terms.HOST}/")
_ATTRIBUTE = re.compile(r"item(?<=[\s\"']item)(?:scope|(prop))(?=[\s=/>])")
_NO_ELEMENTS = re.compile(
    r"<!--.*?(?:-->|\Z)|<(script|style|template|textarea)\b.*?(?:</\1|\Z)", re.I | re.S
)

_Attributes = dict[str, str | None]


class _Item(NamedTuple):
    """An item whose properties are still to be read."""

    element: LexborNode
    subject: Term
    vocabulary: str  # of the item around it, which an item with no type inherits
    path: tuple[int, ...]  # the last items that led to it, in which a cycle is looked for


class _Property(NamedTuple):
    names: list[str]
    reverse_names: list[str]
    value: Term | None  # None if it is an item


def read(tree: LexborHTMLParser, text: str, base: str, into: Extraction, options: Options) -> None:
    scopes = tree.css("[itemscope]")
    if not scopes:
        return
    lines = _lines(text, scopes, tree.css("[itemprop]"))
    reader = _ItemReader(tree, scopes, lines, base, into, options.strict)
    found = [scope for scope in scopes if not _is_property(scope)]
    found += [] if options.strict else scopes
    blocks = [(lines.get(s.mem_id, 0), triples) for s in found if (triples := reader.item(s))]
    if reader.shares_items:  # blank nodes are local to a block
        blocks = [(0, [triple for _, triples in blocks for triple in triples])]
    add_blocks(blocks, "microdata", into, options, iter(reader.triple_lines))


def _is_property(element: LexborNode) -> bool:
    return not element.attributes.keys().isdisjoint(("itemprop", "itemprop-reverse"))


def _lines(text: str, scopes: list[LexborNode], properties: list[LexborNode]) -> dict[int, int]:
    """The line of each element. The parser keeps none, so their attributes are found in the text.

    There are none if the text has an attribute more or less often than the tree.
    """
    words = list(_ATTRIBUTE.finditer(text))
    if len(words) > len(scopes) + len(properties):
        text = _NO_ELEMENTS.sub(lambda match: "\n" * match[0].count("\n"), text)
        words = list(_ATTRIBUTE.finditer(text))
    places = pairwise([0, *(word.start() for word in words)])
    lines = list(accumulate(text.count("\n", start, end) for start, end in places))
    found: dict[int, int] = {}
    for elements, name in (properties, "prop"), (scopes, None):
        own = [line + 1 for word, line in zip(words, lines, strict=True) if word[1] == name]
        if len(own) == len(elements):
            found.update(zip((element.mem_id for element in elements), own, strict=True))
    return found


def _tokens(attributes: _Attributes, name: str) -> list[str]:
    return (attributes.get(name) or "").split()


def _typed(text: str, forms: re.Pattern[str], language: str = "") -> Term:
    form = forms.fullmatch(text)
    return literal(text, f"{XSD}{form.lastgroup}") if form else literal(text, "", language)


def _vocabulary_of(item_type: str) -> str:
    known = next((prefix for prefix in _REGISTRY if item_type.startswith(prefix)), None)
    vocabulary = known or item_type[: item_type.rfind("#") + 1 or item_type.rfind("/") + 1]
    return vocabulary if vocabulary.endswith(("#", "/")) else f"{vocabulary or item_type}#"


class _ItemReader:
    def __init__(
        self,
        tree: LexborHTMLParser,
        scopes: list[LexborNode],
        lines: dict[int, int],
        base: str,
        into: Extraction,
        strict: bool,
    ) -> None:
        self.shares_items = False
        self.triple_lines: list[int] = []  # the line of each triple that was read
        self._lines = lines
        self._tree, self._base, self._into, self._strict = tree, base, into, strict
        self._subjects: dict[int, Term] = {}
        self._queue: list[_Item] = []
        self._line = self._statements = self._size = 0
        self._followed = self._searched = self._characters = 0
        self._seen = SeenText(TEXT)
        into.shown["microdata"] = self._seen.shown
        self._by_id: dict[str, LexborNode] = {}
        self._referred: dict[str, list[LexborNode]] = {}
        self._known: dict[int, _Property] = {}
        self._languages: dict[int, str] = {}
        self._properties = self._group_by_item({scope.mem_id: scope.mem_id for scope in scopes})

    def _group_by_item(self, owners: dict[int, int]) -> dict[int, list[LexborNode]]:
        """Each item's properties. Climbing up from them is cheaper than walking the whole tree."""
        properties = defaultdict(list)
        for element in dict.fromkeys(self._tree.css("[itemprop], [itemprop-reverse]")):
            passed, above = [], element.parent
            while above is not None and above.mem_id not in owners:
                passed.append(above.mem_id)
                above = above.parent
            owner = 0 if above is None else owners[above.mem_id]
            owners.update(dict.fromkeys(passed, owner))
            properties[owner].append(element)
        return properties

    def item(self, element: LexborNode) -> list[Triple]:
        """The triples of an item and of those inside it, unless it was read before (6.3)."""
        if element.mem_id in self._subjects:
            return []
        self._line = self._lines.get(element.mem_id, 0)
        self._subject(element, "", ())
        triples: list[Triple] = []
        for item in self._queue:  # nested items are appended as they are met
            for triple in self._triples(item):
                triples.append(triple)
                self.triple_lines.append(self._line)
                self._statements += 1
                _, predicate, value = triple
                self._size += len(predicate) + len(value.text) + len(value.language)
                limits.CLAIMS.check(self._statements)
                TEXT.check(self._size)
        self._queue.clear()
        return triples

    def _subject(self, element: LexborNode, vocabulary: str, path: tuple[int, ...]) -> Term:
        identity = element.mem_id
        if identity in self._subjects:
            self.shares_items = True
            if identity in path:
                self._report("warning", "itemref-cycle", "an item contains itself, through itemref")
            return self._subjects[identity]
        name = element.attributes.get("itemid")
        subject = name and self._url(name)
        subject = self._subjects[identity] = subject or Term(Kind.BLANK, f"_:{len(self._subjects)}")
        self._queue.append(_Item(element, subject, vocabulary, (*path[-_LONGEST_CYCLE:], identity)))
        return subject

    def _triples(self, item: _Item) -> Iterator[Triple]:
        scope = item.element.attributes
        self._line = self._lines.get(item.element.mem_id, 0)
        if not self._strict and "%20http" in (written := scope.get("itemtype") or ""):
            scope["itemtype"] = written.replace("%20http", " http")  # a list, escaped as one URL
        types = [iri for name in _tokens(scope, "itemtype") if (iri := self._type(name))]
        yield from ((item.subject, RDF_TYPE, key(iri)) for iri in types)
        vocabulary = _vocabulary_of(types[0]) if types else item.vocabulary
        for element in self._properties_of(item.element, _tokens(scope, "itemref")):
            self._line = self._lines.get(element.mem_id, 0)
            names, reverse_names, value = self._property(element)
            value = value or self._subject(element, vocabulary, item.path)
            for name in names:
                predicate = self._predicate(name, vocabulary)
                yield item.subject, predicate, value
                if predicate in _ALSO_TYPES and (value.kind == Kind.KEY or self._strict):
                    yield item.subject, RDF_TYPE, value
            if value.kind <= Kind.BLANK:
                for name in reverse_names:
                    yield value, self._predicate(name, vocabulary), item.subject

    def _property(self, element: LexborNode) -> _Property:
        """An element is read once, however many items refer to it."""
        if (known := self._known.get(element.mem_id)) is None:
            attributes = element.attributes
            known = self._known[element.mem_id] = _Property(
                _tokens(attributes, "itemprop"),
                _tokens(attributes, "itemprop-reverse"),
                None if "itemscope" in attributes else self._value(element, attributes),
            )
        return known

    def _type(self, name: str) -> str | None:
        limits.URL_LENGTH.check(len(name))  # each property's name repeats it
        if _SCHEME.match(name):
            return name
        if not self._strict and _SCHEMA_WITHOUT_SCHEME.match(name):
            return "http://" + name.removeprefix("//")
        self._report("error", "bad-itemtype", f"the itemtype {name!r:.200} is not an absolute URL")
        return None

    def _predicate(self, name: str, vocabulary: str) -> str:
        if ":" in name and _SCHEME.match(name):
            return name
        if vocabulary:
            return vocabulary + name
        document = self._base if self._strict else self._into.url
        return f"{document.partition('#')[0]}#{quote(name, safe='')}"

    def _properties_of(self, scope: LexborNode, references: list[str]) -> list[LexborNode]:
        own = self._properties.get(scope.mem_id, [])
        if not references:
            return own
        referred = [each for name in dict.fromkeys(references) for each in self._refer(name)]
        self._followed += len(referred)
        limits.CLAIMS.check(self._followed)
        distinct = {each.mem_id: each for each in (*own, *referred)}
        distinct.pop(scope.mem_id, None)
        return list(distinct.values())

    def _refer(self, name: str) -> list[LexborNode]:
        """The properties that `itemref` finds at an id (HTML, section 5.2.5)."""
        if not self._by_id:
            self._by_id = {each.id or "": each for each in reversed(self._tree.css("[id], html"))}
        if name not in self._referred:
            if name not in self._by_id:
                self._report("warning", "bad-itemref", f"no element has the id {name!r:.200}")
            elements = [self._by_id[name]] if name in self._by_id else []
            for element in elements:  # the loop also visits the children that it appends
                if "itemscope" not in element.attributes:
                    elements.extend(child for child in element.iter() if child.is_element_node)
            self._searched += len(elements)
            SEARCHED.check(self._searched)
            self._referred[name] = list(filter(_is_property, elements))
        return self._referred[name]

    def _value(self, element: LexborNode, attributes: _Attributes) -> Term:
        """Section 6.1, "property value"."""
        tag = element.tag or ""
        has_content = "content" in attributes and not self._strict
        if (source := _URL_ATTRIBUTES.get(tag)) and (source in attributes or not has_content):
            return (source in attributes and self._url(attributes[source] or "")) or literal("")
        if tag in ("data", "meter") and ("value" in attributes or not has_content):
            return _typed(attributes.get("value") or "", _NUMBER)
        if tag == "time" and "datetime" in attributes:
            text = attributes["datetime"] or ""
        elif tag == "meta" or has_content:
            text = attributes.get("content") or ""
        elif (
            tag == "abbr" and not self._strict and TEMPORAL.fullmatch(attributes.get("title") or "")
        ):
            text = attributes["title"] or ""  # blogs give a moment so, as microformats taught them
        else:
            text = self._text(element)
        text = text if self._strict else text.strip()
        language = self._language(element)
        return _typed(text, TEMPORAL, language) if tag == "time" else literal(text, "", language)

    def _text(self, element: LexborNode) -> str:
        if not self._strict:
            return self._seen.tidy(element)
        text = element.text()
        self._characters += len(text)
        TEXT.check(self._characters)
        return text

    def _url(self, reference: str) -> Term | None:
        """An absolute IRI is kept as it is written, as in every other syntax."""
        url = reference if is_iri(reference) else resolve(reference, self._base)
        if url is None:
            self._report("error", "invalid-iri", f"{reference!r:.200} is not a URL")
        return key(url) if url else None

    def _language(self, element: LexborNode) -> str:
        passed, language = [], ""
        node: LexborNode | None = element
        while node is not None and node.is_element_node:
            if (known := self._languages.get(node.mem_id)) is not None:
                language = known
                break
            passed.append(node.mem_id)
            if "lang" in (attributes := node.attributes):
                language = attributes["lang"] or ""
                break
            node = node.parent
        self._languages.update(dict.fromkeys(passed, language))
        return language

    def _report(self, severity: Severity, code: str, message: str) -> None:
        if len(self._into.problems) <= limits.PROBLEMS.most:
            self._into.report(severity, code, message, self._line, "microdata")

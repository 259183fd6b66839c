"""RDFa 1.1 in HTML5, Open Graph included.

Steps are numbered as in RDFa Core 1.1, section 7.5; "HTML" is HTML+RDFa 1.1, section 3.1. The
tree is not walked. Lexbor finds the elements that can make a statement, and each is evaluated
after those of its ancestors that have not been: any other element only passes its context down.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from selectolax.lexbor import LexborHTMLParser, LexborNode

from expose.extract.document.tree import SeenText
from expose.extract.options import Options
from expose.extract.rdf.triples import TEMPORAL
from expose.extract.rdfa.names import RDFA, Attributes, Names
from expose.model.extraction import Extraction
from expose.model.limits import CLAIMS, NESTING, Limit
from expose.model.terms import RDF, RDF_TYPE, XSD, Kind, Term, Triple, key, literal

# An element's text is repeated in the value of each property around it.
RDFA_TEXT = Limit(50_000_000, "characters in the RDFa of a page")

_STATEMENTS = '[property],[typeof],[vocab],[rel*=":"],[rev*=":"]'
_STATEMENTS_AND_LINKS = "[property],[typeof],[vocab],[rel],[rev],[about],[resource],[href],[src]"
_NAMING = frozenset(["property", "typeof", "about", "resource", "href", "src"])
_ACTIVE = _NAMING | {"vocab", "rel", "rev"}
_NAMES = re.compile(r"""=(?:(?<=property=)|(?<=typeof=))["']?""")  # "=" is quick to search for

_MARKUP = (RDF + "XMLLiteral", RDF + "HTML")
_COPY = RDFA + "copy"
_PATTERN = (RDF_TYPE, key(RDFA + "Pattern"))


def read(
    tree: LexborHTMLParser, text: str, url: str, base: str, into: Extraction, options: Options
) -> list[Triple]:
    """The page's triples. Raises LimitError if there are too many."""
    elements = [] if options.strict else tree.css(_STATEMENTS)
    if options.strict or any(_involves_links(element.attributes) for element in elements):
        elements = tree.css(_STATEMENTS_AND_LINKS)
    if not elements:
        return []
    # Many sites give every page one <base>. What a page says of itself must not land there.
    document = (base if options.strict else url).partition("#")[0]
    seen = SeenText(RDFA_TEXT)
    into.shown["rdfa"] = seen.shown
    reader = _ElementReader(Names(url, base, document, options.strict), seen)
    for element in elements:
        reader.visit(element)
    if reader.unknown:
        _report_unknown(list(reader.unknown), text, into)
    return _copy_properties(reader.finish())


def _involves_links(attributes: Attributes) -> bool:
    """Under @vocab any link makes a statement; under a @rel with no object, any resource does."""
    return "vocab" in attributes or (
        ("rel" in attributes or "rev" in attributes) and "href" not in attributes
    )


def _report_unknown(terms: list[str], text: str, into: Extraction) -> None:
    first = terms[0][:60]
    listed = ", ".join(f"{term!r:.60}" for term in terms[:5]) + ", ..." * (len(terms) > 5)
    message = f"RDFa names with no vocab or prefix in scope were ignored: {listed}"
    place = next((at for at in _NAMES.finditer(text) if text.startswith(first, at.end())), None)
    line = text.count("\n", 0, place.start()) + 1 if place else 0
    into.report("warning", "rdfa-unknown-term", message, line, "rdfa")


@dataclass(slots=True)
class _Lists:
    """The list mapping: the members so far of each of one subject's lists."""

    subject: Term
    members: dict[str, list[Term]] = field(default_factory=dict)


class _Links(NamedTuple):
    """The predicates of @rel and @rev, for a subject. They wait for an object (step 10)."""

    subject: Term
    forward: list[str]
    backward: list[str]
    lists: list[list[Term]]


class _Context(NamedTuple):
    """What an element passes to its children."""

    names: Names
    parent_object: Term
    lists: _Lists
    incomplete: _Links | None = None
    language: str = ""


class _ElementReader:
    def __init__(self, names: Names, seen: SeenText) -> None:
        self.unknown: dict[str, None] = {}
        self._document = key(names.document)
        self._lists = [_Lists(self._document)]
        self._start = _Context(names, self._document, self._lists[0])
        self._contexts: dict[int, _Context] = {}
        self._triples: list[Triple] = []
        self._blanks = count()
        self._text_of = LexborNode.text if names.strict else seen.as_spaced
        self._statements = self._size = 0

    def visit(self, element: LexborNode) -> None:
        """Elements must come in document order. One that came before is passed over."""
        unseen = []
        node: LexborNode | None = element
        while node is not None and node.is_element_node and node.mem_id not in self._contexts:
            unseen.append(node)
            node = node.parent
        context = self._start if node is None else self._contexts.get(node.mem_id, self._start)
        for node in reversed(unseen):
            context = self._contexts[node.mem_id] = self._evaluate(node, context)

    def finish(self) -> list[Triple]:
        """Step 14, for all elements at once."""
        for lists in self._lists:
            for predicate, members in lists.members.items():
                subject = lists.subject
                for member in members:
                    cell = self._blank()
                    self._triples += [(subject, predicate, cell), (cell, RDF + "first", member)]
                    subject, predicate = cell, RDF + "rest"
                self._triples.append((subject, predicate, key(RDF + "nil")))
        return self._triples

    def _evaluate(self, element: LexborNode, context: _Context) -> _Context:
        attributes = element.attributes
        names, parent_object, lists, incomplete, language = context
        names = names.within(attributes)
        language = attributes.get("xml:lang", attributes.get("lang", language)) or ""
        NESTING.check(len(names.prefixes))
        if _ACTIVE.isdisjoint(attributes):
            return _Context(names, parent_object, lists, incomplete, language)
        if names.strict and attributes.get("vocab", "") and names.vocabulary:
            self._add(self._document, RDFA + "usesVocabulary", key(names.vocabulary))

        rel, rev = _link_names(attributes, "rel"), _link_names(attributes, "rev")
        is_link = rel is not None or rev is not None
        subject, target, typed = self._resources(element, attributes, names, parent_object, is_link)
        if typed:  # step 7
            for category in self._terms(attributes.get("typeof"), names):
                self._add(typed, RDF_TYPE, category)
        if subject != lists.subject:  # step 8
            lists = _Lists(subject)
            self._lists.append(lists)
        links = _links(element, rel or [], rev or [], names, lists) if is_link else None
        if links and target:  # step 9
            self._complete(links, target)
            links = None
        elif links:  # step 10
            target = self._blank()
        if "property" in attributes:  # step 11
            value = _resource_value(attributes, names, typed, is_link)
            value = value or _literal_value(element, attributes, names, language, self._text_of)
            self._add_properties(attributes, names, lists, value)
        if incomplete and _completes(attributes, is_link):  # step 12
            self._complete(incomplete, subject)
            incomplete = None
        return _Context(names, target or subject, lists, links or incomplete, language)

    def _resources(
        self, element: LexborNode, attributes: Attributes, names: Names, parent: Term, is_link: bool
    ) -> tuple[Term, Term | None, Term | None]:
        """Steps 5 and 6: the new subject, the current object resource and the typed resource."""
        about = names.resource(attributes["about"] or "") if "about" in attributes else None
        target = _target(attributes, names)
        is_typed = "typeof" in attributes
        is_chained = is_link or ("property" in attributes and not _wants_literal(attributes))
        if is_typed and not about and element.tag == "html" and (is_chained or not target):
            about = self._document
        if not is_chained:  # step 5.2
            subject = about or target
            if is_typed and not subject and element.tag not in ("head", "body"):  # HTML, rule 8
                subject = self._blank()
            subject = subject or parent
            return subject, None, subject if is_typed else None
        typed = (about or target or self._blank()) if is_typed else None
        if is_link:  # step 6
            return about or parent, target or (None if about else typed), typed
        return about or parent, typed, typed  # step 5.1

    def _complete(self, links: _Links, target: Term) -> None:
        for predicate in links.forward:
            self._add(links.subject, predicate, target)
        for predicate in links.backward:
            self._add(target, predicate, links.subject)
        for members in links.lists:
            self._count(len(target.text))
            members.append(target)

    def _add_properties(
        self, attributes: Attributes, names: Names, lists: _Lists, value: Term
    ) -> None:
        written = attributes["property"]
        # Pages write property="stylesheet" only to make a <link> in the body valid.
        if written == "stylesheet" and not names.strict:
            return
        self._count(len(value.text), statements=0)
        for predicate in self._terms(written, names):
            if predicate.kind == Kind.BLANK:
                continue
            if "inlist" in attributes:
                self._count(len(predicate.text) + len(value.text))
                lists.members.setdefault(predicate.text, []).append(value)
            else:
                self._add(lists.subject, predicate.text, value)

    def _terms(self, written: str | None, names: Names) -> Iterator[Term]:
        for name in (written or "").split():
            if term := names.term(name):
                yield term
            else:
                self.unknown[name] = None

    def _add(self, subject: Term, predicate: str, value: Term) -> None:
        self._count(len(subject.text) + len(predicate) + len(value.text))
        self._triples.append((subject, predicate, value))

    def _count(self, size: int, statements: int = 1) -> None:
        self._statements += statements
        self._size += size
        CLAIMS.check(self._statements)
        RDFA_TEXT.check(self._size)

    def _blank(self) -> Term:
        # The space keeps it apart from `_:0` as a page would write it.
        return Term(Kind.BLANK, f"_: {next(self._blanks)}")


def _link_names(attributes: Attributes, attribute: str) -> list[str] | None:
    """The names in @rel or @rev, or None if it counts as absent (HTML, rule 7)."""
    if attribute not in attributes:
        return None
    written = (attributes[attribute] or "").split()
    if "property" not in attributes:
        return written
    return [name for name in written if ":" in name] or None


def _links(
    element: LexborNode, rel: list[str], rev: list[str], names: Names, lists: _Lists
) -> _Links | None:
    of_page = element.tag == "link" and lists.subject.text == names.document
    forward, backward = names.link_types(rel, of_page), names.link_types(rev, of_page)
    if not forward and not backward:
        return None
    if "inlist" in element.attrs:
        members = [lists.members.setdefault(predicate, []) for predicate in forward]
        return _Links(lists.subject, [], backward, members)
    return _Links(lists.subject, forward, backward, [])


def _target(attributes: Attributes, names: Names) -> Term | None:
    if "resource" in attributes and (resource := names.resource(attributes["resource"] or "")):
        return resource
    for attribute in ("href", "src"):
        if attribute in attributes:
            return names.reference(attributes[attribute] or "")
    return None


def _completes(attributes: Attributes, is_link: bool) -> bool:
    """The opposite of the skip flag of step 5.2."""
    return is_link or not _NAMING.isdisjoint(attributes)


def _wants_literal(attributes: Attributes) -> bool:
    return "content" in attributes or "datatype" in attributes


def _resource_value(
    attributes: Attributes, names: Names, typed: Term | None, is_link: bool
) -> Term | None:
    if _wants_literal(attributes) or "datetime" in attributes:
        return None
    target = None if is_link else _target(attributes, names)
    return target or (None if "about" in attributes else typed)


def _literal_value(
    element: LexborNode,
    attributes: Attributes,
    names: Names,
    language: str,
    text_of: Callable[[LexborNode], str],
) -> Term:
    written = (attributes.get("datatype") or "").strip()
    datatype = term.text if written and (term := names.term(written)) else ""
    if datatype in _MARKUP:
        return literal(element.inner_html or "", datatype)
    if "content" in attributes:
        text = attributes["content"] or ""
    else:
        text = (attributes["datetime"] or "") if "datetime" in attributes else text_of(element)
        is_temporal = "datetime" in attributes or element.tag == "time"  # HTML, rules 9 and 10
        if is_temporal and "datatype" not in attributes and (form := TEMPORAL.fullmatch(text)):
            datatype = f"{XSD}{form.lastgroup}"
    return literal(text, datatype, "" if datatype else language)


def _copy_properties(triples: list[Triple]) -> list[Triple]:
    """HTML+RDFa, section 3.5: rdfa:copy stands for all that is said of an rdfa:Pattern."""
    if all(predicate != _COPY for _, predicate, _ in triples):
        return triples
    patterns: dict[Term, list[Triple]] = {t[0]: [] for t in triples if t[1:] == _PATTERN}
    for triple in triples:
        if triple[0] in patterns and triple[1:] != _PATTERN:
            patterns[triple[0]].append(triple)
    used = {value for _, predicate, value in triples if predicate == _COPY} & patterns.keys()
    result = [triple for triple in triples if triple[0] not in used]
    copied = set()
    for subject, predicate, value in result:  # also visits what it appends: copies of copies
        if predicate == _COPY and value in used and (subject, value) not in copied:
            copied.add((subject, value))
            result += [(subject, *statement[1:]) for statement in patterns[value]]
            CLAIMS.check(len(result))
    return [triple for triple in result if triple[1] != _COPY or triple[2] not in used]

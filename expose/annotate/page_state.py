"""One state of the page that is being edited: its instances, and its claims in every syntax."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from expose.annotate.choices import Choices, Element
from expose.annotate.jsonld_markup import JsonLdMarkup, Statement
from expose.annotate.shoe_markup import Holder, ShoeMarkup
from expose.annotate.source import EditError, Source
from expose.extract import links
from expose.extract.document import sniff
from expose.extract.document import tree as html
from expose.extract.page import extract
from expose.model.claims import Predicate, Syntax, is_namespace
from expose.model.extraction import Document
from expose.model.naming import NAME_PROPERTIES
from expose.model.terms import Kind, Term
from expose.shoe import tree
from expose.shoe.instances import read_claim
from expose.shoe.names import MissingOntologyError, Scope
from expose.shoe.report import MarkupError

_XHTML = re.compile(r"""\A\s*<\?xml|<html\s[^<>]*xmlns=["']http://www\.w3\.org/1999/xhtml""")


class Entry(NamedTuple):
    """A claim as it is written. It may be wrong, or wait for its ontology."""

    key: str  # of the instance that it is written in
    syntax: Syntax
    statement: Statement | None
    editable: bool = True
    holder: int = 0  # for SHOE: its instance, among the page's holders
    clause: tree.Clause | None = None
    problem: str = ""


class PageState:
    def __init__(self, source: Source, url: str, choices: Choices) -> None:
        self.source, self.url, self.choices = source, url, choices
        self.kind = kind_of(source, url)
        found = extract(Document(url, source.body, source.content_type), choices.library)
        if not found.complete:
            raise EditError(found.problems[-1].message)
        self.problems = sorted(found.problems, key=lambda problem: (problem.line, problem.column))
        self.base = url
        if self.kind != sniff.XML:
            self.base = links.Outline(url, html.parse(source.text, self.kind == sniff.XHTML)).base
        self.shoe = ShoeMarkup(source, url, self.kind)
        self.jsonld = JsonLdMarkup(source, self.base, choices.library)
        crawled = sum(claim.syntax == "jsonld" for claim in found.claims)
        self.unseen = len(self.jsonld.statements) - crawled  # where no HTML parser finds a script
        self.entries = [
            *self._shoe_entries(),
            *(Entry(s.args[0].text, "jsonld", s, ok) for s, ok in self.jsonld.statements.items()),
            *(
                Entry(c.args[0].text, c.syntax, Statement(c.predicate, c.args), editable=False)
                for c in found.claims
                if c.syntax not in ("shoe", "jsonld")
            ),
        ]

    @cached_property
    def statements(self) -> list[Statement]:
        return list(dict.fromkeys(entry.statement for entry in self.entries if entry.statement))

    @cached_property
    def keys(self) -> list[str]:
        instances = (holder.instance.key for holder in self.shoe.holders[1:])
        return list(dict.fromkeys([*instances, *(entry.key for entry in self.entries)]))

    @cached_property
    def entries_by_key(self) -> dict[str, list[tuple[int, Entry]]]:
        """Each with its position among them all."""
        found = defaultdict(list)
        for index, entry in enumerate(self.entries):
            found[entry.key].append((index, entry))
        return dict(found)

    @cached_property
    def uses(self) -> list[tuple[Holder, tree.Use]]:
        return [(holder, use) for holder in self.shoe.holders for use in holder.instance.uses]

    @cached_property
    def categories(self) -> dict[str, set[Predicate]]:
        """For each key on the page, what it is said to be, or must be to fit where it is used."""
        stated: dict[str, list[Predicate]] = defaultdict(list)
        for predicate, args in self.statements:
            element = self.choices.defining(predicate)
            for term, place in zip(args, element.places, strict=True):
                if term.kind in (Kind.KEY, Kind.BLANK):
                    only = place.categories if len(place.categories) == 1 else ()
                    stated[term.text] += [predicate] if element.is_category else only
        return {key: self.choices.with_parents(each) for key, each in stated.items()}

    @cached_property
    def labels(self) -> dict[str, str]:
        """What the page calls each instance. A blank node may go by its category."""
        kinds = {
            args[0].text: f"{predicate.local_name} {args[0].text}"
            for predicate, args in reversed(self.statements)
            if len(args) == 1 and args[0].kind == Kind.BLANK
        }
        return kinds | {
            args[0].text: args[1].text
            for word in reversed(NAME_PROPERTIES)
            for predicate, args in reversed(self.statements)
            if predicate.local_name == word and len(args) == 2 and args[1].kind == Kind.STRING
        }

    def known_as(self, key: str, ontology: str) -> set[Predicate]:
        """The categories of an instance that an ontology's types could speak of."""
        is_rdf = is_namespace(ontology)
        return {each for each in self.categories.get(key, ()) if each.is_rdf == is_rdf}

    def element_of(self, entry: Entry) -> Element | None:
        """As the claim names it, which for a renamed element is not where it is defined."""
        if entry.clause is None:
            return entry.statement and self.choices.defining(entry.statement.predicate)
        home = self.choices.home_of(entry.clause.name, self.shoe.holders[entry.holder].prefixes)
        name = entry.clause.name.rpartition(".")[2]
        return next((each for each in self.choices.elements(home) if each.name == name), None)

    def _shoe_entries(self) -> Iterator[Entry]:
        for index, holder in enumerate(self.shoe.holders):
            key, scope = holder.instance.key, Scope(holder.prefixes)
            for clause in holder.instance.claims:
                entry = Entry(key, "shoe", None, True, index, clause)
                try:
                    said = read_claim(clause, self.choices.names, scope, key)
                    yield entry._replace(statement=Statement(*said))
                except MarkupError as error:
                    yield entry._replace(problem=str(error))
                except MissingOntologyError as error:
                    yield entry._replace(problem=f"it waits for the ontology {error.ontology}")


def kind_of(source: Source, url: str) -> str:
    """HTML, XHTML or XML. Raises EditError for a document that can hold no annotations."""
    kind = sniff.kind_of(url, source.content_type, source.text)
    if source.body.startswith(b"\x1f\x8b"):
        raise EditError("it is a gzip file: unpack it first")
    if kind == sniff.HTML and _XHTML.search(source.text):  # it must stay well-formed
        return sniff.XHTML
    if kind not in (sniff.HTML, sniff.XHTML, sniff.XML):
        raise EditError("only HTML, XHTML and SHOE's XML form can be annotated")
    return kind


def node(key: str) -> Term:
    return Term(Kind.BLANK if key.startswith("_:") else Kind.KEY, key)

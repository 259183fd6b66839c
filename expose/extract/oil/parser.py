"""The statements of Standard OIL and Instance OIL.

After a mistake the parser goes on at the next statement, so that one reading reports them all. But
part of a definition can say more than the whole, so a text with a mistake gives no triples.
"""

from itertools import pairwise

from expose.extract.oil.cursor import (
    CLASS_PARTS,
    FACETS,
    SLOT_PARTS,
    STATEMENTS,
    Cursor,
    OilError,
)
from expose.extract.oil.expressions import Expressions
from expose.extract.oil.tokens import Token
from expose.extract.oil.triples import RDFS, OwlTriples
from expose.extract.options import Options
from expose.model.extraction import Extraction
from expose.model.formats.urls import resolve
from expose.model.prefixes import PREFIXES
from expose.model.problems import Problem, Severity, spelling_hint
from expose.model.terms import OWL, RDF, RDF_TYPE, Term, Triple, key, literal

_MOST_PROBLEMS = 100  # each hint compares a word with every name
_ELEMENTS = (
    *("title", "creator", "subject", "description", "publisher", "contributor", "date", "type"),
    *("format", "identifier", "source", "language", "relation", "coverage", "rights"),
)
_TRAITS = ("transitive", "symmetric", "functional")


def read(text: str, into: Extraction, options: Options) -> list[Triple]:
    """Raises LimitError."""
    # The text names no namespace, so it has the one that it is wanted for, or its own URL's.
    namespace = min(options.vocabularies, default=into.url.partition("#")[0] + "#")
    return _Parser(text, namespace, into).read()


class _Parser:
    def __init__(self, text: str, namespace: str, into: Extraction) -> None:
        self._into, self._namespace = into, namespace
        self._cursor = Cursor(text.removeprefix("\ufeff"))
        self._owl = OwlTriples()
        self._read = Expressions(self._cursor, self._owl, namespace)
        self._ontology = key(namespace.removesuffix("#"))
        self._defined: dict[str, set[str]] = {"class": set(), "slot": set()}
        self._unended: Token | None = None

    def read(self) -> list[Triple]:
        cursor, into = self._cursor, self._into
        self._owl.declare(self._ontology, "Ontology")
        while cursor.next.kind != "end" and len(into.problems) < _MOST_PROBLEMS:
            try:
                self._statement()
            except OilError as error:
                self._report("error", "oil-syntax", error.token, str(error))
                while not cursor.at_statement:
                    cursor.take()
        if self._unended:
            message = 'there is no "end-ontology" for this, so the text may be cut short'
            self._report("error", "oil-syntax", self._unended, message)
        if cursor.next.kind != "end":
            self._report("error", "oil-syntax", cursor.next, "too many problems to read further")
        if not into.complete:
            return []
        self._declare_names()
        return self._owl.triples

    def _statement(self) -> None:
        cursor, owl, read = self._cursor, self._owl, self._read
        start = cursor.next
        read.ends = SLOT_PARTS if start.word == "slot-def" else ()
        match cursor.accept(*STATEMENTS):
            case "class-def":
                self._class()
            case "slot-def":
                self._slot()
            case "disjoint" | "equivalent" | "covered" | "disjoint-covered":
                self._axiom(start)
            case "instance-of":
                individual = read.name("individual")
                for category in read.classes():
                    owl.add(individual, RDF_TYPE, category)
            case "related":
                slot = read.name("slot")
                owl.add(read.name("individual"), slot.text, read.filler())
            case "":
                raise cursor.unexpected("a definition or an axiom", STATEMENTS)
            case _:
                self._heading(start)

    def _heading(self, start: Token) -> None:
        match start.word:
            case "begin-ontology":
                self._unended = start
            case "end-ontology":
                self._unended = None
            case "ontology-container":
                self._container()
            case "import":
                for address in self._read.several(self._address):
                    self._owl.add(self._ontology, OWL + "imports", address)
            case "rule-base":
                message = "OIL gives a rule base no meaning, so it was passed over"
                self._report("warning", "oil-rule-base", start, message)
                while not self._cursor.at_statement:
                    self._cursor.take()

    def _address(self) -> Term:
        token = self._cursor.of_kind("a URL in quotes", "string")
        if not (url := resolve(token.content, self._into.url)):
            raise OilError(token, "this is not a URL")
        return key(url)

    def _container(self) -> None:
        cursor = self._cursor
        while not cursor.at_statement:
            element = cursor.next.word.partition(".")[0]  # as in `description.release`
            if element not in _ELEMENTS:
                raise cursor.unexpected("an element of Dublin Core", (*_ELEMENTS, *STATEMENTS))
            is_plain = cursor.take().word == element
            values = [cursor.of_kind("its value", "string", "name", "number")]
            while cursor.accept(",") or cursor.next.kind == "string":
                values.append(cursor.of_kind("its value", "string", "name", "number"))
            predicate = PREFIXES["dc"] + element
            if element == "description" and not is_plain:
                predicate = OWL + "versionInfo"
            for value in values:
                self._owl.add(self._ontology, predicate, literal(value.content))

    def _class(self) -> None:
        cursor, owl = self._cursor, self._owl
        kinds = ("defined", "primitive")
        if cursor.at_name and cursor.after_next.word in kinds:  # some write it after the name
            start, name, kind = cursor.next, self._define("class"), cursor.accept(*kinds)
        else:
            kind = cursor.accept(*kinds)
            start, name = cursor.next, self._define("class")
            if not kind and cursor.at_name and (hint := spelling_hint(start.word, kinds)):
                raise OilError(start, f"{start} is no kind of definition{hint}")
        conditions = []
        while part := cursor.accept(*CLASS_PARTS):
            if part == "documentation":
                self._document(name)
            else:
                read = self._read.classes if part == "subclass-of" else self._read.constraints
                conditions += read()
        self._end("a part of the class's definition", (*CLASS_PARTS, *FACETS))
        if kind == "defined" and conditions:
            owl.add(name, OWL + "equivalentClass", owl.combination("intersectionOf", conditions))
            return
        if kind == "defined":
            message = f"{start} is defined by no condition, so it was read as primitive"
            self._report("warning", "oil-empty-definition", start, message)
        for condition in conditions:
            owl.add(name, RDFS + "subClassOf", condition)

    def _slot(self) -> None:
        cursor, owl, read = self._cursor, self._owl, self._read
        name = self._define("slot")
        while part := cursor.accept(*SLOT_PARTS):
            if part == "documentation":
                self._document(name)
            elif part == "inverse":
                owl.add(name, OWL + "inverseOf", read.name("slot"))
            elif part == "properties":
                for trait in read.several(self._trait):
                    owl.add(name, RDF_TYPE, trait)
            elif part == "subslot-of":
                for wider in read.several(lambda: read.name("slot")):
                    owl.add(name, RDFS + "subPropertyOf", wider)
            else:
                for category in read.classes():
                    owl.add(name, RDFS + part, category)
        self._end("a part of the slot's definition", SLOT_PARTS)

    def _trait(self) -> Term:
        return key(f"{OWL}{self._cursor.expect(*_TRAITS).title()}Property")

    def _axiom(self, start: Token) -> None:
        owl, read = self._owl, self._read
        if start.word.endswith("covered"):
            whole = read.expression()
            self._cursor.expect("by")
            members = read.classes()
            owl.add(whole, RDFS + "subClassOf", owl.combination("unionOf", members))
        elif len(members := read.classes()) < 2:
            raise OilError(start, f"{start} needs at least two classes")
        if start.word == "equivalent":
            for one, other in pairwise(members):
                owl.add(one, OWL + "equivalentClass", other)
        elif start.word != "covered":
            owl.disjoint(members)

    def _define(self, sort: str) -> Term:
        self._defined[sort].add(self._cursor.next.text)
        return self._read.name(sort)

    def _document(self, name: Term) -> None:
        text = self._cursor.of_kind("the documentation, in quotes", "string").content
        self._owl.add(name, RDFS + "comment", literal(text))

    def _end(self, wanted: str, keywords: tuple[str, ...]) -> None:
        if not self._cursor.at_statement:
            raise self._cursor.unexpected(wanted, (*keywords, *STATEMENTS))

    def _declare_names(self) -> None:
        """A name needs no definition. One that lacks it is suspect if it is near one that has."""
        kinds = {"class": OWL + "Class", "slot": RDF + "Property"}
        for sort, kind in kinds.items():
            uses, defined = self._read.first_uses[sort], self._defined[sort]
            for name in uses:
                self._owl.add(key(self._namespace + name), RDF_TYPE, key(kind))
            for name in [name for name in uses if name not in defined][:_MOST_PROBLEMS]:
                if (hint := spelling_hint(name, defined)) or sort == "class":
                    message = f"the {sort} {uses[name]} has no {sort}-def{hint}"
                    self._report("warning", "oil-undefined", uses[name], message)

    def _report(self, severity: Severity, code: str, token: Token, message: str) -> None:
        into = self._into
        into.complete &= severity != "error"
        place = token.line, token.column
        into.problems.append(Problem(into.url, severity, code, message, *place, "rdf"))

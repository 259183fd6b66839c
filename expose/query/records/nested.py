"""A whole record: all that is stated of a thing, with the things that its page describes inside."""

from typing import Any

from expose.model.claims import Predicate
from expose.model.formats import iso_duration
from expose.model.terms import RDF, XSD, Kind
from expose.query.records.graph import Node
from expose.query.records.main.tags import tag_of
from expose.query.records.paths import Paths
from expose.query.records.subjects import Subject
from expose.query.records.vocabulary import Property
from expose.reason.planning.renaming import ADDRESSES
from expose.store.claims.statements import Description, Statement

_FIRST = Predicate.of_iri(RDF + "first", 2)
_DEEPEST = 24


class Wholes:
    """With `linked`, a record is a node of JSON-LD: keys and durations keep their RDF forms."""

    def __init__(self, paths: Paths, category: Predicate, *, linked: bool) -> None:
        self._paths, self._graph, self._vocabulary = paths, paths.graph, paths.graph.vocabulary
        self._category = category
        self._linked = linked
        in_use = (predicate for predicate in self._vocabulary.in_use if predicate.arity <= 2)
        self._everything = Property(category, "", None, tuple(in_use))
        self._keys: dict[Predicate, str] = {}
        self._opened: set[int] = set()

    def said_of(self, subject: Subject) -> dict[Predicate, list[Node]]:
        """Each stated property of the record, with its values from the first copy that has any."""
        found: dict[Predicate, list[Node]] = {}
        for copy in subject.all_copies():
            is_stated = bool(copy.statement.syntax)
            for predicate, statements in self._described(copy).items():
                if predicate not in found and (is_stated or not tag_of(predicate)):
                    found[predicate] = [Node(each, copy) for each in statements]
        return found

    def record(self, subject: Subject) -> dict[str, Any]:
        self._opened = {copy.statement.thing for copy in subject.copies}
        thing = self._thing(subject.copies[0], self.said_of(subject), 0)
        head = {"@id": self._graph.key(subject.copies[0]), "@type": self._key(self._category)}
        if self._linked:
            return head | thing
        return head | {"@source": subject.url} | thing

    def _described(self, node: Node) -> Description:
        said = self._graph.description(node)
        if self._graph.by_page or not self._graph.is_shared(node.statement):
            return said
        said = {predicate: list(statements) for predicate, statements in said.items()}
        key_of = self._graph.merged.key_of
        known = {(each.predicate, key_of(each.thing)) for some in said.values() for each in some}
        for each in self._graph.beyond_home(node, self._everything):
            if each.predicate.arity == 1 and each.predicate in said:
                continue
            if (each.predicate, key_of(each.thing)) not in known or _is_other_address(each, said):
                said.setdefault(each.predicate, []).append(each)
        return said

    def _thing(self, node: Node, said: dict[Predicate, list[Node]], depth: int) -> dict[str, Any]:
        is_named = self._graph.is_shared(node.statement)
        thing: dict[str, Any] = {"@id": self._graph.key(node)} if is_named else {}
        if types := [self._key(predicate) for predicate in said if predicate.arity == 1]:
            thing["@type"] = types if len(types) > 1 else types[0]
        for predicate, nodes in said.items():
            if predicate.arity == 2:
                property = self._vocabulary.property_of(predicate)
                values = [self._value(each, property, depth + 1) for each in nodes]
                thing[self._key(predicate)] = values if len(values) > 1 else values[0]
        return thing

    def _value(self, node: Node, property: Property, depth: int) -> Any:
        _, _, _, thing, (kind, text, *_), *_ = node.statement
        said = self._graph.description(node) if node.is_thing else {}
        if kind == Kind.KEY and property.name in ("url", "sameAs"):
            said = {}
        is_leaf = not any(
            s.value.kind == Kind.BLANK or s.thing in self._things(node)
            for p, some in said.items()
            if p.arity == 2
            for s in some
        )
        if depth > _DEEPEST and said:
            self._vocabulary.notes[f"things nested over {_DEEPEST} deep are given by their @id"] = (
                None
            )
            return {"@id": self._graph.key(node)}
        if (
            said
            and thing in self._opened
            and not (is_leaf and thing != node.trail()[0].statement.thing)
        ):
            return {"@id": self._graph.key(node)}
        self._opened.add(thing)
        if _FIRST in said or text == RDF + "nil":
            members = [
                self._value(each, property, depth + 1) for each in self._paths.opened([node])
            ]
            return {"@list": members} if self._linked else members
        if said or kind == Kind.BLANK:
            nodes = {p: [Node(each, node) for each in some] for p, some in said.items()}
            return self._thing(node, nodes, depth)
        return self._leaf(node, property)

    def _things(self, node: Node) -> dict[int, Description]:
        return self._graph.page(node.statement.source).things

    def _leaf(self, node: Node, property: Property) -> Any:
        value, (kind, text, *_) = self._paths.value(node, property), node.statement.value
        if self._linked and kind == Kind.KEY:
            return {"@id": text}
        if self._linked and not isinstance(value, str) and iso_duration.seconds(text) is not None:
            return text if property.name else {"@value": text, "@type": XSD + "duration"}
        return value

    def _key(self, predicate: Predicate) -> str:
        if predicate not in self._keys:
            if predicate.ontology == self._category.ontology or not (
                self._linked or predicate.is_rdf
            ):
                self._keys[predicate] = predicate.local_name
            else:
                self._keys[predicate] = _iri(predicate)
        return self._keys[predicate]


def _is_other_address(statement: Statement, said: Description) -> bool:
    known = (each.thing for each in said.get(statement.predicate, ()))
    return statement.predicate in ADDRESSES and statement.thing not in known


def context_for(category: Predicate) -> dict[str, str]:
    """The JSON-LD context in which a category's records are written."""
    return {"@vocab": _iri(category).removesuffix(category.local_name)}


def _iri(predicate: Predicate) -> str:
    if predicate.is_rdf:
        return predicate.name
    from expose.extract.rdf.mapping import predicate_iri

    return predicate_iri(predicate)

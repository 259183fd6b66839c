"""The categories and relations that a document defines, with what it tells people about them."""

import re
from collections.abc import Iterator
from contextlib import suppress

from expose.extract.owl.axioms import (
    CLASS_AXIOMS,
    CLASS_TYPES,
    PROPERTY_AXIOMS,
    PROPERTY_TYPES,
    Axioms,
    shorten,
)
from expose.extract.owl.expressions import (
    And,
    Budget,
    Datatype,
    Expression,
    Expressions,
    Named,
    Or,
    UnusableError,
)
from expose.extract.owl.graph import Graph, is_named
from expose.model.claims import Predicate
from expose.model.limits import ONTOLOGY_SIZE
from expose.model.ontology import Argument, Category, Relation
from expose.model.terms import Kind, Term, key

_SENTENCE_END = re.compile(r"(?<=[a-z)\]]{2}\.) (?=[A-Z])|\\n")


def defined_terms(graph: Graph, axioms: Axioms) -> set[Predicate]:
    """Many ontologies never declare a term, so one that an axiom uses counts as well."""
    predicates = {atom.predicate for rule in axioms.rules for atom in (rule.head, *rule.body)}
    predicates.update(atom.predicate for each in axioms.keys for atom in each.body)
    predicates.update(atom.predicate for each in axioms.constraints for atom in each.body)
    for arity, nodes in (
        (1, graph.instances(*CLASS_TYPES) | graph.subjects(*CLASS_AXIOMS)),
        (2, graph.instances(*PROPERTY_TYPES) | graph.subjects(*PROPERTY_AXIOMS)),
    ):
        predicates.update(Predicate.of_iri(node.text, arity) for node in nodes if is_named(node))
    ONTOLOGY_SIZE.check(len(predicates))
    return predicates


def category(graph: Graph, predicate: Predicate) -> Category:
    return Category(predicate, *texts(graph, key(predicate.name)))


def relation(graph: Graph, predicate: Predicate, budget: Budget) -> Relation:
    node = key(predicate.name)
    subject, value = (_argument(graph, node, word, budget) for word in ("domain", "range"))
    if graph.is_a(node, "DatatypeProperty"):
        value = Argument(None if value.kind == Kind.KEY else value.kind)
    elif graph.is_a(node, "ObjectProperty"):
        value = value._replace(kind=Kind.KEY)
    return Relation(predicate, (subject._replace(kind=Kind.KEY), value), *texts(graph, node))


def texts(graph: Graph, node: Term) -> tuple[str, str]:
    """The label, and the first sentence of the comment."""
    label, comment = (_best_text(graph.objects(node, word)) for word in ("label", "comment"))
    return shorten(label), shorten(_SENTENCE_END.split(comment, 1)[0].strip())


def _best_text(values: list[Term]) -> str:
    """In English if there is a choice, as the rest of the interface is."""
    ranked = [
        (value.language[:2] not in ("en", ""), value.language, value.text) for value in values
    ]
    return " ".join(min(ranked)[2].split()) if ranked else ""


def _argument(graph: Graph, node: Term, word: str, budget: Budget) -> Argument:
    options: list[Named | Datatype] = []
    for hint in graph.objects(node, word) + graph.objects(node, f"{word}Includes"):
        budget.start_axiom()
        with suppress(UnusableError):  # it is listed with the axioms
            options += _names(Expressions(graph, budget).read(hint))
    kinds = {Kind.KEY if isinstance(option, Named) else option.kind for option in options}
    categories = {Predicate.of_iri(each.iri, 1) for each in options if isinstance(each, Named)}
    return Argument(kinds.pop() if len(kinds) == 1 else None, tuple(sorted(categories)))


def _names(expression: Expression) -> Iterator[Named | Datatype]:
    if isinstance(expression, Named | Datatype):
        yield expression
    elif isinstance(expression, And | Or):
        for part in expression.parts:
            yield from _names(part)

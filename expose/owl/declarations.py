"""The categories and relations that a document defines, with what it tells people about them."""

import re
from collections.abc import Iterator
from contextlib import suppress

from expose.model.claims import Predicate
from expose.model.limits import ONTOLOGY_SIZE
from expose.model.ontology import Argument, Category, Relation
from expose.model.terms import Kind, Term, key
from expose.owl.budget import UnusableError
from expose.owl.expressions import ExpressionReader
from expose.owl.graph import Graph, is_named
from expose.owl.horn import predicate_of
from expose.owl.rules import CompiledAxioms
from expose.owl.signature import Signature, kind_of
from expose.owl.trees import Tree
from expose.owl.wording import shorten

_SENTENCE_END = re.compile(r"(?<=[a-z)\]]{2}\.) (?=[A-Z])|\\n")


def defined_terms(graph: Graph, axioms: CompiledAxioms) -> set[Predicate]:
    """Many ontologies never declare a term, so one that an axiom uses counts as well."""
    predicates = {atom.predicate for rule in axioms.rules for atom in (rule.head, *rule.body)}
    predicates.update(atom.predicate for each in axioms.keys for atom in each.body)
    predicates.update(atom.predicate for each in axioms.constraints for atom in each.body)
    for arity, nodes in ((1, graph.classes), (2, graph.properties)):
        predicates.update(Predicate.of_iri(node.text, arity) for node in nodes if is_named(node))
    ONTOLOGY_SIZE.check(len(predicates))
    return predicates


def category(graph: Graph, predicate: Predicate) -> Category:
    return Category(predicate, *texts(graph, key(predicate.name)))


def relation(reader: ExpressionReader, signature: Signature, predicate: Predicate) -> Relation:
    graph, node = reader.graph, key(predicate.name)
    subject, value = (_argument(reader, signature, node, word) for word in ("domain", "range"))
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


def _argument(reader: ExpressionReader, signature: Signature, node: Term, word: str) -> Argument:
    options: list[Tree] = []
    for hint in reader.graph.objects(node, word) + reader.graph.objects(node, f"{word}Includes"):
        reader.budget.start_axiom()
        with suppress(UnusableError):  # it is listed with the axioms
            options += _options(reader.expression(hint))
    classes = [each for each in options if isinstance(each, str) and signature.is_class(each)]
    kinds = {kind_of(each) for each in options if signature.is_data(each)}
    kinds |= {Kind.KEY} if classes else set()
    categories = sorted({predicate_of(each, 1) for each in classes})
    return Argument(kinds.pop() if len(kinds) == 1 else None, tuple(categories))


def _options(expression: Tree) -> Iterator[Tree]:
    if expression[0] in ("*IntersectionOf", "*UnionOf"):
        for part in expression[1:]:
            yield from _options(part)
    else:
        yield expression

"""Each style of definition reaches the reasoner as the OWL 2 axiom that it means."""

import re

import pytest

from expose.classify import functional, process
from expose.extract.options import Options
from expose.extract.rdf import documents
from expose.model.extraction import Extraction
from expose.owl import trees
from expose.owl.document import OntologyDocument

PREFIXES = """@prefix : <http://a.test/o#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix daml: <http://www.daml.org/2001/03/daml+oil#> .
@prefix ont: <http://www.daml.org/2000/11/daml-ont#> .
@prefix oil: <http://www.ontoknowledge.org/oil/rdf-schema/2000/11/10-oil-standard#> ."""


def stored(turtle):
    into = Extraction("http://a.test/o")
    triples = documents.read(PREFIXES + turtle, "text/turtle", into, Options())
    return OntologyDocument(triples, into.url).for_classifier


def written(*turtles):
    return functional.write([a for n, t in enumerate(turtles) for a in trees.load(stored(t), n)])


def short(document):
    return {re.sub(r"<[^>]*#(\w+)>", r"\1", axiom) for axiom in document.axioms}


@pytest.mark.parametrize(
    ("turtle", "axiom"),
    [
        (":A owl:intersectionOf (:B :C) .", "EquivalentClasses(A ObjectIntersectionOf(B C))"),
        (":A daml:complementOf :B .", "EquivalentClasses(A ObjectComplementOf(B))"),
        (
            ":A daml:onProperty :p ; daml:maxCardinalityQ 2 ; daml:hasClassQ :B .",
            "EquivalentClasses(A ObjectMaxCardinality(2 p B))",
        ),
        (
            ":A ont:restrictedBy [ ont:onProperty :p ; ont:maxCardinality 1 ; ont:hasValue :B ] .",
            "SubClassOf(A ObjectMaxCardinality(1 p B))",
        ),
        (
            """:A a oil:DefinedClass ; rdfs:subClassOf [ a oil:NOT ; oil:hasOperand :B ] ;
               oil:hasSlotConstraint [a oil:ValueType; oil:hasProperty :p; oil:hasClass :C] .""",
            "SubClassOf(ObjectIntersectionOf(ObjectAllValuesFrom(p C) ObjectComplementOf(B)) A)",
        ),
        (
            """:A oil:hasPropertyRestriction
               [ a oil:MinCardinality ; oil:onProperty :p ; oil:number 2 ; oil:toClass :B ] .""",
            "SubClassOf(A ObjectMinCardinality(2 p B))",
        ),
        ("[] a oil:Disjoint ; oil:hasObject :A, :B .", "DisjointClasses(A B)"),
        (
            "[] a oil:Cover ; oil:hasSubject :A ; oil:isCoveredBy :B, :C .",
            "SubClassOf(A ObjectUnionOf(B C))",
        ),
        (":A owl:disjointUnionOf (:B :C) .", "DisjointClasses(B C)"),
    ],
)
def test_older_styles_count_in_full(turtle, axiom):
    document = written(turtle)
    assert axiom in short(document)
    assert document.unusable == []


def test_an_import_settles_whether_a_property_holds_data():
    counted = ":A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality 1 ] ."
    imported = ":p rdfs:subPropertyOf :q . :q rdfs:range xsd:int ."
    assert "SubClassOf(A ObjectExactCardinality(1 p))" in short(written(counted))
    assert "SubClassOf(A DataExactCardinality(1 p))" in short(written(counted, imported))


def test_the_stored_text_does_not_depend_on_order_or_labels():
    assert stored("_:x a :A . _:y a :B .") == stored("_:p a :B . _:q a :A .")


def test_what_cannot_be_used_is_named(tmp_path):
    document = written(
        """:p a owl:ObjectProperty . :a :p 1 ; rdfs:seeAlso :b . :p rdfs:domain :A .
           :A rdfs:subClassOf _:c ; owl:hasKey (:p) . _:c owl:complementOf _:c .
           :B owl:intersectionOf () ."""
    )
    assert sorted(document.unusable) == [
        'PropertyAssertion(p a "1"): "1" is of data, where things must be',
        "the definition of B: an intersection in it is empty",
        "the subClassOf of A: it is cyclic, or nested more than 64 deep",
    ]
    refused = process.prepare([], list(document.axioms), tmp_path / "o.ofn")
    assert [document.axioms[axiom] for axiom in refused] == ["HasKey(A p)"]

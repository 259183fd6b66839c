"""OWL/XML and the functional syntax."""

import sys

import pytest

from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.model.runtime.extras import install_command

OWL_XML = '<Ontology xmlns="http://www.w3.org/2002/07/owl#">{}</Ontology>'
FUNCTIONAL = "Prefix(:=<http://a.test/o#>)\nOntology({})"


def read(text, content_type=""):
    document = Document("http://a.test/o", text.encode(), content_type)
    return extract(document, lambda *_: None, Options(named_by_user=True))


def said(found):
    return {(c.predicate.local_name, *(arg.text for arg in c.args)) for c in found.claims}


@pytest.mark.parametrize("content_type", ["", "application/owl+xml", "application/rdf+xml"])
def test_owl_xml_is_known_by_its_root_and_its_iris_are_resolved(content_type):
    axioms = """<SubClassOf><Class IRI="#A"/><Class IRI="p#B"/></SubClassOf>
        <SubClassOf><Class IRI="#A"/><Class abbreviatedIRI="owl:Thing"/></SubClassOf>"""
    found = read(OWL_XML.format(axioms), content_type)
    assert said(found) == {
        ("subClassOf", "http://a.test/o#A", "http://a.test/p#B"),
        ("subClassOf", "http://a.test/o#A", "http://www.w3.org/2002/07/owl#Thing"),
    }
    assert [definition.name for definition in found.definitions] == ["http://a.test/o#"]


def test_every_pair_of_disjoint_classes_is_kept():
    found = read(FUNCTIONAL.format("DisjointClasses(:A :B :C)"))
    assert {one[-1] + other[-1] for _, one, other in said(found)} == {"AB", "AC", "BC"}


def test_anonymous_individuals_and_undeclared_standard_prefixes():
    found = read(FUNCTIONAL.format('DataPropertyAssertion(:p _:x "_:_:x\n"^^xsd:string)'))
    assert found.problems == []
    assert [claim.args[1].text for claim in found.claims] == ["_:_:x\n"]


@pytest.mark.parametrize(
    ("text", "words", "place"),
    [
        (FUNCTIONAL.format("\nSubClassOf(:A )"), "expected ClassExpression", (3, 15)),
        (FUNCTIONAL.format("SubClassOf(x:A :B)"), "undefined prefix", (2, 21)),
        (FUNCTIONAL.format("SubClassOf(:A " + "ObjectComplementOf(" * 9000), "nesting", (0, 0)),
        (OWL_XML.format("<SubClassOf><Clas/></SubClassOf>"), "Clas", (0, 0)),
        (OWL_XML.format("")[:-5], "OWL/XML cannot be read", (1, 0)),
    ],
    ids=["short", "prefix", "deep", "element", "cut"],
)
def test_mistakes_are_named(text, words, place):
    found = read(text)
    (problem,) = found.problems
    assert words in problem.message
    assert (problem.line, problem.column) == place
    assert not found.complete


def test_without_the_library_the_problem_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyhornedowl", None)
    assert install_command("owl") in read(FUNCTIONAL.format("")).problems[0].message

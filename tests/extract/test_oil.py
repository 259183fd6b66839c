"""OIL's text syntax gives the triples that the same ontology in Turtle would."""

import random

import pytest
from rdflib import Graph
from rdflib.compare import isomorphic

from expose.extract.document import sniff
from expose.extract.options import Options
from expose.extract.page import extract
from expose.extract.rdf import vocabulary
from expose.extract.rdf.triples import as_triple
from expose.model.extraction import Document
from expose.model.terms import Kind

URL = "http://a.test/boats.oil"
BOATS = """\
begin-ontology
ontology-container
  title "Boats" creator "A" "B" description.release "1.0" type ontology
ontology-definitions
slot-def has-mast subslot-of has-part inverse mast-of domain boat range mast
slot-def has-part properties transitive
class-def mast documentation "It holds a \\"sail\\"."
class-def primitive boat subclass-of NOT mast  % a comment
class-def defined sloop
  subclass-of boat
  slot-constraint has-mast cardinality 1 mast
class-def raft slot-constraint length value-type (max 5)
disjoint sloop raft mast
covered boat by sloop, raft
instance-of Wren sloop
related length Wren 9
end-ontology
"""


def read(text, **options):
    return extract(Document(URL, text.encode()), lambda *_: None, Options(**options))


def graph(found):
    def spelt(term):
        if term.kind == Kind.BLANK:
            return "_:b" + term.text.encode().hex()
        if term.kind == Kind.KEY:
            return f"<{term.text}>"
        return f'"{term.text}"' + (f"^^<{term.datatype}>" if term.datatype else "")

    triples = [as_triple(claim) for claim in found.claims]
    undeclared = [t for t in triples if t[0].kind == Kind.BLANK or not is_declaration(t[2].text)]
    lines = [f"{spelt(s)} <{p}> {spelt(o)} ." for s, p, o in undeclared]
    return Graph().parse(data="\n".join(lines), format="nt")


def is_declaration(iri):
    return iri.endswith(("#Class", "#Property", "#Ontology"))


def turtle(text):
    prefixes = f"""@prefix : <{URL}#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        @prefix xsd: <http://www.w3.org/2001/XMLSchema#> ."""
    return Graph().parse(data=prefixes + text, format="turtle")


ON_P = ":a rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; "


@pytest.mark.parametrize(
    ("oil", "owl"),
    [
        ("class-def a subclass-of नाव e\u0301", ":a rdfs:subClassOf :नाव, :e\u0301 ."),
        ("Class-Def a subclass-of b c, top", ":a rdfs:subClassOf :b, :c, owl:Thing ."),
        (
            "class-def defined a subclass-of b OR c AND NOT d",
            """:a owl:equivalentClass [ a owl:Class ; owl:unionOf (:b [ a owl:Class ;
               owl:intersectionOf (:c [ a owl:Class ; owl:complementOf :d ]) ]) ] .""",
        ),
        ("class-def a slot-constraint p has-value domain", ON_P + "owl:someValuesFrom :domain ] ."),
        ("class-def a slot-constraint p has-filler 3", ON_P + "owl:hasValue 3 ] ."),
        (
            "class-def a slot-constraint p max-cardinality 2",
            ON_P + 'owl:maxCardinality "2"^^xsd:nonNegativeInteger ] .',
        ),
        (
            "class-def a slot-constraint p min-cardinality 2 (one-of x y)",
            ON_P
            + """owl:minQualifiedCardinality "2"^^xsd:nonNegativeInteger ;
                 owl:onClass [ a owl:Class ; owl:oneOf (:x :y) ] ] .""",
        ),
        (
            "slot-def p range (range 1 5) domain a properties functional symmetric",
            """:p a owl:FunctionalProperty, owl:SymmetricProperty ; rdfs:domain :a ;
               rdfs:range [ a rdfs:Datatype ; owl:onDatatype xsd:integer ;
               owl:withRestrictions ([ xsd:minInclusive 1 ] [ xsd:maxInclusive 5 ]) ] .""",
        ),
        (
            "disjoint-covered a by b c",
            ":a rdfs:subClassOf [ a owl:Class ; owl:unionOf (:b :c) ] . :b owl:disjointWith :c .",
        ),
        ("equivalent a b c", ":a owl:equivalentClass :b . :b owl:equivalentClass :c ."),
        ('import "rigs.oil"', f"<{URL}> owl:imports <http://a.test/rigs.oil> ."),
    ],
)
def test_each_construct_means_what_it_does_in_owl(oil, owl):
    assert isomorphic(graph(read(oil)), turtle(owl))


def test_a_mirror_defines_the_namespace_that_it_stands_for():
    found = read(BOATS, vocabularies=("http://v.test/boats/",))
    assert found.problems == []
    ((_, name, body),) = found.definitions
    boats = vocabulary.load(name, body)
    assert boats.description == "Boats"
    assert boats.categories["mast"].predicate.name == "http://v.test/boats/mast"
    assert boats.categories["mast"].description == 'It holds a "sail".'
    assert "sloop is a subclass of boat" in [rule.description for rule in boats.rules]


def test_it_is_known_without_its_extension():
    assert sniff.kind_of("http://a.test/o", "text/plain", "% Boats\nclass-def a") == sniff.OIL


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("class-def a\n  subclas-of b", 2, 3, 'did you mean "subclass-of"?'),
        ("class-def a subclass-of b\nclas-def c", 2, 1, 'did you mean "class-def"?'),
        ("class-def defind a", 1, 11, 'did you mean "defined"?'),
        ("class-def a slot-constraint p has-valeu b", 1, 31, 'did you mean "has-value"?'),
        ("class-def a value-type b", 1, 13, 'belongs after "slot-constraint"'),
        ("class-def a subclass-of (b OR c\nclass-def d", 2, 1, 'close the "(" on line 1'),
        ("slot-def p properties transitiv", 1, 23, 'did you mean "transitive"?'),
        ('class-def a documentation "x', 1, 27, "never closed"),
        ("class-def a slot-constraint p cardinality -1", 1, 43, "negative"),
        ("begin-ontology class-def a", 1, 1, "cut short"),
        ("disjoint a", 1, 1, "at least two"),
    ],
)
def test_a_mistake_has_a_place_and_a_hint(text, line, column, words):
    found = read(text)
    (problem,) = found.problems
    assert (problem.code, problem.line, problem.column) == ("oil-syntax", line, column)
    assert words in problem.message
    assert not found.complete
    assert not found.claims


def test_every_mistake_is_reported_in_one_reading():
    found = read("class-def\nclass-def a\nslot-def p inverse\nclass-def b ;")
    assert [problem.line for problem in found.problems] == [2, 4, 4]


def test_a_name_with_no_definition_is_a_warning():
    found = read("class-def animal class-def cat subclass-of animl")
    assert [(p.severity, p.column, p.message) for p in found.problems] == [
        ("warning", 44, 'the class "animl" has no class-def; did you mean "animal"?')
    ]
    assert found.claims


def test_deep_nesting_is_refused():
    assert read("class-def a subclass-of " + "(" * 5000).problems[0].code == "over-limit"


def expression(chance, depth):
    """The same random expression in OIL and in Turtle."""
    kind = chance.choice(["name", "and", "or", "not", "has-value"]) if depth else "name"
    if kind == "name":
        name = chance.choice("bcd")
        return name, f":{name}"
    oil, owl = expression(chance, depth - 1)
    if kind == "not":
        return f"not {oil}", f"[ a owl:Class ; owl:complementOf {owl} ]"
    if kind == "has-value":
        restriction = f"[ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom {owl} ]"
        return f"(slot-constraint p has-value {oil})", restriction
    other_oil, other_owl = expression(chance, depth - 1)
    word = "intersectionOf" if kind == "and" else "unionOf"
    return f"({oil} {kind} {other_oil})", f"[ a owl:Class ; owl:{word} ({owl} {other_owl}) ]"


def test_random_expressions_are_read_as_written_in_any_layout():
    chance = random.Random(1)
    for _ in range(25):
        oil, owl = expression(chance, 3)
        words = f"class-def a subclass-of {oil}".split()
        text = "".join(word + chance.choice([" ", "\r\n", "\t", " % or (\n"]) for word in words)
        assert isomorphic(graph(read(text)), turtle(f":a rdfs:subClassOf {owl} .")), text


def test_damaged_text_is_read_or_refused_at_a_place_in_it():
    chance = random.Random(2)
    for _ in range(150):
        words = BOATS.split(" ")
        for _ in range(chance.randint(1, 3)):
            words[chance.randrange(len(words))] = chance.choice([*words, *'(),"\0', ""])
        text = " ".join(words)
        found, lines = read(text), text.split("\n")
        errors = [problem for problem in found.problems if problem.severity == "error"]
        assert bool(found.claims) == found.complete == (not errors), text
        assert all(0 < p.column <= len(lines[p.line - 1]) + 1 for p in errors), text

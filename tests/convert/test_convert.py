import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from expose.convert.convert import convert
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.shoe import parse, resolve
from tests.annotate import samples
from tests.annotate.samples import URL, said
from tests.shoe import samples as shoe
from tests.shoe.samples import comparison, inference, instance, ontology, relation
from tests.support.command import expose
from tests.support.pages import script

TYPES = {
    "shoe": "text/html",
    "shoe-xml": "application/xml",
    "jsonld": "application/ld+json",
    "turtle": "text/turtle",
}
EVERY_TYPE = instance(
    '<CATEGORY NAME="p.Person" FOR="lee:1">',
    relation("p.knows", "no/iri", "me"),
    relation("p.likes", "me", "!p.Red"),
    relation("p.age", "me", "-1.5e+2"),
    relation("p.born", "me", "Sun, 06 Nov 1994 08:49:37 GMT"),
    relation("p.awake", "me", "no"),
    relation("p.phone", "me", "555"),
    relation("p.met", "me", "lee", "at &lt;/script&gt; é"),
    relation("p.raining"),
)
TURTLE = """\
@prefix : <http://b.test/zoo#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""


@pytest.fixture(scope="module")
def converted(definitions):
    """Through each target in turn. Gives the text, and the messages of the last step."""

    def through(text, *targets, source="shoe"):
        for target in targets:
            text, problems = convert(
                Document(URL, text.encode(), TYPES[source]), target, definitions
            )
            source = target
        return text, [problem.message for problem in problems]

    return through


@pytest.mark.parametrize("target", ["shoe", "shoe-xml"])
@pytest.mark.parametrize("page", [EVERY_TYPE, samples.OF_1997, samples.XHTML, samples.XML])
def test_shoe_of_any_syntax_reads_back_with_the_same_claimants(
    converted, definitions, page, target
):
    def claims(text):
        found = extract(Document(URL, text.encode()), definitions.library)
        return {claim._replace(line=0) for claim in found.claims}

    text, _ = converted(page, target)
    assert claims(text) == claims(page) != set()
    assert parse(text).problems == ()


def test_what_1997_implies_is_stated(converted, definitions):
    page = ontology("o", '<ONTDEF CATEGORY="Home" ISA="Page">') + samples.OF_1997.replace(
        "<BODY>", '<BODY><USE-ONTOLOGY "o" VERSION="1" PREFIX="o">'
    )
    assert ("parentPage", URL + "#lee", URL) in said(page, definitions.library)
    assert said(converted(page, "shoe")[0], definitions.library) == said(page, definitions.library)


@pytest.mark.parametrize("target", ["turtle", "jsonld"])
def test_shoe_comes_back_whole_from_rdf(converted, definitions, target):
    text, notes = converted(EVERY_TYPE, target)
    assert notes == [
        f"no triple can hold a claim of {name}: it becomes a node" for name in ("met", "raining")
    ]
    assert target == "turtle" or "<" not in text
    back, notes = converted(text, "shoe", source=target)
    assert (said(back, definitions.library), notes) == (said(EVERY_TYPE, definitions.library), [])


@pytest.mark.parametrize("target", ["turtle", "jsonld"])
def test_an_ontology_comes_back_from_rdf_less_the_inferences_that_are_named(converted, target):
    mutual = inference(relation("knows", "?x", "?y"), relation("knows", "?y", "?x"))
    old = relation("age", "?x", "?n") + comparison("greaterThan", "?n", "9")
    rules = mutual + inference(old, relation("raining"))
    text, notes = converted(shoe.PEOPLE.replace("</ONTOLOGY>", rules + "</ONTOLOGY>"), target)
    lost = "left out: the inference of {} in people@1, which is beyond RDFS".format
    assert notes == [
        lost("knows"),
        lost("raining"),
        "the type PHONE is only a name where it is used",
    ]
    result = resolve(parse(converted(text, "shoe", source=target)[0]))
    (back,), (first,) = result.ontologies, resolve(parse(shoe.PEOPLE)).ontologies
    assert result.problems == []
    assert (back.name, back.constants, set(back.rules)) == (
        first.name,
        first.constants,
        set(first.rules),
    )
    for name in ("knows", "age", "born", "awake", "met", "called"):
        assert back.relations[name] == first.relations[name]


def test_owl_becomes_categories_relations_and_inferences(converted):
    text, notes = converted(
        TURTLE + ":Cat rdfs:subClassOf :Animal ; owl:disjointWith :Dog ; rdfs:label 'cat' ."
        ":eats a owl:TransitiveProperty ; rdfs:domain :Animal . :lives rdfs:range xsd:integer ."
        ":tom a :Cat ; :lives 9 .",
        "shoe",
        source="turtle",
    )
    claims, (zoo,), problems = resolve(parse(text, URL))
    assert (zoo.name, problems, zoo.categories["Cat"].short) == ("b.test/zoo@1.0", [], "cat")
    assert {(rule.origin, rule.head.predicate.name) for rule in zoo.rules} == {
        ("subcategory", "Animal"),
        ("argument", "Animal"),
        ("inference", "eats"),
    }
    assert [claim.as_json()["args"][1:] for claim in claims] == [[], [9]]
    assert any(note.startswith("left out: the axiom") and "Dog" in note for note in notes)


def test_rdf_claims_get_a_stub_ontology_and_each_change_is_named(converted, definitions):
    node = {
        "@context": "https://schema.org",
        "@id": "#a",
        "name": {"@value": "chat", "@language": "fr"},
        "author": [{"name": "Kim"}, {"@id": "#lee"}, "Max"],
        "birthDate": "2020-01-02",
    }
    text, notes = converted(script(node), "shoe")
    a = URL + "#a"
    assert said(text, definitions.library) == {
        ("name", a, "chat"),
        ("name", URL + "#_b1", "Kim"),
        ("author", a, URL + "#_b1"),
        ("author", a, URL + "#lee"),
        ("author-string", a, "Max"),
        ("birthDate", a, "2020-01-02T00:00:00Z"),
    }
    for words in ("author-string", "ontology schema.org@", "language, fr", "blank", "time of day"):
        assert any(words in note for note in notes), words


def test_a_large_ontology_is_not_too_deep_for_an_html_parser(converted, definitions):
    classes = "".join(f":C{n} a owl:Class ." for n in range(700))
    text, _ = converted(TURTLE + classes, "shoe", source="turtle")
    (definition,) = extract(Document(URL, text.encode()), definitions.library).definitions
    assert definition.body.count("<DEF-CATEGORY") == 700


iris = st.sampled_from([":a", ":b", "<http://c.test/x.y/é>", "<urn:x:1>", "<http://b.test/zoo#>"])
values = iris | st.sampled_from(["7", "-2.50", "true", '"<&\\"\\n😀"', '""', '" x "', "_:n"])
triples = st.tuples(iris | st.just("_:n"), iris | st.just("a"), values)


@settings(max_examples=25)
@given(st.lists(triples, min_size=1, max_size=5))
def test_any_rdf_reads_back_from_every_target(converted, definitions, graph):
    source = TURTLE + "".join(f"{s} {p} {o} .\n" for s, p, o in graph)
    expected = said(source, definitions.library, "text/turtle")
    for target in ("turtle", "jsonld"):
        text, notes = converted(source, target, source="turtle")
        assert (said(text, definitions.library, TYPES[target]), notes) == (expected, [])
    for target in ("shoe", "shoe-xml"):  # the names differ, and the values do not
        claims = said(converted(source, target, source="turtle")[0], definitions.library)
        unblanked = [["_" if a == URL + "#_b1" else a for a in claim[1:]] for claim in claims]
        assert sorted(map(repr, unblanked)) == sorted(repr(list(c[1:])) for c in expected)


@pytest.mark.parametrize(
    ("page", "source", "target", "note"),
    [
        (samples.MODERN, "shoe", "turtle", f"the claimant {URL}#lee becomes the document"),
        (EVERY_TYPE.replace(">", ' DELEGATE-TO="http://b.test/">', 1), "shoe", "jsonld", "deleg"),
        (instance(relation("p.called", "me", "\x01")), "shoe", "shoe-xml", "XML cannot hold"),
        (ontology("o", '<ONTDEF RELATION="r" ARGS="CATEGORY">'), "shoe", "shoe", "not part of"),
        (TURTLE + ':a :b "P1D"^^xsd:duration .', "turtle", "shoe", "xsd:duration becomes plain"),
        (TURTLE + ":A owl:oneOf (:b) .", "turtle", "shoe", "{b} is a subclass of A"),
    ],
)
def test_what_the_target_cannot_express_is_named(converted, page, source, target, note):
    text, notes = converted(page, target, source=source)
    assert text
    assert any(note in each for each in notes), notes


def test_the_command_writes_to_stdout_and_names_losses_on_stderr(tmp_path):
    (tmp_path / "a.trig").write_text(TURTLE + ":g { <#a> :b 1 }")
    options = ["--offline", "--base", "http://a.test/a.html"]
    done = expose("convert", "a.trig", "--to", "turtle", *options, cwd=tmp_path)
    ((subject, _, value),) = rdflib.Graph().parse(data=done.stdout, format="turtle")
    assert (str(subject), value.value) == ("http://a.test/a.html#a", 1)
    assert done.stderr.startswith("a.trig:1:1: warning not-expressible left out: the names of")

    done = expose("convert", "-", "--to", "shoe", input="<p>Hello", cwd=tmp_path, status=1)
    assert (done.stdout, done.stderr) == ("", "error: - gave no claim and no ontology to write\n")

from io import BytesIO
from urllib.parse import unquote

import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.extract.rdf.mapping import ontology_quads, predicate_iri, quads, write
from expose.model.claims import Claim, Predicate
from expose.model.ontology import (
    Argument,
    Atom,
    Category,
    Constant,
    Ontology,
    Relation,
    Rule,
    Variable,
)
from expose.model.terms import RDF, SCHEMA, XSD, Kind, Term, constant, key, literal

SOURCE = "http://a.test/page"
KIM = key("http://a.test/kim")
CAMPUS = "urn:shoe:ontology:campus@1.0"
FORMATS = {"nquads": ox.RdfFormat.N_QUADS, "trig": ox.RdfFormat.TRIG, "turtle": ox.RdfFormat.TURTLE}


def shoe(name, *args, source=SOURCE):
    return Claim(Predicate("campus@1.0", name, len(args)), args, KIM.text, source, "shoe")


def rdf(*args):
    return Claim(Predicate.of_iri(SCHEMA + "name", len(args)), args, SOURCE, SOURCE, "rdfa")


def short(node):
    return "_" if isinstance(node, ox.BlankNode) else node.value.rpartition("#")[2]


def said(found):
    return [" ".join(map(short, quad.triple)) for quad in found]


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (literal("+01.50", XSD + "decimal"), f'"+01.50"^^<{XSD}decimal>'),
        (literal("chat", "", "fr"), '"chat"@fr'),
        (literal("2001-02-03", SCHEMA + "Date"), f'"2001-02-03"^^<{SCHEMA}Date>'),
        (Term(Kind.BLANK, "_:b1"), "_:b1"),
        (key(CAMPUS), f"<{CAMPUS}>"),
    ],
)
def test_an_rdf_claim_comes_out_as_it_went_in(value, written):
    (quad,) = quads(rdf(KIM, value))
    assert str(quad) == f"<{KIM.text}> <{SCHEMA}name> {written} <{SOURCE}>"


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (Term(Kind.NUMBER, "+2.0e2"), f'"200"^^<{XSD}integer>'),
        (Term(Kind.NUMBER, ".50"), f'"0.5"^^<{XSD}decimal>'),
        (Term(Kind.TRUTH, "YES"), f'"true"^^<{XSD}boolean>'),
        (Term(Kind.DATE, "6 Nov 1994 08:49 EST"), f'"1994-11-06T13:49:00Z"^^<{XSD}dateTime>'),
        (Term(Kind.DATE, "1994-11-06"), f'"1994-11-06"^^<{XSD}date>'),
        (Term(Kind.STRING, "A+", "campus@1.0.Grade"), f'"A+"^^<{CAMPUS}#Grade>'),
        (constant("campus", "Red"), "<urn:shoe:constant:campus.Red>"),
        (key("Kim Lee"), "<urn:shoe:key:Kim%20Lee>"),
    ],
)
def test_a_shoe_value_gets_a_type_or_an_iri(value, written):
    (quad,) = quads(shoe("has", KIM, value))
    assert str(quad) == f"<{KIM.text}> <{CAMPUS}#has> {written} <{SOURCE}>"


def test_a_claim_that_no_triple_can_hold_is_a_node():
    one = Term(Kind.NUMBER, "1")
    assert said(quads(shoe("Student", KIM))) == [f"{KIM.text} type Student"]
    assert said(quads(shoe("open"))) == ["_ type open"]
    assert said(quads(shoe("less", one, one))) == ["_ type less", "_ less.1 1", "_ less.2 1"]
    assert said(quads(shoe("met", KIM, KIM, one)))[3:] == ["_ met.3 1"]
    assert quads(rdf(literal("Kim"), KIM)) == []


def test_each_such_claim_has_one_node_of_its_own():
    claims = [shoe("open"), shoe("open"), shoe("shut"), shoe("open", source="http://b.test/")]
    assert len({quad.subject for claim in claims for quad in quads(claim)}) == 3


def test_a_source_that_is_no_iri_stays_a_url():
    (quad,) = quads(shoe("Student", KIM, source="http://a.test/?a|b"))
    assert quad.graph_name.value == "http://a.test/?a%7Cb"


def test_an_ontology_maps_to_rdfs():
    student, age, met = (
        Predicate("campus@1.0", *n) for n in [("Student", 1), ("age", 2), ("met", 3)]
    )
    person = Predicate("people@1.0", "Person", 1)
    someone, x = Argument(Kind.KEY, (person,)), (Variable("x"),)
    ontology = Ontology(
        "campus@1.0",
        SOURCE,
        parents=("people@1.0",),
        categories={"Student": Category(student, "student"), "Human": Category(person)},
        relations={
            "age": Relation(age, (someone, Argument(Kind.NUMBER))),
            "met": Relation(met, (someone, someone, Argument(Kind.DATE))),
        },
        constants={"Dean": Constant(constant("campus", "Dean"), person)},
        rules=(Rule(Atom(person, x), (Atom(student, x),), origin="subcategory"),),
    )
    found = list(ontology_quads(ontology))
    assert {quad.graph_name.value for quad in found} == {SOURCE}
    assert set(said(found)) >= {
        f"{CAMPUS} imports urn:shoe:ontology:people@1.0",
        *("Student type Class", "Student label student", "Student subClassOf Person"),
        *("age type Property", "age domain Person", "age range decimal"),
        *("met type Class", "met.1 range Person", "met.3 domain met", "met.3 range dateTime"),
        *("Human equivalentClass Person", "urn:shoe:constant:campus.Dean type Person"),
    }


AWKWARD = st.lists(st.sampled_from("a1.-:/#%!@ \"'<>\\\n\r\0é·~\ud800\uffff😀"), max_size=6).map(
    "".join
)
TEXTS = st.builds(
    str.__add__, st.sampled_from(["", "http://a.test/", "urn:shoe:key:", SCHEMA, XSD]), AWKWARD
)
TYPES = TEXTS | st.sampled_from(
    [XSD + "integer", XSD + "boolean", XSD + "double", RDF + "langString"]
)
TERMS = st.one_of(
    st.builds(key, TEXTS),
    st.builds(lambda label: Term(Kind.BLANK, "_:" + label), AWKWARD),
    st.builds(literal, AWKWARD, TYPES, st.sampled_from(["", "", "en-GB", "en_US", "x"])),
)


@st.composite
def claims(draw):
    args = tuple(draw(st.lists(TERMS, max_size=3)))
    name, ontology = draw(TEXTS), draw(st.sampled_from(["a b@1", None]))
    predicate = (
        Predicate(ontology, name, len(args)) if ontology else Predicate.of_iri(name, len(args))
    )
    return Claim(predicate, args, "", draw(TEXTS), "shoe")


@given(st.lists(claims(), max_size=5))
def test_whatever_a_page_held_parses_back(some):
    written = [quad for claim in some for quad in quads(claim)]
    for name, format_ in FORMATS.items():
        output = BytesIO()
        write(iter(written), name, output)
        wanted = [ox.Quad(*quad.triple) for quad in written] if name == "turtle" else written
        assert list(ox.parse(output.getvalue(), format_)) == wanted


@given(TEXTS, AWKWARD)
def test_a_made_up_iri_gives_the_name_back(text, name):
    def decode(part):
        return unquote(part, errors="surrogatepass")

    (quad,) = quads(shoe("Student", key(text)))
    iri = quad.subject.value
    if iri.startswith("urn:shoe:"):
        _, _, sort, rest = iri.split(":")
        iri = "!" * (sort == "constant") + decode(rest)
    assert iri == text
    parts = predicate_iri(Predicate(text + "@1.0", name, 1)).removeprefix("urn:shoe:ontology:")
    assert list(map(decode, parts.split("#"))) == [text + "@1.0", name]

import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance.graphs import quad_of
from expose.extract.options import Options
from expose.extract.rdf.triples import add_claims, from_oxigraph, respell
from expose.model.extraction import Extraction
from expose.model.terms import RDF_TYPE, Kind, key, literal
from tests.support.pages import URL, codes, read, said, script

S, P = key("http://a.test/s"), "http://a.test/p"
BLOCK = script({"@context": "https://schema.org", "@id": "_:a", "author": {"email": "Kim"}})
ITEM = "<p itemscope itemtype=https://schema.org/Thing></p>"


def claimed(*triples, strict=False):
    into = Extraction(URL)
    add_claims(triples, "rdf", into, Options(strict=strict))
    return into


def blanks(extraction):
    return {arg for claim in extraction.claims for arg in claim.args if arg.kind == Kind.BLANK}


def test_a_type_is_a_category_only_if_it_is_an_iri():
    found = claimed((S, RDF_TYPE, key("http://a.test/C")), (S, RDF_TYPE, literal("C")))
    assert said(found) == {("http://a.test/C", S.text), (RDF_TYPE, S.text, "C")}


def test_blank_nodes_belong_to_their_page_and_block():
    page = BLOCK + BLOCK + ITEM + ITEM
    assert len(blanks(read(page))) == 6
    assert blanks(read(page)).isdisjoint(blanks(read(page, url="http://a.test/other")))


def test_blank_nodes_outlast_a_change_of_value_and_the_arrival_of_another_syntax():
    assert blanks(read(BLOCK)) == blanks(read(BLOCK.replace("Kim", "Lee")))
    assert blanks(read(BLOCK)) | blanks(read(ITEM)) == blanks(read(ITEM + BLOCK))


def test_schema_org_is_respelled_everywhere_but_in_text():
    old = "http://schema.org/"
    triples = [(key(old + "A"), old + "p", literal("2020-01-02", old + "Date"))]
    claim, text = claimed(*triples, (S, P, literal(old))).claims
    assert (claim.predicate.name, claim.args[0].text) == (respell(old + "p"), respell(old + "A"))
    assert claim.args[1][:3] == (Kind.DATE, "2020-01-02", "https://schema.org/Date")
    assert text.args[1].text == old
    assert claimed(*triples, strict=True).claims[0].predicate.ontology == old


@pytest.mark.parametrize("iri", ["http://schema.org.test/A", "http://schema.org@a.test/"])
def test_other_hosts_are_not_taken_for_schema_org(iri):
    assert respell(iri) == iri


def test_an_invalid_iri_is_escaped_or_its_loss_reported():
    triple = (key("http://a.test/red hat/100%#a#b"), P, literal("x"))
    assert claimed(triple).claims[0].args[0].text == "http://a.test/red%20hat/100%25#a%23b"
    assert codes(claimed(triple)) == ["escaped-iri"]
    for found in claimed(triple, strict=True), claimed((key("relative"), P, S)):
        assert (found.claims, codes(found)) == ([], ["invalid-iri"])


@pytest.mark.parametrize(("written", "stored"), [("en_US", "en-us"), ("{{lang}}", "")])
def test_an_invalid_language_never_loses_the_text(written, stored):
    found = claimed((S, P, literal("x", "", written)))
    assert found.claims[0].args[1] == literal("x", "", stored)
    assert codes(found) == ["invalid-language"]


def test_a_triple_term_is_reported():
    quads = ox.parse("<x:a> <x:p> <<( <x:a> <x:p> <x:b> )>> .", ox.RdfFormat.TURTLE)
    assert codes(claimed(*from_oxigraph(quads))) == ["invalid-iri"]


IRIS = st.builds(str.__add__, st.sampled_from(["", "http://", "http://a.test/", "x:"]), st.text())
VALUES = st.builds(literal, st.text(), st.just("") | IRIS, st.just("") | st.text(max_size=4))


@given(IRIS.map(key), IRIS, IRIS.map(key) | VALUES)
def test_a_triple_parses_back_from_an_export_or_is_reported(subject, predicate, value):
    found = claimed((subject, predicate, value))
    quads = [quad_of(claim) for claim in found.claims]
    written = ox.serialize(quads, format=ox.RdfFormat.N_QUADS)
    assert list(ox.parse(written, ox.RdfFormat.N_QUADS)) == quads
    assert quads or "invalid-iri" in codes(found)

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.extract.options import Options
from expose.extract.rdf import documents
from expose.model.extraction import Extraction
from expose.model.limits import Limit, LimitError
from expose.model.terms import RDF, XSD, key, literal

URL = "http://a.test/doc"
E = "http://e.test/"
XML = "application/rdf+xml"
LINE = f'<{URL}#kim> <{E}name> "Kim"@en'
KIM = (key(URL + "#kim"), E + "name", literal("Kim", "", "en"))


def read(text, media_type=XML, url=URL, **options):
    into = Extraction(url)
    return documents.read(text, media_type, into, Options(**options)), into


def rdf_xml(body):
    return f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="{E}" xml:lang="en">{body}</rdf:RDF>'


def described(attribute):
    return rdf_xml(f"<rdf:Description {attribute}><name>Kim</name></rdf:Description>")


def codes(into):
    return [problem.code for problem in into.problems]


@pytest.mark.parametrize(
    ("media_type", "text"),
    [
        ("text/turtle", f'\ufeff@prefix e: <{E}> . <#kim> e:name "Kim"@en .'),
        ("application/n-triples", f"{LINE} ."),
        ("application/n-quads", f"{LINE} <http://b.test/> ."),
        ("application/trig", f"<http://b.test/> {{ {LINE} }}"),
        (XML, '\n<?xml version="1.0"?>' + described('rdf:ID="kim"')),
        (XML, f"<!DOCTYPE rdf:RDF [<!ENTITY d '{URL}#'>]>" + described('rdf:about="&d;kim"')),
    ],
)
@pytest.mark.parametrize("strict", [False, True])
def test_each_format_gives_the_same_triple(media_type, text, strict):
    triples, into = read(text, media_type, strict=strict)
    assert (triples, into.problems, into.complete) == ([KIM], [], True)


def test_a_literal_keeps_its_spelling():
    triples, _ = read("<a> <b> +01.50 .", "text/turtle")
    assert triples[0][2] == literal("+01.50", XSD + "decimal")


def test_a_url_that_is_no_iri_still_serves_as_the_base():
    triples, into = read("<#a> <b> 1 .", "text/turtle", "http://a.test/x|y")
    assert (triples[0][0], into.problems) == (key("http://a.test/x%7Cy#a"), [])


@pytest.mark.parametrize("attribute", ['ID="kim"', 'about="#kim"'])
def test_unqualified_attributes_are_mended_unless_strict(attribute):
    triples, into = read(described(attribute))
    assert (triples, codes(into), into.problems[0].syntax) == ([KIM], ["rdf-repaired"], "rdf")
    triples, into = read(described(attribute), strict=True)
    assert (triples, codes(into), into.complete) == ([], ["rdf-unreadable"], False)


def test_a_repeated_or_numeric_id_is_mended():
    triples, into = read(rdf_xml('<A rdf:ID="1"/><A rdf:ID="x"/><B rdf:ID="x"/>'))
    assert [subject.text for subject, _, _ in triples] == [URL + "#1", URL + "#x", URL + "#x"]
    assert codes(into) == ["rdf-repaired"]


@pytest.mark.parametrize(
    "wrapper",
    ['<A><of rdf:parseType="daml:collection">{}</of></A>', '<A parseType="daml:collection">{}</A>'],
)
def test_a_daml_collection_is_a_list(wrapper):
    triples, into = read(rdf_xml(wrapper.format('<B rdf:about="#x"/><B rdf:about="#y"/>')))
    members = {value.text for _, predicate, value in triples if predicate == RDF + "first"}
    assert (members, set(codes(into))) == ({URL + "#x", URL + "#y"}, {"rdf-repaired"})


def test_mending_leaves_an_xml_literal_alone():
    triples, _ = read(rdf_xml('<A ID="a"><b parseType="Literal"><input type="text"/></b></A>'))
    assert ' type="text"' in triples[-1][2].text


def test_another_declared_encoding_is_read():
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>' + rdf_xml("<A><name>Zoë</name></A>")
    triples, into = read(text)
    assert (triples[-1][2].text, codes(into)) == ("Zoë", ["rdf-encoding"])


@pytest.mark.parametrize(
    ("media_type", "text"),
    [("text/turtle", "<red hat> <b> 1 ."), (XML, rdf_xml('<A rdf:about="red hat"/>'))],
)
def test_an_invalid_iri_costs_nothing(media_type, text):
    triples, into = read(text, media_type)
    assert (triples[0][0].text, codes(into)) == ("http://a.test/red hat", ["rdf-repaired"])


def test_a_bad_line_costs_only_itself():
    triples, into = read(f'{LINE} .\r\n<a:a> <a:b> "open .\r\n{LINE} .', "application/n-triples")
    assert (triples, into.complete) == ([KIM, KIM], True)
    assert [(p.code, p.severity, p.line) for p in into.problems] == [("rdf-bad-line", "error", 2)]


@pytest.mark.parametrize(
    ("media_type", "text", "line"),
    [
        ("text/turtle", "<a> <b> 1 .\n<a> x:b 2 .", 2),
        ("application/n-triples", "Service\nunavailable", 1),
        ("application/n-triples", f"{LINE} .\n{LINE[:-3]}", 2),
        (XML, rdf_xml("<A/>\n<B/>").removesuffix("</rdf:RDF>"), 2),
        (XML, rdf_xml("<A><b>" * 300), 1),
        (XML, '<!DOCTYPE a [<!ENTITY b "&b;">]>' + rdf_xml("&b;"), 1),
    ],
    ids=["prefix", "no good line", "cut in a line", "cut short", "deep", "entities"],
)
def test_an_unreadable_document_is_incomplete(media_type, text, line):
    triples, into = read(text, media_type)
    assert (triples, into.complete) == ([], False)
    assert [(p.code, p.line) for p in into.problems] == [("rdf-unreadable", line)]


def test_deep_triple_terms_are_refused():
    with pytest.raises(LimitError, match="nesting"):
        read("<a> <b> " + "<<( <a> <b> " * 600 + "1" + " )>> # end\n" * 600 + ".", "text/turtle")


@pytest.mark.parametrize("limit", ["CLAIMS", "TRIPLE_TEXT"])
def test_reading_stops_at_a_limit(monkeypatch, limit):
    monkeypatch.setattr(documents, limit, Limit(500, "things"))
    with pytest.raises(LimitError, match="500 things"):
        read(f"<a> <b> ({' 1' * 300}) . not read", "text/turtle")


@given(
    st.sampled_from(list(documents.FORMATS)),
    st.integers(0, 200),
    st.text("<>\"'&#\\\n \ud800", max_size=3),
)
def test_damage_is_reported_or_harmless(media_type, place, damage):
    text = described('rdf:ID="kim"') if media_type == XML else f"{LINE} .\n" * 4
    triples, into = read(text[:place] + damage + text[place:], media_type)
    assert into.complete or (not triples and codes(into) == ["rdf-unreadable"])
    assert damage or KIM in triples

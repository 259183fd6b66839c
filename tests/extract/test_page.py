import gzip
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.extract.page import reinterpret
from expose.model import limits
from expose.model.extraction import Extraction, Need
from tests.support.pages import URL, codes, read, said, script

NS = "http://b.test/ns#"
FACT = (NS + "p", "http://b.test/s", "x")
N_TRIPLES = f'<http://b.test/s> <{NS}p> "x" .'
TURTLE = f'# a comment\n@prefix n: <{NS}> . <http://b.test/s> n:p "x" .'
JSON_LD = json.dumps({"@context": {"@vocab": NS}, "@id": "http://b.test/s", "p": "x"})
RDF_XML = f"""<?xml version="1.0"?><!-- <html> --><!DOCTYPE rdf:RDF [<!ENTITY n "{NS}">]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:n="&n;">
<rdf:Description rdf:about="http://b.test/s" n:p="x"/></rdf:RDF>"""
RDFA = f'<!DOCTYPE html><html><p about="http://b.test/s" property="{NS}p">x'
VOCABULARY = f"<{NS}A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <{NS}B> ."


@pytest.mark.parametrize(
    "text",
    [N_TRIPLES, N_TRIPLES.replace(" .", " <http://b.test/g> ."), TURTLE, JSON_LD, RDF_XML, RDFA],
    ids=["n-triples", "n-quads", "turtle", "json-ld", "rdf-xml", "html"],
)
@pytest.mark.parametrize("content_type", ["", "text/plain", "application/octet-stream"])
def test_under_a_vague_content_type_the_bytes_decide(text, content_type):
    assert said(read(text, content_type)) == {FACT}
    assert said(read(gzip.compress(text.encode()), content_type)) == {FACT}


def test_the_extension_decides_where_the_bytes_do_not():
    text = f'[] <{NS}p> "x" .'
    assert read(text, "text/plain").claims == []
    assert len(read(text, "text/plain", url="file:///data/A.TTL").claims) == 1
    assert said(read(TURTLE, "text/plain", url="http://a.test/a.owl")) == {FACT}


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (b"", "text/html"),
        (b"", "application/ld+json"),
        (b"", "text/turtle"),
        (RDFA, "image/png"),
        (b"\x89PNG\xff\x00", ""),
        ('{"name": "plain JSON"}', "application/json"),
        ("Some prose, from http://a.test/", "text/plain"),
    ],
)
def test_anything_else_gives_an_empty_extraction(body, content_type):
    assert read(body, content_type) == Extraction(URL)


def test_xhtml_may_close_any_element_with_a_slash():
    page = f"""<?xml version="1.0" encoding="utf-8"?><html xmlns="http://www.w3.org/1999/xhtml">
    <head><title/><script src="/a.js"/></head><body>{script(JSON_LD)}<br/></body></html>"""
    assert said(read(page, "application/xhtml+xml")) == {FACT}


@pytest.mark.parametrize(
    "page",
    ["<div>" * 200_000, "<ul><li>" * 100_000, "<li><dd>" * 100_000],
    ids=["div", "ul", "dd"],
)
def test_nesting_that_would_take_minutes_to_parse_is_refused_by_name(page):
    found = read(script(JSON_LD) + page)
    assert (found.claims, codes(found), found.complete) == ([], ["over-limit"], False)
    assert "levels of nesting" in found.problems[0].message


@pytest.mark.parametrize("reviews", [600, 3_000])
@pytest.mark.parametrize(
    "review",
    [
        "<div class=review>{}",
        "<div itemprop=review itemscope><b itemprop=name>{}</b>",
        "<div property=schema:review typeof><b property=schema:name>{}</b>",
    ],
    ids=["plain", "microdata", "rdfa"],
)
def test_a_page_is_read_whole_though_its_reviews_are_never_closed(review, reviews):
    body = "".join(review.format(f"Good {number}") for number in range(reviews))
    item = '<div itemscope itemtype="https://schema.org/Product"><div itemprop=description>'
    found = read(f"<head>{script(JSON_LD)}</head>{item}{body}<a href=/next></a>")
    assert FACT in said(found)
    assert any(fact[-1].endswith(f"Good {reviews - 1}") for fact in said(found))
    assert ("http://a.test/next" in found.links, found.complete) == (True, True)


def test_microformats_that_are_too_deep_to_read_withdraw_nothing():
    found = read("<div class=h-card>" + "<div>" * 1_200, microformats=True)
    assert (codes(found), found.complete) == (["bad-microformats"], False)


@pytest.mark.parametrize(
    "tags",
    ["".join(f"<b id={n}>" for n in range(400)), f'<FONT title=">{"x" * 500_000}">'],
    ids=["many", "long"],
)
def test_unclosed_formatting_that_each_paragraph_would_copy_is_refused(tags):
    found = read(f"<p>{tags}" + "<p>x" * 50_000)
    assert (codes(found), found.complete) == (["over-limit"], False)
    assert "unclosed formatting tags" in found.problems[0].message


@pytest.mark.parametrize(
    "page", ["<div>" * 500, "<table>" + "<tr><td><font><b>x" * 2_000], ids=["deep", "sloppy"]
)
def test_a_page_within_the_limit_is_read_however_many_tags_it_leaves_open(page):
    assert said(read(page + script(JSON_LD))) == {FACT}


def test_a_gzip_file_that_is_damaged_or_too_large_is_refused():
    cut = read(gzip.compress(TURTLE.encode())[:-12], "application/gzip")
    bomb = read(gzip.compress(bytes(2**20)) * 51, "application/gzip")
    assert [(codes(found), found.complete) for found in (cut, bomb)] == [
        (["bad-gzip"], False),
        (["over-limit"], False),
    ]


def test_problems_are_capped():
    found = read(script("{") * 1_100)
    assert (len(found.problems), codes(found)[-1]) == (limits.PROBLEMS.most, "too-many-problems")


def test_the_text_is_a_sample_from_all_over_what_is_visible():
    menu = "<a href=/>menu</a> " * 2_000
    found = read(f"<body><style>hidden</style>{menu}<script>hidden</script><p>the\n story")
    assert found.text.split()[-2:] == ["the", "story"]
    assert "hidden" not in found.text
    assert len(found.text) < 4_100


def test_the_vocabularies_of_the_claims_are_needed_except_those_built_in():
    found = read(f"{VOCABULARY} {N_TRIPLES} [] a <http://schema.org/A> .", "text/turtle")
    assert found.needs == [
        Need("vocabulary", NS, "http://b.test/ns"),
        Need(
            "vocabulary",
            "https://schema.org/",
            "https://schema.org/version/latest/schemaorg-current-https.ttl",
        ),
    ]
    assert found.definitions == []


def test_too_many_vocabularies_lose_no_claim():
    found = read("".join(f"[] a <http://b.test/{n}#A> ." for n in range(300)), "text/turtle")
    assert (len(found.claims), len(found.needs)) == (300, limits.NEEDS.most)
    assert codes(found) == ["too-many-vocabularies"]


def test_a_vocabulary_gives_a_definition_and_claims_too_if_the_user_named_it():
    fetched = read(VOCABULARY, "text/turtle", vocabularies=(NS,))
    assert [definition[:2] for definition in fetched.definitions] == [("vocabulary", NS)]
    assert (fetched.claims, fetched.links, fetched.problems) == ([], [], [])
    named = read(VOCABULARY, "text/turtle", named_by_user=True)
    (definition,) = named.definitions  # neither a header nor its address makes it the namespace's
    body = definition.body.replace('"in_passing":true,', "")
    assert ([definition._replace(body=body)], len(named.claims)) == (fetched.definitions, 1)


def test_a_context_is_stored_alike_however_it_is_laid_out():
    one = read('{"@context": {"a": "x:a", "b": "x:b"}, "c": 1}', "text/plain", contexts=("n",))
    two = read('{"@context":{"b":"x:b",\n"a":"x:a"}}', "application/json", contexts=("n",))
    assert one.definitions == two.definitions
    assert [definition[:2] for definition in one.definitions] == [("context", "n")]


@pytest.mark.parametrize("wanted", [{"contexts": (URL,)}, {"vocabularies": (NS,)}])
def test_html_in_place_of_a_definition_may_point_to_it(wanted):
    page = f"<meta property=og:title content=About><a href=/x></a>{script(JSON_LD)}"
    by_header = read(page, link='</c>; rel="alternate"; type="application/ld+json"', **wanted)
    by_element = read("<link rel=alternate type=application/ld+json href=/c>" + page, **wanted)
    for found in by_header, by_element:
        assert (found.see_instead, found.claims, found.links) == ("http://a.test/c", [], [])
        assert (found.definitions, found.problems) == ([], [])
    assert codes(read(page, **wanted)) == ["no-definition"]


def test_shoe_is_kept_and_read_again():
    page = f"""<INSTANCE KEY="{URL}"><USE-ONTOLOGY ID="o" VERSION="1" PREFIX="o">
    <CATEGORY NAME="o.Cat"></INSTANCE>"""
    ontology = '<ONTOLOGY ID="o" VERSION="1"><DEF-CATEGORY NAME="Cat"></ONTOLOGY>'
    [definition] = read(f"<shoe>{ontology}</shoe>", "application/xml").definitions
    first = read(page)
    again = reinterpret(URL, first.kept, lambda sort, name: definition.body)
    assert (first.claims, first.waiting, said(again)) == ([], 1, {("Cat", URL)})


@given(
    st.sampled_from([TURTLE, JSON_LD, RDF_XML, RDFA, script(JSON_LD), "<urlset><url><loc>/a"]),
    st.integers(0, 200),
    st.binary(max_size=6),
    st.sampled_from(["", "text/html", "text/turtle", "application/ld+json", "text/xml;charset=x"]),
    st.text(max_size=10),
)
def test_damaged_documents_never_raise_and_a_refusal_says_why(
    text, at, noise, content_type, header
):
    body = text.encode()
    found = read(body[:at] + noise + body[at + 3 :], content_type, link=header, robots=(header,))
    assert found.complete or any(problem.severity == "error" for problem in found.problems)


def test_a_long_run_of_shoes_empty_tags_is_not_taken_for_deep_nesting():
    categories = "".join(f'<DEF-CATEGORY\nNAME="C{number}">' for number in range(2_000))
    item = '<b itemscope><i itemprop="urn:x:p">v</i></b>'
    found = read(f'<ONTOLOGY ID="o" VERSION="1">{categories}</ONTOLOGY><a href="next"></a>{item}')
    assert [definition.name for definition in found.definitions] == ["o@1"]
    assert (len(found.links), [claim.line for claim in found.claims]) == (1, [2_001])

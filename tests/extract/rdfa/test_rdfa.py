import pytest
from hypothesis import given
from hypothesis import strategies as st
from selectolax.lexbor import LexborHTMLParser

from expose.extract import rdfa
from expose.extract.options import Options
from expose.model.extraction import Extraction
from expose.model.limits import Limit, LimitError
from expose.model.terms import RDF, XSD, Kind, key, literal

URL = "http://a.test/page"
V = "http://v.test/"
OG = "http://ogp.me/ns#"


def read(text, base=URL, into=None, **options):
    into = into or Extraction(URL)
    return rdfa.read(LexborHTMLParser(text), text, URL, base, into, Options(**options))


def said(body, **options):
    """Each triple in short, with blank nodes numbered as they appear."""
    blanks = {}

    def short(term):
        if term.kind == Kind.BLANK:
            return f"_{blanks.setdefault(term, len(blanks))}"
        text = term.text.replace(URL, "page").replace("http://a.test", "")
        return text.removeprefix(V).removeprefix(RDF)

    triples = read(f'<body vocab="{V}">{body}', **options)
    return [f"{short(s)} {short(key(p))} {short(o)}" for s, p, o in triples]


def test_a_page_with_only_layout_says_nothing():
    page = '<link rel=stylesheet href=a.css><nav role=main><a rel="license nofollow" href=/l>'
    assert read(page) == []
    assert [p for _, p, _ in read(page, strict=True)] == [
        "http://www.w3.org/1999/xhtml/vocab#license"
    ]


def test_link_types_of_software_are_no_statements():
    page = '<link rel="https://api.w.org/" href=/json><a rel="zoom:2" href=/x.png></a>'
    assert (read(page), len(read(page, strict=True))) == ([], 2)
    assert said(f'<a rel="{V}a" href=/b></a><link about=/c rel="{V}a" href=/b>') == [
        "page a /b",
        "/c a /b",
    ]


def test_layout_does_not_pass_for_the_terms_of_a_vocabulary():
    body = '<a rel="NoFollow author" href=/kim></a><link property=stylesheet href=a.css>'
    assert said(body) == ["page author /kim"]
    assert len(said(body, strict=True)) == 4


@pytest.mark.parametrize(
    "declaration",
    ["", 'xmlns:og="http://opengraphprotocol.org/schema/"', 'prefix="og: https://ogp.me/ns"'],
)
def test_open_graph_has_one_spelling(declaration):
    page = f"""<html lang=fr {declaration}><meta property=og:title content=Chat>
        <META PROPERTY=article:tag CONTENT=x lang>"""
    assert read(page) == [
        (key(URL), OG + "title", literal("Chat", "", "fr")),
        (key(URL), "http://ogp.me/ns/article#tag", literal("x")),
    ]


def test_a_shared_base_resolves_links_but_does_not_name_the_page():
    page, base = "<link property=og:image href=x.png>", "http://a.test/static/"
    assert read(page, base) == [(key(URL), OG + "image", key(base + "x.png"))]
    assert read(page, base, strict=True)[0][0] == key(base)


@pytest.mark.parametrize(
    ("body", "triples"),
    [
        (
            "<div typeof=A><p><i property=b typeof=C><b property=d>x<u>y</u></b></i></div>",
            ["_0 type A", "_1 type C", "_0 b _1", "_1 d xy"],
        ),
        ("<div about=#é><a property=b href=/c>x</a></div>", ["page#é b /c"]),
        ("<a href=/a><b property=c>x</b></a>", ["/a c x"]),
        ("<a rev=a href=/b property=c>x</a>", ["page c /b"]),
        ("<p rev=a><span><img src=/b></span><a href=/c></a></p>", ["/b a page", "/c a page"]),
        ("<p rel=a><b property=c>x</b></p>", ["_0 c x", "page a _0"]),
        ('<p about="[_:k]" rel=a resource="_:k"></p>', ["_0 a _0"]),
        ('<p prefix="X: http://v.test/x-"><b property=x:a>1</b></p>', ["page x-a 1"]),
        ('<p vocab=""><b property=a>1</b></p><b property=c>2</b>', ["page c 2"]),
        (
            "<b property=a inlist>x</b><a rel=a inlist href=/y></a>",
            ["page a _0", "_0 first x", "_0 rest _1", "_1 first /y", "_1 rest nil"],
        ),
        ("<p rel=a inlist></p>", ["page a nil"]),
    ],
)
def test_statements_follow_the_processing_rules(body, triples):
    assert said(body) == triples


def test_a_curie_in_rel_is_found_with_no_property_on_the_page():
    triples = read("<p rel=foaf:knows><a href=/kim>Kim</a></p>")
    assert triples == [(key(URL), "http://xmlns.com/foaf/0.1/knows", key("http://a.test/kim"))]


@pytest.mark.parametrize(
    ("element", "value"),
    [
        ("<time property=og:a datetime=2001-02-03>x", literal("2001-02-03", XSD + "date")),
        ("<time property=og:a>PT5M", literal("PT5M", XSD + "duration")),
        ("<time property=og:a lang=en>soon", literal("soon", "", "en")),
        ("<b property=og:a datatype=xsd:integer lang=en>07", literal("07", XSD + "integer")),
        ("<p property=og:a datatype=rdf:HTML>a <b>c</b>", literal("a <b>c</b>", RDF + "HTML")),
        ("<p property=og:a content>x", literal("")),
    ],
)
def test_values_keep_their_type_and_language(element, value):
    assert read(element)[0][2] == value


def test_patterns_are_copied_even_in_a_circle():
    body = """<p about=/x><link property=rdfa:copy href=#a></p>
        <p resource=#a typeof=rdfa:Pattern><b property=c>1</b><link property=rdfa:copy href=#b></p>
        <p resource=#b typeof=rdfa:Pattern><b property=d>2</b><link property=rdfa:copy href=#a>"""
    assert said(body) == ["/x c 1", "/x d 2"]


def test_names_without_a_vocabulary_are_reported_once():
    into = Extraction(URL)
    assert read("<p>\n<b property=name>x</b><b property='name age'>y</b>", into=into) == []
    (problem,) = into.problems
    assert (problem.code, problem.line, problem.syntax) == ("rdfa-unknown-term", 2, "rdfa")
    assert problem.message.endswith("'name', 'age'")


def test_a_deep_page_overflows_nothing():
    assert said("<span>" * 3_000 + "<b property=a>x") == ["page a x"]
    assert set(said("<span property=a>" * 3_000 + "x")) == {"page a x"}


@pytest.mark.parametrize("limit", ["CLAIMS", "RDFA_TEXT"])
def test_statements_that_multiply_stop_at_a_limit(monkeypatch, limit):
    monkeypatch.setattr(rdfa.reader, limit, Limit(500, "things"))
    with pytest.raises(LimitError, match="500 things"):
        said(f'<p rel="{"a " * 30}">' + "<img src=b>" * 30)


ATTRIBUTES = [
    *("about=#a", "resource=[_:b]", "href=/c", "src", "typeof", "typeof=og:T", "property=og:p"),
    *("property=q", "rel=og:r", "rel=s", "rev=og:t", "inlist", "content=1", "datatype", "lang=de"),
    *(f"vocab={V}", f"prefix='og: {V}'"),
]
TAGS = st.lists(st.sampled_from(ATTRIBUTES), max_size=3).map(lambda a: f"<span {' '.join(a)}>")


@given(st.lists(TAGS | st.just("</span>x"), max_size=12).map("".join))
def test_passing_over_elements_changes_nothing(page):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rdfa.reader, "_STATEMENTS", "*")
        patch.setattr(rdfa.reader, "_STATEMENTS_AND_LINKS", "*")
        from_every_element = read(page)
    assert read(page) == from_every_element

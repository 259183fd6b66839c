import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.model.terms import XSD, key, literal
from tests.support.pages import URL, codes, read, said


def item(inside, kind="Thing", more=""):
    return f'<div itemscope itemtype="https://schema.org/{kind}" {more}>{inside}</div>'


@pytest.mark.parametrize(
    ("element", "value"),
    [
        ("<b itemprop=p> two\n <i>words</i> </b>", literal("two words")),
        ("<p lang=FR><b itemprop=p>chat</b></p>", literal("chat", "", "fr")),
        ("<p lang=fr><b lang itemprop=p>x</b></p>", literal("x")),
        ("<meta itemprop=p content=5>", literal("5")),
        ("<span itemprop=p content=9.50>$9.50</span>", literal("9.50")),
        ("<a itemprop=p href=../x>text</a>", key("http://a.test/x")),
        ("<img itemprop=p src='a b.png'>", key("http://a.test/shop/a%20b.png")),
        ("<link itemprop=p href=http://schema.org/InStock>", key("https://schema.org/InStock")),
        ("<data itemprop=p value=7>seven</data>", literal("7", XSD + "integer")),
        ("<meter itemprop=p value=.5></meter>", literal(".5", XSD + "double")),
        ("<time itemprop=p datetime=2020-02-03>x</time>", literal("2020-02-03", XSD + "date")),
        ("<time itemprop=p>PT5M</time>", literal("PT5M", XSD + "duration")),
        ("<time itemprop=p>soon</time>", literal("soon")),
    ],
)
def test_a_property_takes_its_value_by_its_element(element, value):
    assert read(item(element)).claims[-1].args[1] == value


def test_strict_mode_keeps_to_the_text_of_the_note():
    found = read(item("<span itemprop=p content=1> one </span>"), strict=True)
    assert ("p", "_", " one ") in said(found)


def test_nested_items_keep_their_own_properties_and_inherit_a_vocabulary():
    seller = "<p itemprop='seller owner' itemscope itemid=/kim><b itemprop=name>Kim</b></p>"
    assert said(read(item(f"{seller}<b itemprop=name>Hat</b>", "Offer", "itemid=#o"))) == {
        ("Offer", URL + "#o"),
        ("name", URL + "#o", "Hat"),
        ("seller", URL + "#o", "http://a.test/kim"),
        ("owner", URL + "#o", "http://a.test/kim"),
        ("name", "http://a.test/kim", "Kim"),
    }


def test_items_that_refer_to_one_element_share_its_item():
    brand = item("", "Brand", "itemprop=brand")
    found = read(item("", more="itemref=b") * 2 + f"<div id=b>{brand}</div>")
    subjects, brands = zip(*(c.args for c in found.claims if len(c.args) == 2), strict=True)
    assert (len(set(subjects)), len(set(brands))) == (2, 1)


def test_an_itemref_that_loops_or_dangles_is_reported():
    inner = item("", more="itemprop=mentions itemref='x gone'")
    found = read(item(item(inner, more="id=x itemprop=about")))
    assert sorted(codes(found)) == ["bad-itemref", "itemref-cycle"]


def test_an_item_that_is_the_property_of_nothing_still_counts():
    page = item("", "Article", "itemprop=mainEntity")
    assert (said(read(page)), said(read(page, strict=True))) == ({("Article", "_")}, set())


def test_an_additional_type_is_a_category():
    found = read(item("<link itemprop=additionalType href=http://b.test/Hat>"))
    assert ("http://b.test/Hat", "_") in said(found)


def test_an_item_with_no_type_needs_no_vocabulary():
    found = read("<p itemscope itemtype=Hat><b itemprop=name>x</b>")
    assert said(found) == {(URL + "#name", "_", "x")}
    assert (found.needs, codes(found)) == ([], ["bad-itemtype"])


def test_schema_org_may_lack_its_scheme():
    assert said(read("<p itemscope itemtype=//schema.org/Place>")) == {("Place", "_")}


def test_claims_have_the_line_of_their_outermost_item():
    found = read(f"\n{item('')}\n\n<p itemscope='itemscope' itemtype=http://b.test/T>")
    assert [claim.line for claim in found.claims] == [2, 4]


def test_items_that_multiply_through_itemref_are_refused():
    found = read("<p itemscope itemref=r></p>" * 500 + "<div id=r>" + "<br itemprop>" * 500)
    assert (codes(found), found.complete) == (["over-limit"], False)


ATTRIBUTES = st.lists(
    st.sampled_from(
        [
            "itemscope",
            "itemscope",
            "itemprop=p",
            "itemprop=q",
            "itemprop-reverse=r",
            "itemref=a",
            "itemref=b",
            "id=a",
            "id=b",
            "itemid=#",
            "itemtype=x:y",
            "href=http://[",
            "lang=1",
            "content",
        ]
    ),
    max_size=4,
).map(" ".join)


@given(st.lists(ATTRIBUTES.map("<div {}>".format) | ATTRIBUTES.map("<a {}></div>".format)))
def test_any_tangle_of_items_is_read_to_the_end_and_always_alike(tags):
    found = read("".join(tags))
    assert found.complete
    assert found == read("".join(tags))

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from expose.extract.links import Resolver
from expose.model.formats.urls import fetchable
from tests.support.pages import codes, read, said, script

ITEM = script({"@context": "https://schema.org", "@id": "/item#it", "sameAs": "http://b.test/x"})


def test_every_kind_of_link_is_found_once_in_the_order_of_the_page():
    found = read(
        """<base href="/docs/"><base href="/ignored/">
        <meta http-equiv=Refresh content="5; URL='later'">
        <link rel=alternate type="text/turtle" href=data.ttl><link rel=stylesheet href=a.css>
        <link rel=alternate type=application/pdf href=a.pdf><link rel="NEXT" href="?page=2">
        <a href="one#top">1</a><a href=one>1</a><a name=x></a><a href="mailto:kim@a.test">m</a>
        <map><area href="//b.test"></map><iframe src="../up"></iframe><img src=a.png>""",
        link='<a,b.jsonld>; title="x, y"; rel="alternate"; type="application/ld+json", '
        "</font>; rel=preload",
    )
    assert codes(found) == []
    assert [url.removeprefix("http://a.test") for url in found.links] == [
        *("/docs/later", "/docs/data.ttl", "/docs/?page=2", "/docs/one", "http://b.test/", "/up"),
        "/shop/a,b.jsonld",
    ]


def test_frames_are_links():
    assert read("<frameset><frame src=/left></frameset>").links == ["http://a.test/left"]


def test_bad_links_are_counted_in_one_problem_and_cost_nothing_else():
    found = read(
        f'<a href="http://[todo"></a><a href="http://{"ü" * 1200}/"></a><a href=/ok>{ITEM}'
    )
    assert found.links[0] == "http://a.test/ok"
    assert codes(found) == ["bad-link"]
    assert "2 links" in found.problems[0].message
    assert found.claims


def test_the_keys_of_claims_follow_the_links_of_the_page():
    found = read(ITEM + '<p itemscope itemtype="http://c.test/T"></p><a href=/a>')
    assert found.links == ["http://a.test/a", "http://a.test/item", "http://b.test/x"]


def test_a_nofollow_link_is_skipped_even_when_a_claim_names_it():
    found = read(ITEM + '<a rel="ugc NoFollow" href="http://b.test/x">')
    assert found.links == ["http://a.test/item"]


def test_a_local_file_leads_only_to_the_web():
    found = read('<a href="b.html"></a><a href="http://b.test/">', url="file:///pages/a.html")
    assert (found.links, codes(found)) == (["http://b.test/"], [])


def test_a_page_cannot_name_a_local_file():
    assert read('<base href="file:///etc/"><a href=passwd></a><a href="file:///x">').links == []


def test_a_query_is_sent_in_the_encoding_of_its_page():
    found = read('<a href="/é?q=é">'.encode("cp1252"))
    assert found.links == ["http://a.test/%C3%A9?q=%E9"]


@pytest.mark.parametrize(
    ("meta", "headers", "follows", "indexes"),
    [
        ('name=ROBOTS content="NoFollow"', (), False, True),
        ('name=expose content="noindex, follow"', (), True, False),
        ("name=robots content=none", (), False, False),
        ('name=robots content="max-image-preview: none"', (), True, True),
        ("name=otherbot content=none", (), True, True),
        ("", ("noarchive", "NOINDEX"), True, False),
        ("", ("Expose: noindex, nofollow",), False, False),
        ("", ("otherbot: noindex, nofollow",), True, True),
        ("", ("otherbot: noindex", "nofollow"), False, True),
        ("", ("pose: none",), True, True),
        ("", ("max-image-preview:none, nofollow",), False, True),
        ("", ("unavailable_after: Friday, 25 Jun 2010 15:00:00 PST, noindex",), True, False),
    ],
)
def test_robots_directives_that_are_meant_for_us_are_obeyed(meta, headers, follows, indexes):
    found = read(f"<meta {meta}><a href=/a></a>{ITEM}", robots=headers)
    assert (bool(found.links), not found.noindex) == (follows, indexes)
    assert codes(found) == ([] if indexes else ["noindex"])
    assert len(said(found)) == 1


PIECES = [
    *[
        "/",
        "/",
        "/",
        ".",
        "..",
        "a",
        "B",
        "?",
        "#",
        ":",
        "@",
        "%",
        "%2e",
        "%2E",
        ";",
        "=",
        "&",
        "'",
        "\\",
        "~",
        "|",
        "^",
        "é",
        "0x1",
        ":80",
        ":8080",
        "xn--",
        "a.test",
    ],
    *("//", "http://", "https://", "http:", " ", "\n"),
]
BASES = ["http://a.test/b/c?d#e", "https://u:p@a.test:8/", "file:///a/b", "about:blank"]


@settings(max_examples=600)
@given(
    st.sampled_from(["", "/", "http://", "http://a.test/"]),
    st.lists(st.sampled_from(PIECES), max_size=7),
    st.sampled_from(BASES),
)
def test_the_short_cut_for_plain_links_agrees_with_the_url_parser(start, pieces, base):
    reference = start + "".join(pieces)
    assert Resolver(base)(reference) == fetchable(reference, base)

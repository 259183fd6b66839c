import gzip
from datetime import UTC, datetime

import pytest

from expose.extract import sitemaps
from expose.extract.document import sniff
from expose.extract.links import header_relationships
from expose.model.limits import Limit
from tests.support.pages import codes, read

A, B = "http://a.test/v?k=1&n=2", "http://a.test/b"
ESCAPED = A.replace("&", "&amp;")
URLSET = f"""\n\n<?xml version="1.0"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9" xmlns:i="http://i.test/">
<url><loc>{ESCAPED}</loc><lastmod>2020-03</lastmod><i:image><i:loc>/i.png</i:loc></i:image></url>
<url><loc> <![CDATA[{B}]]> </loc><lastmod>recently</lastmod></url></urlset>"""
RSS = f"""<rss><channel><link>http://a.test/</link>
<item><link>{ESCAPED}</link><pubDate>Sun, 01 Mar 2020 01:00:00 +0100</pubDate></item>
<item><guid>{B}</guid></item><item><guid>1234</guid></item></channel></rss>"""
ATOM = f"""<feed xmlns="http://www.w3.org/2005/Atom"><link href="/feed" rel="self"/>
<entry><link rel="edit" href="/e"/><link href="{ESCAPED}"/><updated>2020-03-01T00:00:00Z</updated>
</entry><entry><link rel="alternate" href="/b"/></entry></feed>"""
MARCH = datetime(2020, 3, 1, tzinfo=UTC).timestamp()


@pytest.mark.parametrize("text", [URLSET, RSS, ATOM], ids=["urlset", "rss", "atom"])
@pytest.mark.parametrize("content_type", ["application/xml", "text/html", "text/plain", ""])
def test_a_sitemap_gives_pages_and_dates_under_any_content_type(text, content_type):
    found = read(text, content_type)
    assert (found.links, found.modified, found.is_sitemap) == ([A, B], {A: MARCH}, True)
    assert codes(found) == []


NOTICE = "<br />\n<b>Notice</b>:  Undefined index: x in <b>/map.php</b> on line <b>3</b><br />\n"
TEXT = f"{A}\n{B}\n"


@pytest.mark.parametrize("text", [URLSET, RSS, TEXT], ids=["urlset", "rss", "text"])
@pytest.mark.parametrize("content_type", ["application/force-download", "text/html", sniff.RDF_XML])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_sitemap_is_known_by_its_bytes_under_a_wrong_type(text, content_type, pack):
    body = pack(text.encode())
    assert sniff.is_sitemap(body, content_type)
    assert (read(body, content_type).links, codes(read(body, content_type))) == ([A, B], [])


@pytest.mark.parametrize("text", [URLSET, RSS, ATOM, TEXT], ids=["urlset", "rss", "atom", "text"])
@pytest.mark.parametrize("before", [NOTICE, "\nWarning: x in /map.php on line 3\n", ""])
def test_what_a_script_prints_around_a_sitemap_hides_no_url(text, before):
    found = read(before + text + NOTICE)
    assert (found.links, [p.severity for p in found.problems]) == ([A, B], ["warning"])


@pytest.mark.parametrize(
    "page", [f"<title>URLs</title>\n{TEXT}", f"<div><feed>{TEXT}</feed></div>", f"A\nB\n{A}"]
)
def test_a_page_that_only_shows_urls_is_no_sitemap(page):
    assert not read(page).is_sitemap


def test_links_are_relative_to_each_xml_base_around_them():
    feed = """<feed xmlns="http://www.w3.org/2005/Atom" xml:base="http://b.test/blog/">
    <entry><link href="one"/></entry><entry xml:base="2020/"><link href="two"/></entry>
    <entry xml:base="2020/"><link xml:base="may/" href="three"/></entry></feed>"""
    paths = "one", "2020/two", "2020/may/three"
    assert read(feed).links == [f"http://b.test/blog/{path}" for path in paths]


def test_an_index_lists_sitemaps_and_no_pages():
    found = read(f"<sitemapindex><sitemap><loc>{B}</loc></sitemap></sitemapindex>", "text/xml")
    assert (found.sitemaps, found.links) == ([B], [])


def test_a_text_sitemap_may_be_gzipped_and_hold_stray_lines():
    found = read(gzip.compress(f"\ufeff{A}\r\n\r\nnonsense\r\n{B}".encode()), "application/x-gzip")
    assert (found.links, found.is_sitemap, codes(found)) == ([A, B], True, ["bad-link"])


def test_locations_are_picked_out_of_broken_xml_unless_strict():
    text = URLSET.replace("&amp;", "&").removesuffix("</urlset>")
    found = read(text, "text/xml")
    assert (found.links, found.modified) == ([A, B], {A: MARCH})
    assert (codes(found), found.complete) == (["bad-sitemap"], True)
    refused = read(text, "text/xml", strict=True)
    assert (refused.links, refused.complete) == ([], False)


def test_the_links_of_a_broken_rss_feed_are_picked_out():
    found = read(RSS.replace("&amp;", "&"), "text/xml")
    assert (A in found.links, codes(found)) == (True, ["bad-sitemap"])


def test_entities_are_not_expanded_without_bound():
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    text = f'<!DOCTYPE urlset [<!ENTITY e0 "ha">{laughs}]><urlset>&e12;</urlset>'
    assert "over the limit" in read(text, "text/xml").problems[0].message


def test_an_endless_character_reference_is_no_traceback():
    text = f"<urlset><url><loc>http://a.test/&#{'9' * 9_000};</loc>"
    assert "bad-sitemap" in codes(read(text, "text/xml"))


@pytest.mark.parametrize(
    ("date", "hours"), [("2020-03-01", 36), ("2020-03-01Z", 24), ("2020-03-01+02:00", 22)]
)
def test_a_day_stands_for_its_end(date, hours):
    text = f"<urlset><url><loc>{B}</loc><lastmod>{date}</lastmod></url></urlset>"
    assert read(text, "text/xml").modified == {B: MARCH + hours * 3_600}


def test_translations_are_followed_from_a_page_its_headers_and_a_sitemap():
    page = f'<link rel="alternate" hreflang="de" href="{B}"><link rel="alternate" href="/print">'
    assert read(page).links == [B]
    (header,) = header_relationships(f'<{B}>; rel="alternate"; hreflang=de')
    assert header.is_followed
    link = f'<x:link xmlns:x="urn:x" rel="alternate" hreflang="de" href="{B}"/>'
    assert read(f"<urlset><url>{link}<loc>{ESCAPED}</loc></url></urlset>").links == [A, B]


def test_a_sitemap_past_a_limit_gives_its_start(monkeypatch):
    monkeypatch.setattr(sitemaps, "SITEMAP_URLS", Limit(1, "URLs"))
    found = read(URLSET)
    assert (found.links, codes(found)) == ([A], ["bad-sitemap"])
    monkeypatch.setattr(sniff, "INFLATED", Limit(len(A) + 12, "bytes"))
    found = read(gzip.compress(f"{A}\n{B}".encode()), "application/gzip")
    assert (found.links, codes(found)) == ([A], ["bad-sitemap"])

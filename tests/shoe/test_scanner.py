import pytest

from expose.model.shoe_signs import NAMESPACE
from expose.shoe.scanner import scan
from tests.shoe.samples import read

FAKE = "<INSTANCE KEY='fake'>"
REAL = '<INSTANCE KEY="real">'


def keys(text):
    return [dict(tag.attributes)["key"] for tag in scan(text) if tag.name == "instance"]


@pytest.mark.parametrize(
    "hiding",
    [
        f"<!-- a > b {FAKE} -->",
        f"<!-- {FAKE} --!>",
        f'<script>if (a<b) write("</p>{FAKE}")</script>',
        f'<SCRIPT src="a>b">{FAKE}</SCRIPT >',
        f"<style>{FAKE}</style>",
        f"<textarea rows=3></textareas>{FAKE}</textarea>",
        f"<xmp>{FAKE}</xmp>",
        f"<title>On {FAKE}</title>",
        f'<a title="> {FAKE}">',
        f'<a title = "{FAKE}"href=x>',
        "<a title='<INSTANCE KEY=\"fake\">'>",
        f'<ARG POS=1 VALUE="{FAKE}">',
        f"<![CDATA[ > {FAKE} ]]>",
        f'<!DOCTYPE shoe [<!ENTITY a "b"><!ENTITY c "<p>{FAKE}">]>',
        "&lt;INSTANCE KEY='fake'&gt;",
    ],
)
def test_a_hidden_tag_is_not_a_tag(hiding):
    assert keys(f"{hiding}{REAL}{hiding}") == ["real"]


@pytest.mark.parametrize("opening", ["<!--", "<script>", "<textarea>"])
def test_what_is_never_closed_hides_the_rest_as_in_a_browser(opening):
    assert keys(f"{REAL}{opening}{FAKE}") == ["real"]


@pytest.mark.parametrize(
    "broken",
    ["<!-->", "<!WA0>", "a < b", "a <b", "<p", "<>", '<a href="x>y</a>', "<p it's>", "<title>x"],
)
def test_broken_html_hides_nothing(broken):
    assert keys(f"{broken} {REAL} {broken}") == ["real"]


def test_an_empty_script_element_ends_itself_only_in_xml():
    assert keys(f'<?xml version="1.0"?><script src="a"/>{REAL}') == ["real"]
    assert keys(f'<script src="a"/>{FAKE}</script>{REAL}') == ["real"]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "<p>An instance of an ontology</p>",
        "<rss><item><category domain='x'>News</category></item></rss>",
        '<feed><category term="a" label="b"/></feed>',
        "<record><relation>urn:a</relation></record>",
        '<model><instance id="a" src="b.xml"/><instance><data/></instance></model>',
        '<Ontology ontologyIRI="http://a.test/" versionIRI="http://a.test/1"></Ontology>',
        f'<a href="{NAMESPACE}">SHOE</a><meta http-equiv="refresh" content="1">',
        f"<!-- {FAKE} -->",
    ],
)
def test_other_languages_are_not_shoe(text):
    assert read(text).kept == {}


@pytest.mark.parametrize(
    ("written", "attributes", "ending"),
    [
        ("KEY = 'A b'", [("key", "A b")], ""),
        ('"Bare/Key" x=1', [("", "Bare/Key"), ("x", "1")], ""),
        ("key=http://a.test/?a=b/", [("key", "http://a.test/?a=b/")], ""),
        ('key="a"x="b"/', [("key", "a"), ("x", "b")], "/"),
        ("key=a VAR/", [("key", "a"), ("", "VAR")], "/"),
        ('key="a>b"', [("key", "a>b")], ""),
        ('key="&eacute;&#233;&#xE9;&amp;lt;&amp "', [("key", "ééé&lt;& ")], ""),
        ('key="?a&copy=1&copyright&nope;"', [("key", "?a&copy=1&copyright&nope;")], ""),
        ('key="a\r\nb\0"', [("key", "a\nb\ufffd")], ""),
        ('key=a x="never closed', [("key", "a")], "?"),
    ],
)
def test_attributes_are_read_as_people_write_them(written, attributes, ending):
    (tag,) = scan(f"<InStance {written}>")
    assert (tag.name, tag.attributes, tag.ending) == ("instance", attributes, ending)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_tags_know_their_place_but_are_equal_anywhere(newline):
    text = f"<p>{newline}é {REAL}<b>{newline}{newline}</b>{REAL}"
    first, second = scan(text)
    assert [tag.span[:2] for tag in (first, second)] == [(2, 3), (4, 5)]
    assert text[second.span.start : second.span.end] == REAL
    assert first == second


def test_only_xml_prefixes_bound_to_shoe_count():
    text = f"""<html xmlns:s="{NAMESPACE}" xmlns:x="http://x.test/">
        <x:instance key="other"/><s:instance key="real"></s:instance></html>"""
    assert [tag.name for tag in scan(text)] == ["instance", "/instance"]
    assert keys(text) == ["real"]


def test_the_kept_form_never_changes():
    assert read('<p>\n <INSTANCE "é"/></INSTANCE>').kept["shoe"] == (
        '[["instance",[["","\\u00e9"]],"/",2,2],["/instance",[],"",2,17]]'
    )

from contextlib import suppress
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.extract.document import xml

LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
LONG = f'<!ENTITY e "{"x" * 10_000}">'


def test_the_tree_is_the_one_that_elementtree_gives():
    text = '<a xmlns="urn:a" xmlns:b="urn:b" b:c="1" d="&lt;">x &amp; y<b:e/><![CDATA[<z>]]></a>'
    assert ElementTree.tostring(xml.parse(text)) == ElementTree.tostring(ElementTree.XML(text))


def test_blank_lines_before_the_declaration_are_skipped_but_counted():
    assert xml.parse('\ufeff\n\n<?xml version="1.0"?><a/>').tag == "a"
    with pytest.raises(ValueError, match="line 4: mismatched tag"):
        xml.parse('\n\n<?xml version="1.0"?>\n<a></b>')


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "UTF-16", "Shift_JIS"])
def test_text_that_is_decoded_is_not_decoded_again(encoding):
    assert xml.parse(f'<?xml version="1.0" encoding="{encoding}"?><a>é</a>').text == "é"


def test_internal_entities_expand():
    root = xml.parse("<!DOCTYPE a [<!ENTITY b 'urn:b'><!ENTITY c '&b;:c'>]><a d='&c;'>&b;</a>")
    assert (root.get("d"), root.text) == ("urn:b:c", "urn:b")


def test_an_external_entity_is_not_read(tmp_path):
    (tmp_path / "note").write_text("private")
    with pytest.raises(ValueError, match="never fetched"):
        xml.parse(f'<!DOCTYPE a [<!ENTITY b SYSTEM "{(tmp_path / "note").as_uri()}">]><a>&b;</a>')


def test_an_external_dtd_is_not_read_but_html_entities_are_known(tmp_path):
    (tmp_path / "a.dtd").write_text('<!ENTITY b "private">')
    doctype = f'<!DOCTYPE a SYSTEM "{(tmp_path / "a.dtd").as_uri()}">'
    assert xml.parse(f"{doctype}<a>caf&eacute;s</a>").text == "cafés"
    with pytest.raises(ValueError, match="'b' is not declared"):
        xml.parse(f"{doctype}<a>&b;</a>")


@pytest.mark.parametrize("read", [xml.parse, xml.check])
@pytest.mark.parametrize(
    ("declarations", "body", "cause"),
    [
        pytest.param(LAUGHS, "<a>&e9;</a>", "expand to", id="nested entities"),
        pytest.param(LONG, f'<a b="{"&e;" * 6_000}"/>', "expand to", id="one entity, often"),
        pytest.param('<!ENTITY a "&b;"><!ENTITY b "&a;">', "<a>&a;</a>", "before", id="a circle"),
        pytest.param('<!ATTLIST a b CDATA "c">' * 2_001, "<a/>", "declarations", id="defaults"),
        pytest.param("", "<a>" * 513, "512 levels", id="nesting"),
        pytest.param("", f'<a xmlns="urn:{"x" * 3_000}"/>', "2,048", id="a long namespace"),
    ],
)
def test_a_document_past_a_limit_is_refused_by_name(read, declarations, body, cause):
    with pytest.raises(ValueError, match=cause):
        read(f"<!DOCTYPE a [{declarations}]>{body}")


PIECES = ["<a>", "</a>", "<b:c/>", "<a b='", "'>", "&e;", "&#0;", "\ud800", "\n", "x", "<!--"]


@given(st.lists(st.sampled_from(PIECES), max_size=5).map("".join))
def test_check_and_parse_agree(inner):
    def outcome(read):
        with suppress(ValueError):
            read(f'<!DOCTYPE r [<!ENTITY e "<a/>">]><r>{inner}</r>')
            return True
        return False

    assert outcome(xml.check) == outcome(xml.parse)

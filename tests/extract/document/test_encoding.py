import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.extract.document.encoding import decode, encode
from tests.support.pages import codes, read, said, script

_LABELS = [
    *("utf-8", "utf-16le", "utf-16be", "ibm866", "koi8-r", "koi8-u", "macintosh", "x-mac-cyrillic"),
    *(f"iso-8859-{part}" for part in (2, 3, 4, 5, 6, 7, 8, "8-i", 10, 13, 14, 15, 16)),
    *(f"windows-{page}" for page in (874, *range(1250, 1259))),
    *("gbk", "gb18030", "big5", "euc-jp", "iso-2022-jp", "shift_jis", "euc-kr", "x-user-defined"),
]
PAGE = script('{"@context": "https://schema.org",\n"name": "Café €5"}')


@pytest.mark.parametrize(
    "body",
    [
        PAGE.encode(),
        codecs.BOM_UTF8 + PAGE.encode(),
        PAGE.encode("utf-16"),
        codecs.BOM_UTF16_BE + PAGE.encode("utf-16-be"),
        PAGE.replace("\n", "\r\n").encode(),
        b"<META CHARSET=ISO-8859-15>" + PAGE.encode("iso-8859-15"),
        PAGE.replace("script", "SCRIPT").replace("ld+json", "LD+JSON").encode(),
    ],
)
@pytest.mark.parametrize("content_type", ["text/html", ""])
def test_a_page_gives_the_same_claims_however_it_was_saved(body, content_type):
    found = read(body, content_type)
    assert (said(found), codes(found)) == ({("name", "_", "Café €5")}, [])


@pytest.mark.parametrize(
    ("body", "content_type", "encoding"),
    [
        (codecs.BOM_UTF8 + b"<p>", "text/html; charset=koi8-r", "utf-8"),
        (b"<meta charset=utf-8>", 'text/html; Charset="KOI8-R"', "koi8-r"),
        (b"<meta charset=koi8-r>", "text/html; charset=nonsense", "koi8-r"),
        (b"<meta http-equiv=content-type content='text/html;charset=sjis'>", "", "shift_jis"),
        (b"<!-- <meta charset=koi8-r> --><a title='<meta charset=gbk>'>", "", "windows-1252"),
        (b"<?xml version='1.0' encoding='latin1'?><meta charset=utf-8>", "text/html", "utf-8"),
        (b"<?xml version='1.0' encoding='UTF-8'?><a>caf\xc3\xa9\xa0</a>", "text/xml", "utf-8"),
        (b"<meta charset=utf-16>", "text/html", "utf-8"),
        (b"<?xml version='1.0' encoding='latin2'?><a/>", "text/xml", "iso-8859-2"),
        ("<?xml version='1.0' encoding='UTF-16'?><a>é</a>".encode(), "text/xml", "utf-8"),
    ],
)
def test_the_encoding_is_chosen_in_the_order_that_browsers_use(body, content_type, encoding):
    assert decode(body, content_type).encoding == encoding


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Чайник из нержавеющей стали", "cp1251"),
        ("Чайник из нержавеющей стали", "koi8-r"),
        ("不锈钢电热水壶，家用大容量", "gbk"),
        ("不鏽鋼電熱水壺，家用大容量", "big5"),
        ("ステンレス製のやかんです", "shift_jis"),
        ("ステンレス製のやかんです", "euc-jp"),
        ("스테인리스 전기 주전자입니다", "euc-kr"),
        ("Příliš žluťoučký kůň úpěl ďábelské ódy", "cp1250"),
        ("Café €5", "cp1252"),
    ],
)
def test_an_undeclared_legacy_encoding_is_detected_with_a_warning(text, encoding):
    page = script(f'{{"@context": "https://schema.org", "name": "{text}"}}').encode(encoding)
    assert said(read(page)) == {("name", "_", text)}
    assert codes(read(page)) == ["guessed-encoding"]


def test_undecodable_bytes_leave_a_warning_on_their_line():
    found = read(b"<p>\n\xff" + PAGE.encode(), "text/html; charset=utf-8")
    assert [(p.code, p.line) for p in found.problems] == [("bad-encoding", 2)]
    assert said(found) == {("name", "_", "Café €5")}


def test_what_an_encoding_lacks_is_written_as_a_character_reference():
    assert encode("é猫", "windows-1252") == b"\xe9&#29483;"
    assert encode("я猫", "koi8-r") == b"\xd1&#29483;"


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("content_type", ["text/html", ""])
def test_utf16_with_no_mark_gets_a_warning_that_names_it(encoding, content_type):
    problems = read(PAGE.encode(encoding), content_type).problems
    assert any("UTF-16 with no byte-order mark" in problem.message for problem in problems)


@given(st.sampled_from([codecs.BOM_UTF8, codecs.BOM_UTF16_LE]), st.binary())
def test_a_file_that_decodes_cleanly_is_written_back_to_the_same_bytes(start, rest):
    text, encoding, bom, damaged, _ = decode(start + rest, "text/html")
    assert "\ufffd" in text if damaged else bom + encode(text, encoding) == start + rest


@pytest.mark.parametrize("label", _LABELS)
def test_every_encoding_of_the_standard_can_be_written(label):
    encoding = decode(b"<p>", f"text/html; charset={label}").encoding
    assert encoding == label
    assert decode(encode("<p>", encoding), f"charset={label}").text == "<p>"

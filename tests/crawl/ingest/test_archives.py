"""Archives as other tools write them."""

import gzip
import io
import struct
import zipfile

import brotli
import pytest
import zstandard

from expose.crawl.ingest import warc
from expose.crawl.ingest.folders import saved_pages
from expose.crawl.response import Response
from tests.support.markup import named

PAGE = b"<p>A page, long enough to be shorter once it is compressed." + b" And more." * 20


def record(block, url="http://a.test/", kind="response"):
    fields = f"WARC-Type: {kind}\r\nWARC-Target-URI: {url}\r\nContent-Length: {len(block)}"
    return f"WARC/1.1\r\n{fields}\r\n\r\n".encode() + block + b"\r\n\r\n"


def answer(fields, body=PAGE):
    return record(f"HTTP/1.1 200 OK\r\n{fields}\r\n\r\n".encode() + body)


def read(path, data):
    path.write_bytes(data)
    return [r.failure.code if r.failure else r.body for r in saved_pages([path], None, 10_000)]


def zipped(members, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as package:
        for name, data in members.items():
            package.writestr(name, data)
    return file.getvalue()


def with_dictionary(data):
    packer = zstandard.ZstdCompressor(dict_data=zstandard.ZstdCompressionDict(data))
    dictionary = zstandard.compress(data)
    return struct.pack("<II", 0x184D2A5D, len(dictionary)) + dictionary + packer.compress(data) * 2


ONE = answer("Content-Type: text/html")
MEMBER = gzip.compress(ONE)
WACZ = zipped({"datapackage.json": "{}", "archive/1.warc.gz": MEMBER, "archive/2.warc": ONE})
FORMS = {
    "whole.warc.gz": gzip.compress(ONE * 2),
    "twice.warc.gz": gzip.compress(MEMBER * 2),
    "unfinished.warc.gz.open": MEMBER * 2,
    "unnamed.gz": MEMBER * 2,
    "frames.warc.zst": zstandard.compress(ONE) * 2,
    "dictionary.warc.zst": with_dictionary(ONE),
    "plain.wacz": WACZ,
    "nested.wacz": zipped({"inner.wacz": WACZ}, zipfile.ZIP_DEFLATED),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_record_is_read_however_the_file_is_packed(tmp_path, name):
    assert read(tmp_path / name, FORMS[name]) == [PAGE, PAGE]


def test_damage_to_a_package_is_reported_and_costs_only_what_it_hits(tmp_path):
    assert read(tmp_path / "cut.wacz", WACZ[:-30]) == ["bad-warc"]
    assert read(tmp_path / "empty.wacz", zipped({"a.txt": ""})) == ["bad-warc"]
    spoilt = WACZ.replace(MEMBER, bytes(len(MEMBER)))
    assert read(tmp_path / "spoilt.wacz", spoilt) == ["bad-warc", PAGE]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (answer("Content-Encoding: gzip\r\nContent-Length: 60"), PAGE),
        (answer("Content-Encoding: gzip\r\nContent-Length: 999"), PAGE),
        (answer("Content-Encoding: br\r\nTransfer-Encoding: chunked"), PAGE),
        (answer("Content-Encoding: deflate"), PAGE),
        (answer("Content-Encoding : br\r\nno colon", brotli.compress(PAGE)), PAGE),
        (answer("Transfer-Encoding: chunked", b"%x\n%s\n0\n\n" % (len(PAGE), PAGE)), PAGE),
        (record(b"HTTP/1.1 100 X\r\n\r\nHTTP/1.1 102 X\r\n\r\nHTTP/2 200\n\n" + PAGE), PAGE),
        (answer("Content-Encoding: gzip", gzip.compress(PAGE)[:-12]), "bad-encoding"),
        (answer("Content-Length: 999"), "broken-response"),
        (answer("Transfer-Encoding: chunked", b"fff\r\n" + PAGE), "broken-response"),
    ],
    ids=range(10),
)
def test_headers_that_a_tool_left_behind_are_put_up_with_and_a_cut_is_not(tmp_path, data, expected):
    assert read(tmp_path / "a.warc", data) == [expected]


def test_what_crawlers_record_for_themselves_is_no_page(tmp_path):
    own = [
        record(b"20240101 a.test. IN A 127.0.0.1", "dns:a.test"),
        record(b"{}", "urn:pageinfo:http://a.test/", "resource"),
        record(b"text", kind="conversion"),
        record(b"HTTP/1.1 404 X\r\n\r\n", "<http://a.test/sitemap.xml>"),
    ]
    assert read(tmp_path / "a.warc", b"".join(own) + ONE) == [PAGE]


@pytest.mark.parametrize("fields", ["X-No: length", "Transfer-Encoding: chunked"])
def test_a_page_that_breaks_off_with_no_length_and_no_mark_withdraws_nothing(
    lite, tmp_path, fields
):
    file = tmp_path / "x.warc"
    for page, values, codes in [
        (f"<html>{named('first')}</html>", ["first"], []),
        ("<!DOCTYPE html><title>Ket", ["first"], ["unproven-end"]),
        (f"<html>{named('second')}</html><!--{' cached' * 99}-->", ["second"], []),
    ]:
        file.write_bytes(answer(fields, page.encode()) + ONE.replace(b"a.test", b"b.test"))
        lite.open().ingest(file, offline=True)
        assert (lite.values(), lite.codes()) == (values, codes)


def test_our_own_record_of_a_chunked_page_proves_its_end(tmp_path):
    page = Response("http://a.test/", 200, {"transfer-encoding": ["chunked"]}, b"<html><p>All.")
    warc.Archive(file := tmp_path / "x.warc").append(page)
    assert [(r.body, r.doubt) for r in warc.responses(file, 999)] == [(page.body, None)]


def test_an_archived_bot_check_is_known_by_its_body_whatever_its_status(tmp_path):
    head = b"HTTP/1.1 404 X\r\nContent-Type: text/html\r\nContent-Encoding: gzip\r\n\r\n"
    page = b"<title>Just a moment...</title><script>window._cf_chl_opt={}</script>"
    (file := tmp_path / "x.warc").write_bytes(record(head + gzip.compress(page)))
    assert [r.trouble.code for r in warc.responses(file, 999)] == ["bot-check"]

"""Only a whole, newer answer withdraws a claim, whether it came by HTTP or from an archive."""

import gzip
import io
from contextlib import suppress

import pytest
from warcio.archiveiterator import ArchiveIterator

from expose.crawl.ingest import warc
from expose.crawl.response import Rendering, Response
from expose.model.errors import CrawlError, ExposeError
from tests.support.markup import named
from tests.support.non_pages import ERRORS, WHOLE_BEFORE_ITS_ERROR
from tests.support.shops import CHALLENGE, product, skus
from tests.support.web import Reply

SITE = "http://a.test/"


def record(path, block, day=1, kind="response", fields=""):
    head = (
        f"WARC/1.1\r\nWARC-Type: {kind}\r\nWARC-Target-URI: {SITE}{path}\r\n{fields}"
        f"WARC-Date: 2024-03-{day:02}T10:00:00.5Z\r\nContent-Length: {len(block)}\r\n\r\n"
    )
    return head.encode() + block + b"\r\n\r\n"


def http(body="", status=200, fields=b""):
    return b"HTTP/1.1 %d X\r\nContent-Type: text/html\r\n%s\r\n" % (status, fields) + body.encode()


@pytest.mark.slow
def test_an_answer_with_no_content_withdraws_nothing_but_a_page_without_markup_does(lab, web):
    later = {
        "/202": Reply(named("queued"), 202),
        "/204": Reply(status=204),
        "/empty": "",
        "/blank": " \r\n",
        "/comment": "\ufeff<!-- cache miss -->\n",
        "/sloppy": Reply(named("/sloppy"), headers={"Content-Type": "text/html charset=utf-8"}),
        "/untyped": Reply(named("/untyped"), headers={"Content-Type": "charset=utf-8"}),
        "/plain": "<p>No markup.</p>",
        "/picture": Reply(b"GIF89a", headers={"Content-Type": "image/gif"}),
    }
    site = web.site({path: named(path) for path in later})
    lab.crawl(*map(site.url, later))
    site.pages |= later
    lab.refresh()
    assert lab.values() == ["/202", "/204", "/blank", "/comment", "/empty", "/sloppy", "/untyped"]
    assert lab.codes() == ["empty-response"] * 4 + ["http-error"]


def test_a_page_that_breaks_off_with_an_error_withdraws_nothing_however_long_it_lasts(lite, web):
    errors = {f"/{n}": body for n, body in enumerate(ERRORS)}
    site = web.site({path: named(path) for path in errors})
    lite.crawl(*map(site.url, errors))
    site.pages |= errors
    for _ in range(2):
        assert lite.refresh().withdrawn == 0
        assert lite.codes() == ["error-page"] * len(errors)
    site.pages |= dict.fromkeys(errors, named("mended") + WHOLE_BEFORE_ITS_ERROR)
    lite.refresh()
    assert (set(lite.values()), lite.codes()) == ({"mended"}, [])


def test_the_newest_whole_record_stands_in_any_order_and_across_ingests(lab, tmp_path):
    cut = "<p>Half a pa"
    no_evidence = {
        "older": lambda path: record(path, http(named("old")), 1),
        "older-404": lambda path: record(path, http("", 404), 1),
        "older-301": lambda path: record(path, http("", 301, b"Location: /x\r\n"), 1),
        "short": lambda path: record(path, http(cut, fields=b"Content-Length: 900\r\n"), 9),
        "chunks": lambda path: record(
            path, http("5\r\n<p>Ha\r\n", fields=b"Transfer-Encoding: chunked\r\n"), 9
        ),
        "marked": lambda path: record(path, http(cut), 9, fields="WARC-Truncated: time\r\n"),
        "segment": lambda path: record(path, http(cut), 9, fields="WARC-Segment-Number: 1\r\n"),
        "headers": lambda path: record(path, b"HTTP/1.1 301 X\r\nLocation: /par", 9),
        "no-body": lambda path: record(path, http(), 9),
        "head": lambda path: (
            record(path, b"HEAD / HTTP/1.1\r\n\r\n", 9, "request") + record(path, http("", 404), 9)
        ),
        "post": lambda path: (
            record(path, http("<p>Thanks</p>"), 9, fields="WARC-Record-ID: <urn:1>\r\n")
            + record(
                path, b"POST / HTTP/1.1\r\n\r\n", 9, "request", "WARC-Concurrent-To: <urn:1>\r\n"
            )
        ),
    }
    good = b"".join(record(path, http(named(path)), 5) for path in no_evidence)
    bad = b"".join(make(path) for path, make in no_evidence.items())
    file = tmp_path / "x.warc"
    for content in (bad + good + bad, bad):
        file.write_bytes(content)
        lab.open().ingest(file, offline=True)
        assert lab.values() == sorted(no_evidence)
    assert lab.codes().count("older-record") == 3
    file.write_bytes(record("older", http(named("newer")), 6) + record("head", http("", 410), 6))
    summary = lab.open().ingest(file, offline=True)
    assert (summary.added, summary.withdrawn) == (1, 2)


def test_an_archived_answer_without_the_product_needs_a_second_and_a_witness(lab, tmp_path):
    def ingest(day, **answers):
        file = tmp_path / "x.warc"
        file.write_bytes(b"".join(record(path, http(body), day) for path, body in answers.items()))
        with suppress(CrawlError):  # raised if no page could be read
            lab.open().ingest(file, offline=True)
        return skus(lab.claims())

    assert ingest(1, a=product("a"), b=product("b")) == ["a", "b"]
    for day in (2, 3):
        assert ingest(day, a=CHALLENGE, b=CHALLENGE) == ["a", "b"]
    assert ingest(4, b=product("b")) == ["a", "b"]
    assert ingest(2, a=CHALLENGE) == ["a", "b"]
    assert ingest(5, a=CHALLENGE) == ["b"]


def test_an_archive_does_not_replace_what_a_later_visit_found(lite, web, tmp_path):
    site, file = web.site({"/": named("live")}), tmp_path / "x.warc"
    lite.crawl(site.url())
    file.write_bytes(record("", http(named("old"))).replace(SITE.encode(), site.url().encode()))
    assert lite.open().ingest(file, offline=True).failed == 0
    assert (lite.values(), lite.codes()) == (["live"], ["older-record"])


def test_a_body_whose_end_is_unproven_is_read_only_while_nothing_can_be_lost(lite, tmp_path):
    file = tmp_path / "x.warc"
    file.write_bytes(record("other", http("<p>No claims.</p>")))
    for body, values, codes in [
        (named("first"), ["first"], ["unproven-end"]),
        ("<html><p>Half a pa", ["first"], ["unproven-end"]),
        (f"<html>{named('second')}</HTML>\n", ["second"], []),
    ]:
        archive = warc.Archive(file)
        archive.append(Response(SITE, 200, body=body.encode(), doubt="the connection was cut"))
        lite.open().ingest(file, offline=True)
        assert (lite.values(), lite.codes()) == (values, codes)


def read(file):
    return [r.body or r.trouble.code for r in warc.responses(file, 10_000)]


@pytest.mark.parametrize("name", ["x.warc", "x.warc.gz"])
def test_a_record_that_is_torn_at_any_byte_costs_only_itself(tmp_path, name):
    file, pieces = tmp_path / name, []
    for body in (b"one", b"two\r\n\r\n" * 9, b"three\r\n\r\n" * 30):
        file.write_bytes(b"")
        warc.Archive(file).append(Response(SITE, 200, body=body))
        pieces.append(file.read_bytes())
    one, two, three = pieces
    for cut in range(1, len(two) - 4):
        file.write_bytes(one + two[:cut] + three)
        assert read(file) == [b"one", "bad-warc", b"three\r\n\r\n" * 30], cut
    for cut in range(1, len(two)):
        file.write_bytes(one + two[:cut])
        warc.Archive(file).append(Response(SITE, 200, body=b"next"))
        by_warcio = ArchiveIterator(io.BytesIO(file.read_bytes()), check_digests="raise")
        assert [r.content_stream().read() for r in by_warcio] == [b"one", b"next"] == read(file)


def test_a_file_that_is_no_warc_or_is_compressed_as_a_whole_is_never_cut_back(tmp_path):
    notes, whole = tmp_path / "notes.warc", tmp_path / "whole.warc.gz"
    notes.write_text("Dear diary")
    with pytest.raises(ExposeError, match="not a WARC file"):
        warc.Archive(notes).append(Response(SITE, 200, body=b"x"))
    assert notes.read_text() == "Dear diary"
    whole.write_bytes(gzip.compress(b"".join(record("", http(t)) for t in "abc"), 0)[:-20])
    with pytest.raises(ExposeError, match="cut short"):
        warc.Archive(whole).append(Response(SITE, 200, body=b"next"))
    assert read(whole) == [b"a", b"b", "bad-warc"]


@pytest.mark.parametrize(
    ("sent", "target"),
    [
        (b"/caf\xe9?q=\xe9", "caf%E9?q=%E9"),
        ("/café;v=é".encode(), "caf%C3%A9;v=%C3%A9"),
        (b"/caf%C3%A9 x", "caf%C3%A9%20x"),
    ],
)
def test_the_bytes_of_a_location_are_escaped_once(tmp_path, sent, target):
    live, file = Response(SITE, 301, {"location": [sent.decode("latin-1")]}), tmp_path / "x.warc"
    file.write_bytes(record("", http("", 301, b"Location: %s\r\n" % sent)))
    warc.Archive(file).append(live)
    assert [r.location for r in (live, *warc.responses(file, 100))] == [SITE + target] * 3


def test_warcio_finds_the_digests_of_a_rendered_page_right(tmp_path):
    page = Response(SITE, 200, {"content-type": ["text/html"]}, b"<p>built")
    archive = warc.Archive(tmp_path / "out.warc")
    archive.append(page)
    archive.append(page._replace(rendering=Rendering(was_shell=True)))
    checked = []
    for record in ArchiveIterator(
        io.BytesIO((tmp_path / "out.warc").read_bytes()), check_digests=True
    ):
        record.content_stream().read()
        checked.append((record.rec_type, record.digest_checker.passed))
    assert checked == [("response", True), ("conversion", True)]

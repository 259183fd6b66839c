"""Sloppy heads are read, and whatever leaves the end of a body in doubt is an error."""

import time

import pytest

from expose.crawl.fetch.heads import LONGEST_HEAD
from tests.crawl.fetch.test_fetcher import connect, get
from tests.support.web import Reply

OK = b"HTTP/1.1 200 OK\r\n"
INTERIM = b"HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 \r\nLink: </a>\r\n\r\n"
CHUNKS = b"\r\n2;a=b\r\nbo\r\n02\r\ndy\r\n0\r\nExpires: 0\r\n\r\n"


async def answer_to(web, *pieces):
    def send(hit):
        for piece in pieces:
            yield piece
            time.sleep(0.002)

    return await get(web.site({"/": send}).url())


@pytest.mark.parametrize(
    "head",
    [
        OK + b"Cache-Control : none\r\nA : b\r\n",
        OK + b"no colon\r\n: no name\r\nBad Name: 1\r\nN\xe4me: 1\r\nA:b\r\n",
        OK + b" indented: 1\r\nA: \0b\r\r\nC: \x0c\x01\xff\r\nD:\r\n",
        b"HTTP/1.1 200 OK\nA: b\n",
        b"\r\n\xef\xbb\xbfhttp/1.1  200OK\r\nA: b\r\n",
        b"HTTP/2 200\r\nA: b\r\n",
        b"HTTP 200 Gr\xfc\xdfe\r\nA: b\r\n",
        b"HTTP/1.0 OK\r\nA: b\r\n",
        OK + b"Content-Length: 4, 4\r\nTransfer-Encoding: identity\r\nA: b\r\n",
        INTERIM + OK + b"A: b\r\n",
        OK + b"A: b\r\nLong: %s\r\n" % (b"x" * 200_000),
    ],
    ids=range(11),
)
async def test_what_browsers_put_up_with_is_read(web, head):
    response = await answer_to(web, head + b"Content-Length : 4\r\n\r\nbody")
    assert (response.status, response.header("a"), response.body) == (200, "b", b"body")


async def test_a_message_is_read_however_it_is_split_and_is_broken_wherever_it_is_cut(web):
    message = INTERIM + OK + b"Transfer-Encoding: chunked\r\n" * 2 + CHUNKS
    assert (await answer_to(web, *(bytes([byte]) for byte in message))).body == b"body"
    site = web.site(
        {f"/{at}": lambda hit, at=at: iter([message[:at]]) for at in range(len(message))}
    )
    async with connect(site.url()) as connection:
        codes = {(await connection.request(site.url(path), {})).trouble.code for path in site.pages}
    assert codes == {"broken-response"}


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (OK + b"Content-Length: 4\r\nContent-Length : 2\r\n\r\nbody", "conflicting Content-Length"),
        (OK + b"Content-Length: -4\r\n\r\nbody", "bad Content-Length"),
        (OK + b"Content-Length: 4 bytes\r\n\r\nbody", "bad Content-Length"),
        (OK + b"Transfer-Encoding: chunked, gzip\r\n\r\n0\r\n\r\n", "Only Transfer-Encoding"),
        (OK + b"Transfer-Encoding: chunked\r\n\r\n2\r\nbody\r\n0\r\n\r\n", "chunk"),
        (OK + b"Transfer-Encoding: chunked\r\n\r\n" + b"<p>\r\n" * 2_000, "chunk"),
        (b"HTTP/1.1 Not Found\r\n\r\n", "no status code"),
        (b"HTTP/1.1 101 X\r\n\r\n", "hung up"),
        (b"SSH-2.0-OpenSSH", "not HTTP"),
        (OK + b"A: " + b"b" * LONGEST_HEAD, "over the limit"),
        (b"HTTP/1.1 100 X\r\nA: %s\r\n\r\n" % (b"b" * 9_000) * 30, "over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
async def test_doubt_about_the_message_is_an_error_that_names_it(web, message, cause):
    failure = (await answer_to(web, message)).failure
    assert failure.code == "broken-response"
    assert cause in failure.message


@pytest.mark.parametrize("place", ["/caf\xe9", "mailto:a", "http://[x", "//\xe2\x98\x83.test/\x01"])
async def test_a_redirect_counts_though_httpx_could_not_follow_it(web, place):
    response = await get(web.site({"/": Reply("", 301, {"Location": place})}).url())
    assert (response.status, response.header("location")) == (301, place)

"""The parser of responses: against h11 where both read a message, and alone where it is lenient."""

import h11
import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose.crawl.fetch.http1 import LONGEST_HEAD, BadResponseError, HeadReader, body_after

OK = b"HTTP/1.1 200 OK\r\n"


def ours(*pieces):
    """The status, fields and body of a message, after which the connection ends."""
    reader, pieces = HeadReader(), list(pieces)
    while not (head := reader.feed(pieces.pop(0))):
        if not pieces:
            raise BadResponseError("the head is cut short")
    body = body_after(head)
    content = b"".join(body.feed(piece) for piece in [reader.rest, *pieces] if not body.is_whole)
    body.end()
    return head.status, head.fields, content


def theirs(message):
    client = h11.Connection(h11.CLIENT)
    client.send(h11.Request(method="GET", target="/", headers=[("Host", "a.test")]))
    client.receive_data(message)
    client.receive_data(b"")
    events = []
    while not isinstance(event := client.next_event(), h11.EndOfMessage):
        events.append(event)
    (head,) = (event for event in events if isinstance(event, h11.Response))
    content = b"".join(event.data for event in events if isinstance(event, h11.Data))
    return head.status_code, list(head.headers), content


@st.composite
def messages(draw):
    """A well-formed message, and how many of its bytes must come for its content to be sure."""
    words = st.text('aZ0-:;,="é', min_size=1, max_size=5).map(str.encode)
    value = st.tuples(st.sampled_from([b" ", b"\t ", b"\r\n "]), st.lists(words, max_size=3))
    fields = draw(st.lists(st.tuples(st.sampled_from([b"A", b"x-b", b"ETag"]), value), max_size=3))
    interim = [b"HTTP/1.1 100 Continue\r\n\r\n", b"HTTP/1.1 103 \r\nLink: </a>\r\n\r\n"]
    status = draw(st.sampled_from([b"200 OK", b"200", b"404 Not Found", b"204 ", b"304 X"]))
    head = b"".join(draw(st.lists(st.sampled_from(interim), max_size=2)))
    head += b"HTTP/1.1 %s\r\n" % status
    head += b"".join(b"%s: %s\r\n" % (name, gap.join(parts)) for name, (gap, parts) in fields)
    tricky = st.sampled_from([b"\r\n", b"0\r\n\r\n", OK])
    chunks = draw(st.lists(st.binary(min_size=1, max_size=20) | tricky, max_size=3))
    content, framing = b"".join(chunks), draw(st.sampled_from(["length", "chunks", "close"]))
    if status.startswith((b"204", b"304")):
        return head + b"\r\n", len(head) + 2
    if framing == "close":
        return head + b"\r\n" + content, len(head) + 2
    if framing == "length":
        message = head + b"Content-Length: %d\r\n\r\n" % len(content) + content
        return message, len(message)
    size = draw(st.sampled_from([b"%x", b"%04X", b"%x;a=b"]))
    message = head + b"Transfer-Encoding: chunked\r\n\r\n"
    message += b"".join(size % len(c) + b"\r\n" + c + b"\r\n" for c in chunks) + b"0\r\n"
    return message + draw(st.sampled_from([b"\r\n", b"Expires: 0\r\n\r\n"])), len(message)


@given(messages())
def test_a_message_split_at_any_byte_is_read_as_h11_reads_it(drawn):
    message = drawn[0]
    expected = theirs(message)
    for at in range(len(message) + 1):
        assert ours(message[:at], message[at:]) == expected
    assert ours(*(bytes([byte]) for byte in message)) == expected


@given(messages())
def test_a_message_cut_at_any_byte_is_an_error_until_its_content_is_sure(drawn):
    message, enough = drawn
    for at in range(1, enough):
        with pytest.raises(BadResponseError):
            ours(message[:at])
    for at in range(enough, len(message)):
        is_chunked = b"chunked" in message
        assert ours(message[:at]) == theirs(message if is_chunked else message[:at])


@pytest.mark.parametrize(
    "head",
    [
        OK + b"Cache-Control : none\r\nA : b\r\n",
        OK + b"no colon\r\n: no name\r\nBad Name: 1\r\nN\xe4me: 1\r\nA:b\r\n",
        OK + b" indented: 1\r\nA: \0b\r\r\n",
        b"HTTP/1.1 200 OK\nA: b\n",
        b"\r\n\xef\xbb\xbfhttp/1.1  200OK\r\nA: b\r\n",
        b"HTTP/2 200\r\nA: b\r\n",
        b"HTTP 200 Gr\xfc\xdfe\r\nA: b\r\n",
        b"HTTP/1.0 OK\r\nA: b\r\n",
        OK + b"Content-Length: 04, 4\r\nTransfer-Encoding: identity\r\nA: b\r\n",
    ],
)
def test_what_browsers_put_up_with_is_read(head):
    status, fields, body = ours(head + b"Content-Length : 4\r\n\r\nbody and more")
    assert (status, dict(fields)[b"a"], body) == (200, b"b", b"body")


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (OK + b"Content-Length: 4\r\nContent-Length : 2\r\n\r\nbody", "differ"),
        (OK + b"Content-Length: -4\r\n\r\nbody", "not a number"),
        (OK + b"Content-Length: 4 bytes\r\n\r\nbody", "not a number"),
        (OK + b"Transfer-Encoding: chunked, gzip\r\n\r\n0\r\n\r\n", "does not end in chunked"),
        (OK + b"Transfer-Encoding: chunked\r\n\r\n2\r\nbody\r\n0\r\n\r\n", "not of that size"),
        (OK + b"Transfer-Encoding: chunked\r\n\r\n" + b"<p>" * 2_000, "has no size"),
        (b"HTTP/1.1 Not Found\r\n\r\n", "no status code"),
        (b"HTTP/1.1 101 X\r\n\r\n", "another protocol"),
        (b"SSH-2.0-OpenSSH", "not HTTP"),
        (OK + b"A: " + b"b" * LONGEST_HEAD, "over the limit"),
        (b"HTTP/1.1 100 X\r\nA: %s\r\n\r\n" % (b"b" * 9_000) * 30, "over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_doubt_about_the_message_is_an_error_that_names_it(message, cause):
    with pytest.raises(BadResponseError, match=cause):
        ours(message)

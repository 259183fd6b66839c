"""Parse an HTTP/1 response, with no I/O: for connections and for WARC records alike.

It puts up with what browsers put up with, such as a space before a colon or a line that is no
header. But whatever leaves in doubt where the body ends is an error, since half a page would
withdraw claims. h11 refuses such heads, and so does llhttp with every leniency turned on.
"""

import re
from typing import NamedTuple

LONGEST_HEAD = 262_144  # bytes, with those of any interim answers before it
_LONGEST_CHUNK_LINE = 4_096

# Browsers pass over blank lines and a few stray bytes, such as a byte order mark.
_START = re.compile(rb"\s*+.{0,4}?HTTP", re.IGNORECASE | re.DOTALL)
_STATUS = re.compile(rb"(?:/([\d.]*+))?[ \t]++(?:([1-9]\d\d)(?!\d)|OK\b)")
_BLANK_LINE = re.compile(rb"\n\r*+\n")
_FOLD = re.compile(rb"\r?\n[ \t]++")
_FIELD = re.compile(rb"\n([-!#$%&'*+.^`|~\w]++)[ \t]*+:[ \t]*+([^\n]*+)")
_AS_SPACES = bytes.maketrans(b"\0\r", b"  ")  # RFC 9110, section 5.5
_CHUNK_SIZE = re.compile(rb"[ \t]*+([0-9a-fA-F]{1,20}+)[ \t]*+(?:;[^\n]*+)?\r?\n")
_TRAILERS = re.compile(rb"(?:[^\r\n]++\r?\n)*+\r?\n")


class BadResponseError(Exception):
    pass


class Head(NamedTuple):
    status: int
    fields: list[tuple[bytes, bytes]]  # with names in lower case
    is_old: bool  # before HTTP/1.1

    def items(self, name: bytes) -> list[bytes]:
        """The members of a field that is a list, however many lines it is spread over."""
        values = [value for key, value in self.fields if key == name]
        return [item.strip() for item in b",".join(values).lower().split(b",")] if values else []

    @property
    def keeps_alive(self) -> bool:
        options = self.items(b"connection")
        return b"close" not in options and (not self.is_old or b"keep-alive" in options)


def header_fields(head: bytes) -> list[tuple[bytes, bytes]]:
    """The fields after the first line, in the syntax that WARC shares with HTTP."""
    lines = _FOLD.sub(b" ", head).translate(_AS_SPACES)
    return [(name.lower(), value.strip(b" \t")) for name, value in _FIELD.findall(lines)]


class HeadReader:
    """Finds the head of the final answer. Interim ones, such as 103, are passed over."""

    def __init__(self) -> None:
        self.rest = b""  # what has come after the last whole head
        self.received = 0

    def feed(self, data: bytes) -> Head | None:
        searched = len(self.rest)
        self.rest += data
        self.received += len(data)
        while start := _START.match(self.rest):
            end = _BLANK_LINE.search(self.rest, max(start.end(), searched - 256))
            if end is None:
                break
            head = _head(self.rest[start.end() : end.start()])
            self.rest, searched = self.rest[end.end() :], 0
            self._check_size(self.received - len(self.rest))
            if head.status >= 200:
                return head
            if head.status == 101:
                raise BadResponseError("the server switched to another protocol, unasked")
        if not start and len(self.rest.lstrip()) >= len(b"....HTTP"):
            raise BadResponseError("the answer is not HTTP")
        self._check_size(self.received)
        return None

    def _check_size(self, size: int) -> None:
        if size > LONGEST_HEAD:
            raise BadResponseError(f"its headers are over the limit of {LONGEST_HEAD:,} bytes")


def _head(text: bytes) -> Head:
    line = _STATUS.match(text)
    if line is None:
        raise BadResponseError("its first line has no status code")
    return Head(int(line[2] or 200), header_fields(text), (line[1] or b"") < b"1.1")


class Body:
    """Takes the bytes after a head, and gives those of the content.

    This kind ends with its connection, so nothing here can tell whether it is whole.
    """

    is_whole = False  # its own framing has marked its end
    surplus: bytes | None = None  # what came after the message; None: its end has not been seen

    def feed(self, data: bytes) -> bytes:
        return data

    def end(self) -> None:
        """No more will come. Raises BadResponseError if the framing shows that some is missing."""


class SizedBody(Body):
    def __init__(self, length: int) -> None:
        self.length = self._left = length

    def feed(self, data: bytes) -> bytes:
        content = data[: self._left]
        self._left -= len(content)
        if not self._left:
            self.is_whole, self.surplus = True, data[len(content) :]
        return content

    def end(self) -> None:
        if self._left:
            came = self.length - self._left
            raise BadResponseError(f"the body ends after {came:,} of its {self.length:,} bytes")


class ChunkedBody(Body):
    """RFC 9112, section 7.1. The last chunk proves the end, so trailers are not waited for."""

    def __init__(self) -> None:
        self._line = b""  # the start of a line that is not whole yet
        self._left: int | None = None  # of this chunk's content; None: its size comes next

    @staticmethod
    def could_start(data: bytes) -> bool:
        return bool(_CHUNK_SIZE.match(data))

    def feed(self, data: bytes) -> bytes:
        data, self._line = self._line + data, b""
        pieces, at = [], 0
        while at < len(data) and not self.is_whole:
            if self._left:
                pieces.append(data[at : at + self._left])
                at += len(pieces[-1])
                self._left -= len(pieces[-1])
            elif end := data.find(b"\n", at) + 1:
                self._read_line(data[at:end])
                at = end
            elif len(data) - at > _LONGEST_CHUNK_LINE:
                raise BadResponseError("a chunk of the body has no size, or is not of that size")
            else:
                self._line, at = data[at:], len(data)
        if self.is_whole and (trailers := _TRAILERS.match(data, at)):
            self.surplus = data[trailers.end() :]
        return b"".join(pieces)

    def _read_line(self, line: bytes) -> None:
        if self._left == 0 and line in (b"\r\n", b"\n"):
            self._left = None
        elif self._left is None and (size := _CHUNK_SIZE.match(line)):
            self._left = int(size[1], 16)
            self.is_whole = not self._left
        else:
            raise BadResponseError("a chunk of the body has no size, or is not of that size")

    def end(self) -> None:
        if not self.is_whole:
            raise BadResponseError("the body ends before its last chunk")


def body_after(head: Head) -> Body:
    """How the body of an answer to a GET or a POST is framed (RFC 9112, section 6.3)."""
    if head.status in (204, 304):
        return SizedBody(0)
    if b"chunked" in (codings := head.items(b"transfer-encoding")):
        if list(filter(None, codings))[-1] != b"chunked":
            raise BadResponseError("its Transfer-Encoding does not end in chunked")
        return ChunkedBody()
    lengths = head.items(b"content-length")
    if not all(length.isdigit() and len(length) < 20 for length in lengths):
        raise BadResponseError("its Content-Length is not a number")
    if len(set(map(int, lengths))) > 1:
        raise BadResponseError("it has several Content-Lengths, which differ")
    return SizedBody(int(lengths[0])) if lengths else Body()

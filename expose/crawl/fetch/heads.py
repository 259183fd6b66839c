"""Read the head of an HTTP/1 response as leniently as browsers do, with no I/O.

h11, which parses for httpx, refuses a head for a space before a colon or a line that is no header.
So each head is read here first, and h11 gets a tidy copy. WARC records hold such heads too.
"""

import re
from typing import NamedTuple

LONGEST_HEAD = 262_144  # bytes, with those of any interim answers before it

# Browsers pass over blank lines and a few stray bytes, such as a byte order mark.
_START = re.compile(rb"\s*+.{0,4}?HTTP", re.IGNORECASE | re.DOTALL)
_STATUS = re.compile(rb"(?:/([\d.]*+))?[ \t]++(?:([1-9]\d\d)(?!\d)|OK\b)")
_BLANK_LINE = re.compile(rb"\n\r*+\n")
_FOLD = re.compile(rb"\r?\n[ \t]++")
_FIELD = re.compile(rb"\n([-!#$%&'*+.^`|~\w]++)[ \t]*+:[ \t]*+([^\n]*+)")
_AS_SPACES = bytes.maketrans(b"\0\r\v\f", b"    ")  # RFC 9110, section 5.5


class BadHeadError(Exception):
    pass


class Head(NamedTuple):
    status: int
    fields: list[tuple[bytes, bytes]]  # with names in lower case
    is_old: bool  # before HTTP/1.1

    def tidied(self) -> bytes:
        fields = [field for field in self.fields if field[0] != b"transfer-encoding"]
        # h11 takes one coding, `chunked`. Some servers say it twice, and some say `identity`.
        codings = b" ".join(value for name, value in self.fields if name == b"transfer-encoding")
        if b"chunked" in codings.lower():
            fields.append((b"transfer-encoding", codings.replace(b",", b" ").split()[-1]))
        lines = b"".join(b"%s: %s\r\n" % field for field in fields)
        return b"HTTP/1.%d %d\r\n%s\r\n" % (not self.is_old, self.status, lines)


def header_fields(head: bytes) -> list[tuple[bytes, bytes]]:
    """The fields after the first line, in the syntax that WARC shares with HTTP."""
    lines = _FOLD.sub(b" ", head).translate(_AS_SPACES)
    return [(name.lower(), value.strip(b" \t")) for name, value in _FIELD.findall(lines)]


def split_head(data: bytes) -> tuple[Head, bytes] | None:
    """The head of the final answer and the bytes after it, or None if more must come.

    Interim answers, such as 103, are passed over.
    """
    at = 0
    while (start := _START.match(data, at)) and (
        end := _BLANK_LINE.search(data, start.end(), LONGEST_HEAD)
    ):
        line, at = _STATUS.match(data, start.end()), end.end()
        if line is None:
            raise BadHeadError("its first line has no status code")
        if (status := int(line[2] or 200)) >= 200:
            fields = header_fields(data[start.end() : end.start()])
            return Head(status, fields, (line[1] or b"") < b"1.1"), data[at:]
    if not start and len(data[at:].lstrip()) >= len(b"....HTTP"):
        raise BadHeadError("the answer is not HTTP")
    if len(data) > LONGEST_HEAD:
        raise BadHeadError(f"its headers are over the limit of {LONGEST_HEAD:,} bytes")
    return None

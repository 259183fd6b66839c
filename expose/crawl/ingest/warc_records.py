"""Split a WARC file (ISO 28500) into records, and find the next whole one after any damage.

warcio does not serve here: it stops at the first damage, takes a torn record for a whole one, and
re-encodes headers that are not ASCII.
"""

import base64
import hashlib
import io
import mmap
import re
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from expose.crawl.fetch.heads import header_fields

_GZIP = b"\x1f\x8b\x08"
_WARC = b"WARC/"
_LONGEST_HEAD = 262_144
_PIECE = 65_536


class Record(NamedTuple):
    fields: dict[str, str]  # by name, in lower case
    block: bytes  # no more of it than was asked for


class Damage(NamedTuple):
    start: int | None  # its place in the file; None: it shares a gzip member with whole records
    url: str  # of the record that is damaged, if that much could be read


class _DamagedError(Exception):
    pass


def starts_as_warc(start: bytes) -> bool:
    """Whether these first bytes of a file could begin a record, even a torn one."""
    return any(magic.startswith(start[: len(magic)]) for magic in (_GZIP, _WARC))


def records(file: io.BufferedReader, longest: int, start: int = 0) -> Iterator[Record | Damage]:
    """Each whole record from `start` on, and one Damage for each stretch that holds none."""
    size = file.seek(0, io.SEEK_END)
    is_in_damage = False
    while start < size:
        file.seek(start)
        is_gzip, count = file.read(len(_GZIP)) == _GZIP, 0
        file.seek(start)
        fields: dict[str, str] = {}
        try:
            stream: Any = io.BufferedReader(_GzipMember(file)) if is_gzip else file
            # A gzip member should hold one record, but some tools compress the file as a whole.
            while stream.peek(1) and (is_gzip or not count):
                fields = _read_fields(stream)
                block = _read_block(stream, fields, longest)
                # A torn member inflates on into the next, so its record may end in noise.
                if is_gzip and not _WARC.startswith(stream.peek(1)[: len(_WARC)]):
                    raise _DamagedError
                yield Record(fields, block)
                count, fields, is_in_damage = count + 1, {}, False
            start = file.tell()
        except _DamagedError:
            if not is_in_damage:
                yield Damage(None if count else start, fields.get("warc-target-uri", ""))
            start, is_in_damage = _next_start(file, start + 1), True


def _next_start(file: io.BufferedReader, start: int) -> int:
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        # Only in the file's own form: gzip may store text as it is, and a body may be gzip.
        found = data.find(_GZIP if data[:1] == _GZIP[:1] else _WARC, start)
        return len(data) if found < 0 else found


def _read_fields(stream: io.BufferedReader) -> dict[str, str]:
    head = stream.readline(16)
    if not re.fullmatch(rb"WARC/\d\.\d+\r?\n", head):
        raise _DamagedError
    while (line := stream.readline(_LONGEST_HEAD)).strip():
        head += line
        # A line that ends like a record's first one was torn, and another record was added to it.
        if len(head) > _LONGEST_HEAD or re.search(rb"WARC/\d\.\d+\r?\n", line):
            raise _DamagedError
    return {name.decode(): value.decode(errors="replace") for name, value in header_fields(head)}


def _read_block(stream: io.BufferedReader, fields: dict[str, str], longest: int) -> bytes:
    if not re.fullmatch("[0-9]{1,15}", fields.get("content-length", "")):
        raise _DamagedError
    left = int(fields["content-length"])
    block, digest, has_record_start, last = bytearray(), hashlib.sha1(), False, b""
    while left and (piece := stream.read(min(left, _PIECE))):
        left -= len(piece)
        block += piece[: longest - len(block)]
        digest.update(piece)
        has_record_start, last = has_record_start or _WARC in last + piece, piece[-4:]
    gap = b""
    while stream.peek(1)[:1] in (b"\r", b"\n"):
        gap += stream.read(1)
    # Two line ends close a record. Some tools write only one, before the next record.
    is_closed = gap.count(b"\n") >= 2 or (gap.endswith(b"\n") and stream.peek(1)[:1] == b"W")
    # A torn record runs on into those that were added after it, and may end well by chance.
    stated = fields.get("warc-block-digest", "").lower()
    true = (
        f"sha1:{base64.b32encode(digest.digest()).decode().lower()}",
        f"sha1:{digest.hexdigest()}",
    )
    has_run_on = has_record_start and stated.startswith("sha1:") and stated not in true
    if left or not is_closed or has_run_on:
        raise _DamagedError
    return bytes(block)


class _GzipMember(io.RawIOBase):
    """One member's content. Once that is read, the file stands at the member's end."""

    def __init__(self, file: io.BufferedReader) -> None:
        self._file = file
        self._inflate = zlib.decompressobj(zlib.MAX_WBITS | 16)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        inflate, data = self._inflate, b""
        while not data and not inflate.eof:
            packed = inflate.unconsumed_tail or self._file.read(4096)
            try:
                data = inflate.decompress(packed, len(buffer))
            except zlib.error:
                raise _DamagedError from None
            if inflate.eof:
                self._file.seek(-len(inflate.unused_data), io.SEEK_CUR)
            elif not (data or packed):
                raise _DamagedError
        buffer[: len(data)] = data
        return len(data)

"""The WARC files inside other files: in a WACZ, in a Zstandard stream, or gzipped once more.

Finding the next record after damage needs a real file, so each is unpacked to a temporary one.
"""

import gzip
import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

import zstandard

from expose.model.formats.compression import GZIP

_ZIP, _ZSTD = b"PK\x03\x04", b"\x28\xb5\x2f\xfd"
_ZSTD_DICTIONARY = b"\x5d\x2a\x4d\x18"  # a frame that starts many a .warc.zst, and holds one
_MEMBER = re.compile(r"(?:.*/)?[^./][^/]*\.(?:warc(?:\.gz|\.zst)?|wacz)", re.IGNORECASE)
_DEEPEST = 3  # a WACZ may hold others
_LARGEST_DICTIONARY = 2**24
# A zip raises RuntimeError for a member that is encrypted, or packed in a way that it lacks.
_DAMAGE = EOFError, RuntimeError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error


def warc_files(file: io.BufferedReader, depth: int = 0) -> Iterator[io.BufferedReader | str]:
    """Each WARC file that this one is or holds, and a message for each part that is damaged."""
    start = file.read(4_096)
    file.seek(0)
    try:
        if depth == _DEEPEST:
            yield file
        elif start.startswith(_ZIP):
            with zipfile.ZipFile(file) as package:
                names = list(filter(_MEMBER.fullmatch, package.namelist()))
                for name in names:
                    yield from _unpacked(package.open(name), depth)
            if not names:
                yield "it holds no WARC file"
        elif start.startswith((_ZSTD, _ZSTD_DICTIONARY)):
            yield from _unpacked(_zstd_reader(file), depth)
        elif _inflated_start(start).startswith(GZIP):
            yield from _unpacked(gzip.GzipFile(fileobj=file), depth)
        else:
            yield file
    except (*_DAMAGE, zstandard.ZstdError) as error:
        yield f"it cannot be unpacked ({error})"


def starts_with_a_record(path: Path) -> bool:
    """Whether a gzip file holds a WARC file, whatever its name."""
    with suppress(OSError), path.open("rb") as file:
        return _inflated_start(file.read(4_096)).startswith(b"WARC/")
    return False


def _inflated_start(start: bytes) -> bytes:
    with suppress(zlib.error):
        return zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(start, 8)
    return b""


def _unpacked(packed: IO[bytes] | gzip.GzipFile, depth: int) -> Iterator[io.BufferedReader | str]:
    with packed, tempfile.NamedTemporaryFile() as copy:
        try:
            shutil.copyfileobj(packed, copy)
        except (*_DAMAGE, zstandard.ZstdError) as error:  # what came before that is still read
            yield f"it cannot be unpacked to its end ({error})"
        copy.flush()
        with Path(copy.name).open("rb") as file:
            yield from warc_files(file, depth + 1)


def _zstd_reader(file: io.BufferedReader) -> IO[bytes]:
    dictionary = None
    if file.peek(4).startswith(_ZSTD_DICTIONARY):
        size = int.from_bytes(file.read(8)[4:], "little")
        data = file.read(min(size, _LARGEST_DICTIONARY))
        if data.startswith(_ZSTD):
            data = zstandard.ZstdDecompressor().stream_reader(data).read(_LARGEST_DICTIONARY)
        dictionary = zstandard.ZstdCompressionDict(data)
    return zstandard.ZstdDecompressor(dictionary).stream_reader(file, read_across_frames=True)

"""Undo a Content-Encoding, or a file's gzip, without ever holding more than the limit."""

from collections.abc import Callable

from zlib_ng import zlib_ng as zlib  # it inflates twice as fast as the standard library

ACCEPTED = "gzip, deflate, br, zstd"
GZIP = b"\x1f\x8b"  # how its data starts
_ZSTD_STEP = 64  # bytes of input, which can stand for 2 MB at most


class UndecodableError(ValueError):
    def __init__(self, message: str, start: bytes = b"") -> None:
        super().__init__(message)
        self.start = start  # what a body that is cut short does hold


def codings_of(content_encoding: str) -> list[str]:
    """As browsers do, this passes over "identity" and nonsense such as "utf-8"."""
    names = content_encoding.lower().replace(",", " ").split()
    return [name for name in names if name in _DECODERS]


def decompress(data: bytes, content_encoding: str, limit: int) -> bytes:
    """The body. If it is longer than `limit`, so is the result, which is then its start."""
    for coding in reversed(codings_of(content_encoding)):
        if data:
            try:
                data, is_whole = _DECODERS[coding](data, limit + 1)
            except Exception as error:  # each library has an error class of its own
                raise UndecodableError(f"the body is not valid {coding}: {error}") from None
            if not is_whole and len(data) <= limit:
                raise UndecodableError(f"the {coding} body is cut short", data)
    return data


def _gzip(data: bytes, most: int) -> tuple[bytes, bool]:
    parts: list[bytes] = []
    while most > 0 and len(parts) < 1_000:  # a body may be several members
        stream = zlib.decompressobj(zlib.MAX_WBITS | 16)
        parts.append(stream.decompress(data, most))
        most -= len(parts[-1])
        data = stream.unused_data
        if not data.startswith(GZIP):
            return b"".join(parts), stream.eof
    return b"".join(parts), False


def _deflate(data: bytes, most: int) -> tuple[bytes, bool]:
    is_wrapped = data[0] & 0x0F == 8 and int.from_bytes(data[:2]) % 31 == 0  # RFC 1950
    stream = zlib.decompressobj(zlib.MAX_WBITS if is_wrapped else -zlib.MAX_WBITS)
    return stream.decompress(data, most), stream.eof


def _brotli(data: bytes, most: int) -> tuple[bytes, bool]:
    import brotli

    stream = brotli.Decompressor()
    return stream.process(data, output_buffer_limit=most), stream.is_finished()


def _zstd(data: bytes, most: int) -> tuple[bytes, bool]:
    import zstandard

    decompressor = zstandard.ZstdDecompressor(max_window_size=2**23)  # RFC 9659
    stream, body = decompressor.decompressobj(), bytearray()
    for start in range(0, len(data), _ZSTD_STEP):
        piece = data[start : start + _ZSTD_STEP]
        while piece and len(body) < most:
            if stream.eof:  # a body may be several frames
                stream = decompressor.decompressobj()
            body += stream.decompress(piece)
            piece = stream.unused_data if stream.eof else b""
    return bytes(body), stream.eof


_DECODERS: dict[str, Callable[[bytes, int], tuple[bytes, bool]]] = {
    "gzip": _gzip,
    "x-gzip": _gzip,
    "deflate": _deflate,
    "br": _brotli,
    "zstd": _zstd,
}

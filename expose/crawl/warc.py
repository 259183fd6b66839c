"""Write responses to a WARC file, and read them back."""

import io
from collections.abc import Iterator
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path
from typing import Any

from warcio.archiveiterator import ArchiveIterator
from warcio.bufferedreaders import ChunkedDataReader
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from expose.crawl.fetcher import with_body
from expose.crawl.response import Failure, Response, grouped
from expose.model.errors import ExposeError
from expose.model.urls import fetchable, file_url, target_of


def append(path: Path, response: Response) -> None:
    """One write a record, so that a crawl that is killed leaves a file that can be added to."""
    if response.status == 304:  # it would hide the copy that it vouches for
        return
    phrase = ""
    with suppress(ValueError):
        phrase = HTTPStatus(response.status).phrase
    fields = [
        (name, value)
        for name, values in response.headers.items()
        for value in values
        if name != "transfer-encoding"  # the body is no longer in chunks
    ]
    buffer = io.BytesIO()
    writer = WARCWriter(buffer, gzip=path.suffix == ".gz")
    writer.write_record(
        writer.create_warc_record(
            response.url,
            "response",
            payload=io.BytesIO(response.body),
            length=len(response.body),
            http_headers=StatusAndHeaders(f"{response.status} {phrase}", fields, "HTTP/1.1"),
        )
    )
    try:
        with path.open("ab", buffering=0) as file:
            file.write(buffer.getvalue())
    except OSError as error:
        raise ExposeError(f"cannot write {path}: {error.strerror}") from None


def responses(path: Path, limit: int) -> Iterator[Response]:
    """Each page in the file, as a stream. Damage costs only what comes after it."""
    try:
        with path.open("rb") as file:
            for record in ArchiveIterator(file):
                url = fetchable(record.rec_headers.get_header("WARC-Target-URI") or "")
                if url and target_of(url) != "/robots.txt" and (found := _read(record, url, limit)):
                    yield found
    except Exception as error:  # warcio lets through whatever its parsers raise
        reason = " ".join(str(error).split())[:200]
        failure = Failure("bad-warc", f"the rest of this file cannot be read as WARC: {reason}")
        yield Response(file_url(path), failure=failure)


def _read(record: Any, url: str, limit: int) -> Response | None:
    if record.rec_type == "resource":
        response = Response(url, 200, {"content-type": [record.content_type or ""]})
    elif record.rec_type == "response" and record.http_headers:
        status = record.http_headers.get_statuscode()
        response = Response(
            url, int(status) if status.isdigit() else 0, grouped(record.http_headers.headers)
        )
    else:
        return None
    if not response.is_success:
        return None if response.status == 304 else response
    is_chunked = "chunked" in response.header("transfer-encoding").lower()
    raw = (ChunkedDataReader(record.raw_stream) if is_chunked else record.raw_stream).read(
        limit + 1
    )
    is_cut = not is_chunked and len(raw) < min(record.payload_length, limit)
    if is_cut or record.rec_headers.get_header("WARC-Truncated"):
        return Response(url, failure=Failure("broken-response", "its record is cut short"))
    return with_body(response, raw, limit)

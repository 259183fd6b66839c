"""Write responses to a WARC file, and read them back."""

import base64
import fcntl
import gzip
import hashlib
import io
import json
import logging
import re
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from http import HTTPStatus
from itertools import chain
from pathlib import Path

from expose.crawl.fetch.fetcher import with_body
from expose.crawl.fetch.heads import LONGEST_HEAD, BadHeadError, split_head
from expose.crawl.frontier.sitemaps import is_sitemap
from expose.crawl.ingest.containers import warc_files
from expose.crawl.ingest.warc_records import Damage, Record, records, starts_as_warc
from expose.crawl.response import Failure, Gap, Rendering, Response, grouped
from expose.model.errors import ExposeError
from expose.model.formats.urls import fetchable, file_url, target_of
from expose.model.formats.values import read_date

log = logging.getLogger("expose")

_BINARY = re.compile(rb"[\0-\x08\x0b\x0e-\x1a\x1c-\x1f]")  # MIME Sniffing, section 3
_PAGE_START = re.compile(rb"<(?:!doctype html|html|head|body)[\s>]", re.IGNORECASE)
# At the start, or after the line end of the chunk before.
_CHUNK_SIZE = re.compile(rb"(?:\A|\r?\n)[ \t]*+([0-9a-fA-F]{1,15}+)[ \t]*+(?:;[^\n]*+)?\r?\n")
_CUT = Failure("broken-response", "its record is cut short")


class Archive:
    """A WARC file that responses are added to. Several crawlers may share one."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._checked = 0  # up to here, the file is known to end with a whole record

    def append(self, response: Response) -> None:
        if response.status == 304:  # it would hide the copy that it vouches for
            return
        record = _record(response)
        try:
            with self._path.open("ab") as file:
                fcntl.flock(file, fcntl.LOCK_EX)
                if file.seek(0, io.SEEK_END) != self._checked and (torn := self._torn_end()):
                    log.warning("%s ended in a torn record, which is removed", self._path)
                    file.truncate(torn.start)
                file.write(gzip.compress(record, 6) if self._path.suffix == ".gz" else record)
                file.flush()
                self._checked = file.tell()
        except OSError as error:
            raise ExposeError(f"cannot write {self._path}: {error.strerror}") from None

    def _torn_end(self) -> Damage | None:
        """What a write that was cut off has left. Most tools could read nothing after it."""
        with self._path.open("rb") as file:
            if not starts_as_warc(file.read(8)):
                raise ExposeError(f"{self._path} exists, and is not a WARC file: name another")
            start = self._checked if self._checked < file.seek(0, io.SEEK_END) else 0
            torn = None
            for item in records(file, 0, start):
                torn = item if isinstance(item, Damage) else None
        if torn and torn.start is None:
            raise ExposeError(f"{self._path} is compressed as a whole, and cut short: name another")
        return torn


def _record(response: Response) -> bytes:
    phrase = ""
    with suppress(ValueError):
        phrase = HTTPStatus(response.status).phrase
    headers = response.headers
    if "chunked" in response.header("transfer-encoding").lower():
        # The chunks have been joined, so a length takes their place as proof of the body's end.
        headers = headers | {"transfer-encoding": [], "content-length": [str(len(response.body))]}
    http = [f"{name}: {value}" for name, values in headers.items() for value in values]
    block = _head([f"HTTP/1.1 {response.status} {phrase}", *http]) + response.body
    fields = [
        "WARC/1.0",
        # A rendered page follows the server's own, as a conversion of it.
        f"WARC-Type: {'conversion' if response.rendering else 'response'}",
        *([f"Expose-Rendering: {json.dumps(response.rendering)}"] if response.rendering else ()),
        f"WARC-Record-ID: <{uuid.uuid4().urn}>",
        f"WARC-Target-URI: {response.url}",
        f"WARC-Date: {time.strftime('%Y-%m-%dT%H:%M:%SZ', time.gmtime())}",
        # Tools differ on what a conversion's payload is, so it has only the digest of its block.
        *(() if response.rendering else [f"WARC-Payload-Digest: {_digest(response.body)}"]),
        f"WARC-Block-Digest: {_digest(block)}",
        *([f"Expose-Doubt: {response.doubt}"] if response.doubt else ()),
        # An archive has no 304s, so it may lack the answer which showed that the host worked.
        *(["Expose-Recheck: decides"] if response.decides else ()),
        "Content-Type: application/http; msgtype=response",
        f"Content-Length: {len(block)}",
    ]
    return _head(fields) + block + b"\r\n\r\n"


def _head(lines: list[str]) -> bytes:
    return "\r\n".join([*lines, "", ""]).encode("latin-1", "replace")


def _digest(data: bytes) -> str:
    return f"sha1:{base64.b32encode(hashlib.sha1(data).digest()).decode()}"


def responses(path: Path, limit: int) -> Iterator[Response]:
    """Each answer to a GET in the file, as a stream. Damage costs only the records that it hits."""
    try:
        with path.open("rb") as outer:
            for file in warc_files(outer):
                if isinstance(file, str):
                    yield Response(file_url(path), failure=Failure("bad-warc", file))
                else:
                    yield from _responses_in(file, path, limit)
    except OSError as error:
        failure = Failure("unreadable-file", f"{path}: {error.strerror}")
        yield Response(file_url(path), failure=failure)


def _responses_in(file: io.BufferedReader, path: Path, limit: int) -> Iterator[Response]:
    before = item = None
    # A request's record stands just before or just after that of its response.
    for after in chain(records(file, 2 * limit + LONGEST_HEAD), [None]):
        if isinstance(item, Damage):
            yield _damaged(path, item)
        elif item and _answers_a_get(item, (before, after)):
            response = _response(item, limit)
            if response and not _is_crawlers_own(response):
                yield response
        before, item = item, after


def _is_crawlers_own(response: Response) -> bool:
    """Whether it answers what a crawler asks of every site, and so stands for no page."""
    target = target_of(response.url)
    return target == "/robots.txt" or (target == "/sitemap.xml" and not is_sitemap(response))


def _damaged(path: Path, damage: Damage) -> Response:
    where = "" if damage.start is None else f" at byte {damage.start:,}"
    what = f"the record of {damage.url[:200]} is cut short" if damage.url else "there is no record"
    message = f"part of this file cannot be read as WARC: {what}{where}"
    return Response(file_url(path), failure=Failure("bad-warc", message))


def _answers_a_get(record: Record, neighbours: tuple[Record | Damage | None, ...]) -> bool:
    """The answer to a HEAD or a POST is not the page, though it has the page's URL."""
    requests = [
        other
        for other in neighbours
        if isinstance(other, Record)
        and other.fields.get("warc-type") == "request"
        and _url(other) == _url(record)
    ]
    linked = [r for r in requests if _names(r, record) or _names(record, r)]
    unlinked = [r for r in requests if "warc-concurrent-to" not in r.fields]
    return all(request.block.startswith(b"GET ") for request in linked or unlinked[:1])


def _names(record: Record, other: Record) -> bool:
    return record.fields.get("warc-concurrent-to", "") == other.fields.get("warc-record-id")


def _url(record: Record) -> str | None:
    return fetchable(record.fields.get("warc-target-uri", "").strip("<>"))  # as Wget wrote it


def _response(record: Record, limit: int) -> Response | None:
    fields, url, kind = record.fields, _url(record), record.fields.get("warc-type")
    rendering = _rendering(fields.get("expose-rendering")) if kind == "conversion" else None
    if not (url and (rendering or kind in ("response", "resource"))):
        return None
    if kind == "resource":
        response = Response(url, 200, {"content-type": [fields.get("content-type", "")]})
        body = record.block
    else:
        response, body = _http_message(url, record.block)
    if response.status == 304:
        return None
    if response.is_success:
        is_part = "warc-truncated" in fields or "warc-segment-number" in fields
        response = response._replace(doubt=fields.get("expose-doubt"), rendering=rendering)
        response = Response(url, failure=_CUT) if is_part else _with_content(response, body, limit)
    else:  # Its status counts even if its body is damaged, but the body may show a bot check.
        response = response._replace(body=_with_content(response, body, limit).body or body)
    date = read_date(fields.get("warc-date", ""))
    return response._replace(
        date=round(date.timestamp() * 1000) if date else 0, decides="expose-recheck" in fields
    )


def _rendering(field: str | None) -> Rendering | None:
    try:
        was_shell, helped, listed, failure = json.loads(field or "")
        gaps = tuple(Gap(str(part), str(why), bool(is_fault)) for part, why, is_fault in listed)
    except (ValueError, TypeError, RecursionError):  # it is another tool's conversion
        return None
    return Rendering(bool(was_shell), bool(helped), gaps, str(failure) if failure else None)


def _http_message(url: str, block: bytes) -> tuple[Response, bytes]:
    try:
        parts = split_head(block)
    except BadHeadError as error:
        return Response(url, failure=Failure(_CUT.code, str(error))), b""
    if parts is None:
        return Response(url, failure=_CUT), b""
    head, body = parts
    return Response(url, head.status, grouped(head.fields)), body


def _with_content(response: Response, stored: bytes, limit: int) -> Response:
    """Some tools join the chunks or undo the compression, and leave the headers as they were."""
    body, length = stored, response.header("content-length")
    is_chunked = "chunked" in response.header("transfer-encoding").lower()
    is_whole = True
    if is_chunked and _CHUNK_SIZE.match(stored):
        body, has_last_chunk = _joined_chunks(stored)
        if not has_last_chunk and len(body) <= limit:
            return Response(response.url, failure=_CUT)
    elif not is_chunked and re.fullmatch("[0-9]{1,15}", length):
        is_whole = len(body) >= min(int(length), limit)
    else:
        response = _without_proof_of_end(response, body)
    decoded = with_body(response, body, limit)
    is_undecodable = decoded.failure and decoded.failure.code == "bad-encoding"
    if is_undecodable and _is_text(body):  # the length is then that of the compressed body
        return _without_proof_of_end(response, body)._replace(body=body)
    return decoded if is_whole else Response(response.url, failure=_CUT)


def _joined_chunks(stored: bytes) -> tuple[bytes, bool]:
    """The content, and whether it reaches the last chunk (RFC 9112, section 7.1)."""
    pieces, at = list[bytes](), 0
    while line := _CHUNK_SIZE.match(stored, at):
        if not (size := int(line[1], 16)):
            return b"".join(pieces), True
        at = line.end() + size
        pieces.append(stored[line.end() : at])
    return b"".join(pieces), False


def _without_proof_of_end(response: Response, body: bytes) -> Response:
    """A tool may have cut the body and not said so. The parsers of other syntaxes notice a cut."""
    is_html = "html" in (response.header("content-type").lower() or "html")
    if is_html and _PAGE_START.search(body) and b"</html>" not in body.lower():
        return response._replace(doubt="its record has no length, and the page has no </html>")
    return response


def _is_text(body: bytes) -> bool:
    is_utf16 = body.startswith((b"\xff\xfe", b"\xfe\xff"))
    return is_utf16 or not _BINARY.search(body, 0, 256)

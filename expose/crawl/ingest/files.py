"""A file on disk, as the response that it stands for. Only the user's own words name one."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

from expose.config.repository_files import refuse_repository_file
from expose.crawl.response import Failure, Response
from expose.model.formats.urls import file_url
from expose.model.limits import FILE_SIZE, LimitError


def read_file(path: Path, url: str | None) -> Response:
    url = url or file_url(path)
    try:
        refuse_repository_file(path)
        FILE_SIZE.check(path.stat().st_size)
        body = path.read_bytes()
    except OSError as error:
        return Response(url, failure=Failure("unreadable-file", f"{path}: {error.strerror}"))
    except LimitError as error:
        return Response(url, failure=Failure("too-large", f"{path} is {error}"))
    if url.endswith(path.suffix):
        return Response(url, 200, body=body)
    from expose.extract.document import encoding, sniff

    # The file's own name tells its syntax, as it would tell a web server.
    kind = sniff.kind_of(file_url(path), "", encoding.decode(body).text)
    return Response(url, 200, {"content-type": [kind or ""]}, body)


def read_mirror(url: str) -> Response:
    return read_file(Path(unquote(urlsplit(url).path, errors="surrogateescape")), url)

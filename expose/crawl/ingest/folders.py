"""Saved pages on disk, as the responses that they stand for."""

import logging
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from expose.config.repository_files import repository_of
from expose.crawl.ingest.files import read_file
from expose.crawl.response import Response
from expose.model.errors import UsageError
from expose.model.formats.urls import fetchable, target_of

log = logging.getLogger("expose")

# Heritrix adds ".open" to the name of a file until it has finished it.
_ARCHIVE_NAME = re.compile(r"\.(?:wacz|warc(?:\.gz|\.zst)*(?:\.open)?)$", re.IGNORECASE)


def saved_pages(paths: Sequence[Path], base: str | None, max_size: int) -> Iterator[Response]:
    """Checks the paths at once, and reads them only as the pages are asked for."""
    for path in paths:
        if repository := repository_of(path):
            if len(paths) == 1:
                raise UsageError(f"{path} belongs to the repository {repository}, and is no page")
            log.warning("%s is passed over: it belongs to the repository %s", path, repository)
        elif not path.exists():
            raise UsageError(f"there is no file or folder {path}")
    if base and len(paths) == 1 and _names_one_file(base, paths[0]):
        return iter([read_file(paths[0], base)])
    return (page for path in paths for page in _pages(path, base, max_size))


def _names_one_file(base: str, path: Path) -> bool:
    last = target_of(base).rpartition("/")[2]
    return (
        path.is_file() and not _is_warc(path) and ("." in last or "?" in base or last == path.stem)
    )


def _pages(path: Path, base: str | None, max_size: int) -> Iterator[Response]:
    folder = path if path.is_dir() else path.parent
    for file in _walk(path) if path.is_dir() else [path]:
        if repository_of(file):
            continue
        if _is_warc(file):
            from expose.crawl.ingest import warc

            yield from warc.responses(file, max_size)
            continue
        relative = quote(bytes(file.relative_to(folder)), safe="/~!$&'()*+,;=:@")
        yield read_file(file, base and fetchable(f"{base.rstrip('/')}/{relative}"))


def _walk(folder: Path) -> Iterator[Path]:
    """In a fixed order, passing over hidden files, caches, and links to folders, which may loop."""
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise UsageError(f"cannot read {folder}: {error.strerror}") from None
    if folder / "CACHEDIR.TAG" in entries:  # SPARQL's is such a one
        return
    for entry in entries:
        if entry.is_file():
            yield entry
        elif entry.is_dir() and not entry.is_symlink():
            yield from _walk(entry)


def _is_warc(path: Path) -> bool:
    if path.suffix.lower() != ".gz" or _ARCHIVE_NAME.search(path.name):
        return bool(_ARCHIVE_NAME.search(path.name))
    from expose.crawl.ingest.containers import starts_with_a_record

    return starts_with_a_record(path)

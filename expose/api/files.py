"""Saved pages on disk, as the responses that they stand for."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from expose.crawl.response import Response
from expose.crawl.saved import read_file
from expose.model.errors import UsageError
from expose.model.urls import fetchable, target_of


def saved_pages(paths: Sequence[Path], base: str | None, max_size: int) -> Iterator[Response]:
    """Checks the paths at once, and reads them only as the pages are asked for."""
    for path in paths:
        if not path.exists():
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
        if _is_warc(file):
            from expose.crawl import warc

            yield from warc.responses(file, max_size)
            continue
        relative = quote(bytes(file.relative_to(folder)), safe="/~!$&'()*+,;=:@")
        yield read_file(file, base and fetchable(f"{base.rstrip('/')}/{relative}"))


def _walk(folder: Path) -> Iterator[Path]:
    """In a fixed order, passing over hidden files, and links to folders, which may loop."""
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as error:
        raise UsageError(f"cannot read {folder}: {error.strerror}") from None
    for entry in entries:
        if entry.is_file():
            yield entry
        elif entry.is_dir() and not entry.is_symlink():
            yield from _walk(entry)


def _is_warc(path: Path) -> bool:
    return path.name.lower().endswith((".warc", ".warc.gz"))

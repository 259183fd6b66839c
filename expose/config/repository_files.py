"""Knows which files belong to a SQLite repository, so that nothing but SQLite opens them.

When a process closes any descriptor of a file, it loses all its POSIX locks on that file. Another
process then takes the repository for unused and removes its log, with the commits that are in it
(https://sqlite.org/howtocorrupt.html, section 2.2).
"""

import errno
import os
import weakref
from collections.abc import Callable
from pathlib import Path

_SUFFIXES = ("", "-wal", "-shm", "-journal", "-lock")
_reserved: dict[object, str] = {}


def reserve(user: object, repository: str | Path) -> Callable[[], object]:
    """Count the repository as in use until `user` is freed, or the result is called."""
    key = object()
    _reserved[key] = os.path.realpath(repository)  # SQLite names its other files after this path
    return weakref.finalize(user, _reserved.pop, key)


def repository_of(path: Path, *others: str | Path) -> str | None:
    """The repository, of those in use and `others`, that has this file under any name or link."""
    real = os.path.realpath(path)
    inode = _inode(real)
    for repository in {*_reserved.copy().values(), *map(os.path.realpath, others)}:
        # The name tells a file that SQLite has yet to make, and the inode tells a hard link.
        files = [repository + suffix for suffix in _SUFFIXES]
        if real in files or (inode and inode in map(_inode, files)):
            return repository
    return None


def refuse_repository_file(path: Path, *others: str | Path) -> None:
    """Call this before opening a file that the user named. Like `open`, it raises OSError."""
    if repository := repository_of(path, *others):
        raise OSError(errno.EBUSY, f"it belongs to the repository {repository}")


def _inode(path: str) -> tuple[int, int] | None:
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino

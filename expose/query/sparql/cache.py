"""The folders that hold SPARQL's copies of a repository, and how processes share them.

    CACHE/DATASET/N/    generation N of one dataset: an Oxigraph store, and its `state.json`

Oxigraph lets nobody read a store that is being written. So a generation never changes: the next
one starts as a draft of hard links to it, and gets its number only when it is whole. A kill then
leaves at most a draft. Whoever holds a dataset's lock may add or remove its generations, and a
query keeps its own from being removed with a shared lock. Locks end with their process.
"""

import fcntl
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from expose.model.digest import digest
from expose.model.formats.secrets import without_password
from expose.store.database import is_postgres

_STATE = "state.json"
_TAG = "Signature: 8a477f597d28d172789f06886806bc55\n"  # https://bford.info/cachedir/
_MOST_DATASETS = 8


class Generation(NamedTuple):
    path: Path
    state: dict[str, Any]


def folders(location: str) -> list[Path]:
    """Where the cache may be, best first: beside a SQLite file, or in the user's cache folder."""
    if is_postgres(location):
        name, beside = without_password(location).partition("://")[2].rpartition("@")[2], []
    else:
        name = os.path.realpath(location)
        beside = [Path(f"{name}-sparql")]
    try:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    except RuntimeError:  # the user has no home
        return beside
    return [*beside, home / "expose" / f"sparql-{digest(name) % 2**64:016x}"]


def is_writable(folder: Path) -> bool:
    nearest = next(
        path for path in (folder, *folder.absolute().parents) if os.access(path, os.F_OK)
    )
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


def erase(cache: Path) -> None:
    """Remove every dataset. This waits for updates under way, which may hold older claims."""
    for dataset in _datasets(cache):
        with _locked(dataset):
            shutil.rmtree(dataset)


def prepare(cache: Path, erased: str) -> None:
    """Make the folder. Empty it if `forget` has run since, as it may have on another machine."""
    cache.mkdir(mode=0o700, parents=True, exist_ok=True)
    tag, text = cache / "CACHEDIR.TAG", f"{_TAG}# Exposé's SPARQL cache, safe to delete. {erased}\n"
    with _locked(cache):
        if not tag.exists() or tag.read_bytes() != text.encode():
            erase(cache)
            tag.write_bytes(text.encode())


class Dataset:
    """The generations of one dataset, while its lock is held."""

    def __init__(self, path: Path) -> None:
        self._path = path
        numbered = (each for each in path.iterdir() if each.name.isdigit())
        newest = max(numbered, key=lambda each: int(each.name), default=None)
        self._next = int(newest.name) + 1 if newest else 1
        self.current = _if_whole(newest) if newest else None

    def draft(self, start: Generation | None) -> Path:
        self.tidy()
        # The name is this process's own, since deleting the cache also does away with its locks.
        draft = self._path / f"draft-{os.getpid()}"
        draft.mkdir()
        for name in start.state["files"] if start else ():
            assert start
            if name.endswith(".sst"):  # RocksDB never changes these, and they are the bulk of it
                with suppress(OSError):
                    os.link(start.path / name, draft / name)
                    continue
            shutil.copyfile(start.path / name, draft / name)
        return draft

    def publish(self, draft: Path, state: dict[str, Any]) -> Generation:
        for log in draft.glob("LOG*"):
            log.unlink()
        state = state | {"files": {file.name: file.stat().st_size for file in draft.iterdir()}}
        (draft / _STATE).write_text(json.dumps(state))
        self.current = Generation(draft.rename(self._path / str(self._next)), state)
        return self.current

    def tidy(self) -> None:
        """Remove what no query is using."""
        for path in self._path.iterdir():
            if not self.current or path != self.current.path:
                with suppress(BlockingIOError), _locked(path, fcntl.LOCK_EX | fcntl.LOCK_NB):
                    shutil.rmtree(path)


@contextmanager
def dataset(cache: Path, name: str) -> Iterator[Dataset]:
    path = cache / name
    if not path.exists():
        _make_room(cache)
    with _locked(path):
        os.utime(path)
        yield Dataset(path)


def hold(generation: Generation) -> None:
    """Keep a generation until this process ends. The caller holds its dataset's lock."""
    fcntl.flock(os.open(generation.path, os.O_RDONLY), fcntl.LOCK_SH)


def discard(generation: Generation) -> None:
    (generation.path / _STATE).unlink(missing_ok=True)


def _make_room(cache: Path) -> None:
    """Each choice of ontologies is a dataset, so those that were used longest ago have to go."""
    with suppress(FileNotFoundError):  # another process is doing the same
        by_age = sorted(_datasets(cache), key=lambda path: -path.stat().st_mtime)
        for path in by_age[_MOST_DATASETS - 1 :]:
            with suppress(BlockingIOError), _locked(path, fcntl.LOCK_EX | fcntl.LOCK_NB):
                unwanted = Dataset(path)
                unwanted.current = None
                unwanted.tidy()
                with suppress(OSError):  # a query still uses it
                    path.rmdir()


def _datasets(cache: Path) -> list[Path]:
    return [path for path in cache.iterdir() if path.is_dir()] if cache.is_dir() else []


def _if_whole(path: Path) -> Generation | None:
    with suppress(OSError, ValueError):
        state = json.loads((path / _STATE).read_text())
        if all((path / name).stat().st_size == size for name, size in state["files"].items()):
            return Generation(path, state)
    return None


@contextmanager
def _locked(folder: Path, how: int = fcntl.LOCK_EX) -> Iterator[None]:
    """Lock a folder, and make it anew if whoever had the lock has removed it."""
    while True:
        folder.mkdir(exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, how)
            if folder.exists() and os.path.samestat(os.fstat(descriptor), folder.stat()):
                yield
                return
        finally:
            os.close(descriptor)

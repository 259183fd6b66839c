"""Tell which sources have changed since a generation of the cache was made.

The repository's revision alone cannot: a restored backup goes back in time, and may have moved on
again since. So a generation notes each source's revision. If those that the repository says are
unchanged do not add up to what was noted, its history is another, and the cache must be made anew.
"""

from array import array
from pathlib import Path
from typing import NamedTuple

from expose.model.digest import digest
from expose.store.db.sql import RepositoryReader
from expose.store.reports import lookups

_FILE = "sources"
_PRIME = 2**31 - 1  # keeps the sums within 64 bits


class Changes(NamedTuple):
    urls: list[str]
    noted: "array[int]"  # for each id of a URL, a remainder of its revision and its digest; or 0, 0

    def save(self, folder: Path) -> None:
        (folder / _FILE).write_bytes(self.noted)


def everything(reader: RepositoryReader) -> Changes:
    return _noting(lookups.sources_changed_since(reader, 0), array("q"))


def since(reader: RepositoryReader, folder: Path, revision: int) -> Changes | None:
    """None if the repository is not a later state of the one that the folder was made from."""
    noted = array("q", (folder / _FILE).read_bytes())
    changed = lookups.sources_changed_since(reader, revision)
    expected = sum(noted[::2])
    for number, url, _ in changed:
        remainder, name = noted[2 * number : 2 * number + 2] or (0, 0)
        if remainder and name != digest(url):
            return None
        expected -= remainder
    is_same = expected == lookups.sum_of_revisions(reader, revision, _PRIME)
    return _noting(changed, noted) if is_same else None


def _noting(changed: list[tuple[int, str, int]], noted: "array[int]") -> Changes:
    size = 2 * max((number + 1 for number, _, _ in changed), default=0)
    noted.frombytes(bytes(noted.itemsize * max(0, size - len(noted))))
    for number, url, revision in changed:
        noted[2 * number], noted[2 * number + 1] = revision % _PRIME + 1, digest(url)
    return Changes([url for _, url, _ in changed], noted)

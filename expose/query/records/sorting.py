"""`--sort`: rows in order of value, in memory that does not grow with their number."""

import heapq
import pickle
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from tempfile import TemporaryFile
from typing import IO, Any

from expose.model.terms import Kind, Plain
from expose.query.records.conditions import place_of
from expose.query.records.fields import Column

Key = tuple[Any, ...]
Keyed = tuple[Key, dict[str, Any]]

_ROWS_IN_MEMORY = 10_000
_KEY = itemgetter(0)


@dataclass(frozen=True, slots=True)
class _Reversed:
    text: str

    def __lt__(self, other: "_Reversed") -> bool:
        return self.text > other.text


def sort_key(values: list[Plain], column: Column | None, *, descending: bool) -> Key:
    """In either direction: numbers, dates and truths, then text, then empty cells."""
    if not values:
        return (2,)
    scale, place = place_of(values[0], column)
    if isinstance(place, str):
        return 1, Kind.STRING, _Reversed(place.casefold()) if descending else place.casefold()
    return 0, scale, -place if descending else place


def in_order(rows: Iterable[Keyed], most: int | None) -> Iterator[Keyed]:
    """The rows by their keys, or at least the first `most` of them. Equals keep their order."""
    if most is not None and most <= _ROWS_IN_MEMORY:
        yield from heapq.nsmallest(most, rows, key=_KEY)
        return
    rows = iter(rows)
    with ExitStack() as files:
        runs: list[Iterable[Keyed]] = []
        while len(run := sorted(islice(rows, _ROWS_IN_MEMORY), key=_KEY)) == _ROWS_IN_MEMORY:
            file = files.enter_context(TemporaryFile())
            for row in run:
                pickle.dump(row, file)
            runs.append(_read_back(file))
        yield from heapq.merge(*runs, run, key=_KEY)


def _read_back(file: IO[bytes]) -> Iterator[Keyed]:
    file.seek(0)
    for _ in range(_ROWS_IN_MEMORY):
        yield pickle.load(file)

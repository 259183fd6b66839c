"""What merging found: the keys of each thing. Terms are their ids."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from expose.reason.planning.plan import Scan, Table
from expose.reason.proof import Proof


class Merged(NamedTuple):
    keys: Mapping[int, int]  # for each key that gives way, the one that is printed
    others: Mapping[int, Sequence[int]]  # the reverse
    table: str  # holds `keys`. Empty if nothing is merged
    copies: dict[Scan, Table]  # of claims under those keys, made as plans come to need them
    why: Callable[[int, int], Sequence[Proof]]  # the joins that lead from one key to another
    notes: tuple[str, ...] = ()

    def key_of(self, term: int) -> int:
        return self.keys.get(term, term)

    def all_keys(self, term: int) -> list[int]:
        """The key that is printed, and then the others."""
        thing = self.key_of(term)
        return [thing, *self.others.get(thing, ())]


NOTHING_MERGED = Merged({}, {}, "", {}, lambda one, other: ())

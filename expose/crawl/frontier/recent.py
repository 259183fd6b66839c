"""A bounded cache, so that memory levels off however broad the crawl."""

from itertools import islice
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Recent(dict[K, V]):
    """Drops the older half of its keys whenever it has `size` of them."""

    def __init__(self, size: int) -> None:
        self._size = size

    def __setitem__(self, key: K, value: V) -> None:
        if len(self) >= self._size:
            for old in list(islice(self, self._size // 2)):
                del self[old]
        super().__setitem__(key, value)

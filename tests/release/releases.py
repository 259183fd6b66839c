"""The releases whose repositories and interfaces must keep working."""

import json
from pathlib import Path
from typing import Any, NamedTuple


class Release(NamedTuple):
    format: int
    commit: str

    @property
    def folder(self) -> Path:
        return Path(__file__).parent / f"format{self.format}"

    def pinned(self, name: str) -> Any:
        return json.loads((self.folder / f"{name}.json").read_bytes())

    def __str__(self) -> str:
        return self.folder.name


FIRST = Release(1, "cb808e1")
SECOND = Release(2, "fae6c6611f2f48b535cc0ea1205f40c601dc73ac")
RELEASES = [FIRST, SECOND]

"""What a suite is. Each module in `conformance/suites` exports a list of them as SUITES."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    name: str
    failure: str | None  # None: it passed


@dataclass(frozen=True)
class Suite:
    name: str
    # Takes the folder that holds all the suites. A string that it yields is printed as a remark.
    run: Callable[[Path], Iterable[Case | str]]
    # Why a case may fail. One that passes all the same fails the run, so the list stays true.
    exemptions: Mapping[str, str] = field(default_factory=dict)
    at_least: float = 0.0  # the share that must pass, with exempt cases counted as failures
    size: int | None = None  # how many cases it has, so that a part of it cannot pass for all
    strict: bool = False  # it is read as `--strict` reads, with no repairs or respelling
    lacks: str | None = None  # what must be installed before it can run here


def expect(name: str, found: object, wanted: object) -> Case:
    return Case(name, None if found == wanted else f"found {found!r:.300}, wanted {wanted!r:.300}")

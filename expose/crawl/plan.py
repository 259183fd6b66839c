"""What one run of the crawler is to do, and how it ended."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from expose.crawl.response import Response
from expose.store.jobs import Lane


@dataclass(frozen=True, slots=True)
class Plan:
    seeds: tuple[str, ...] = ()  # if given, in place of the config's
    # "due": those that are due when the run starts. "always": as they fall due, for ever.
    revisits: Literal["none", "due", "all", "failed", "always"] = "none"
    saved: Iterator[Response] | None = None  # pages to ingest; then only what they need is fetched
    offline: bool = False
    vocabularies: bool = True  # whether to fetch them; no claim depends on one
    archive: Callable[[Response], None] | None = None  # in place of the WARC file

    @property
    def lanes(self) -> list[Lane]:
        if self.saved is not None:
            return [Lane.WANTED]
        return [Lane.WANTED, Lane.REVISIT] if self.revisits == "failed" else list(Lane)


@dataclass(frozen=True, slots=True)
class Ending:
    how: Literal["finished", "backed-off", "stopped"]
    detail: str = ""

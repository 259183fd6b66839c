"""What one run of the crawler is to do, and how it ended."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from expose.crawl.response import Response
from expose.store.frontier.jobs import Lane


@dataclass(frozen=True, slots=True)
class Plan:
    seeds: tuple[str, ...] = ()  # if given, in place of the config's
    # "due": those that are due when the run starts. "always": as they fall due, for ever.
    revisits: Literal["none", "due", "all", "failed", "named", "always"] = "none"
    named: tuple[str, ...] = ()  # the pages to revisit, each with all that is under it
    flags: tuple[str, ...] = ()  # those that were given for settings, which a daemon would not get
    saved: Iterator[Response] | None = None  # pages to ingest; then only what they need is fetched
    is_direct: bool = False  # only what a query waits for is fetched
    offline: bool = False
    keep_noindex: bool = False  # ingested pages that say noindex keep their claims
    vocabularies: bool = True  # whether to fetch them; no claim depends on one
    archive: Callable[[Response], None] | None = None  # in place of the WARC file

    @property
    def follows_links(self) -> bool:
        return self.saved is None and not self.is_direct

    @property
    def is_daemon(self) -> bool:
        return self.revisits == "always"

    @property
    def lanes(self) -> list[Lane]:
        if not self.follows_links or self.named:
            return [Lane.WANTED]
        return [Lane.WANTED, Lane.REVISIT] if self.revisits == "failed" else list(Lane)


@dataclass(frozen=True, slots=True)
class Ending:
    how: Literal["finished", "backed-off", "stopped", "handed-over"]
    detail: str = ""

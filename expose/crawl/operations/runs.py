"""Crawl, refresh and ingest, from their arguments to their summary."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from expose.config.seed_lists import read_seeds
from expose.config.settings import Settings
from expose.crawl.frontier.preparation import NOTHING_TO_CRAWL
from expose.crawl.ingest.folders import saved_pages
from expose.crawl.plan import Ending, Plan
from expose.crawl.runner import Runner
from expose.model.errors import CrawlError, UsageError
from expose.model.formats.urls import fetchable
from expose.store.database import is_postgres, open_reader
from expose.store.db.sql import RepositoryReader
from expose.store.reports import overview, url_status

log = logging.getLogger("expose")


@dataclass(frozen=True, slots=True)
class Summary:
    """What one crawl, refresh or ingest did, and what it left."""

    pages: int  # read, or found unchanged
    failed: int
    added: int  # claims
    withdrawn: int
    waiting: int  # claims that wait for an ontology or a context
    queued: int  # URLs
    seconds: float
    unconfirmed: int  # pages in the repository whose claims stand, though their last visit failed
    handed_over: bool = False  # a daemon was running, and has the work


def crawl(settings: Settings, urls: Sequence[str], flags: Sequence[str] = ()) -> Runner:
    """`flags` are those that have set any of the settings."""
    return Runner(settings, Plan(_seeds(settings, urls), flags=tuple(flags)))


def refresh(
    settings: Settings,
    which: Literal["due", "all", "failed"],
    urls: Sequence[str] = (),
    flags: Sequence[str] = (),
) -> Runner:
    if urls and which == "failed":
        raise UsageError("give URLs or --failed, not both")
    named = tuple(map(web_address, urls))
    open_reader(settings.repository).close()  # a mistyped path must not make a new repository
    return Runner(
        settings, Plan(revisits="named" if named else which, named=named, flags=tuple(flags))
    )


def listed_in(file: Path | None) -> tuple[str, ...]:
    if file is None:
        return ()
    urls, notes = read_seeds(file)
    for note in notes:
        log.warning("%s", note)
    return urls


def daemon(settings: Settings, urls: Sequence[str]) -> Runner:
    return Runner(settings, Plan(_seeds(settings, urls), revisits="always"))


def ingest(
    settings: Settings,
    paths: Sequence[Path],
    base: str | None,
    *,
    offline: bool,
    keep_noindex: bool = False,
) -> Runner:
    base = base and web_address(base)
    saved = saved_pages(paths, base, settings.fetch.max_size)
    seeds = (base,) if base else ()
    return Runner(settings, Plan(seeds, saved=saved, offline=offline, keep_noindex=keep_noindex))


def _seeds(settings: Settings, urls: Sequence[str]) -> tuple[str, ...]:
    is_new = not (is_postgres(settings.repository) or Path(settings.repository).exists())
    if is_new and not (urls or settings.seeds):  # fail before an empty repository is made
        raise UsageError(NOTHING_TO_CRAWL)
    return tuple(map(web_address, urls))


def web_address(text: str) -> str:
    if url := fetchable(text):
        return url
    hint = "" if "://" in text else f'; did you mean "https://{text}"?'
    raise UsageError(f'"{text}" is not an http or https URL{hint}')


def summary(runner: Runner, ending: Ending) -> Summary:
    stats = runner.stats
    with open_reader(runner.settings.repository) as reader:
        left = overview.waiting(reader), overview.queued(reader)
        unconfirmed = overview.unconfirmed(reader)
    failed = stats.visits["failed"] + stats.visits["gone"]
    changes = stats.added, stats.withdrawn
    return Summary(
        stats.pages,
        failed,
        *changes,
        *left,
        stats.seconds,
        unconfirmed,
        ending.how == "handed-over",
    )


def check(runner: Runner, ending: Ending) -> None:
    """Raises CrawlError if the job as a whole failed, as opposed to some of its pages."""
    plan = runner.plan
    if ending.how in ("stopped", "handed-over"):
        return
    if plan.saved is not None and not (runner.stats.pages or runner.stats.withdrawn):
        raise CrawlError("no page could be read; `expose problems` says why")
    if plan.saved is None and plan.revisits == "none":
        with open_reader(runner.settings.repository) as reader:
            _check_seeds(reader, {*(plan.seeds or runner.settings.seeds)}, ending.detail)


def has_refresh_failed(runner: Runner, ending: Ending) -> bool:
    """Whether it had pages to visit, and learnt nothing of any of them."""
    stats, which = runner.stats, runner.plan.revisits
    if which in ("none", "always") or ending.how == "stopped":
        return False
    if stats.settled or stats.withdrawn:
        return False
    # A dead link often falls due alone, and its failure is no news.
    has_failures = stats.visits["failed"] or ending.how == "backed-off"
    return bool(stats.unconfirmed or (has_failures and which != "due"))


def _check_seeds(reader: RepositoryReader, given: Collection[str], otherwise: str = "") -> None:
    steps = [step for step in url_status.seed_steps(reader) if not given or step.seed in given]
    if not steps or any(step.was_read for step in steps):
        return
    ends = [step for step in steps if step.state != "redirected"]
    reasons = [f"{end.url}: {end.reason or otherwise or 'it was not reached'}" for end in ends[:5]]
    lines = ["no seed could be fetched", *(reasons or ["it redirects in a loop"])]
    raise CrawlError("\n  ".join(lines))

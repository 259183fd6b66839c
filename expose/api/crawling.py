"""Crawl, refresh and ingest, as whole jobs."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from expose.api.files import saved_pages
from expose.api.upkeep import upkeep
from expose.config.settings import Settings
from expose.crawl.plan import Ending, Plan
from expose.crawl.preparation import NOTHING_TO_CRAWL
from expose.crawl.runner import Runner
from expose.model.errors import CrawlError, UsageError
from expose.model.urls import fetchable
from expose.store import overview, seeds
from expose.store.database import is_postgres, open_reader
from expose.store.sql import Reader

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


def crawl(settings: Settings, urls: Sequence[str]) -> Runner:
    return Runner(settings, Plan(_seeds(settings, urls)), upkeep)


def refresh(settings: Settings, which: Literal["due", "all", "failed"]) -> Runner:
    open_reader(settings.repository).close()  # a mistyped path must not make a new repository
    return Runner(settings, Plan(revisits=which), upkeep)


def daemon(settings: Settings, urls: Sequence[str]) -> Runner:
    return Runner(settings, Plan(_seeds(settings, urls), revisits="always"), upkeep)


def ingest(settings: Settings, paths: Sequence[Path], base: str | None, *, offline: bool) -> Runner:
    base = base and web_address(base)
    saved = saved_pages(paths, base, settings.fetch.max_size)
    return Runner(settings, Plan((base,) if base else (), saved=saved, offline=offline), upkeep)


def _seeds(settings: Settings, urls: Sequence[str]) -> tuple[str, ...]:
    is_new = not (is_postgres(settings.repository) or Path(settings.repository).exists())
    if is_new and not (urls or settings.seeds):  # said now, so that no empty file is left behind
        raise UsageError(NOTHING_TO_CRAWL)
    return tuple(map(web_address, urls))


def web_address(text: str) -> str:
    if url := fetchable(text):
        return url
    hint = "" if "://" in text else f'; did you mean "https://{text}"?'
    raise UsageError(f'"{text}" is not an http or https URL{hint}')


def summary(runner: Runner) -> Summary:
    tally = runner.tally
    with open_reader(runner.settings.repository) as reader:
        left = overview.waiting(reader), overview.queued(reader)
    failed = tally.visits["failed"] + tally.visits["gone"]
    return Summary(tally.pages, failed, tally.added, tally.withdrawn, *left, tally.seconds)


def check(runner: Runner, ending: Ending) -> None:
    """Raises CrawlError if the job as a whole failed, as opposed to some of its pages."""
    plan = runner.plan
    if ending.how == "stopped":
        return
    if plan.saved is not None and not runner.tally.pages:
        raise CrawlError("no page could be read; `expose problems` says why")
    if plan.saved is None and plan.revisits == "none":
        with open_reader(runner.settings.repository) as reader:
            _check_seeds(reader, plan.seeds or runner.settings.seeds, ending.detail)


def _check_seeds(reader: Reader, given: Sequence[str], otherwise: str = "") -> None:
    steps = [
        s for s in map(seeds.Step._make, reader.rows(seeds.TRAILS)) if not given or s.seed in given
    ]
    if not steps or any(step.was_read for step in steps):
        return
    ends = [step for step in steps if step.state != "redirected"]
    reasons = [
        f"{step.url}: {step.reason or otherwise or 'it was not reached'}" for step in ends[:5]
    ]
    raise CrawlError(
        "\n  ".join(["no seed could be fetched", *(reasons or ["it redirects in a loop"])])
    )

"""Run a job in the foreground: progress while it lasts, signals, and a closing summary."""

import asyncio
import shlex
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict

import typer

from expose.cli.advice import count, on_pages, on_refusals
from expose.cli.logs import log
from expose.crawl.operations import runs
from expose.crawl.operations.runs import Summary
from expose.crawl.plan import Ending
from expose.crawl.runner import Runner
from expose.crawl.stats import CrawlStats
from expose.model.errors import CrawlError
from expose.model.runtime.garbage_collector import take_over_collector
from expose.store.database import open_reader
from expose.store.db.blocking import run_blocking

_LOG_EVERY = 10  # seconds
_KINDS_NAMED = 5


def run_job(
    runner: Runner,
    flags: Sequence[str] | None = None,
    *,
    on_open: Callable[[], None] = lambda: None,
    on_hangup: Callable[[], None] | None = None,
) -> None:
    """With `flags`, which lead to its repository, the summary says what there is to see.

    With `on_hangup` the job is a daemon, for which being stopped is the normal end.
    """
    stopped_by: list[int] = []

    def stop(number: int) -> None:
        stopped_by.append(number)
        runner.stop()

    async def main(show: Callable[[CrawlStats], None]) -> Ending:
        loop = asyncio.get_running_loop()
        for number in (signal.SIGINT, signal.SIGTERM):
            loop.add_signal_handler(number, stop, number)
        if on_hangup:
            loop.add_signal_handler(signal.SIGHUP, on_hangup)
        job = asyncio.create_task(runner.run(on_open))
        while not job.done():
            await asyncio.wait([job], timeout=0.1)
            show(runner.stats)
        return job.result()

    take_over_collector()
    is_live = sys.stderr.isatty() and runner.settings.log.format == "text"
    with _live_line() if is_live else _log_lines() as show:
        ending = run_blocking(main(show))
    try:
        runs.check(runner, ending)
    except CrawlError as error:
        advice = on_refusals(runner.stats, runner.settings)
        raise CrawlError("\n".join([str(error), *advice])) from None
    summary = runs.summary(runner, ending)
    if summary.handed_over:
        log.info("%s", ending.detail, extra={"fields": asdict(summary)})
        return
    log.info(_closing(summary, runner.stats, ending), extra={"fields": asdict(summary)})
    for line in _remarks(summary, runner, ending):
        log.info(line)
    has_something = summary.pages and not runner.stats.found_nothing
    if flags is not None and has_something and ending.how != "stopped":
        _log_findings(runner.settings.repository, flags)
    if ending.how == "stopped" and stopped_by and not on_hangup:
        raise typer.Exit(128 + stopped_by[0])
    if runs.has_refresh_failed(runner, ending):
        raise CrawlError("no page could be refreshed")


def _state(stats: CrawlStats) -> str:
    rate = stats.pages / max(stats.seconds, 0.1)
    return (
        f"{count(stats.pages, 'page')} ({rate:,.1f}/s), {count(stats.added, 'claim')}, "
        f"{stats.visits['failed']:,} failed, {count(stats.hosts, 'host')} in progress"
    )


@contextmanager
def _live_line() -> Iterator[Callable[[CrawlStats], None]]:
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots")
    with Live(spinner, console=Console(stderr=True), transient=True, auto_refresh=False) as live:

        def show(stats: CrawlStats) -> None:
            spinner.update(text=Text(_state(stats)))
            live.refresh()

        yield show


@contextmanager
def _log_lines() -> Iterator[Callable[[CrawlStats], None]]:
    last_time, last_count = 0.0, 0

    def show(stats: CrawlStats) -> None:
        nonlocal last_time, last_count
        if stats.seconds > last_time + _LOG_EVERY and stats.visits.total() > last_count:
            last_time, last_count = stats.seconds, stats.visits.total()
            log.info(_state(stats))

    yield show


def _closing(summary: Summary, stats: CrawlStats, ending: Ending) -> str:
    parts = [
        count(summary.pages, "page")
        + (f" ({stats.unchanged:,} unchanged)" if stats.unchanged else ""),
        f"{count(summary.added, 'claim')} added",
    ]
    others = {
        "withdrawn": summary.withdrawn,
        "failed": stats.visits["failed"],
        "not found": stats.visits["gone"],
        "unconfirmed": summary.unconfirmed,
        "barred by robots.txt": stats.visits["barred"],
        "still queued": summary.queued,
    }
    parts += [f"{number:,} {what}" for what, number in others.items() if number]
    word = "finished" if ending.how == "finished" else "stopped"
    return f"{word} after {summary.seconds:.1f} s: {', '.join(parts)}"


def _remarks(summary: Summary, runner: Runner, ending: Ending) -> Iterator[str]:
    stats, settings = runner.stats, runner.settings
    if ending.how == "backed-off":
        yield f"all that is left is backed off for over 2 minutes; {ending.detail}"
    if ending.how != "finished" and summary.queued:
        yield "run it again to resume"
    elif summary.queued:
        yield "`expose crawl` goes on with what is queued"
    if runner.plan.revisits == "none" and not (
        stats.visits.total() or summary.queued or stats.limit
    ):
        yield "every page was visited before: `expose refresh --all` visits them again"
    if stats.limit:
        yield f"{stats.limit}: raise it to go on"
    if summary.waiting:
        waiting = count(summary.waiting, "claim")
        yield f"{waiting} waiting for an ontology or a context: see `expose ontologies`"
    if summary.unconfirmed and stats.unconfirmed:
        yield (
            f"the claims of {count(summary.unconfirmed, 'page')} stand, but are unconfirmed; "
            "`expose refresh --failed` tries again"
        )
    yield from on_refusals(stats, settings)
    yield from on_pages(stats, settings)
    if stats.troubles:
        yield "`expose problems` lists what went wrong"


def _log_findings(location: str, flags: Sequence[str]) -> None:
    from expose.store.reports.main_kinds import main_kinds

    with open_reader(location) as reader:
        kinds = main_kinds(reader)[:_KINDS_NAMED]
    if kinds:
        found = ", ".join(f"{kind.pages:,} {kind.noun}" for kind in kinds)
        log.info("found %s", found)
    what = [kinds[0].category, "--main"] if kinds else []
    command = shlex.join(["expose", "records", *what, *flags])
    log.info("to see %s: %s", f"the {kinds[0].noun}" if kinds else "what it holds", command)

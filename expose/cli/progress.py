"""Run a job in the foreground: progress while it lasts, signals, and a closing summary."""

import asyncio
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict

import typer

from expose.api import crawling
from expose.api.crawling import Summary
from expose.cli.logs import log
from expose.crawl.plan import Ending
from expose.crawl.runner import Runner
from expose.crawl.tally import Tally
from expose.store.blocking import run_blocking
from expose.store.collector import settle_collector

_LOG_EVERY = 10  # seconds


def run_job(
    runner: Runner,
    *,
    on_open: Callable[[], None] = lambda: None,
    on_hangup: Callable[[], None] | None = None,
) -> None:
    """With `on_hangup` the job is a daemon, for which being stopped is the normal end."""
    stopped_by: list[int] = []

    def stop(number: int) -> None:
        stopped_by.append(number)
        runner.stop()

    async def main(show: Callable[[Tally], None]) -> Ending:
        loop = asyncio.get_running_loop()
        for number in (signal.SIGINT, signal.SIGTERM):
            loop.add_signal_handler(number, stop, number)
        if on_hangup:
            loop.add_signal_handler(signal.SIGHUP, on_hangup)
        job = asyncio.create_task(runner.run(on_open))
        while not job.done():
            await asyncio.wait([job], timeout=0.1)
            show(runner.tally)
        return job.result()

    settle_collector()
    is_live = sys.stderr.isatty() and runner.settings.log.format == "text"
    with _live_line() if is_live else _log_lines() as show:
        ending = run_blocking(main(show))
    crawling.check(runner, ending)
    summary = crawling.summary(runner)
    log.info(_closing(summary, runner.tally, ending), extra={"fields": asdict(summary)})
    for line in _remarks(summary, runner.tally, ending):
        log.info(line)
    if ending.how == "stopped" and stopped_by and not on_hangup:
        raise typer.Exit(128 + stopped_by[0])


def _state(tally: Tally) -> str:
    rate = tally.pages / max(tally.seconds, 0.1)
    return (
        f"{_count(tally.pages, 'page')} ({rate:,.1f}/s), {_count(tally.added, 'claim')}, "
        f"{tally.visits['failed']:,} failed, {_count(tally.hosts, 'host')} in progress"
    )


@contextmanager
def _live_line() -> Iterator[Callable[[Tally], None]]:
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots")
    with Live(spinner, console=Console(stderr=True), transient=True, auto_refresh=False) as live:

        def show(tally: Tally) -> None:
            spinner.update(text=Text(_state(tally)))
            live.refresh()

        yield show


@contextmanager
def _log_lines() -> Iterator[Callable[[Tally], None]]:
    last_time, last_count = 0.0, 0

    def show(tally: Tally) -> None:
        nonlocal last_time, last_count
        if tally.seconds > last_time + _LOG_EVERY and tally.visits.total() > last_count:
            last_time, last_count = tally.seconds, tally.visits.total()
            log.info(_state(tally))

    yield show


def _closing(summary: Summary, tally: Tally, ending: Ending) -> str:
    parts = [
        _count(summary.pages, "page")
        + (f" ({tally.unchanged:,} unchanged)" if tally.unchanged else ""),
        f"{_count(summary.added, 'claim')} added",
    ]
    others = {
        "withdrawn": summary.withdrawn,
        "failed": tally.visits["failed"],
        "not found": tally.visits["gone"],
        "barred by robots.txt": tally.visits["barred"],
        "still queued": summary.queued,
    }
    parts += [f"{count:,} {what}" for what, count in others.items() if count]
    word = "finished" if ending.how == "finished" else "stopped"
    return f"{word} after {summary.seconds:.1f} s: {', '.join(parts)}"


def _remarks(summary: Summary, tally: Tally, ending: Ending) -> Iterator[str]:
    if ending.how == "backed-off":
        yield f"all that is left is backed off for over 2 minutes; {ending.detail}"
    if ending.how != "finished" and summary.queued:
        yield "run it again to resume"
    elif summary.queued:
        yield "`expose crawl` goes on with what is queued"
    if tally.limit:
        yield f"{tally.limit}: raise it to go on"
    if summary.waiting:
        waiting = _count(summary.waiting, "claim")
        yield f"{waiting} waiting for an ontology or a context: see `expose ontologies`"
    if tally.troubles:
        yield "`expose problems` lists what went wrong"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

"""The commands that keep running: run and serve."""

import signal
import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

from typer import Option

from expose.cli.commands.crawling import UrlList, Urls
from expose.cli.options import Job, Limits
from expose.model.errors import ExposeError
from expose.model.runtime.garbage_collector import take_over_collector

if TYPE_CHECKING:
    from expose.config.settings import Settings

Listen = Annotated[str | None, Option(metavar="HOST:PORT", help="Sets server.listen.")]

_FIXED = ("repository", "server")  # settings that only a restart can change


def _end_quietly_on_signals() -> None:
    """Exit with 0 on SIGINT or SIGTERM, until a crawl installs handlers of its own."""
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))


def run(
    job: Job, limits: Limits, urls: Urls = None, seeds: UrlList = None, listen: Listen = None
) -> None:
    """The daemon: crawl, refresh on schedule and serve HTTP."""
    _end_quietly_on_signals()
    from expose.cli.logs import log
    from expose.cli.progress import run_job
    from expose.crawl.operations import runs
    from expose.web.server import serving

    flags = {**limits.sections(), "server": {"listen": listen}}
    first = job.settings(**flags)
    # After each SQL statement, a page of the site waits this long for the crawl to give way.
    sys.setswitchinterval(0.001)
    runner = runs.daemon(first, [*(urls or ()), *runs.listed_in(seeds)])

    def reload() -> None:
        try:
            new = job.settings(**flags)
            runner.reload(new.model_copy(update={name: getattr(first, name) for name in _FIXED}))
        except ExposeError as error:
            log.error("the config was not reloaded, and the old one stays in force: %s", error)
            runner.stats.rejected_config = str(error)
            return
        for name in _FIXED:
            if getattr(new, name) != getattr(first, name):
                log.warning("the change to `%s` takes effect only after a restart", name)
        log.info("reloaded the config")

    with ExitStack() as running:

        def serve() -> None:
            log.info("serving at %s", running.enter_context(serving(first, runner.stats)))

        run_job(runner, on_open=serve, on_hangup=reload)


def serve(job: Job, listen: Listen = None) -> None:
    """Serve the search pages, the API and SPARQL, without crawling."""
    serve_until_stopped(job.settings(server={"listen": listen}))


def serve_until_stopped(settings: "Settings") -> None:
    _end_quietly_on_signals()
    from expose.cli.logs import log
    from expose.store.database import open_reader
    from expose.web.server import serving

    open_reader(settings.repository).close()  # to fail now, rather than at the first visitor
    with serving(settings) as url:
        take_over_collector()
        log.info("serving at %s", url)
        while True:
            signal.pause()

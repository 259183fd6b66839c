"""The commands that keep running: run and serve."""

import signal
import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

from typer import Option

from expose.cli.crawling import Urls, job_settings
from expose.cli.options import ConfigOption, LogFormatOption, RepoOption, VerboseOption
from expose.model.errors import ExposeError

if TYPE_CHECKING:
    from expose.config.settings import Settings

Listen = Annotated[str | None, Option(metavar="HOST:PORT", help="Sets server.listen.")]

_FIXED = ("repository", "server")  # settings that only a restart can change


def _end_quietly_on_signals() -> None:
    """Until the main loop takes them over, or for good if there is none."""
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))


def run(
    urls: Urls = None,
    listen: Listen = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
    verbose: VerboseOption = False,
    log_format: LogFormatOption = None,
) -> None:
    """The daemon: crawl, refresh on schedule and serve HTTP."""
    _end_quietly_on_signals()
    from expose.api import crawling
    from expose.cli.logs import log
    from expose.cli.progress import run_job
    from expose.web.server import serving

    first = job_settings(config, repo, log_format, verbose, server={"listen": listen})
    runner = crawling.daemon(first, urls or ())

    def reload() -> None:
        try:
            new = job_settings(config, repo, log_format, verbose, server={"listen": listen})
        except ExposeError as error:
            log.error("the config was not reloaded, and the old one stays in force: %s", error)
            return
        for name in _FIXED:
            if getattr(new, name) != getattr(first, name):
                log.warning("the change to `%s` takes effect only after a restart", name)
        runner.reload(new.model_copy(update={name: getattr(first, name) for name in _FIXED}))
        log.info("reloaded the config")

    with ExitStack() as running:

        def serve() -> None:
            log.info("serving at %s", running.enter_context(serving(first, runner.tally)))

        run_job(runner, on_open=serve, on_hangup=reload)


def serve(
    listen: Listen = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
    log_format: LogFormatOption = None,
) -> None:
    """Serve the search pages, the API and SPARQL, without crawling."""
    settings = job_settings(config, repo, log_format, False, server={"listen": listen})
    serve_until_stopped(settings)


def serve_until_stopped(settings: "Settings") -> None:
    _end_quietly_on_signals()
    from expose.cli.logs import log
    from expose.store.collector import settle_collector
    from expose.store.database import open_reader
    from expose.web.server import serving

    open_reader(settings.repository).close()  # to fail now, rather than at the first visitor
    with serving(settings) as url:
        settle_collector()
        log.info("serving at %s", url)
        while True:
            signal.pause()

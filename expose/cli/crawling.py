"""The commands that fill a repository: init, crawl, refresh and ingest."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from expose.cli import options
from expose.cli.options import (
    DEFAULT_CONFIG,
    ConfigOption,
    LogFormat,
    LogFormatOption,
    OfflineOption,
    RepoOption,
    VerboseOption,
)
from expose.model.errors import UsageError

if TYPE_CHECKING:
    from expose.config.settings import Settings

Urls = Annotated[list[str] | None, Argument(metavar="[URL]...", help="The seeds.")]


def job_settings(
    config: Path | None,
    repo: str | None,
    log_format: LogFormat | None,
    verbose: bool,
    **sections: dict[str, Any],
) -> "Settings":
    """Also sets up the log that they ask for."""
    from expose.api.checks import check
    from expose.cli.logs import start_logging

    log = {"format": log_format and log_format.value}
    settings = options.settings(config, repo, log=log, **sections)
    start_logging(check(settings).log.format, verbose=verbose)
    return settings


def init(urls: Urls = None, config: ConfigOption = None, repo: RepoOption = None) -> None:
    """Write a config file that explains every setting."""
    from expose.api.crawling import web_address
    from expose.cli.output import note
    from expose.model.bundled import bundled

    file = config or DEFAULT_CONFIG
    seeds = json.dumps([web_address(url) for url in urls or ()])
    text = bundled(DEFAULT_CONFIG.name).read_text("utf-8").replace("seeds = []", f"seeds = {seeds}")
    if repo:
        location = (
            repo
            if "://" in repo or Path(repo).is_absolute()
            else os.path.relpath(repo, file.parent)
        )
        line = f"repository = {json.dumps(location, ensure_ascii=False)}"
        text = text.replace('# repository = "expose.db"', line)
    try:
        with file.open("x", encoding="utf-8") as new:
            new.write(text)
    except FileExistsError:
        raise UsageError(f"{file} exists already, and was left as it is") from None
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None
    unset = "politeness.contact" if urls else "seeds and politeness.contact"
    note(f"wrote {file}; set {unset}, then run `expose crawl`")


def crawl(
    urls: Urls = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
    max_pages: Annotated[int | None, Option(metavar="N", help="Sets scope.max_pages.")] = None,
    delay: Annotated[str | None, Option(metavar="DURATION", help="Sets politeness.delay.")] = None,
    warc: Annotated[str | None, Option(metavar="FILE", help="Sets fetch.warc.")] = None,
    verbose: VerboseOption = False,
    log_format: LogFormatOption = None,
) -> None:
    """Crawl until nothing is left to fetch. Run again, it resumes."""
    from expose.api import crawling
    from expose.cli.progress import run_job

    flags: dict[str, dict[str, Any]] = {
        "scope": {"max_pages": max_pages},
        "politeness": {"delay": delay},
        "fetch": {"warc": warc},
    }
    run_job(crawling.crawl(job_settings(config, repo, log_format, verbose, **flags), urls or ()))


def refresh(
    all: Annotated[bool, Option("--all", help="Revisit every page, due or not.")] = False,
    failed: Annotated[bool, Option("--failed", help="Retry only the pages that failed.")] = False,
    config: ConfigOption = None,
    repo: RepoOption = None,
    verbose: VerboseOption = False,
    log_format: LogFormatOption = None,
) -> None:
    """Revisit the pages that are due, and follow new links."""
    from expose.api import crawling
    from expose.cli.progress import run_job

    if all and failed:
        raise UsageError("give --all or --failed, not both")
    settings = job_settings(config, repo, log_format, verbose)
    run_job(crawling.refresh(settings, "all" if all else "failed" if failed else "due"))


def ingest(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Files and folders.")],
    base: Annotated[
        str | None, Option(metavar="URL", help="A file's URL is this plus its relative path.")
    ] = None,
    offline: OfflineOption = False,
    config: ConfigOption = None,
    repo: RepoOption = None,
    verbose: VerboseOption = False,
    log_format: LogFormatOption = None,
) -> None:
    """Load saved pages, RDF and WARC files, and folders."""
    from expose.api import crawling
    from expose.cli.progress import run_job

    settings = job_settings(config, repo, log_format, verbose)
    run_job(crawling.ingest(settings, paths, base, offline=offline))

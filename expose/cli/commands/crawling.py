"""The commands that fill a repository: init, crawl, refresh and ingest."""

import json
import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from expose.cli.options import DEFAULT_CONFIG, Job, Limits, OfflineOption, Setup
from expose.cli.output import note
from expose.model.errors import UsageError

Urls = Annotated[list[str] | None, Argument(metavar="[URL]...", help="The seeds.")]
UrlList = Annotated[
    Path | None, Option("--seeds", metavar="FILE", help="More URLs, from a text or CSV file.")
]


def init(setup: Setup, urls: Urls = None) -> None:
    """Write a config file that explains every setting."""
    from expose.config.repository_files import refuse_repository_file
    from expose.config.settings import DEFAULT_REPOSITORY
    from expose.crawl.operations.runs import web_address
    from expose.model.runtime.bundled import bundled

    file, repo = setup.config or DEFAULT_CONFIG, setup.repo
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
        refuse_repository_file(file, repo or file.parent / DEFAULT_REPOSITORY)
        with file.open("x", encoding="utf-8") as new:
            new.write(text)
    except FileExistsError:
        raise UsageError(f"{file} exists already, and was left as it is") from None
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}") from None
    unset = "politeness.contact" if urls else "seeds and politeness.contact"
    note(f"wrote {file}; set {unset}, then run `expose crawl`")


def crawl(
    job: Job,
    limits: Limits,
    urls: Urls = None,
    seeds: UrlList = None,
    warc: Annotated[str | None, Option(metavar="FILE", help="Sets fetch.warc.")] = None,
) -> None:
    """Crawl until nothing is left to fetch. Run again, it resumes."""
    from expose.cli.progress import run_job
    from expose.crawl.operations import runs

    settings = job.settings(**limits.sections(), fetch={"warc": warc})
    flags = limits.given() + ["--warc"] * bool(warc)
    run_job(runs.crawl(settings, [*(urls or ()), *runs.listed_in(seeds)], flags), job.flags())


def refresh(
    job: Job,
    limits: Limits,
    urls: Annotated[
        list[str] | None, Argument(metavar="[URL]...", help="Only these, and all under them.")
    ] = None,
    seeds: UrlList = None,
    all: Annotated[bool, Option("--all", help="Revisit every page, due or not.")] = False,
    failed: Annotated[
        bool, Option("--failed", help="Retry only the pages that failed, or are unconfirmed.")
    ] = False,
) -> None:
    """Revisit the pages that are due, and follow new links; or these pages, now."""
    from expose.cli.progress import run_job
    from expose.crawl.operations import runs

    if all and failed:
        raise UsageError("give --all or --failed, not both")
    settings = job.settings(**limits.sections())
    named = [*(urls or ()), *runs.listed_in(seeds)]
    run_job(
        runs.refresh(
            settings, "all" if all else "failed" if failed else "due", named, limits.given()
        )
    )


def ingest(
    job: Job,
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Files and folders.")],
    base: Annotated[
        str | None, Option(metavar="URL", help="A file's URL is this plus its relative path.")
    ] = None,
    offline: OfflineOption = False,
    keep_noindex: Annotated[
        bool, Option("--keep-noindex", help="Keep the claims of pages that say noindex.")
    ] = False,
) -> None:
    """Load saved pages, RDF and WARC files, and folders."""
    from expose.cli.progress import run_job
    from expose.crawl.operations import runs

    settings = job.settings()
    run_job(
        runs.ingest(settings, paths, base, offline=offline, keep_noindex=keep_noindex), job.flags()
    )

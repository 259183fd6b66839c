"""The commands that look after a repository: forget, backup and copy."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from expose.cli.options import Setup
from expose.cli.output import note
from expose.model.errors import UsageError


def forget(
    setup: Setup,
    what: Annotated[
        str | None,
        Argument(metavar="[URL_OR_HOST]", help="One page, a whole host, or a glob with *."),
    ] = None,
    out_of_scope: Annotated[
        bool, Option("--out-of-scope", help="Every page that the settings now keep out.")
    ] = False,
) -> None:
    """Erase sources for good, with their claims and history."""
    from expose.crawl.operations import maintenance

    if bool(what) == out_of_scope:
        raise UsageError("give either a URL or host, or --out-of-scope")
    urls, claims = maintenance.forget(setup.settings(), what)
    note(f"erased URLs: {urls:,}, claims: {claims:,}")
    if what and urls:
        note("to keep it from being crawled again, add it to scope.deny")


def backup(
    setup: Setup, file: Annotated[Path, Argument(metavar="FILE", help="The SQLite file to write.")]
) -> None:
    """Copy the repository to a file. Safe while a crawler runs."""
    from expose.crawl.operations import maintenance

    claims = maintenance.backup(setup.settings().repository, file)
    note(f"wrote {file}, with {claims:,} claims")


def copy(
    setup: Setup,
    source: Annotated[str, Argument(metavar="FROM", help="A SQLite file or postgresql:// URL.")],
    destination: Annotated[str, Argument(metavar="TO", help="Likewise; it must be new or empty.")],
) -> None:
    """Copy a whole repository, with its history and frontier."""
    from expose.crawl.operations import maintenance

    if setup.repo:
        raise UsageError("`copy` takes both repositories as arguments, so --repo has no meaning")
    locations = (Setup(setup.config, each).settings().repository for each in (source, destination))
    note(f"copied {maintenance.copy(*locations):,} claims")

"""The commands that look after a repository: forget, backup and copy."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from expose.cli import options
from expose.cli.options import ConfigOption, RepoOption
from expose.model.errors import UsageError


def forget(
    what: Annotated[
        str | None,
        Argument(metavar="[URL_OR_HOST]", help="One page, a whole host, or a glob with *."),
    ] = None,
    out_of_scope: Annotated[
        bool, Option("--out-of-scope", help="Every page that the settings now keep out.")
    ] = False,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Erase sources for good, with their claims and history."""
    from expose.api import maintenance
    from expose.cli.output import note

    if bool(what) == out_of_scope:
        raise UsageError("give either a URL or host, or --out-of-scope")
    urls, claims = maintenance.forget(options.settings(config, repo), what)
    note(f"erased URLs: {urls:,}, claims: {claims:,}")
    if what and urls:
        note("to keep it from being crawled again, add it to scope.deny")


def backup(
    file: Annotated[Path, Argument(metavar="FILE", help="The SQLite file to write.")],
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Copy the repository to a file. Safe while a crawler runs."""
    from expose.api import maintenance
    from expose.cli.output import note

    claims = maintenance.backup(options.settings(config, repo).repository, file)
    note(f"wrote {file}, with {claims:,} claims")


def copy(
    source: Annotated[str, Argument(metavar="FROM", help="A SQLite file or postgresql:// URL.")],
    destination: Annotated[str, Argument(metavar="TO", help="Likewise; it must be new or empty.")],
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Copy a whole repository, with its history and frontier."""
    from expose.api import maintenance
    from expose.cli.output import note

    if repo:
        raise UsageError("`copy` takes both repositories as arguments, so --repo has no meaning")
    locations = (options.settings(config, given).repository for given in (source, destination))
    note(f"copied {maintenance.copy(*locations):,} claims")

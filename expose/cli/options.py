"""The options that many commands share, and the settings that they come to."""

import os
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from expose.config.settings import Settings
    from expose.store.sql import Reader

DEFAULT_CONFIG = Path("crawler_config.toml")


class Format(StrEnum):
    table = "table"
    csv = "csv"
    jsonl = "jsonl"


class LogFormat(StrEnum):
    text = "text"
    json = "json"


ConfigOption = Annotated[
    Path | None,
    Option(
        "--config",
        "-c",
        metavar="FILE",
        envvar="EXPOSE_CONFIG",
        help=f"The settings; by default ./{DEFAULT_CONFIG}, if it is there.",
    ),
]
RepoOption = Annotated[
    str | None,
    Option("--repo", metavar="PATH_OR_URL", help="A SQLite file or a postgresql:// URL."),
]
FormatOption = Annotated[Format, Option("--format", help="How to print the rows.")]
LimitOption = Annotated[int | None, Option(min=0, metavar="N", help="Print at most N rows.")]
OfflineOption = Annotated[bool, Option("--offline", help="Make no network request.")]
VerboseOption = Annotated[bool, Option("--verbose", "-v", help="Log every URL.")]
LogFormatOption = Annotated[LogFormat | None, Option(help="Log as text, or as JSON lines.")]


def settings(config: Path | None, repo: str | None, **sections: dict[str, Any]) -> "Settings":
    """`sections` holds what other flags set, in the shape of the file."""
    from expose.cli.output import note
    from expose.config.load import load, misspelt_variables

    for name, meant in misspelt_variables(os.environ):
        note(f"warning: {name} is not a setting; did you mean {meant}?")
    file = config or (DEFAULT_CONFIG if DEFAULT_CONFIG.exists() else None)
    return load(file, environment=os.environ, overrides={"repository": repo, **sections})


def reader(config: Path | None, repo: str | None) -> "Reader":
    from expose.store.database import open_reader

    return open_reader(settings(config, repo).repository)

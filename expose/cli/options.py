"""The flags that many commands share. A command takes each group of them as one parameter."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from enum import StrEnum
from functools import cached_property, wraps
from inspect import Parameter, signature
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from expose.cli.output import Format, note, print_rows
from expose.model.errors import ConfigError
from expose.model.formats.secrets import without_password
from expose.model.options import Options, options_of

if TYPE_CHECKING:
    from expose.config.settings import Settings
    from expose.store.claims.catalog import Catalog
    from expose.store.db.sql import RepositoryReader

DEFAULT_CONFIG = Path("crawler_config.toml")
_CONFIG_HELP = f"The settings; by default ./{DEFAULT_CONFIG}, if it is there."

FormatOption = Annotated[Format, Option("--format", help="How to print the rows.")]
LimitOption = Annotated[int | None, Option(min=0, metavar="N", help="Print at most N rows.")]
OfflineOption = Annotated[bool, Option("--offline", help="Make no network request.")]


class LogFormat(StrEnum):
    text = "text"
    json = "json"


@dataclass
class Printing:
    format: FormatOption = Format.table
    limit: LimitOption = None

    def print(self, rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> None:
        print_rows(islice(rows, self.limit), columns, self.format)


@dataclass
class Setup:
    """Where the settings and the repository are."""

    config: Annotated[
        Path | None,
        Option("--config", "-c", metavar="FILE", envvar="EXPOSE_CONFIG", help=_CONFIG_HELP),
    ] = None
    repo: Annotated[
        str | None, Option(metavar="PATH_OR_URL", help="A SQLite file or a postgresql:// URL.")
    ] = None

    def settings(self, **sections: dict[str, Any]) -> "Settings":
        """`sections` holds what other flags set, in the shape of the file."""
        from expose.config.load import load, misspelt_variables

        for name, meant in misspelt_variables(os.environ):
            note(f"warning: {name} is not a setting; did you mean {meant}?")
        overrides = {"repository": self.repo, **sections}
        return load(self._file(), environment=os.environ, overrides=overrides)

    def repository_despite(self, error: ConfigError) -> str:
        """Where a config that cannot be used has its repository. If there is none, that error."""
        from expose.config.load import repository_in

        file, location = self._file(), self.repo or os.environ.get("EXPOSE_REPOSITORY")
        location = location or (repository_in(file) if file else None)
        if not location or not ("://" in location or Path(location).exists()):
            raise error
        return location

    def _file(self) -> Path | None:
        return self.config or (DEFAULT_CONFIG if DEFAULT_CONFIG.exists() else None)

    def flags(self) -> list[str]:
        """What another command needs to find the same repository, less any password."""
        config = ["--config", str(self.config)] if self.config else []
        return config + (["--repo", without_password(self.repo)] if self.repo else [])

    def reader(self) -> "RepositoryReader":
        from expose.store.database import open_reader

        return open_reader(self._usual.repository)

    def catalog(self) -> "Catalog":
        from expose.classify.catalog import catalog_for

        return catalog_for(self._usual)

    @cached_property
    def _usual(self) -> "Settings":
        return self.settings()


@dataclass
class Job(Setup):
    """The flags of a command that logs as it works."""

    verbose: Annotated[bool, Option("--verbose", "-v", help="Log every URL.")] = False
    log_format: Annotated[LogFormat | None, Option(help="Log as text, or as JSON lines.")] = None

    def settings(self, **sections: dict[str, Any]) -> "Settings":
        """Load and check the settings, and start the log that they ask for."""
        from expose.cli.logs import start_logging
        from expose.crawl.operations.config_checks import check

        log = {"format": self.log_format and self.log_format.value}
        settings = check(super().settings(log=log, **sections))
        start_logging(settings.log.format, verbose=self.verbose)
        return settings


@dataclass
class Limits:
    """A refresh keeps those of the last crawl, unless it is given others."""

    max_pages: Annotated[int | None, Option(metavar="N", help="Sets scope.max_pages.")] = None
    delay: Annotated[str | None, Option(metavar="DURATION", help="Sets politeness.delay.")] = None

    def sections(self) -> dict[str, dict[str, Any]]:
        return {"scope": {"max_pages": self.max_pages}, "politeness": {"delay": self.delay}}

    def given(self) -> list[str]:
        flags = {"--max-pages": self.max_pages, "--delay": self.delay}
        return [flag for flag, value in flags.items() if value is not None]


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer needs it: each parameter that is a dataclass becomes its fields."""
    own = signature(command).parameters.values()
    groups = {p: list(_flags(p.annotation)) for p in own if is_dataclass(p.annotation)}
    flags = [*(p for p in own if p not in groups), *(p for ps in groups.values() for p in ps)]

    @wraps(command)
    def run(**given: Any) -> None:
        for group, members in groups.items():
            values = {member.name: given.pop(member.name) for member in members}
            given[group.name] = group.annotation(
                **{k: v for k, v in values.items() if v is not None}
            )
        command(**given)

    vars(run)["__signature__"] = signature(command).replace(parameters=flags)
    run.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return run


def _flags(group: Any) -> Iterator[Parameter]:
    parameters = signature(group).parameters
    if not issubclass(group, Options):
        yield from (each.replace(kind=each.KEYWORD_ONLY) for each in parameters.values())
        return
    for each in options_of(group):
        if parameters[each.name].kind == Parameter.KEYWORD_ONLY:  # a command has its own arguments
            flag = Option(f"--{each.name.replace('_', '-')}", metavar=each.metavar, help=each.help)
            hint: Any = Annotated[each.written_type, flag]
            default = None if each.default == () else each.default
            yield parameters[each.name].replace(default=default, annotation=hint)

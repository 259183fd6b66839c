"""The commands that look inside a repository."""

import sys
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Annotated, Any

from typer import Argument, Option

from expose.cli import options
from expose.cli.options import ConfigOption, Format, FormatOption, LimitOption, RepoOption

CLAIM_COLUMNS = ("predicate", "ontology", "args", "claimant", "source", "syntax", "verified")
PROBLEM_COLUMNS = ("source", "line", "column", "severity", "code", "message")

SourceOption = Annotated[str | None, Option(metavar="URL", help="Only those of this page.")]


class ExportFormat(StrEnum):
    jsonl = "jsonl"
    nquads = "nquads"
    trig = "trig"
    prolog = "prolog"
    shoe = "shoe"


def print_claims(
    rows: Iterable[dict[str, Any]], columns: Sequence[str], format: Format, limit: int | None
) -> None:
    """A table shows each claim as an atom, which is narrower and easier to read."""
    from expose.api.text import as_cell
    from expose.cli.output import print_rows

    def as_atom(row: dict[str, Any]) -> dict[str, Any]:
        name = row["predicate"].removeprefix(row["ontology"])
        atom = f"{name}({', '.join(map(as_cell, row['args']))})"
        return row | {"claim": atom, "verified": "yes" if row["verified"] else "no"}

    if format == Format.table:
        lead = columns[: columns.index("predicate")]
        rows, columns = map(as_atom, rows), (*lead, "source", "verified", "ontology", "claim")
    print_rows(rows, columns, format, limit)


def claims(
    source: SourceOption = None,
    format: FormatOption = Format.table,
    limit: LimitOption = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """List the stated claims that stand."""
    from expose.api import inspection

    with options.reader(config, repo) as reader:
        print_claims(inspection.claims(reader, source), CLAIM_COLUMNS, format, limit)


def changes(
    since: Annotated[
        str | None, Option(metavar="TIME", help="A date, or a duration back from now, such as 2h.")
    ] = None,
    format: FormatOption = Format.table,
    limit: LimitOption = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """List the claims that were added and withdrawn, oldest first."""
    from expose.api import inspection
    from expose.model.units import read_time

    start = read_time(since) if since else 0
    with options.reader(config, repo) as reader:
        columns = ("at", "change", *CLAIM_COLUMNS)
        print_claims(inspection.changes(reader, start), columns, format, limit)


def problems(
    source: SourceOption = None,
    format: FormatOption = Format.table,
    limit: LimitOption = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """List whatever was dropped or repaired."""
    from expose.api import inspection
    from expose.cli.output import print_rows

    with options.reader(config, repo) as reader:
        print_rows(inspection.problems(reader, source), PROBLEM_COLUMNS, format, limit)


def ontologies(
    format: FormatOption = Format.table,
    limit: LimitOption = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """List ontologies, vocabularies and contexts, loaded or missing."""
    from expose.api import inspection
    from expose.cli.output import print_rows
    from expose.store.catalog import Catalog

    columns = ("ontology", "kind", "status", "categories", "relations", "rules", "source", "note")
    with options.reader(config, repo) as reader:
        print_rows(inspection.ontologies(reader, Catalog()), columns, format, limit)


def status(
    format: FormatOption = Format.table, config: ConfigOption = None, repo: RepoOption = None
) -> None:
    """Give an overview: claims, frontier, workers, problems."""
    from expose.api import inspection
    from expose.cli.output import print_record

    with options.reader(config, repo) as reader:
        print_record(inspection.status(reader), format)


def why(
    url: Annotated[str, Argument(metavar="URL")],
    format: FormatOption = Format.table,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Say what became of a URL, and why."""
    from expose.api.why import why
    from expose.cli.output import print_record
    from expose.store.database import open_reader

    settings = options.settings(config, repo)
    with open_reader(settings.repository) as reader:
        print_record(why(reader, settings, url), format)


def export(
    format: Annotated[ExportFormat, Option(help="What to write.")] = ExportFormat.jsonl,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Write the repository to standard output."""
    from expose.api.export import export
    from expose.store.catalog import Catalog

    with options.reader(config, repo) as reader:
        export(reader, Catalog(), format.value, sys.stdout.buffer)

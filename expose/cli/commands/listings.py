"""The commands that look inside a repository."""

import sys
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal

from typer import Argument, Option

from expose.cli.options import FormatOption, Printing, Setup
from expose.cli.output import Format, note, print_record
from expose.model.errors import ConfigError
from expose.model.formats.text import as_cell

CLAIM_COLUMNS = ("predicate", "ontology", "args", "claimant", "source", "syntax", "verified")
PROBLEM_COLUMNS = ("source", "line", "column", "severity", "code", "message")

SourceOption = Annotated[str | None, Option(metavar="URL", help="Only those of this page.")]


ExportFormat = Literal["jsonl", "nquads", "trig", "prolog", "shoe"]


def print_claims(
    rows: Iterable[dict[str, Any]], columns: Sequence[str], printing: Printing
) -> None:
    """A table shows each claim as an atom, which is narrower and easier to read."""

    def as_atom(row: dict[str, Any]) -> dict[str, Any]:
        name = row["predicate"].removeprefix(row["ontology"])
        atom = f"{name}({', '.join(map(as_cell, row['args']))})"
        return row | {"claim": atom, "verified": "yes" if row["verified"] else "no"}

    if printing.format == Format.table:
        lead = columns[: columns.index("predicate")]
        rows, columns = map(as_atom, rows), (*lead, "source", "verified", "ontology", "claim")
    printing.print(rows, columns)


def claims(printing: Printing, setup: Setup, source: SourceOption = None) -> None:
    """List the stated claims that stand."""
    from expose.store.reports import inspection

    with setup.reader() as reader:
        print_claims(inspection.claims(reader, source), CLAIM_COLUMNS, printing)


def problems(
    printing: Printing,
    setup: Setup,
    source: SourceOption = None,
    code: Annotated[
        str | None, Option("--code", metavar="CODE", help="Only those with this code.")
    ] = None,
    by: Annotated[
        list[str] | None, Option(metavar="site,code,term", help="Count pages by any of these.")
    ] = None,
) -> None:
    """List or count whatever was dropped, repaired or found amiss."""
    from expose.store.reports import inspection

    columns = inspection.count_columns(by) if by else PROBLEM_COLUMNS
    with setup.reader() as reader:
        printing.print(inspection.problems(reader, source, code, by or ()), columns)


def ontologies(printing: Printing, setup: Setup) -> None:
    """List ontologies, vocabularies and contexts, loaded or missing."""
    from expose.store.claims.catalog import Catalog
    from expose.store.reports import ontologies as report

    columns = ("ontology", "kind", "status", "categories", "relations", "rules", "source", "note")
    with setup.reader() as reader:
        rows = report.ontologies(reader, Catalog())
    printing.print(rows, (*columns, "why"))
    for row in rows[: printing.limit] if printing.format != Format.jsonl else ():
        if rules := row.get("left_out"):
            heading = f"note: these rules apply only to a query that names {row['ontology']}:"
            note("\n  ".join([heading, *rules]))


def status(setup: Setup, format: FormatOption = Format.table) -> None:
    """Give an overview: claims, sites, frontier, workers, problems."""
    from expose.store.database import open_reader
    from expose.store.reports import inspection

    rejected = {}
    try:
        location = setup.settings().repository
    except ConfigError as error:  # a daemon may be running on with the config that it had
        location, rejected = setup.repository_despite(error), {"rejected_config": str(error)}
    with open_reader(location) as reader:
        print_record(inspection.status(reader) | rejected, format)


def why(
    setup: Setup, url: Annotated[str, Argument(metavar="URL")], format: FormatOption = Format.table
) -> None:
    """Say what became of a URL, and why."""
    from expose.crawl.operations.why import why
    from expose.store.database import open_reader

    settings = setup.settings()
    with open_reader(settings.repository) as reader:
        print_record(why(reader, settings, url), format)


def export(
    setup: Setup, format: Annotated[ExportFormat, Option(help="What to write.")] = "jsonl"
) -> None:
    """Write the repository to standard output."""
    from expose.export.formats import export
    from expose.store.claims.catalog import Catalog

    with setup.reader() as reader:
        export(reader, Catalog(), format, sys.stdout.buffer)

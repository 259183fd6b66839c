"""The commands that read one page, and store nothing: extract and validate."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option

from expose.cli.commands.listings import CLAIM_COLUMNS, PROBLEM_COLUMNS, print_claims
from expose.cli.options import LimitOption, OfflineOption, Printing, Setup
from expose.cli.output import Format, note, print_rows
from expose.model.errors import UsageError
from expose.model.formats.text import printable

if TYPE_CHECKING:
    from expose.model.extraction import Extraction
    from expose.model.problems import Problem

Source = Annotated[str, Argument(metavar="FILE_OR_URL", help="The page; - for standard input.")]
Base = Annotated[str | None, Option(metavar="URL", help="The URL that the page is taken to have.")]
Strict = Annotated[bool, Option("--strict", help="Make no repairs, and respell nothing.")]
Shapes = Annotated[Path | None, Option(metavar="FILE", help="Also hold it to these SHACL shapes.")]


PageFormat = Literal["table", "csv", "jsonl", "nquads", "trig", "markdown"]


def _read(
    source: str,
    base: str | None,
    setup: Setup,
    *,
    offline: bool,
    strict: bool,
    shapes: Path | None = None,
) -> "Extraction":
    import logging

    from expose.crawl.operations.config_checks import check
    from expose.crawl.operations.page import read_page

    logging.getLogger("expose").addHandler(logging.NullHandler())  # the problems say it all
    given = sys.stdin.buffer.read() if source == "-" else source
    settings = check(setup.settings())
    return read_page(settings, given, base, offline=offline, strict=strict, shapes=shapes)


def problem_line(source: str, problem: "Problem") -> str:
    place = f"{source}:{problem.line or 1}:{problem.column or 1}"
    return printable(f"{place}: {problem.severity} {problem.code} {problem.message}")


def extract(
    setup: Setup,
    source: Source,
    base: Base = None,
    offline: OfflineOption = False,
    strict: Strict = False,
    format: Annotated[
        PageFormat, Option(help="How to print the claims; or markdown, for its main text.")
    ] = "table",
    limit: LimitOption = None,
    main: Annotated[bool, Option("--main", help="Print its record instead.")] = False,
) -> None:
    """Print one page's claims, its record or its text, storing nothing."""
    from expose.export.formats import write_rdf

    if main and format in ("nquads", "trig"):
        raise UsageError(f"a record is not RDF, so --main takes table, csv or jsonl, not {format}")
    if format == "markdown" and (main or strict or limit is not None):
        raise UsageError(
            "--format markdown prints the main text: drop --main, --strict and --limit"
        )
    found = _read(source, base, setup, offline=offline, strict=strict)
    for problem in found.problems:
        print(problem_line(source, problem), file=sys.stderr)
    once = {claim._replace(line=0): claim for claim in reversed(found.claims)}
    claims = list(reversed(once.values()))
    if format == "markdown":
        _print_text(found)
    elif main:
        _print_record(found, Format(format))
    elif format in ("nquads", "trig"):
        write_rdf(claims[:limit], (), "trig" if format == "trig" else "nquads", sys.stdout.buffer)
    else:
        rows = (claim.as_json() for claim in claims)
        print_claims(rows, CLAIM_COLUMNS, Printing(Format(format), limit))
    if not found.complete:
        raise Exit(1)


def _print_text(found: "Extraction") -> None:
    if not found.main_text:
        note("note: no main text was read: it shows none, or [extract] visible is false")
    for line in found.main_text.splitlines():
        print("\t".join(map(printable, line.split("\t"))))


def _print_record(found: "Extraction", format: Format) -> None:
    """As one object, or as a row for each of its values."""
    from expose.crawl.operations.page import record_of

    if not (record := record_of(found)):
        reason = "it only lists or mentions things" if found.claims else "it has no markup or text"
        note(f"note: the page has no record, since {reason}")
    elif format == Format.jsonl:
        print_rows([record], (), format)
    else:
        print_rows(_fields_of(record, ""), ("field", "value"), format)


def _fields_of(value: object, path: str) -> Iterator[dict[str, object]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _fields_of(inner, f"{path}.{name}" if path else name)
    elif isinstance(value, list):
        yield from (row for each in value for row in _fields_of(each, path))
    else:
        yield {"field": path, "value": value}


def validate(
    setup: Setup,
    source: Source,
    base: Base = None,
    offline: OfflineOption = False,
    strict: Strict = False,
    format: Annotated[Format | None, Option(help="Print rows instead of lines.")] = None,
    shapes: Shapes = None,
) -> None:
    """Print one page's problems. Exits with 1 if any is an error."""
    found = _read(source, base, setup, offline=offline, strict=strict, shapes=shapes)
    if format:
        print_rows((problem.as_json() for problem in found.problems), PROBLEM_COLUMNS, format)
    else:
        sys.stdout.writelines(f"{problem_line(source, problem)}\n" for problem in found.problems)
    errors = sum(problem.severity == "error" for problem in found.problems)
    note(f"claims: {len(found.claims)}, errors: {errors}, warnings: {len(found.problems) - errors}")
    if errors:
        raise Exit(1)

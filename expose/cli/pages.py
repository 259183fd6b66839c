"""The commands that read one page, and store nothing: extract and validate."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from expose.cli import options
from expose.cli.looking import CLAIM_COLUMNS, PROBLEM_COLUMNS, print_claims
from expose.cli.options import ConfigOption, Format, LimitOption, OfflineOption, RepoOption

if TYPE_CHECKING:
    from expose.model.extraction import Extraction
    from expose.model.problems import Problem

Source = Annotated[str, Argument(metavar="FILE_OR_URL", help="The page; - for standard input.")]
Base = Annotated[str | None, Option(metavar="URL", help="The URL that the page is taken to have.")]
Strict = Annotated[bool, Option("--strict", help="Make no repairs, and respell nothing.")]


class PageFormat(StrEnum):
    table = "table"
    csv = "csv"
    jsonl = "jsonl"
    nquads = "nquads"
    trig = "trig"


def _read(
    source: str,
    base: str | None,
    config: Path | None,
    repo: str | None,
    offline: bool,
    strict: bool,
) -> "Extraction":
    import logging

    from expose.api.checks import check
    from expose.api.page import read_page

    logging.getLogger("expose").addHandler(logging.NullHandler())  # the problems say it all
    given = sys.stdin.buffer.read() if source == "-" else source
    return read_page(
        check(options.settings(config, repo)), given, base, offline=offline, strict=strict
    )


def problem_line(source: str, problem: "Problem") -> str:
    from expose.api.text import printable

    place = f"{source}:{problem.line or 1}:{problem.column or 1}"
    return printable(f"{place}: {problem.severity} {problem.code} {problem.message}")


def extract(
    source: Source,
    base: Base = None,
    offline: OfflineOption = False,
    strict: Strict = False,
    format: Annotated[PageFormat, Option(help="How to print the claims.")] = PageFormat.table,
    limit: LimitOption = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Print one page's claims, storing nothing."""
    from expose.api.export import write_rdf

    found = _read(source, base, config, repo, offline, strict)
    for problem in found.problems:
        print(problem_line(source, problem), file=sys.stderr)
    claims = list({claim._replace(line=0): claim for claim in reversed(found.claims)}.values())[
        ::-1
    ]
    if format in (PageFormat.nquads, PageFormat.trig):
        write_rdf(claims[:limit], (), "trig" if format == "trig" else "nquads", sys.stdout.buffer)
    else:
        print_claims((claim.as_json() for claim in claims), CLAIM_COLUMNS, Format(format), limit)
    if not found.complete:
        raise Exit(1)


def validate(
    source: Source,
    base: Base = None,
    offline: OfflineOption = False,
    strict: Strict = False,
    format: Annotated[Format | None, Option(help="Print rows instead of lines.")] = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Print one page's problems. Exits with 1 if any is an error."""
    from expose.cli.output import note, print_rows

    found = _read(source, base, config, repo, offline, strict)
    if format:
        print_rows((problem.as_json() for problem in found.problems), PROBLEM_COLUMNS, format)
    else:
        sys.stdout.writelines(f"{problem_line(source, problem)}\n" for problem in found.problems)
    errors = sum(problem.severity == "error" for problem in found.problems)
    note(f"claims: {len(found.claims)}, errors: {errors}, warnings: {len(found.problems) - errors}")
    if errors:
        raise Exit(1)

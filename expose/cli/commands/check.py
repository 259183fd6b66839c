"""The `check` command."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from typer import Exit

from expose.cli.commands.pages import problem_line
from expose.cli.options import FormatOption, Setup
from expose.cli.output import Format, note, print_notes, print_rows
from expose.model.formats.text import printable
from expose.model.options import CheckQuestion

if TYPE_CHECKING:
    from expose.query.checks.findings import Finding

_COLUMNS = ("kind", "message", "thing", "ontology", "sources", "sides")
_SHAPE_COLUMNS = ("line", "severity", "shape")


def check(options: CheckQuestion, setup: Setup, format: FormatOption = Format.table) -> None:
    """Find claims that cannot all be true. Exits with 1 if there are any."""
    from expose.query.checks import findings

    with setup.reader() as reader:
        result = findings.check(reader, setup.catalog(), options, options.shapes)
    if format == Format.table:
        for finding in result.found:
            print(*map(printable, _lines(finding, options.explain)), "", sep="\n")
        for violation in result.violations:
            print(problem_line(violation.problem.source, violation.problem))
    else:
        more = [*["proof"] * options.explain, *(_SHAPE_COLUMNS if options.shapes else ())]
        rows = (row | {name: row.get(name) for name in more} for row in result.as_json())
        print_rows(rows, (*_COLUMNS, *more), format)
    print_notes(result.notes)
    if result.truncated:
        note("note: there are more findings than --limit allows")
    else:
        count = len(result.found) + len(result.violations)
        note(f"{count:,} finding{'s' * (count != 1)}")
    errors = [each for each in result.violations if each.problem.severity == "error"]
    if result.found or errors or result.truncated:
        raise Exit(1)


def _lines(finding: "Finding", explain: bool) -> Iterator[str]:
    from expose.query.checks.findings import sources, statement
    from expose.reason.proof import as_lines

    yield f"{finding.constraint.kind}: {finding.constraint.description} ({finding.ontology.name})"
    if explain:
        yield from as_lines(finding.sides)
        return
    for side in finding.sides:
        yield f"  {statement(side)}"
        yield f"    from {', '.join(sources(side))}"

"""The `records` command."""

import sys
from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from expose.cli.options import Setup
from expose.cli.output import note, print_notes, print_table
from expose.model.errors import UsageError
from expose.model.formats.text import printable
from expose.model.options import RecordFormat, RecordQuestion
from expose.model.runtime.garbage_collector import take_over_collector


def records(
    question: RecordQuestion,
    setup: Setup,
    category: Annotated[str | None, Argument(help="Such as schema.Product.")] = None,
    format: Annotated[
        RecordFormat | None, Option(help="By default a table, or what --output's name says.")
    ] = None,
) -> None:
    """Print a category's instances as rows, or with none, list the categories.

    For example: expose records schema.Product --main --fields name,brand,offers.price
    """
    from expose.export.records import flat, open_rows, save, write
    from expose.query.records.fields import explanation

    take_over_collector()
    question = replace(question, category=category)
    with setup.reader() as reader:
        if question.output is not None:
            rows = save(reader, setup.catalog(), question, format)
            note(f"wrote {question.output}, with {rows.count:,} row{'s' * (rows.count != 1)}")
        elif format in ("parquet", "xlsx") and sys.stdout.isatty():
            raise UsageError(f"{format} is not text: name a file with --output")
        else:
            with open_rows(reader, setup.catalog(), question, format or "table") as rows:
                if format and format != "table":
                    write(rows, format, sys.stdout.buffer, spreadsheet=False)
                elif question.explain:
                    for row in rows:
                        print(*map(printable, explanation(row)), "", sep="\n")
                else:
                    print_table((flat(row, "; ") for row in rows), [c.name for c in rows.columns])
    print_notes(rows.notes, more="rows" if rows.truncated else None)

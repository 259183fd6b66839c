"""The `search` command."""

import sys
from dataclasses import replace
from typing import Annotated

from typer import Argument

from expose.cli.options import FormatOption, Setup
from expose.cli.output import Format, note, print_notes, print_rows
from expose.model.options import SearchQuestion

_SCREENFUL = 20
_TABLE = ("label", "category", "source", "snippet")


def search(
    question: SearchQuestion,
    setup: Setup,
    words: Annotated[list[str], Argument(help="Plain words, all of which must occur.")],
    format: FormatOption = Format.table,
) -> None:
    """Find the things whose text has these words, best first.

    For example: expose search leek soup
    """
    from expose.query.search import things

    question = replace(question, text=" ".join(words))
    if question.limit is None and format == Format.table and sys.stdout.isatty():
        question = replace(question, limit=_SCREENFUL)
    with setup.reader() as reader:
        found = things.search(reader, question)
    rows = found.rows
    if format == Format.table:
        rows = [row | {"snippet": ""} if row["snippet"] == row["label"] else row for row in rows]
    print_rows(rows, _TABLE if format == Format.table else things.COLUMNS, format)
    print_notes(found.notes)
    if found.truncated:
        note(f"note: there are more than {question.limit:,} matches; a higher --limit shows them")

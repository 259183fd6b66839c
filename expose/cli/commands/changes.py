"""The `changes` command."""

from dataclasses import replace
from typing import Annotated

from typer import Argument

from expose.cli.commands.listings import CLAIM_COLUMNS, print_claims
from expose.cli.options import FormatOption, Printing, Setup
from expose.cli.output import Format, print_notes, print_rows
from expose.model.options import ChangeQuestion


def changes(
    question: ChangeQuestion,
    setup: Setup,
    category: Annotated[str | None, Argument(help="Such as schema.Product.")] = None,
    format: FormatOption = Format.table,
) -> None:
    """List what changed in a category's records, or with none, in the claims. Oldest first.

    For example: expose changes schema.Product --since 1d --where 'percent <= -10'
    """
    from expose.query.changes.listing import COLUMNS, RecordChanges, open_changes
    from expose.query.changes.wording import as_row, line

    question = replace(question, category=category)
    with setup.reader() as reader, open_changes(reader, setup.catalog(), question) as found:
        if not isinstance(found, RecordChanges):
            print_claims(found.as_json(), ("at", "change", *CLAIM_COLUMNS), Printing(format))
        elif format == Format.table:
            rows = (as_row(each) | {"change": line(each)} for each in found)
            print_rows(rows, ("cursor", "at", "source", "change"), format)
        else:
            print_rows(found.as_json(), COLUMNS, format)
    print_notes(found.notes, more="rows" if found.truncated else None)

"""The `changes` command."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from expose.cli.commands.listings import CLAIM_COLUMNS, print_claims
from expose.cli.options import FormatOption, Printing, Setup
from expose.cli.output import Format, print_notes, print_rows
from expose.model.formats.units import write_time
from expose.model.options import ChangeQuestion

if TYPE_CHECKING:
    from expose.query.changes.listing import RecordChanges


def changes(
    question: ChangeQuestion,
    setup: Setup,
    category: Annotated[str | None, Argument(help="Such as schema.Product.")] = None,
    format: FormatOption = Format.table,
) -> None:
    """List what changed in a category's records, or with none, in the claims. Oldest first.

    For example: expose changes schema.Product --since 1d --where 'percent <= -10'
    """
    from expose.query.changes.listing import RecordChanges, open_changes

    question = replace(question, category=category)
    with setup.reader() as reader, open_changes(reader, setup.catalog(), question) as found:
        if isinstance(found, RecordChanges):
            print_changes(found, format)
        else:
            print_claims(found.as_json(), ("at", "change", *CLAIM_COLUMNS), Printing(format))
    print_notes(found.notes, more="rows" if found.truncated else None)


def print_changes(found: "RecordChanges", format: Format) -> None:
    """A table says each in words."""
    from expose.query.changes.listing import COLUMNS
    from expose.query.changes.wording import line

    if format != Format.table:
        print_rows(found.as_json(), COLUMNS, format)
        return
    rows = (
        {"cursor": it.cursor, "at": write_time(it.at), "source": it.source, "change": line(it)}
        for it in found
    )
    print_rows(rows, ("cursor", "at", "source", "change"), format)

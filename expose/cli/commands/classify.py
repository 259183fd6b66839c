"""The command that finds an ontology's implied hierarchy."""

import sys
from collections import Counter
from typing import Annotated, Any

from typer import Argument, Option

from expose.cli.commands.pages import Base
from expose.cli.options import OfflineOption, Printing, Setup
from expose.cli.output import Format, note
from expose.model.claims import namespace_of

Source = Annotated[
    str,
    Argument(metavar="FILE_OR_URL", help="The ontology, or its name; - for standard input."),
]
Timeout = Annotated[
    str | None, Option(metavar="DURATION", help="The reasoner's time; by default classify.timeout.")
]


def classify(
    setup: Setup,
    printing: Printing,
    source: Source,
    base: Base = None,
    offline: OfflineOption = False,
    timeout: Timeout = None,
) -> None:
    """List each category of an ontology with the parents that its definitions imply."""
    import logging

    from expose.crawl.operations.classification import classify_source
    from expose.crawl.operations.config_checks import check

    logging.getLogger("expose").addHandler(logging.NullHandler())  # the notes say it all
    given = sys.stdin.buffer.read() if source == "-" else source
    found = classify_source(check(setup.settings()), given, base, offline=offline, timeout=timeout)
    rows = _with_short_names(found) if printing.format == Format.table else found
    printing.print(rows, ("category", "parents", "satisfiable", "equivalents"))
    for axiom in found.unused:
        note(f"not used: {axiom}")
    for remark in found.notes:
        note(f"note: {remark}")


def _with_short_names(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A table shows a local name wherever only one category has it."""
    local = {iri: iri.removeprefix(namespace_of(iri)) for iri in (row["category"] for row in rows)}
    uses = Counter(local.values())
    short = {iri: name if name and uses[name] == 1 else iri for iri, name in local.items()}
    return [
        row
        | {"category": short[row["category"]]}
        | {key: ", ".join(short[iri] for iri in row[key]) for key in ("parents", "equivalents")}
        for row in rows
    ]

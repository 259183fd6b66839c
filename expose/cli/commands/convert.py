"""The command that writes a page or an ontology in another language."""

import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from expose.cli.commands.pages import Base, problem_line
from expose.cli.options import OfflineOption, Setup
from expose.model.errors import ExposeError

To = Literal["shoe", "shoe-xml", "jsonld", "turtle"]


def convert(
    setup: Setup,
    file: Annotated[str, Argument(metavar="FILE", help="The document; - for standard input.")],
    to: Annotated[To, Option(help="The language to write.")],
    base: Base = None,
    offline: OfflineOption = False,
) -> None:
    """Print a page's claims, or an ontology, in another language."""
    import logging

    from expose.convert import convert as conversion
    from expose.crawl.operations.definitions import Definitions
    from expose.crawl.operations.page import saved_page

    logging.getLogger("expose").addHandler(logging.NullHandler())  # the problems say it all
    definitions = Definitions(setup.settings(), offline=offline)
    document = saved_page(sys.stdin.buffer.read() if file == "-" else Path(file), base)
    text, problems = conversion.convert(document, to, definitions)
    for problem in problems:
        print(problem_line(file, problem), file=sys.stderr)
    if text is None:
        raise ExposeError(f"{file} gave no claim and no ontology to write")
    sys.stdout.write(text)

"""The command that writes a page or an ontology in another language."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from expose.cli import options
from expose.cli.options import ConfigOption, OfflineOption, RepoOption
from expose.cli.pages import Base, problem_line
from expose.model.errors import ExposeError


class To(StrEnum):
    shoe = "shoe"
    shoe_xml = "shoe-xml"
    jsonld = "jsonld"
    turtle = "turtle"


def convert(
    file: Annotated[str, Argument(metavar="FILE", help="The document; - for standard input.")],
    to: Annotated[To, Option(help="The language to write.")],
    base: Base = None,
    offline: OfflineOption = False,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Print a page's claims, or an ontology, in another language."""
    import logging

    from expose.api.conversion import convert as conversion
    from expose.api.page import saved_page
    from expose.api.shelf import Shelf

    logging.getLogger("expose").addHandler(logging.NullHandler())  # the problems say it all
    shelf = Shelf(options.settings(config, repo), offline=offline)
    document = saved_page(sys.stdin.buffer.read() if file == "-" else Path(file), base)
    text, problems = conversion.convert(document, to.value, shelf)
    for problem in problems:
        print(problem_line(file, problem), file=sys.stderr)
    if text is None:
        raise ExposeError(f"{file} gave no claim and no ontology to write")
    sys.stdout.write(text)

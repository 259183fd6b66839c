"""The `sparql` command."""

from contextlib import closing
from dataclasses import asdict, replace
from typing import Annotated

from typer import Argument

from expose.cli.options import Printing, Setup
from expose.cli.output import note, print_notes
from expose.model.options import SparqlQuestion


def sparql(
    question: SparqlQuestion,
    printing: Printing,
    setup: Setup,
    text: Annotated[str, Argument(help="A SELECT, ASK, CONSTRUCT or DESCRIBE query.")],
) -> None:
    """Answer a SPARQL 1.1 query. Each source is a graph, and their union is the default graph."""
    from expose.query.sparql.endpoint import Endpoint
    from expose.query.sparql.messages import Request

    request = Request(**asdict(replace(question, text=text)))
    with closing(Endpoint(setup.settings().repository)) as endpoint:
        result = endpoint.ask(request, lambda message: note(f"note: {message}"))
    printing.print(*result.records())
    print_notes(result.notes)

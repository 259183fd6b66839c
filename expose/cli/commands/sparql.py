"""The `sparql` command."""

from contextlib import closing
from typing import Annotated

from typer import Argument, Option

from expose.cli.options import Printing, Setup
from expose.cli.output import note, print_notes
from expose.model.options import ViewOptions


def sparql(
    printing: Printing,
    setup: Setup,
    text: Annotated[str, Argument(help="A SELECT, ASK, CONSTRUCT or DESCRIBE query.")],
    *,
    derived: Annotated[
        bool, Option("--derived", help="Also use what the ontologies' rules give.")
    ] = False,
    typed: Annotated[
        bool, Option("--typed", help="See the values as read, as `query` does.")
    ] = False,
    use: Annotated[
        list[str] | None,
        Option(metavar="PREFIX=ONTOLOGY", help="Name an ID@VERSION or a namespace IRI."),
    ] = None,
    perspective: Annotated[
        str | None,
        Option(metavar="ID@VERSION", help="Derive by this ontology and its ancestors only."),
    ] = None,
    timeout: Annotated[
        str | None, Option(metavar="DURATION", help="Give up after this long, such as 5s.")
    ] = None,
) -> None:
    """Answer a SPARQL 1.1 query. Each source is a graph, and their union is the default graph."""
    from expose.query.sparql.endpoint import Endpoint
    from expose.query.sparql.messages import Request

    seconds = ViewOptions(timeout=timeout).seconds
    request = Request(text, derived, typed, use or (), perspective, timeout=seconds)
    with closing(Endpoint(setup.settings().repository)) as endpoint:
        result = endpoint.ask(request, lambda message: note(f"note: {message}"))
    printing.print(*result.records())
    print_notes(result.notes)

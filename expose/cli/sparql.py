"""The `sparql` command."""

from contextlib import closing
from typing import Annotated

from typer import Argument, Option

from expose.cli import options
from expose.cli.options import ConfigOption, Format, FormatOption, LimitOption, RepoOption


def sparql(
    text: Annotated[str, Argument(help="A SELECT, ASK, CONSTRUCT or DESCRIBE query.")],
    derived: Annotated[
        bool, Option("--derived", help="Also use what the ontologies' rules give.")
    ] = False,
    format: FormatOption = Format.table,
    limit: LimitOption = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Answer a SPARQL 1.1 query. Each source is a graph, and their union is the default graph."""
    from expose.api.sparql.endpoint import Endpoint
    from expose.api.sparql.messages import Request
    from expose.cli.output import print_rows

    with closing(Endpoint(options.settings(config, repo).repository)) as endpoint:
        result = endpoint.ask(Request(text, derived))
    print_rows(*result.records(), format, limit)

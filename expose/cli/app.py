"""The `expose` command: its subcommands, and what an error comes to."""

import io
import os
import sys
from typing import Annotated

import typer

from expose.cli import (
    annotate,
    convert,
    crawling,
    demo,
    keeping,
    looking,
    pages,
    paths,
    query,
    serving,
    sparql,
)
from expose.model.errors import ExposeError, UsageError
from expose.model.version import __version__

app = typer.Typer(
    name="expose",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,  # they show local variables, such as a database URL
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

for command in (
    *(demo.demo, crawling.init, crawling.crawl, crawling.refresh, serving.run, serving.serve),
    *(crawling.ingest, pages.extract, pages.validate),
    *(query.query, sparql.sparql, paths.paths),
    *(looking.claims, looking.changes, looking.ontologies, looking.problems),
    *(looking.status, looking.why, looking.export),
    *(annotate.annotate, convert.convert),
    *(keeping.forget, keeping.backup, keeping.copy),
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"expose {__version__}")
        raise typer.Exit


@app.callback()
def _expose(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Exposé turns what websites say into a knowledge base that you can query."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # data is UTF-8, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        try:
            app(prog_name="expose")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:  # as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except SystemExit as ending:  # typer makes a failure of the same
        if not isinstance(ending.__context__, BrokenPipeError):
            raise
    except (ExposeError, OSError) as error:
        from expose.cli.output import note

        note(f"error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)

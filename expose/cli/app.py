"""The `expose` command: its subcommands, and how errors become exit codes."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from expose.cli.commands import (
    annotate,
    changes,
    check,
    classify,
    convert,
    crawling,
    demo,
    listings,
    maintenance,
    mcp,
    pages,
    paths,
    query,
    records,
    search,
    serving,
    sparql,
)
from expose.cli.options import with_flags
from expose.cli.output import note
from expose.model.errors import ExposeError, UsageError
from expose.model.runtime.garbage_collector import take_over_collector
from expose.model.runtime.version import __version__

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
    *(crawling.ingest, pages.extract, pages.validate, classify.classify),
    *(search.search, records.records, query.query, sparql.sparql, paths.paths, check.check),
    *(listings.claims, changes.changes, listings.ontologies, listings.problems),
    *(listings.status, listings.why, listings.export),
    *(mcp.mcp, annotate.annotate, convert.convert),
    *(maintenance.forget, maintenance.backup, maintenance.copy),
):
    app.command()(with_flags(command))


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


def _start_and_end_quickly() -> None:
    """Spare a process of our own some work that a command never needs."""
    take_over_collector()
    atexit.register(gc.freeze)  # or Python's last collections walk every object
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # it would search every package
    # httpx imports its own command line, with click, rich and pygments, unless that import fails.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]


def main() -> None:
    _start_and_end_quickly()
    if isinstance(sys.stdout, io.TextIOWrapper):  # data is UTF-8, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        try:
            app(prog_name="expose")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:  # as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except SystemExit as ending:  # typer turns a broken pipe into a failing exit
        if not isinstance(ending.__context__, BrokenPipeError):
            raise
    except (ExposeError, OSError) as error:
        note(f"error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)

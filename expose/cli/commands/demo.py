"""The `demo` command: crawl the bundled example web, and ask it some questions."""

import os
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

from expose.cli.commands.changes import print_changes
from expose.cli.commands.paths import print_paths
from expose.cli.commands.records import print_records
from expose.cli.commands.serving import Listen, serve_until_stopped
from expose.cli.options import Setup
from expose.cli.output import Format, note, print_rows
from expose.model.options import ChangeQuestion, Question, RecordQuestion

if TYPE_CHECKING:
    from expose.config.settings import Settings


class Example(NamedTuple):
    words: str
    atoms: tuple[str, ...]
    select: tuple[str, ...]
    use: dict[str, str]


EXAMPLES = (
    Example(
        "The 1997 paper's question: which married Cooks both work for an organization\n"
        "that is involved in DoD 123-4567?",
        (
            'p.Person(?x), p.lastName(?x, "Cook"), p.Person(?y), p.lastName(?y, "Cook")',
            "p.marriedTo(?x, ?y), p.employee(?z, ?x), p.employee(?z, ?y)",
            'p.Organization(?z), p.involvedIn(?z, "DoD 123-4567")',
            "p.name(?x, ?name), p.name(?y, ?spouse), p.name(?z, ?employer)",
        ),
        ("name", "spouse", "employer", "x"),
        {"p": "people-ont@1.0"},
    ),
    Example(
        "Across a site in JSON-LD and one in Microdata: what is rated 5, and costs under 30?",
        (
            "schema.name(?item, ?name), schema.offers(?item, ?offer), schema.price(?offer, ?price)",
            "schema.itemReviewed(?review, ?item), schema.reviewRating(?review, ?rating)",
            "schema.ratingValue(?rating, 5), ?price < 30",
        ),
        ("name", "price"),
        {},
    ),
)
FIELDS = "name,offers.price,offers.priceCurrency,@source"
STEPS, START, END = ("sourceOf", "madeInto"), "Animal", "Food"
KETTLE, DROPS = "/tuba.html", "percent <= -10"


def demo(
    setup: Setup,
    serve: Annotated[bool, Option("--serve", help="Then open the site on it.")] = False,
    listen: Listen = None,
) -> None:
    """Crawl an example web on loopback, and get tables, answers and a change from it.

    The repository is thrown away afterwards, unless --repo names one.
    """
    from expose.cli.demo_sites import example_web
    from expose.cli.logs import start_logging
    from expose.cli.progress import run_job
    from expose.config.load import load
    from expose.crawl.operations import runs

    os.environ["no_proxy"] = "127.0.0.1"  # a proxy could not reach these sites
    with ExitStack() as running:
        origins, pages = running.enter_context(example_web())
        folder = Path(running.enter_context(tempfile.TemporaryDirectory()))
        # Only the server's settings are the user's: the rest would send the demo elsewhere.
        server = Setup(setup.config).settings(server={"listen": listen}).server
        settings = load(
            overrides={
                "repository": setup.repo or str(folder / "demo.db"),
                "seeds": [origins["campus"]],
                "scope": {"allow": list(origins.values())},
                "politeness": {"delay": "30ms"},
                "fetch": {"allow_private": ["127.0.0.1"]},
                "ontologies": {"fetch": "in-scope"},
            }
        ).model_copy(update={"server": server})
        note(f"Crawling an example web of {len(origins)} sites, from {origins['campus']}/\n")
        start_logging("text", verbose=True)
        run_job(runs.crawl(settings, ()))
        start_logging("text")
        _answer(settings.repository)
        pages["shop"][KETTLE] = pages["shop"][KETTLE].replace(b"89.00", b"69.00")
        _show_change(settings, origins["shop"] + KETTLE)
        if serve:
            serve_until_stopped(settings)


def _answer(location: str) -> None:
    from expose.export.records import open_rows
    from expose.query.answers.question import ask
    from expose.query.explore.explorer import Explorer
    from expose.query.explore.paths import PathQuestion, paths
    from expose.store.claims.catalog import Catalog
    from expose.store.database import open_reader

    with open_reader(location) as reader, reader.snapshot():
        print("\nWhat is for sale, cheapest first? That needs no query language.\n")
        print(f"  expose records schema.Product --fields {FIELDS} --sort offers.price\n")
        products = RecordQuestion("schema.Product", fields=[FIELDS], sort=["offers.price"])
        with open_rows(reader, Catalog(), products, "table") as rows:
            print_records(rows)
        for words, atoms, select, use in EXAMPLES:
            text = ",\n    ".join(atoms)
            flags = "".join(f"--use {prefix}={name} " for prefix, name in use.items())
            print(
                f"\n{words}\n\n  expose query {flags}--select {','.join(select)} '\n    {text}'\n"
            )
            answers = ask(reader, Catalog(), Question(text, use=use, select=select))
            print_rows(answers.as_json(), select, Format.table)
        print("\nAlong a food chain that three sites describe: how do animals end up in food?\n")
        print(f"  expose paths {' '.join(STEPS)} --start {START} --end {END}\n")
        found = paths(Explorer(reader, Catalog()), PathQuestion(STEPS, START, end=END))
        print_paths(found, Format.table)
    sys.stdout.flush()


def _show_change(settings: "Settings", url: str) -> None:
    from expose.crawl.operations import runs
    from expose.query.changes.listing import RecordChanges
    from expose.store.claims.catalog import Catalog
    from expose.store.database import open_reader
    from expose.store.db.blocking import run_blocking

    print("\nNow the shop lowers a price. What has fallen by 10% or more?\n")
    print(f"  expose refresh {url}\n  expose changes schema.Product --where '{DROPS}'\n")
    run_blocking(runs.refresh(settings, "due", [url]).run())
    with open_reader(settings.repository) as reader, reader.snapshot():
        drops = ChangeQuestion("schema.Product", where=[DROPS])
        print_changes(RecordChanges(reader, Catalog(), drops), Format.table)
    sys.stdout.flush()

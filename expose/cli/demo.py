"""The `demo` command: crawl the bundled example web, and ask it some questions."""

import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Option

from expose.cli import options
from expose.cli.options import ConfigOption, Format, RepoOption
from expose.cli.serving import Listen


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
STEPS, START, END = ("sourceOf", "madeInto"), "Animal", "Food"


def demo(
    serve: Annotated[bool, Option("--serve", help="Then open the search pages on it.")] = False,
    listen: Listen = None,
    config: ConfigOption = None,
    repo: RepoOption = None,
) -> None:
    """Crawl an example web on loopback, and answer questions on it.

    The repository is thrown away afterwards, unless --repo names one.
    """
    import os

    from expose.api import crawling
    from expose.cli.demo_sites import example_web
    from expose.cli.logs import start_logging
    from expose.cli.output import note
    from expose.cli.progress import run_job
    from expose.cli.serving import serve_until_stopped
    from expose.config.load import load

    os.environ["no_proxy"] = "127.0.0.1"  # a proxy could not reach these sites
    with ExitStack() as running:
        origins = running.enter_context(example_web())
        location = repo or Path(running.enter_context(tempfile.TemporaryDirectory())) / "demo.db"
        # Only the server's settings are the user's: the rest would send the demo elsewhere.
        server = options.settings(config, None, server={"listen": listen}).server
        settings = load(
            overrides={
                "repository": str(location),
                "seeds": [origins["campus"]],
                "scope": {"allow": list(origins.values())},
                "politeness": {"delay": "30ms"},
                "fetch": {"allow_private": ["127.0.0.1"]},
                "ontologies": {"fetch": "in-scope"},
            }
        ).model_copy(update={"server": server})
        note(f"Crawling an example web of {len(origins)} sites, from {origins['campus']}/\n")
        start_logging("text", verbose=True)
        run_job(crawling.crawl(settings, ()))
        start_logging("text")
        _answer(settings.repository)
        if serve:
            serve_until_stopped(settings)


def _answer(location: str) -> None:
    from expose.api.explore.paths import PathQuestion, paths
    from expose.api.explore.study import Study
    from expose.api.query import Question, ask
    from expose.cli.output import print_rows
    from expose.cli.paths import print_paths
    from expose.store.catalog import Catalog
    from expose.store.database import open_reader

    with open_reader(location) as reader, reader.snapshot():
        for words, atoms, select, use in EXAMPLES:
            text = ",\n    ".join(atoms)
            flags = "".join(f"--use {prefix}={name} " for prefix, name in use.items())
            print(
                f"\n{words}\n\n  expose query {flags}--select {','.join(select)} '\n    {text}'\n"
            )
            answers = ask(reader, Catalog(), Question(text, use, select))
            print_rows(answers.as_json(), select, Format.table)
        print("\nAlong a food chain that three sites describe: how do animals end up in food?\n")
        print(f"  expose paths {' '.join(STEPS)} --start {START} --end {END}\n")
        found = paths(Study(reader, Catalog()), PathQuestion(STEPS, START, end=END))
        print_paths(found, Format.table)
    sys.stdout.flush()

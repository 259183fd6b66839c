"""The `demo` command: crawl the bundled example web, and ask it some questions."""

import os
import shlex
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Context, Option

from expose.cli.commands.serving import Listen, serve_until_stopped
from expose.cli.options import Setup
from expose.cli.output import note

# Each question in words, with the command that answers it.
_EXAMPLES = {
    "What is for sale, cheapest first? That needs no query language.": (
        "records schema.Product --fields name,offers.price,offers.priceCurrency,@source"
        " --sort offers.price"
    ),
    "The 1997 paper's question: which married Cooks both work for an organization\n"
    "that is involved in DoD 123-4567?": """\
query --use p=people-ont@1.0 --select name,spouse,employer,x '
    p.Person(?x), p.lastName(?x, "Cook"), p.Person(?y), p.lastName(?y, "Cook"),
    p.marriedTo(?x, ?y), p.employee(?z, ?x), p.employee(?z, ?y),
    p.Organization(?z), p.involvedIn(?z, "DoD 123-4567"),
    p.name(?x, ?name), p.name(?y, ?spouse), p.name(?z, ?employer)'""",
    "Across a site in JSON-LD and one in Microdata: what is rated 5, and costs under 30?": """\
query --select name,price '
    schema.name(?item, ?name), schema.offers(?item, ?offer), schema.price(?offer, ?price),
    schema.itemReviewed(?review, ?item), schema.reviewRating(?review, ?rating),
    schema.ratingValue(?rating, 5), ?price < 30'""",
    "Along a food chain that three sites describe: how do animals end up in food?": (
        "paths sourceOf madeInto --start Animal --end Food"
    ),
}
_KETTLE = "/tuba.html"


def demo(
    context: Context,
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
    from expose.store.db.blocking import run_blocking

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
        for words, command in _EXAMPLES.items():
            print(f"\n{words}\n")
            _show(context, command, settings.repository)

        pages["shop"][_KETTLE] = pages["shop"][_KETTLE].replace(b"89.00", b"69.00")
        print("\nNow the shop lowers a price. What has fallen by 10% or more?\n")
        print(f"  expose refresh {origins['shop']}{_KETTLE}")
        run_blocking(runs.refresh(settings, "due", [origins["shop"] + _KETTLE]).run())
        _show(context, "changes schema.Product --where 'percent <= -10'", settings.repository)
        if serve:
            serve_until_stopped(settings)


def _show(context: Context, command: str, location: str) -> None:
    """Print a command, and run it on the demo's repository, with none of the user's config."""
    print(f"  expose {command}\n")
    arguments = [*shlex.split(command), "--repo", location, "--config", os.devnull]
    context.find_root().command.main(arguments, "expose", standalone_mode=False)
    sys.stdout.flush()

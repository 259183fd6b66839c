"""How soon the command answers, against the help of a typer program that does nothing."""

import subprocess
import sys
from collections.abc import Iterator

from benchmarks import checks, crawls
from benchmarks.report import Measure, Options, figures
from benchmarks.server import serving
from benchmarks.timer import EXPOSE, Command, medians, timed

_EMPTY = "import typer\ndef main(): pass\ntyper.run(main)"
_QUERY = "schema.Product(?product), schema.name(?product, ?name)"


def run(options: Options) -> Iterator[Measure | str]:
    with serving(2, 10) as server:
        database = crawls.new_database(server)
        crawls.crawl(server, database)
        query = crawls.command(server, database, "query", _QUERY, "--format", "jsonl")
        rows = subprocess.check_output(query).splitlines()
        checks.require(len(rows) == server.web.size, f"the query gave {len(rows)} rows")
        commands: dict[str, Command] = {
            "An empty typer program's --help": [sys.executable, "-c", _EMPTY, "--help"],
            "expose --help": [EXPOSE, "--help"],
            "expose query": crawls.command(server, database, "query", _QUERY),
        }
        rounds = [[timed(each) for each in commands.values()] for _ in range(5 * options.rounds)]
    empty, usage, answer = results = [medians(runs) for runs in zip(*rounds, strict=True)]
    yield from map(figures, commands, results)
    yield Measure("Time of --help", usage.seconds / empty.seconds, at_most=1.3)
    yield Measure("Time of a small query", answer.seconds / empty.seconds, at_most=2.5)

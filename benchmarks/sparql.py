"""SPARQL on a million claims: the first answer after a restart, and after one changed page."""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.checks import require
from benchmarks.records import page, shop
from benchmarks.report import Measure, Options, figures
from benchmarks.timer import EXPOSE, medians, timed

_NAME = "SELECT ?name { <https://shop.test/7.html#product> schema:name ?name }"


def run(options: Options) -> Iterator[Measure | str]:
    products = 100 if options.quick else 91_000  # each page makes eleven claims
    with TemporaryDirectory() as scratch:
        repository = shop(Path(scratch), products)
        yield from measure(repository, options.rounds)


def measure(repository: Path, rounds: int) -> Iterator[Measure | str]:
    """Each answer is from a new process, and is checked."""
    file, answer = repository.with_name("7.html"), repository.with_name("answer.jsonl")
    ask = [EXPOSE, "sparql", "--typed", "--format", "jsonl", "--repo", repository, _NAME]
    to_file = ["sh", "-c", 'exec "$@" > "$0"', answer, *ask]
    ingest = [EXPOSE, "ingest", file, "--offline", "--base", "https://shop.test/7.html"]
    yield figures("Building the cache", timed(to_file))
    changed, restarted = [], []
    for number in range(rounds):
        file.write_text(page(number))
        subprocess.run([*ingest, "--repo", repository], check=True, capture_output=True)
        for runs in (changed, restarted):
            runs.append(timed(to_file))
            wanted = {"name": f"Nuts & bolts, size {number}"}
            require(json.loads(answer.read_text()) == wanted, "the answer is out of date")
    for name, runs in (("After a restart", restarted), ("After one changed page", changed)):
        yield figures(name, median := medians(runs))
        yield Measure(f"{name}: time", median.seconds, "s", at_most=1)
        yield Measure(f"{name}: memory", median.megabytes, "MB", at_most=300)

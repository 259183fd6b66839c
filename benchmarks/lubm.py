"""LUBM(1), from its RDF/XML files to the answers of its 14 queries, each in one process."""

import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.checks import require
from benchmarks.report import Measure, Options, figures
from benchmarks.timer import Run, medians, rival, timed
from conformance.suites.lubm import NAMESPACE, queries, reference_rows

_PROGRAMS = {
    "Exposé": "lubm_expose",
    "rdflib with reasonable": "lubm_reasonable",
    "clingo, with ready-made rules": "lubm_clingo",
}


def run(options: Options) -> Iterator[Measure | str]:
    suite = options.suites / "lubm"
    rounds = [[_answer(suite, each) for each in _PROGRAMS.values()] for _ in range(options.rounds)]
    ours, reasonable, clingo = results = [medians(runs) for runs in zip(*rounds, strict=True)]
    yield from map(figures, _PROGRAMS, results)
    ratio = reasonable.seconds / ours.seconds
    yield Measure("Speed against rdflib with reasonable", ratio, at_least=2)
    yield Measure("Speed against clingo", clingo.seconds / ours.seconds)


def _answer(suite: Path, program: str) -> Run:
    """The program writes each query's rows as JSON, with the columns in order of their names."""
    with TemporaryDirectory() as folder:
        output, texts = Path(folder, "answers.json"), queries(suite)
        result = timed(rival(program, suite, output, NAMESPACE, *texts.values()))
        for number, rows in zip(texts, json.loads(output.read_text()), strict=True):
            wanted = [[row[name] for name in sorted(row)] for row in reference_rows(suite, number)]
            fault = f"{program}, query {number}: {len(rows)} rows are not the {len(wanted)} wanted"
            require(sorted(rows) == sorted(wanted), fault)
    return result

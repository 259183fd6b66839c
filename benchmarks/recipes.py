"""From the real recipe pages on disk to a table of six fields, against recipe-scrapers.

Exposé's time is that of two commands, `ingest` and `records --main`. Each table must have most of
each field as the suite's labels have it.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import disk
from benchmarks.checks import require
from benchmarks.isolation import isolated
from benchmarks.report import Measure, Options, figures
from benchmarks.timer import EXPOSE, Run, medians, rival, timed
from conformance.suites.records import RECIPE_FIELDS, Answers, right

_WAYS = {"recipe-scrapers": "whole", "Its reader of markup alone": "markup"}
_SHARE_OF_LABELS = 0.5  # many are of a page's HTML, which no reader of markup sees


def run(options: Options) -> Iterator[Measure | str]:
    suite = options.suites / "pages-recipes"
    labels = json.loads((suite / "labels.json").read_bytes())
    runs, scores = defaultdict(list), {}
    for _ in range(options.rounds):
        with isolated(), TemporaryDirectory() as scratch:
            database, output = Path(scratch, "recipes.db"), Path(scratch, "table.jsonl")
            ingest, records = _with_expose(suite / "html", database, output)
            runs["Exposé: ingest"].append(ingest)
            runs["Exposé: records"].append(records)
            runs["Exposé"].append(ingest.then(records))
            scores["Exposé"] = _score(_our_table(output), labels)
            sizes = list(disk.measures("Ingested", database))
            for name, way in _WAYS.items():
                runs[name].append(timed(rival("with_recipe_scrapers", suite / "html", output, way)))
                scores[name] = _score(_their_table(output), labels)
    middle = {name: medians(each) for name, each in runs.items()}
    yield f"  {len(labels)} pages. Right fields: " + "; ".join(
        f"{n} {s}" for n, s in scores.items()
    )
    yield from (figures(name, each, len(labels)) for name, each in middle.items())
    ours = middle["Exposé"]
    for name in _WAYS:
        yield Measure(f"Speed against: {name}", middle[name].seconds / ours.seconds, at_least=3)
        yield Measure("The same, for each CPU second", middle[name].cpu / ours.cpu)
    yield from sizes


def _with_expose(pages: Path, database: Path, output: Path) -> tuple[Run, Run]:
    ingest = ["ingest", pages, "--offline", "--keep-noindex", "--base", "https://pages.test/"]
    fields = ",".join(["@source", *RECIPE_FIELDS.values()])
    records = ["records", "schema.Recipe", "--main", "--fields", fields, "--output", output]
    return timed([EXPOSE, *ingest, "--repo", database]), timed(
        [EXPOSE, *records, "--repo", database]
    )


def _rows(file: Path, column: str) -> Answers:
    """By the name of their page."""
    with file.open() as lines:
        rows = list(map(json.loads, lines))
    return {row[column].rpartition("/")[2].partition(".html")[0]: row for row in rows}


def _our_table(file: Path) -> Answers:
    table = _rows(file, "@source")
    for row in table.values():
        row |= {label: row[field] for label, field in RECIPE_FIELDS.items()}
        if isinstance(row["total_time"], int | float):
            row["total_time"] /= 60  # labels are in minutes
    return table


def _their_table(file: Path) -> Answers:
    table = _rows(file, "file")
    for row in table.values():
        row["instructions_list"] = [steps] if (steps := row.get("instructions")) else []
    return table


def _score(table: Answers, labels: Answers) -> int:
    counts = {field: right(table, labels, field) for field in RECIPE_FIELDS}
    for field, count in counts.items():
        labelled = sum(bool(label.get(field)) for label in labels.values())
        require(count >= _SHARE_OF_LABELS * labelled, f"{field}: {count} right of {labelled}")
    return sum(counts.values())

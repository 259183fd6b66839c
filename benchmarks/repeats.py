"""Queries on a shop whose pages all repeat one Organization and WebSite, on both databases.

The figure is the median time of a query, notes included, with the repository open.
"""

import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import expose
from benchmarks.checks import require
from benchmarks.report import Measure, Options
from tests.support.postgres import running_postgres
from tests.support.repeats import shop_claims
from tests.support.stored import store

_AT_ONCE = 2_000  # pages
_ORGANIZATION = "schema.Organization(?o), schema.name(?o, ?n), schema.url(?o, ?u)"
_PUBLISHER = "schema.WebSite(?w), schema.publisher(?w, ?o), schema.name(?o, ?n)"
# Each has one answer.
_QUERIES = {
    "one atom": ("schema.Organization(?o)", {}),
    "three atoms": (_ORGANIZATION, {}),
    "five atoms": (f"{_ORGANIZATION}, schema.logo(?o, ?l), schema.sameAs(?o, ?s)", {}),
    "five, across both things": (f"{_PUBLISHER}, schema.name(?w, ?m), schema.url(?w, ?u)", {}),
    "five, not joined": (f"schema.WebSite(?w), schema.name(?w, ?m), {_ORGANIZATION}", {}),
    "from a value": ('schema.name(?o, "Acme"), schema.url(?o, ?u), schema.logo(?o, ?l)', {}),
    "with not": (f"{_ORGANIZATION}, not (schema.publisher(?o, ?p), schema.name(?p, _))", {}),
    "with proofs": (f"{_PUBLISHER}, schema.logo(?o, ?l)", {"explain": True}),
    "with trust": (f"{_ORGANIZATION}, schema.logo(?o, ?l)", {"distrust": "http://other.test/"}),
}


def run(options: Options) -> Iterator[Measure | str]:
    pages = range(200 if options.quick else 20_000)
    with TemporaryDirectory() as folder, running_postgres() as postgres:
        locations = {"SQLite": str(Path(folder, "shop.db")), "PostgreSQL": postgres.new_location()}
        for database, location in locations.items():
            for start in pages[::_AT_ONCE]:
                store(location, shop_claims(pages[start : start + _AT_ONCE]))
            yield from _measures(database, location, options.rounds)


def _measures(database: str, location: str, rounds: int) -> Iterator[Measure]:
    with expose.open(location) as repository:
        for name, (text, options) in _QUERIES.items():
            times = []
            for _ in range(rounds):
                start = time.perf_counter()
                rows = repository.query(text, **options)
                times.append(1000 * (time.perf_counter() - start))
                require(len(rows) == 1, f"{name}: {len(rows)} rows are not the one wanted")
            yield Measure(f"{database}: {name}", median(times), "ms", at_most=300)

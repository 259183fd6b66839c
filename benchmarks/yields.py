"""Simulated crawls of seeded sites, most with traps: each must be whole, and must end."""

import random
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.checks import WrongResultError
from benchmarks.report import Measure, Options
from tests.support.catalogues import ADDRESSES, CONTENTS, FILTERINGS, PAGINGS, Catalogue
from tests.support.simulation import simulate

_MOST_REQUESTS = 3_000


def run(options: Options) -> Iterator[Measure | str]:
    in_traps = []
    for seed in range(count := 3 if options.quick else 100):
        choose = random.Random(seed).choice
        site = Catalogue(
            choose([150, 400]),
            *(choose([*kinds]) for kinds in (ADDRESSES, CONTENTS, PAGINGS)),
            groups=choose([1, 3]),
            stretch=choose([0, 0, 130]),
            filtering=choose([None, None, *FILTERINGS]),
            has_calendar=choose([True, False]),
            declares_listings=choose([True, False]),
        )
        with TemporaryDirectory() as folder:
            asked = simulate(site, Path(folder, "claims.db"), most=_MOST_REQUESTS)
        if (missing := len(set(site.entries) - set(asked))) or len(asked) >= _MOST_REQUESTS:
            raise WrongResultError(f"site {seed} lacks {missing} after {len(asked):,} requests")
        if trapped := sum(path not in site.pages for path in asked):
            in_traps.append(trapped)
    yield f"  All {count} sites were whole. {len(in_traps)} had filters or a calendar"
    yield Measure("Requests that those took: the median", median(in_traps), "")
    yield Measure("The most", max(in_traps), "")

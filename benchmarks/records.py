"""100,000 products as records: under 20 s, in flat memory, at the rate of a tenth as many.

Each product has a page and a key of its own, an offer, and a brand whose key all pages share.
"""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.checks import require
from benchmarks.report import Measure, Options, figures
from benchmarks.timer import EXPOSE, Run, medians, timed

_FIELDS = ["--fields", "name,sku,brand,offers.price,offers.availability"]
_WAYS = {
    "Five fields": _FIELDS,
    "With --main": [*_FIELDS, "--main"],
    "With --sort": [*_FIELDS, "--sort=-offers.price"],
}


def cents(number: int) -> int:
    return 100 + number * 7919 % 99_900


def page(number: int) -> str:
    product = {
        "@context": "https://schema.org",
        "@type": "Product",
        "@id": "#product",
        "name": f"Nuts &amp; bolts, size {number}",
        "sku": f"{number:07}",
        "brand": {"@type": "Brand", "@id": "/#brand", "name": "Acme"},
        "offers": {
            "@type": "Offer",
            "price": f"{cents(number) // 100},{cents(number) % 100:02}",
            "priceCurrency": "EUR",
            "availability": "InStock",
        },
    }
    return f'<script type="application/ld+json">{json.dumps(product)}</script>'


def shop(folder: Path, products: int) -> Path:
    pages, repository = folder / str(products), folder / f"{products}.db"
    pages.mkdir()
    for number in range(products):
        (pages / f"{number}.html").write_text(page(number))
    base = "https://shop.test/"
    timed([EXPOSE, "ingest", pages, "--offline", "--base", base, "--repo", repository])
    return repository


def table(repository: Path, products: int, flags: list[str]) -> Run:
    output = repository.with_suffix(".csv")
    command = [EXPOSE, "records", "schema.Product", *flags, "--repo", repository]
    run = timed([*command, "--output", output])
    with output.open(encoding="utf-8-sig", newline="") as file:
        found = sorted(
            (row["name"], round(100 * float(row["offers.price"])), row["brand"])
            for row in csv.DictReader(file)
        )
    wanted = sorted((f"Nuts & bolts, size {n}", cents(n), "Acme") for n in range(products))
    require(found == wanted, f"the table of {products:,} products is wrong")
    return run


def run(options: Options) -> Iterator[Measure | str]:
    sizes = (100, 1_000) if options.quick else (10_000, 100_000)
    with TemporaryDirectory() as scratch:
        shops = {products: shop(Path(scratch), products) for products in sizes}
        for name, flags in _WAYS.items():
            rounds = [[table(shops[n], n, flags) for n in sizes] for _ in range(options.rounds)]
            small, large = map(medians, zip(*rounds, strict=True))
            yield figures(f"{name}, {sizes[0]:,} products", small)
            yield figures(f"{name}, {sizes[1]:,} products", large)
            yield Measure(f"{name}: time", large.seconds, "s", at_most=20)
            yield Measure(
                f"{name}: CPU at ten times the records", large.cpu / small.cpu, at_most=12
            )
            # SQLite sorts the list of the records' pages in memory.
            growth = large.megabytes - small.megabytes
            yield Measure(f"{name}: more memory at ten times", growth, "MB", at_most=25)

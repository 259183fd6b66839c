"""Stored records at 100,000 products against 10,000: two look-ups, and the site's table.

Start-up is the same command on a shop of one product. The table is asked of a daemon that has just
started, and then while that daemon crawls a further shop with no delay.
"""

import json
import random
import re
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import httpx

import expose
from benchmarks.checks import require
from benchmarks.report import Measure, Options
from benchmarks.site import WORDS
from benchmarks.timer import EXPOSE, timed
from expose.web.views import address
from tests.support.command import started, until
from tests.support.lab import Lab
from tests.support.markup import links
from tests.support.records import block
from tests.support.web import Web

_REPEATS = 9
_FIELDS = "sku,name,offers.price,offers.priceCurrency"
_LOOK_UPS = {
    "One record by its SKU": {"where": ["sku = S-0"]},
    "The ten cheapest in stock": {
        "where": ["offers.availability = InStock"],
        "sort": ["offers.price"],
        "limit": 10,
    },
}
_table = partial(address, "/records", category="schema.Product")
_VIEWS = {
    "all": _table(),
    "by name": _table(sort="name"),
    "under a price, by price": _table(where="offers.price < 900", sort="offers.price"),
    "of a brand, dearest first": _table(where="brand = Bana", sort="-offers.price"),
    "with a word in the name": _table(where="name ~ 77"),
}


def product(number: int) -> dict:
    chance = random.Random(number)
    offer = {"@type": "Offer", "price": f"{chance.randrange(100, 100_000) / 100:.2f}"}
    stock = chance.choice(["InStock", "InStock", "OutOfStock"])
    return {
        "@type": "Product",
        "name": f"Nuts &amp; bolts, size {number}",
        "sku": f"S-{number}",
        "description": f"A box of {chance.randrange(999)}, for every job in house and garden.",
        "brand": {"@type": "Brand", "name": chance.choice(WORDS[:200]).title()},
        "color": chance.choice(["Red", "Green", "Blue", "Black"]),
        "releaseDate": f"{chance.randrange(2015, 2026)}-{chance.randrange(1, 13):02}-15",
        "aggregateRating": {"ratingValue": chance.randrange(10, 51) / 10},
        "offers": offer | {"priceCurrency": "EUR", "availability": f"https://schema.org/{stock}"},
    }


def shop(folder: Path, products: int) -> Path:
    pages, repository = folder / str(products), folder / f"{products}.db"
    pages.mkdir()
    for number in range(products):
        (pages / f"{number}.html").write_text(block(product(number)))
    base = "https://shop.test/"
    timed([EXPOSE, "ingest", pages, "--offline", "--base", base, "--repo", repository])
    return repository


def right_skus(name: str, products: int) -> list[str]:
    if "SKU" in name:
        return ["S-0"]
    offers = {n: product(n)["offers"] for n in range(products)}
    in_stock = [n for n in offers if offers[n]["availability"].endswith("/InStock")]
    return [f"S-{n}" for n in sorted(in_stock, key=lambda n: (float(offers[n]["price"]), f"{n}."))][
        :10
    ]


def by_command(repository: Path, options: dict) -> tuple[float, list[str]]:
    flags = [
        f"--{name}={v}"
        for name, value in options.items()
        for v in (value if name != "limit" else [value])
    ]
    command = [EXPOSE, "records", "schema.Product", "--main", "--fields", _FIELDS, *flags]
    start = time.perf_counter()
    output = subprocess.check_output(
        [*command, "--format=jsonl", "--repo", repository], stderr=subprocess.DEVNULL
    )
    return 1000 * (time.perf_counter() - start), [
        json.loads(row)["sku"] for row in output.splitlines()
    ]


def in_python(repository: Path, options: dict) -> float:
    start = time.perf_counter()
    with expose.open(repository) as shop:
        list(shop.records("schema.Product", main=True, fields=[_FIELDS], **options))
    return 1000 * (time.perf_counter() - start)


def look_ups(shops: dict[int, Path]) -> Iterator[Measure | str]:
    _, small, large = shops
    for name, options in _LOOK_UPS.items():
        for products, repository in shops.items():
            require(by_command(repository, options)[1] == right_skus(name, products), name)
        rounds = [
            [by_command(each, options)[0] for each in shops.values()]
            + [in_python(shops[size], options) for size in (small, large)]
            for _ in range(_REPEATS)
        ]
        start_up, few, many, few_inside, many_inside = map(median, zip(*rounds, strict=True))
        yield f"  {name}: {start_up:.0f} ms at 1, {few:.0f} at {small:,}, {many:.0f} at {large:,}"
        yield Measure(f"{name}: beyond start-up", many - start_up, "ms", at_most=100)
        yield Measure(f"{name}: the call in Python", many_inside, "ms", at_most=100)
        yield Measure(f"{name}: that, at ten times", many_inside / few_inside, at_most=1.5)


def request(client: httpx.Client, path: str) -> tuple[float, int]:
    """Milliseconds, and the total that the table shows."""
    start = time.perf_counter()
    page = client.get(path).raise_for_status().text
    taken = 1000 * (time.perf_counter() - start)
    require(page.count('class="facet"') >= 9 and 'class="notice"' not in page, f"{path} is partial")
    return taken, int(re.search(r'class="total">([\d,]+)', page)[1].replace(",", ""))


def tables(repository: Path, products: int, folder: Path, rounds: int) -> Iterator[Measure]:
    lab = Lab(repository).set(ontologies={"fetch": "in-scope"}, server={"listen": "127.0.0.1:0"})

    def client_of(log: Path) -> httpx.Client:
        url = until(lambda: re.search(r"serving at (\S+)\n", log.read_text()))[1]
        return httpx.Client(base_url=url, timeout=60)

    firsts = []
    for number in range(rounds):
        log = folder / f"{number}.log"
        with started("serve", "-c", lab.write_config(folder), log=log), client_of(log) as client:
            taken, total = request(client, _VIEWS["all"])
            require(total == products, "the table lacks some products")
            firsts.append(taken)
    yield Measure("The table and its facets: the first request", median(firsts), "ms", at_most=500)
    with Web() as web:
        paths = [f"/{n}" for n in range(products, products + 20_000)]
        site = web.site({p: block(product(int(p[1:]))) for p in paths} | {"/": links(*paths)})
        config, log = lab.set(seeds=[site.url()]).write_config(folder), folder / "run.log"
        with started("run", "-c", config, log=log), client_of(log) as client:
            until(lambda: len(site.hits) > 100)
            found = [[request(client, path) for path in _VIEWS.values()] for _ in range(_REPEATS)]
            require(found[0][0][1] < found[-1][0][1] < products + len(paths), "no crawl was on")
    for name, each in zip(_VIEWS, zip(*found, strict=True), strict=True):
        yield Measure(f"During a crawl: {name}", median(ms for ms, _ in each), "ms", at_most=500)


def run(options: Options) -> Iterator[Measure | str]:
    sizes = (1, 100, 1_000) if options.quick else (1, 10_000, 100_000)
    with TemporaryDirectory() as scratch:
        shops = {products: shop(Path(scratch), products) for products in sizes}
        yield from look_ups(shops)
        yield from tables(shops[sizes[-1]], sizes[-1], Path(scratch), options.rounds)

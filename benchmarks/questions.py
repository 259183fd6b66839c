"""python -m benchmarks.questions SUITES [REPOSITORY]: sort and group on a million claims.

The repository is that of `benchmarks.site`, on SQLite. Each answer is checked against the claims
that it was built from. The figure is the median CPU time of a query, notes included, in a process
that has the repository open.

For `--merge`, a copy of the repository gives every product a GTIN, which it shares with the same
product in two other shops. Nothing is kept from one query to the next, so each figure includes the
merging of all 57,000.
"""

import random
import shutil
import sys
import time
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks import site
from benchmarks.checks import require
from benchmarks.report import Measure
from expose.model.claims import Claim, Predicate
from expose.model.errors import RepositoryError
from expose.model.options import Question
from expose.model.terms import SCHEMA, key, literal
from expose.query.answers.question import ask
from expose.store.claims.catalog import Catalog
from expose.store.database import open_reader
from tests.support.stored import store

ROUNDS = 5
CHEAPEST = Question(
    "schema.Product(?p), schema.name(?p, ?name), schema.offers(?p, ?o), schema.price(?o, ?price)",
    select="price,p",
    sort="price",
    limit=10,
)
FOR_EACH_BRAND = Question("schema.Product(?p), schema.brand(?p, ?b)", select="b,count(p)")


def add_gtins(location: str) -> None:
    """One page of each shop lists its codes. Products 20 apart have one brand, and two shops."""
    gtin, claims = Predicate.of_iri(SCHEMA + "gtin13", 2), []
    for number in range(site.PRODUCTS):
        digits = f"40{_first_of_three(number):010}"
        check = -sum(int(digit) * (1, 3)[at % 2] for at, digit in enumerate(digits)) % 10
        page = f"http://shop{number % 200}.test/codes"
        args = key(site.product(number)), literal(f"{digits}{check}")
        claims.append(Claim(gtin, args, page, page, "jsonld"))
    store(location, claims)


def _first_of_three(number: int) -> int:
    return number - number % 60 + number % 20


def cases(*, merge: bool) -> dict[str, tuple[Question, list[tuple[str, str]]]]:
    """Each question, with the texts of the rows that it must give."""
    offers, products = set(), set()
    for number, claims in enumerate(site.products(random.Random(0))):
        said = {claim.predicate.local_name: claim.args[-1].text for claim in claims}
        same = [_first_of_three(number) + step for step in (0, 20, 40)] if merge else [number]
        product = min(map(site.product, same))
        offers.add((said["price"], product))
        products.add((said["brand"], product))
    prices = sorted(offers, key=lambda row: (Decimal(row[0]), row[1]))
    brands = Counter(brand for brand, _ in products)
    return {
        "The ten cheapest": (CHEAPEST, prices[:10]),
        "Products for each brand": (FOR_EACH_BRAND, [(b, str(brands[b])) for b in sorted(brands)]),
    }


def measure(location: str, *, merge: bool = False) -> bool:
    measures, catalog = [], Catalog()
    with open_reader(location) as reader:
        for name, (question, wanted) in cases(merge=merge).items():
            times = []
            for _ in range(ROUNDS):
                start = time.process_time()
                rows = ask(reader, catalog, replace(question, merge=merge)).rows
                times.append(1000 * (time.process_time() - start))
                found = [tuple(term.text for term in row) for row in rows]
                require(found == wanted, f"{name}: {found[:3]} is not {wanted[:3]}")
            label = name + ", merged" * merge
            measures.append(Measure(label, median(times), "ms", at_most=2_000 if merge else 300))
    print(*measures, sep="\n")
    return all(each.is_met for each in measures)


def main(suites: Path, location: str | None = None) -> int:
    with TemporaryDirectory() as folder:
        location = location or str(Path(folder, "site.db"))
        try:
            open_reader(location).close()
        except RepositoryError:
            site.build(suites, location)
        with_gtins = shutil.copy(location, str(Path(folder, "merged.db")))
        add_gtins(with_gtins)
        return 0 if all([measure(location), measure(with_gtins, merge=True)]) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), *sys.argv[2:3]))

"""python -m benchmarks.site SUITES [REPOSITORY]: time each page on a million claims.

Four fifths of the claims describe products with schema.org's real vocabulary. The rest use the
demo's SHOE ontologies, recursive rule included. A REPOSITORY that is given is kept, and used again.

"first" is the first request to an `expose serve` that has just started, in the order printed.
"later" is the median of more rounds, once the counts in the background are done. Answers are
never cached.
"""

import random
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import httpx
import psutil

import expose
from benchmarks.report import Measure
from expose.model.claims import Claim, Predicate
from expose.model.errors import RepositoryError
from expose.model.terms import SCHEMA, Kind, Term, key, literal
from expose.store.database import open_reader
from expose.web.views import address
from tests.support.command import started, until
from tests.support.network import loopback_only
from tests.support.stored import store

PRODUCTS, PEOPLE, GROUPS, MATERIALS = 57_000, 30_000, 500, 5_000
ROUNDS = 9
ONTOLOGIES = Path(expose.__file__).parent / "cli" / "demo_web" / "ontologies"
WORDS = [a + b + c for a in "bdfgklmnprst" for b in ("an", "el", "or", "us") for c in "aeiouy"]
SEARCHES = [
    "bana",
    "bana kelo",
    "bana kelo musi",
    "bana kelo musi tory fane",
    "S-4711",
    "s",
    "s bana",
    "s bana kelo",
    "s bana kelo musi",
    "material 77",
    "bana unheard",
]
CAMPUS, PERSON, ORG, FOOD = (f"{name}-ont@1.0" for name in ("campus", "people", "org", "food"))
NAME = "base-ontology@1.0", "name"


def product(number: int) -> str:
    return f"http://shop{number % 200}.test/item/{number}"


def products(dice: random.Random) -> Iterator[list[Claim]]:
    for number in range(PRODUCTS):
        url = product(number)
        item, brand = key(url), key(f"http://brand{number % 20}.test/")
        offer, review = (Term(Kind.BLANK, f"_:{kind}{number}") for kind in "or")
        said = [
            (dice.choice(["Product", "Product", "Vehicle", "IndividualProduct"]), item),
            ("name", item, literal(" ".join(dice.sample(WORDS, 3)).title())),
            ("description", item, literal(" ".join(dice.sample(WORDS, 12)))),
            ("sku", item, literal(f"S-{number}")),
            ("brand", item, brand),
            ("Brand", brand),
            ("name", brand, literal(f"Brand {WORDS[number % 20]}")),
            ("isRelatedTo", item, key(product(dice.randrange(PRODUCTS)))),
            ("offers", item, offer),
            ("Offer", offer),
            ("price", offer, literal(f"{dice.randrange(100, 99_999) / 100:.2f}")),
            ("review", item, review),
            ("Review", review),
            ("reviewBody", review, literal(" ".join(dice.sample(WORDS, 8)))),
        ]
        yield [
            Claim(Predicate.of_iri(SCHEMA + name, len(args)), tuple(args), url, url, "jsonld")
            for name, *args in said
        ]


def shoe(url: str, *said: tuple) -> list[Claim]:
    return [
        Claim(Predicate(ontology, name, len(args)), tuple(args), url, url, "shoe")
        for ontology, name, *args in said
    ]


def campus(dice: random.Random) -> Iterator[list[Claim]]:
    groups = [key(f"http://campus.test/group/{number}") for number in range(GROUPS)]
    people = [key(f"http://campus.test/~{number}") for number in range(PEOPLE)]
    for number, group in enumerate(groups):
        above = [(ORG, "partOf", group, groups[number // 10])] * bool(number)
        name = literal(f"Group {number}")
        yield shoe(group.text, (CAMPUS, "Department", group), (*NAME, group, name), *above)
    for number, person in enumerate(people):
        first, last = (word.title() for word in dice.sample(WORDS, 2))
        yield shoe(
            person.text,
            (CAMPUS, "Student" if number % 10 else "Professor", person),
            (*NAME, person, literal(f"{first} {last}")),
            (PERSON, "lastName", person, literal(last)),
            (PERSON, "employee", dice.choice(groups), person),
            (PERSON, "marriedTo", person, people[number ^ 1]),
            (CAMPUS, "office", person, Term(Kind.NUMBER, str(dice.randrange(900)))),
        )


def food(dice: random.Random) -> Iterator[list[Claim]]:
    materials = [key(f"http://food.test/{number}") for number in range(MATERIALS)]
    for number, material in enumerate(materials):
        layer = number // 1000
        outputs = dice.sample(materials[1000 * (layer + 1) :][:1000], 3) if layer < 4 else []
        yield shoe(
            material.text,
            (FOOD, "Ingredient" if outputs else "Food", material),
            (*NAME, material, literal(f"Material {number}")),
            *((FOOD, "madeInto", material, o, key(f"http://food.test/p{layer}")) for o in outputs),
        )


def build(suites: Path, location: str) -> None:
    mirrors = {SCHEMA: str(suites / "schemaorg" / "schemaorg-current-https.ttl")}
    with expose.open(location, config={"ontologies": {"mirrors": mirrors}}) as repository:
        repository.ingest(ONTOLOGIES, mirrors[SCHEMA], offline=True)
    dice = random.Random(0)
    for pages in (products(dice), campus(dice), food(dice)):
        while batch := [claim for page in islice(pages, 3_000) for claim in page]:
            store(location, batch)


def pages() -> dict[str, str]:
    def search(category: str, show: str = "", sort: str = "", **where: str) -> str:
        owner = category.rpartition("#" if "#" in category else "/")
        fields = {f"where.{owner[0]}{owner[1]}{name}": text for name, text in where.items()}
        shown = show and owner[0] + owner[1] + show
        return address("/search", category=category, show=shown, sort=sort, **fields)

    step, person = f"{FOOD}#madeInto", f"{PERSON}#Person"
    return {
        "home": "/",
        "all categories": "/records",
        "the products' table": address("/records", category="schema.Product"),
        "the students' table": address("/records", category=f"<{CAMPUS}#Student>"),
        "sites": "/sites",
        "a site": address("/sites", host="shop7.test"),
        "a page": address("/page", url=product(7)),
        "schema.org's tree": address("/search", ontology=SCHEMA),
        "all products": search(SCHEMA + "Product"),
        "all things": search(SCHEMA + "Thing"),
        "products by name": search(SCHEMA + "Product", name="bana"),
        "products by brand": search(SCHEMA + "Product", "sku", "-sku", brand="bana"),
        "offers by price": search(SCHEMA + "Offer", price="10..20"),
        "all people": search(person),
        "married people by name": search(person, "marriedTo", lastName="bana"),
        "a search": address("/search", q="bana kelo"),
        "a query": address("/query", q="employee(<http://campus.test/group/7>, ?x)", use=PERSON),
        "a proof": address("/proof", q="employee(?group, <http://campus.test/~7>)", use=PERSON),
        "a product": address("/instance", key=product(7)),
        "a brand, on 2,850 pages": address("/instance", key="http://brand7.test/"),
        "a person": address("/instance", key="http://campus.test/~7"),
        "the employer of everyone": address("/instance", key="http://campus.test/group/0"),
        "Path Analyzer": "/paths",
        "paths from an instance": address("/paths", step=step, start="Material 7"),
        "paths to a category": address("/paths", step=step, end="Food"),
        "all paths": address("/paths", step=SCHEMA + "isRelatedTo"),
        "crawl": "/crawl",
        "why a URL": address("/crawl", url=product(7)),
        "metrics": "/metrics",
    }


def timed(client: httpx.Client, path: str) -> float:
    start = time.perf_counter()
    response = client.get(path)
    if response.status_code != httpx.codes.GATEWAY_TIMEOUT:  # that shows in the figure
        response.raise_for_status()
    return 1000 * (time.perf_counter() - start)


@contextmanager
def served(location: str, log: Path) -> Iterator[tuple[httpx.Client, psutil.Process]]:
    with started("serve", "--repo", location, "--listen", "127.0.0.1:0", log=log) as server:
        url = until(lambda: re.search(r"serving at (\S+)\n", log.read_text()))[1]
        with httpx.Client(base_url=url, timeout=120) as client:
            yield client, psutil.Process(server.pid)


def wait_until_whole(client: httpx.Client, path: str) -> None:
    deadline = time.monotonic() + 300
    while "data-refresh" in client.get(path).raise_for_status().text:
        if time.monotonic() > deadline:
            raise TimeoutError(f"{path} is still being worked out")
        time.sleep(1)


def measure(location: str, log: Path) -> bool:
    with served(location, log) as (client, _):
        first = {name: timed(client, path) for name, path in pages().items()}
        for name in (SCHEMA, PERSON):
            client.get("/api/categories", params={"ontology": name}).raise_for_status()
        print(f"{client.get('/api/crawl').json()['claims']:,} claims")
        wait_until_whole(client, "/")
        rounds = [[timed(client, path) for path in pages().values()] for _ in range(ROUNDS)]
    later = list(map(median, zip(*rounds, strict=True)))
    print(f"{'milliseconds':28}{'first':>8}{'later':>8}")
    for (name, cold), warm in zip(first.items(), later, strict=True):
        print(f"{name:28}{cold:8.0f}{warm:8.0f}")
    slowest = Measure("The slowest page", max(later), "ms", at_most=300)
    print(slowest)
    print(Measure("The slowest first request", max(first.values()), "ms"))
    return slowest.is_met


def measure_search(location: str) -> bool:
    """By CPU time. Each of WORDS is in 5,000 to 8,000 texts, and "s" in all 57,000 SKUs."""
    print(f"{'a search, for 20 rows':28}{'rows':>8}{'CPU ms':>8}")
    medians = []
    with expose.open(location) as repository:
        for words in SEARCHES:
            times = []
            for _ in range(ROUNDS):
                start = time.process_time()
                rows = repository.search(words, limit=20)
                times.append(1000 * (time.process_time() - start))
            medians.append(median(times))
            print(f"{words:28}{len(rows):8}{medians[-1]:8.0f}")
    slowest = Measure("The slowest search", max(medians), "ms", at_most=100)
    print(slowest)
    return slowest.is_met


def main(suites: Path, location: str | None = None) -> int:
    with TemporaryDirectory() as folder, loopback_only():
        location = location or str(Path(folder, "site.db"))
        try:
            open_reader(location).close()
        except RepositoryError:
            build(suites, location)
        verdicts = (
            measure_search(location),
            measure(location, Path(folder, "serve.log")),
        )
        return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), *sys.argv[2:3]))

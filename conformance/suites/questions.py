"""What people first ask of real shops and news, each in one `expose query`, and in SPARQL.

The right rows come from a plain script over `expose claims` and the filled statements that the
extractor gives. It uses no part of the reasoner.
It knows the categories below Product and Article from schema.org's own file.
"""

import json
import re
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pyoxigraph

from conformance.suite import Case, Suite, expect
from conformance.suites.records import pages
from expose.extract.page import extract
from expose.model.extraction import Document, Extraction

Rows = list[tuple[Any, ...]]

_SCHEMA = "https://schema.org/"
_SUBCLASS = "http://www.w3.org/2000/01/rdf-schema#subClassOf"
_SINCE = "2023-01-01"


class Facts:
    """The claims in schema.org's terms, with each value as it was read."""

    def __init__(self, claims: list[dict[str, Any]], vocabulary: Path) -> None:
        self._members: dict[str, set[str]] = defaultdict(set)
        self._values: dict[str, dict[str, set[Any]]] = defaultdict(lambda: defaultdict(set))
        self.ambiguous = {claim["args"][-1] for claim in claims if claim.get("ambiguous")}
        for claim in claims:
            name, (subject, *rest) = claim["predicate"].removeprefix(_SCHEMA), claim["args"]
            if rest:
                self._values[name][subject].add(claim.get("meant", rest[0]))
            else:
                self._members[name].add(subject)
        self._children: dict[str, list[str]] = defaultdict(list)
        for child, relation, parent, _ in pyoxigraph.parse(path=vocabulary):
            if relation.value == _SUBCLASS:
                name = parent.value.removeprefix(_SCHEMA)
                self._children[name].append(child.value.removeprefix(_SCHEMA))

    def members(self, category: str) -> set[str]:
        return self._members[category].union(*map(self.members, self._children[category]))

    def values(self, thing: str, name: str) -> set[Any]:
        return self._values[name].get(thing, set())

    def things_with(self, name: str) -> list[str]:
        return list(self._values[name])

    def number(self, value: Any) -> Decimal | None:
        is_number = value not in self.ambiguous and re.fullmatch(r"\s*\d+(\.\d*)?\s*", str(value))
        return Decimal(str(value)) if is_number else None


def cheapest(facts: Facts) -> Rows:
    rows = {
        (product, price)
        for product in facts.members("Product")
        for offer in facts.values(product, "offers")
        if _SCHEMA + "InStock" in facts.values(offer, "availability")
        for price in facts.values(offer, "price")
        if facts.number(price) is not None
    }
    return sorted(rows, key=lambda row: (facts.number(row[1]), row[0].lower()))[:10]


def for_each_currency(facts: Facts) -> Rows:
    prices = defaultdict(list)
    for offer in facts.things_with("price"):
        for currency in facts.values(offer, "priceCurrency"):
            prices[currency] += map(facts.number, facts.values(offer, "price"))
    rows: Rows = []
    for currency, found in sorted(prices.items(), key=lambda item: item[0].lower()):
        numbers = [price for price in found if price is not None]
        mean = float(f"{sum(numbers) / len(numbers):.15g}") if numbers else None
        rows.append((currency, len(found), mean))
    return rows


def without_price(facts: Facts) -> Rows:
    return [
        (product,)
        for product in sorted(facts.members("Product"), key=str.lower)
        if not any(facts.values(offer, "price") for offer in facts.values(product, "offers"))
    ]


def for_each_author(facts: Facts) -> Rows:
    def is_recent(text: Any) -> bool:
        with suppress(ValueError):
            moment = datetime.fromisoformat(str(text))
            since = datetime.fromisoformat(_SINCE).replace(tzinfo=UTC)
            return moment.replace(tzinfo=moment.tzinfo or UTC) >= since
        return False

    counts = Counter[str]()
    for article in facts.members("Article"):
        if any(map(is_recent, facts.values(article, "datePublished"))):
            authors = facts.values(article, "author")
            counts.update({name for author in authors for name in facts.values(author, "name")})
    return sorted(counts.items(), key=lambda row: (-row[1], row[0].lower()))


class Asked(NamedTuple):
    name: str
    arguments: list[str]  # of `expose query`
    script: Callable[[Facts], Rows]
    sparql: str


OF_PRODUCTS = [
    Asked(
        "the ten cheapest in stock",
        [
            "schema.Product(?p), schema.offers(?p, ?o), schema.availability(?o, schema.InStock),"
            " schema.price(?o, ?price)",
            *("--select=p,price", "--sort=price,p", "--limit=10"),
        ],
        cheapest,
        """SELECT DISTINCT ?p ?price { ?p a schema:Product; schema:offers ?o .
               ?o schema:availability schema:InStock; schema:price ?price FILTER isNumeric(?price)
           } ORDER BY ?price LIMIT 10""",
    ),
    Asked(
        "the count and mean price for each currency",
        [
            "schema.price(?o, ?price), schema.priceCurrency(?o, ?c)",
            "--select=c,count(o),avg(price)",
        ],
        for_each_currency,
        """SELECT ?c (COUNT(?o) AS ?n) (SUM(?sum) / SUM(?numbers) AS ?mean) {
               ?o schema:price ?price; schema:priceCurrency ?c
               BIND(IF(isNumeric(?price), ?price, 0) AS ?sum)
               BIND(IF(isNumeric(?price), 1, 0) AS ?numbers)
           } GROUP BY ?c""",
    ),
    Asked(
        "products with no price",
        ["schema.Product(?p), not (schema.offers(?p, ?o), schema.price(?o, _))", "--sort=p"],
        without_price,
        "SELECT ?p { ?p a schema:Product FILTER NOT EXISTS { ?p schema:offers/schema:price [] } }",
    ),
]
OF_NEWS = [
    Asked(
        "articles for each author since a date",
        [
            f'schema.Article(?a), schema.datePublished(?a, ?date), ?date >= "{_SINCE}",'
            " schema.author(?a, ?who), schema.name(?who, ?name)",
            *("--select=name,count(distinct a)", "--sort=-count(distinct a),name"),
        ],
        for_each_author,
        f"""SELECT ?name (COUNT(DISTINCT ?a) AS ?n) {{
                ?a a schema:Article; schema:datePublished ?date; schema:author/schema:name ?name
                FILTER(?date >= "{_SINCE}"^^xsd:date)
            }} GROUP BY ?name""",
    )
]


def _by_value(rows: Rows, facts: Facts) -> list[str]:
    """Typed SPARQL gives the number 9.99 where a query prints the page's "9.99"."""

    def cell(value: Any) -> Any:
        number = facts.number(value)
        return value if number is None else round(float(number), 9)

    return sorted(repr([cell(value) for value in row]) for row in rows)


def _read(name: str, body: bytes) -> Extraction:
    return extract(Document(f"https://pages.test/{name}.html", body), lambda sort, name: None)


def run(folder: str, questions: list[Asked], suites: Path) -> Iterator[Case | str]:
    vocabulary = suites / "schemaorg" / "schemaorg-current-https.ttl"
    with TemporaryDirectory() as scratch:

        def expose(*args: str) -> str:
            command = [sys.executable, "-m", "expose", *args, "--repo", "pages.db"]
            return subprocess.run(
                command, cwd=scratch, capture_output=True, text=True, check=True
            ).stdout

        def rows(*args: str) -> list[dict[str, Any]]:
            return list(map(json.loads, expose(*args, "--format=jsonl").split("\n")[:-1]))

        Path(scratch, "html").mkdir()
        for name, body in pages(suites / folder):
            Path(scratch, "html", f"{name}.html").write_bytes(body)
        mirrors = f'[ontologies.mirrors]\n"{_SCHEMA}" = {json.dumps(str(vocabulary))}\n'
        Path(scratch, "mirrors.toml").write_text(mirrors)
        flags = "--offline", "--keep-noindex", "--config=mirrors.toml", "--base=https://pages.test/"
        expose("ingest", "html", *flags)
        filled = [
            claim.as_json()
            for name, body in pages(suites / folder)
            for claim in _read(name, body).graph.filled()
        ]
        facts = Facts(rows("claims") + filled, vocabulary)
        for name, arguments, script, sparql in questions:
            found, wanted = rows("query", *arguments), script(facts)
            yield expect(name, [tuple(row.values()) for row in found], wanted or "some rows")
            yield f"{name}: {len(found)} rows"
            typed = [tuple(row.values()) for row in rows("sparql", "--typed", "--derived", sparql)]
            yield expect(f"{name}, in SPARQL", _by_value(typed, facts), _by_value(wanted, facts))


SUITES = [
    Suite("Questions of shops", partial(run, "pages-products", OF_PRODUCTS), size=6),
    Suite("Questions of news", partial(run, "pages-news", OF_NEWS), size=2),
]

"""The web site in Chromium, on the real pages: what a visitor can get, and what axe-core finds.

Each errand starts at the home page. An action is a click, a choice, or one field and Enter.
What it must end with comes from the suites' labels and from the command that the page shows.
"""

import csv
import html
import json
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Locator, Page, sync_playwright
from playwright.sync_api import expect as soon

from conformance import real_pages
from conformance.suite import Case, Suite, expect
from conformance.suites.records import bare
from expose.model.terms import SCHEMA
from expose.web.views import address
from tests.support.browser import running_chromium
from tests.web.accessibility import LOOKS, faults
from tests.web.sites import Visitor, visiting

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_MOST_ACTIONS = 4
_RECIPE = "Garlic Butter Shrimp (Fast & Easy Dinner!)"
_AUTHOR = "Lekker en Simpel"


class Errand:
    def __init__(self, page: Page, site: Visitor) -> None:
        self.page, self.actions = page, 0
        page.goto(str(site.base_url))

    def click(self, link: Locator) -> None:
        self.actions += 1
        with self.page.expect_navigation():
            link.click()

    def follow(self, name: str, within: str = "main") -> None:
        self.click(self.page.locator(within).get_by_role("link", name=re.compile(name)).first)

    def enter(self, label: str, text: str) -> None:
        self.actions += 1
        with self.page.expect_navigation():
            self.page.get_by_label(label, exact=True).fill(text)
            self.page.keyboard.press("Enter")

    def choose(self, label: str, option: str) -> None:
        self.actions += 1
        self.page.get_by_label(label, exact=True).select_option(label=option)

    def pick(self, label: str, start: str, button: str) -> None:
        """In the drawing, where each edit adds a line to the query's text."""
        choices = self.page.get_by_role("combobox", name=label, exact=True)
        text = self.page.get_by_label("The query as text")
        before = text.input_value()
        option = choices.locator("option", has_text=re.compile(rf"^\s*{start}")).first
        choices.select_option(option.get_attribute("value"))
        self.page.get_by_role("button", name=button).click()
        soon(text).not_to_have_value(before)

    def download(self, name: str) -> list[dict[str, str]]:
        self.actions += 1
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name, exact=True).click()
        with Path(download.value.path()).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def texts(self, selector: str) -> list[str]:
        return self.page.locator(selector).all_inner_texts()

    def rows_of_command(self, repository: Path) -> list[dict]:
        words = [*shlex.split(self.texts(".command")[0]), "--format=jsonl", f"--repo={repository}"]
        done = subprocess.run([sys.executable, "-m", *words], capture_output=True, check=True)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def verdict(self, name: str, found: object, wanted: object) -> Iterator[Case | str]:
        yield f"{name}: {self.actions} actions"
        yield expect(name, (found, self.actions <= _MOST_ACTIONS), (wanted, True))


def a_recipe(errand: Errand, suites: Path) -> Iterator[Case | str]:
    labels = json.loads((suites / "pages-recipes" / "labels.json").read_bytes())
    label = next(label for label in labels.values() if label.get("title") == _RECIPE)
    errand.enter("Search for words", "shrimp butter")
    errand.follow("Garlic Butter Shrimp")
    found = errand.texts("h1"), list(map(bare, errand.texts(".listed li")))
    wanted = [_RECIPE], list(map(bare, label["ingredients"]))
    yield from errand.verdict("a recipe by two words", found, wanted)


def cheap_products(errand: Errand, repository: Path) -> Iterator[Case | str]:
    errand.follow("products")
    every = errand.rows_of_command(repository)
    errand.follow("^InStock", "#facets")
    errand.enter("Price: under", "50")
    shown, rows = len(errand.texts(".records tbody tr")), errand.download("CSV")
    prices = [row["offers.price"] for row in every if row["offers.availability"] == "InStock"]
    cheap = sorted(price for price in prices if isinstance(price, int | float) and price < 50)
    # The rows are in order only within each currency.
    found = sorted(float(row["offers.price"]) for row in rows), shown, len(cheap) > 3
    yield from errand.verdict("in stock under 50, as CSV", found, (cheap, len(cheap), True))


def articles_of_an_author(errand: Errand, repository: Path) -> Iterator[Case | str]:
    def moment(row: dict) -> datetime:
        written = datetime.fromisoformat(row["datePublished"])
        return written if written.tzinfo else written.replace(tzinfo=UTC)

    errand.follow("articles")
    theirs = [row for row in errand.rows_of_command(repository) if _AUTHOR in row["author[]"]]
    errand.choose("Field", "Author")
    errand.enter("Value", _AUTHOR.lower())
    errand.follow("Date published", "thead")
    newest = [row["name"] for row in sorted(theirs, key=moment, reverse=True)]
    found = errand.texts(".records tbody th"), len(newest) > 1
    yield from errand.verdict("one author's articles, newest first", found, (newest, True))


def origin_of_a_price(errand: Errand, suites: Path) -> Iterator[Case | str]:
    errand.follow("products")
    errand.follow("Anotado")
    price = errand.page.locator("#proof .record > div", has_text="71.91").first
    line = int(re.search(r"line (\d+)", price.inner_text())[1])
    errand.click(price.get_by_role("link"))
    url = errand.texts(".facts a")[0]
    name, _, body = next(each for each in real_pages.addressed(suites) if each[1] == url)
    labels = json.loads((suites / "pages-products" / "labels.json").read_bytes())
    is_there = b'itemprop="price"' in body.split(b"\n")[line - 1]
    found = labels[name]["price"], is_there
    yield from errand.verdict("where a price came from", found, (["71.91"], True))


def facets_agree(site: Visitor, category: str) -> Iterator[Case | str]:
    """Each count of a facet is the number of rows that its link gives."""
    facets = site.page("/records", category=category).partition('id="facets"')[2]
    links = re.findall(r'<a href="([^"]+)">\s*<bdi>[^<]*</bdi> <span>([\d,]+)', facets)
    wrong = [
        link
        for link, count in links
        if f'class="total">{count} of' not in site.page(html.unescape(link))
    ]
    yield f"{category}: {len(links)} counts of facets"
    yield expect(f"the facets of {category}", (wrong, len(links) > 20), ([], True))


def downloads_agree(site: Visitor, category: str) -> Case:
    """The site's table has the cells that `expose records` gives."""
    links = re.findall(r'href="([^"]+)"', site.page("/records", category=category))
    twin = html.unescape(next(link for link in links if link.startswith("/api/records")))
    ours = site.page("/records", category=category, format="jsonl").splitlines()
    wanted = site.page(twin + "&format=jsonl").splitlines()
    wrong = [row for row, other in zip(ours, wanted, strict=False) if row != other]
    return expect(
        f"the rows of {category}", (wrong, len(ours) > 20, len(ours)), ([], True, len(wanted))
    )


def a_query_drawn(errand: Errand, site: Visitor) -> Iterator[Case | str]:
    """The 1997 paper's own query needs the demo's people, so tests/web/test_drawing.py draws it."""
    errand.follow("Draw", "header")
    errand.pick("New node", "recipe", "Add node")
    errand.pick("Relation", "total time", "Add arrow")
    text = errand.page.get_by_label("The query as text").input_value()
    answers = len(site.api("query", q=text)["rows"])
    found = errand.texts("#answers h2"), errand.page.locator(".shape.arrow").count(), answers > 200
    yield expect("a query drawn", found, ([f"{answers} answers"], 1, True))


def pages_to_check(site: Visitor) -> list[str]:
    def first_row(category: str, where: str) -> str:
        table = site.page("/records", category=category, where=where)
        return html.unescape(re.search(r'<th scope="row"><a href="([^"]+)"', table)[1])

    url, query = "https://www.acouplecooks.com/garlic-butter-shrimp/", "schema.Event(?event)"
    drawn = "schema.Recipe(?r), schema.author(?r, ?a), schema.name(?a, ?name)"
    return [
        *("/", "/records", "/sites", "/paths", "/query", "/sparql", "/crawl", "/api", "/nowhere"),
        *(address("/search", q=words) for words in ("garlic shrimp", "zzzzzz")),
        address("/records", category="schema.Product", where="offers.price < 50", sort="name"),
        address("/records", category="schema.Article"),
        address("/records", category="schema.Product", where="price <"),
        first_row("schema.Recipe", "name ~ Garlic Butter Shrimp"),
        first_row("schema.Product", "offers.price > 0"),
        address("/sites", host="www.acouplecooks.com"),
        address("/page", url=url),
        address("/problems", code="invalid-iri"),
        address("/crawl", url=url, code="invalid-iri"),
        address("/search", category=SCHEMA + "Event"),
        address("/query", q=query),
        address("/proof", q=query),
        "/check",
        "/draw",
        *(address("/draw", q=drawn, at=at) for at in ("", "?r", "1")),
        address("/draw", q=f"{drawn} from ?page"),
        address("/search", category=SCHEMA + "Article", **{f"where.{SCHEMA}author": "son"}),
        address("/paths", step=SCHEMA + "location"),
    ]


def site_in_chromium(suites: Path) -> Iterator[Case | str]:
    with TemporaryDirectory() as scratch:
        yield from visit(suites, real_pages.ingest(suites, Path(scratch)), Path(scratch))


def visit(suites: Path, repository: Path, scratch: Path) -> Iterator[Case | str]:
    with (
        visiting(repository) as site,
        running_chromium(CHROMIUM, scratch / "profile") as endpoint,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.connect_over_cdp(endpoint).new_context().new_page()
        asked: list[str] = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(str(site.base_url))
        page.locator("#found:not([data-refresh])").wait_for(timeout=120_000)
        yield from a_recipe(Errand(page, site), suites)
        yield from cheap_products(Errand(page, site), repository)
        yield from articles_of_an_author(Errand(page, site), repository)
        yield from origin_of_a_price(Errand(page, site), suites)
        yield from a_query_drawn(Errand(page, site), site)
        for category in ("schema.Product", "schema.Article", "schema.Recipe"):
            yield from facets_agree(site, category)
            yield downloads_agree(site, category)
        for path in pages_to_check(site):
            page.goto(f"{site.base_url}{path}")
            found = {look: faults(page, *look) for look in LOOKS}
            yield expect(f"axe-core on {path}", {k: v for k, v in found.items() if v}, {})
        others = [url for url in asked if not url.startswith(str(site.base_url))]
        yield expect("nothing is asked of another host", others, [])


SUITES = [Suite("The web site", site_in_chromium, size=43, lacks=None if CHROMIUM else "Chromium")]

"""Changes on the site and over HTTP, and the signs of a site that has gone quiet."""

import shlex
from itertools import cycle
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect
from prometheus_client.parser import text_string_to_metric_families
from selectolax.lexbor import LexborHTMLParser

from expose.store.reports import sites
from tests.support import command
from tests.support.lab import Lab
from tests.support.markup import links
from tests.support.network import loopback_only
from tests.support.shops import priced
from tests.support.web import Reply, Web
from tests.web.accessibility import LOOKS, faults
from tests.web.sites import visiting

ATOM = "{http://www.w3.org/2005/Atom}"
ODD = "Pot <b>&\ufffe"
DROP = f"{ODD}: 50.00 → 40.00 EUR (−20%)"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("changes") / "expose.db").set(ontologies={"fetch": "never"})
    with loopback_only(), Web() as web:
        pages = {f"/{n}": priced(f"Pot {n}" if n else ODD, 50) for n in range(60)}
        site = web.site({"/": links(*pages), **pages})
        lab.crawl(site.url())
        for path, page in (
            ("/2", Reply(status=404)),
            ("/1", priced("Pot 1", 49)),
            ("/0", priced(ODD, 40)),
        ):
            site.pages[path] = page
            lab.open().refresh(site.url(path))
    return lab


@pytest.fixture(scope="module")
def site(lab):
    with loopback_only(), visiting(lab.location) as client:
        yield client


def lines(html):
    rows = LexborHTMLParser(html).css(".statements div.url:has(time)")
    return [" ".join(row.text().split()[:-4]) for row in rows]


def test_the_pages_say_it_in_words_newest_first(site):
    first = site.page("/changes")
    assert lines(first)[:3] == [DROP, "Pot 1: 50.00 → 49.00 EUR (−2%)", "Pot 2: removed"]
    assert lines(site.page("/")) == lines(first)[:6]
    older = site.page(LexborHTMLParser(first).css_first("a[rel=next]").attributes["href"])
    assert len({*lines(first), *lines(older)}) == 64 == len(lines(first) + lines(older))
    assert "did you mean" in site.page("/changes", 400, where="precent < 0")
    assert "no parameter" in site.page("/changes", 400, sort="name")


def test_the_page_its_command_the_api_and_the_feed_agree(lab, site):
    html = site.page("/changes", category="schema.Product", where="percent < -5", since="1d")
    tree = LexborHTMLParser(html)
    feed, twin = (site.get(link.attributes["href"]) for link in tree.css(".downloads a"))
    rows = command.rows(*shlex.split(tree.css_first(".command").text())[1:], "--repo", lab.location)
    assert twin.json() == {"rows": rows}
    assert feed.headers["content-type"] == "application/atom+xml"
    (entry,) = ElementTree.fromstring(feed.content).findall(f"{ATOM}entry")
    assert lines(html) == [DROP] == [entry.findtext(f"{ATOM}title").replace("\ufffd", "\ufffe")]
    assert entry.find(f"{ATOM}link").get("href") == rows[0]["source"]


def test_the_api_says_when_there_are_more_and_has_the_claims_too(lab, site):
    some = site.api("changes", category="schema.Product", after=58, limit=2)
    assert ([row["cursor"] for row in some["rows"]], some["truncated"]) == ([59, 60], True)
    source = some["rows"][0]["source"]
    assert (
        site.api("changes", source=source)["rows"] == list(lab.open().changes(source=source)) != []
    )
    assert "needs a category" in site.api("changes", 400, format="atom")["error"]


@pytest.mark.slow
def test_the_filters_work_in_a_browser_and_axe_finds_nothing(page, site):
    looks, rows = cycle(LOOKS), page.locator("main .statements li")
    page.goto(str(site.base_url.join("/records?category=schema.Product")))
    page.get_by_role("link", name="What changed").click()
    expect(rows).to_have_count(50)
    for facet, count in ("Removed", 1), ("Price", 2):
        page.get_by_role("link", name=facet, exact=True).click()
        expect(rows).to_have_count(count)
        assert faults(page, *next(looks)) == []
    page.get_by_label("Field").select_option("percent")
    page.get_by_label("Comparison").select_option("<=")
    page.get_by_label("Value").fill("\u221220%")
    page.keyboard.press("Enter")
    expect(rows).to_have_count(1)
    assert faults(page, *next(looks)) == []


def test_a_shop_that_refuses_every_page_shows_everywhere(location, web, monkeypatch):
    lab = Lab(location).set(ontologies={"fetch": "never"})
    well, quiet = (web.site({f"/{n}": priced("Pot", 5) for n in range(3)}) for _ in range(2))
    lab.crawl(*(site.url(path) for site in (well, quiet) for path in site.pages))
    before = {each["host"]: each["last_success"] for each in lab.status()["sites"]}
    quiet.pages = dict.fromkeys(quiet.pages, Reply(status=403))
    lab.refresh()
    first, second = lab.status()["sites"]
    assert first == {"host": quiet.host, "last_success": before[quiet.host], "unconfirmed": 3}
    assert (second["unconfirmed"], second["last_success"] > before[well.host]) == (0, True)

    monkeypatch.setattr(sites, "MOST_SITES", 1)
    assert (lab.status()["sites"], lab.status()["more_sites"]) == ([first], 1)
    with visiting(location) as site:
        families = text_string_to_metric_families(site.get("/metrics").text)
        labelled = [
            sample for each in families for sample in each.samples if "site" in sample.labels
        ]
        assert [sample.labels["site"] for sample in labelled] == [quiet.host] * 2
        assert labelled[0].value == 3
        for path in ("/", "/sites"):
            html = command.until(lambda: "records unconf" in (it := site.page(path)) and it)  # noqa: B023
            assert "3 records unconfirmed" in html
            assert first["last_success"] in html

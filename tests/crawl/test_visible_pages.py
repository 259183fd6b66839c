"""Pages with no markup, from the crawl to every kind of answer."""

import json
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest

import expose
from expose.mcp.tools import TOOLS
from expose.store.claims.catalog import Catalog
from expose.store.database import open_reader
from tests.support import command
from tests.support.lab import Lab
from tests.support.plain_pages import PROSE, in_template, post, shop_page
from tests.support.records import block, check_records
from tests.support.web import Reply
from tests.web.sites import visiting

LINKS = "".join(f'<a href="/{name}">{name}</a> ' for name in ("kettle", "post", "about", "hours"))
CHECK = "<title>Bitte warten</title><p>Bitte bestätigen Sie, dass Sie ein Mensch sind."
ERROR = in_template("Something went wrong", "<p>Please try again later.</p>")


def pages():
    return {
        "/": in_template("Welcome", f"<p>We sell a kettle.</p>{LINKS}"),
        "/kettle": shop_page("Blue kettle"),
        "/post": post(
            "Sorrel", text=PROSE * 4 + "<p>Then we put on the kettle, and had quince.</p>"
        ),
        "/about": in_template("About us", PROSE * 4),
        "/hours": in_template("Hours", "<p>We open at nine &lt;script&gt;.</p>"),
    }


def crawled(lab, web, **more):
    site = web.site(pages() | more)
    lab.set(ontologies={"fetch": "never"}).crawl(site.url())
    return site


def table(lab, *fields, category="schema.WebPage", **flags):
    with lab.open() as repository:
        rows = list(repository.records(category, main=True, fields=["@source", *fields], **flags))
    return {row["@source"].rpartition("/")[2]: [row[field] for field in fields] for row in rows}


def found(lab, words, **flags):
    with lab.open() as repository:
        return [row["label"] for row in repository.search(words, **flags)]


def test_records_queries_proofs_and_search_have_what_no_claim_says(lab, web):
    site = crawled(lab, web)
    assert table(lab, "@type", "name") == {
        "": ["WebPage", "Welcome"],
        "about": ["WebPage", "About us"],
        "hours": ["WebPage", "Hours"],
        "kettle": ["Product", "Blue kettle"],
        "post": ["Article", "Sorrel"],
    }
    assert list(table(lab, "name", where=['@text ~ "quince"'])) == ["post"]
    assert lab.claims() == [] and check_records(lab.location) == 5

    (row,) = lab.open().records("schema.Product", fields=["offers.price"], explain=True)
    (origin,) = row["@explain"]["offers.price"]
    assert (origin["syntax"], origin["words"], origin["line"]) == ("visible", "€42.00", 7)
    (answer,) = lab.query("schema.price(_, ?price)", explain=True)
    assert answer["price"] == 42 and '"reason": "visible"' in json.dumps(answer["proof"])
    assert lab.query("schema.price(_, ?price)", inference="none") == []

    assert found(lab, "kettle") == ["Blue kettle", "Welcome", "Sorrel"]  # a name comes first
    assert found(lab, "kettle", limit=2) == ["Blue kettle", "Welcome"]
    assert found(lab, "kettle", distrust=[site.url("/post")]) == ["Blue kettle", "Welcome"]
    assert found(lab, "k-100") == ["Blue kettle"]
    with lab.open() as repository:
        (row,) = repository.search("sorrel quince")
    assert row["category"] == "schema.Article" and "had quince" in row["snippet"]


def test_a_price_has_a_history_and_a_text_has_none(lab, web):
    site = crawled(lab, web)
    before = datetime.now(UTC)
    site.pages["/kettle"] = shop_page("Blue kettle", "€35.00")
    site.pages["/post"] = site.pages["/post"].replace("quince", "medlar")
    lab.refresh()
    changes = lab.open().changes("schema.WebPage", where=["change = changed"])
    assert [(row["field"], row["old"], row["new"]) for row in changes] == [("offers.price", 42, 35)]
    assert (found(lab, "quince"), found(lab, "medlar")) == ([], ["Sorrel"])
    then = table(lab, "offers.price", "@text", category="schema.Product", as_of=before)
    assert then == {"kettle": [42, None]}


def test_the_text_follows_withdrawal_noindex_forget_and_copy(lab, web, tmp_path):
    site = crawled(lab, web)
    site.pages["/post"] = Reply("", 410)
    site.pages["/about"] = in_template(
        "About us", PROSE * 4, '<meta name="robots" content="noindex">'
    )
    lab.refresh()
    assert found(lab, "slugs") == ["Blue kettle"]
    command.expose("copy", lab.location, tmp_path / "copy.db")
    assert found(Lab(tmp_path / "copy.db"), "nine") == ["Hours"]
    command.expose("forget", site.url("/kettle"), "--repo", lab.location)
    assert found(lab, "slugs") == [] and len(lab.sql("SELECT 1 FROM page_texts")) == 2
    if not lab.location.startswith("postgres"):
        assert b"slugs" not in Path(lab.location).read_bytes()


@pytest.mark.parametrize("answer", [CHECK, ERROR, Reply("Sorry", 403)])
def test_a_bot_check_or_an_error_page_becomes_no_text_or_record(lite, web, answer):
    site = crawled(lite, web)
    before = table(lite, "name", "offers.price", "@text")
    site.pages.update(dict.fromkeys(site.pages, answer))
    for _ in range(2):
        lite.refresh()
    assert table(lite, "name", "offers.price", "@text") == before
    assert {status for (status,) in table(lite, "@status").values()} == {"unconfirmed"}
    site.pages.update(pages())
    lite.refresh()
    assert {status for (status,) in table(lite, "@status").values()} == {"current"}
    assert {row["change"] for row in lite.open().changes("schema.WebPage")} == {"added"}


def test_a_brief_page_that_changes_on_a_working_site_is_replaced(lite, web):
    site = crawled(lite, web)
    site.pages["/hours"] = in_template("Closed", "<p>We are closed for good.</p>")
    site.pages["/about"] = in_template("About us", "<p>We have little to say.</p>")
    lite.refresh()
    now = table(lite, "@status", "@text")
    assert now["hours"] == ["current", "# Closed\n\nWe are closed for good."]
    assert now["about"] == ["current", "# About us\n\nWe have little to say."]


def test_a_plain_page_does_not_vouch_for_a_shop_that_has_lost_its_products(lite, web):
    site = crawled(lite, web, **{"/post": in_template("Terms", PROSE * 5)})
    site.pages["/kettle"] = ERROR
    lite.refresh()
    assert table(lite, "@status", category="schema.Product") == {"kettle": ["unconfirmed"]}


def test_a_copy_is_shown_once_and_outlives_its_original(lab, web):
    same = shop_page("Blue kettle", head='<link rel="canonical" href="/kettle">')
    site = crawled(lab, web, **{"/kettle": same, "/hours": same})
    assert table(lab, "name", category="schema.Product") == {"kettle": ["Blue kettle"]}
    assert found(lab, "blue slugs") == ["Blue kettle"]
    site.pages["/kettle"] = Reply("", 410)
    lab.refresh()
    assert table(lab, "offers.price", category="schema.Product") == {"hours": [42]}
    assert found(lab, "blue slugs") == ["Blue kettle"] and check_records(lab.location) == 4


def test_only_a_product_or_an_article_makes_links_cheaper(lite, web):
    names = "kettle", "post", "about"
    linking = {f"/{n}": pages()[f"/{n}"] + f'<a href="/from-{n}">on</a>' for n in names}
    site = crawled(lite, web, **linking)
    kettle, article, plain = (lite.why(site.url(f"/from-{name}"))["cost"] for name in names)
    assert kettle == article < plain


def test_with_visible_off_only_markup_is_read(lite, web):
    site = crawled(lite, web, **{"/about": block({"@type": "Recipe", "name": "Tea"}) + PROSE})
    lite.set(extract={"visible": False}).crawl(site.url())
    assert table(lite, "name", "@text") == {"about": ["Tea", None]}


@pytest.mark.parametrize("without", ["", 'category = "Product"\n'])
def test_the_manuals_pattern_wins_over_the_reader(tmp_path, without):
    manual = (Path(__file__).parents[2] / "docs" / "patterns.md").read_text()
    page, config = (re.search(f"```{kind}\n(.*?)```", manual, re.S)[1] for kind in ("html", "toml"))
    (file := tmp_path / "crawler_config.toml").write_text(config.replace(without, ""))
    reading = {"base": "https://shop.example/teapot", "offline": True}
    assert "price" not in expose.extract_page(page.encode(), **reading).record["offers"]
    for html in (page, page.replace("</h1>", "</h1><p class=price>€99</p>")):
        record = expose.extract_page(html.encode(), config=file, **reading).record
        offer = record["offers"]
        assert (record["name"], offer["price"], offer["availability"]) == (
            "Teapot",
            24.5,
            "InStock",
        )


def test_the_text_in_the_command_the_site_and_an_assistants_tool(lite, web, tmp_path):
    site = crawled(lite, web, **{"/about": in_template("About us", PROSE * 150)})
    wanted = "# Hours\n\nWe open at nine \\<script>."
    (file := tmp_path / "hours.html").write_text(site.pages["/hours"])
    assert (
        command.expose("extract", file, "--offline", "--format", "markdown").stdout == wanted + "\n"
    )
    assert expose.extract_page(file, offline=True).text == wanted

    with visiting(lite.location) as browser:
        assert "nine \\&lt;script&gt;" in browser.page("/instance", key=site.url("/hours"))
        kettle = browser.page("/instance", key=site.url("/kettle"))
        assert "the visible page, line 7: <q><bdi>€42.00" in kettle
        assert "Read from the visible page" in browser.page("/proof", q="schema.price(_, ?p)")

    def text(**given):
        with open_reader(lite.location) as reader:
            return TOOLS["text"].answer(reader, Catalog(), TOOLS["text"].question(given, 10))

    (first,) = text(url=site.url("/about")).rows
    (second,) = text(url=site.url("/about"), offset=first["next"]).rows
    assert (
        second["next"] is None and [first["text"] + second["text"]] == table(lite, "@text")["about"]
    )
    assert "no text is stored" in text(url=site.url('/"none')).notes[0]

"""A repository that a release stored opens whole, and its work goes on."""

import json
import tomllib
from functools import partial

import pytest

import expose
from expose.config.load import load
from expose.crawl.operations import maintenance
from tests.release import shops
from tests.release.dumps import connect
from tests.release.readings import as_released, read
from tests.release.releases import SECOND
from tests.release.sites import CONFIG, LIBRARY, MARKET, OUTLET, SHOP, later_pages, page, serving
from tests.support.lab import Lab
from tests.support.shops import CHALLENGE

in_any_order = partial(sorted, key=partial(json.dumps, sort_keys=True))

# The answers that filled statements add: this page has only Open Graph tags.
FILLED = {
    "query 'schema.name(?thing, ?name)' --format jsonl": [{"thing": f"{SHOP}/pot", "name": "A pot"}]
}


def test_it_gives_the_rows_that_the_release_gave(released, recorded):
    for command, wanted in recorded["commands"].items():
        assert wanted, f"`expose {command}` has nothing to show"
        found = read(command, released)
        if command.endswith("jsonl"):
            found = as_released(found, wanted)
        if command.startswith(("query", "search", "sparql")):
            found, wanted = in_any_order(found), in_any_order(wanted + FILLED.get(command, []))
        if command.startswith("records schema.Recipe"):  # its currency is filled from "£7.50"
            assert found[0]["offers"].pop("priceCurrency") == "GBP"
        assert found == wanted, f"expose {command}"


def of_the_first_sites(rows):
    """The two shops were left in doubt, and have a test of their own."""
    return [row for row in rows if not row["source"].startswith((OUTLET, MARKET))]


@pytest.mark.slow
def test_its_killed_crawl_goes_on(released, recorded):
    config = tomllib.loads(CONFIG)
    pages = later_pages() | shops.later_pages()
    with serving(pages) as sites, expose.open(released, config=config) as repository:
        summary = repository.crawl()
        others = "/robots.txt", "/sitemap.xml", "/hook"
        asked = [url for url in sites.asked if not url.endswith(others)]
        asked = [url for url in asked if not url.startswith((OUTLET, MARKET))]
        left = f"{SHOP}/fair/wares", f"{SHOP}/fair/lamp", f"{LIBRARY}/events"
        assert sorted(asked) == sorted([*left, f"{LIBRARY}/fair-terms"])
        assert (summary.waiting, summary.queued) == (0, 0)

        # The claims that waited come from the markup that was kept: their page was not fetched.
        added = recorded["added by the rest of the crawl"]
        assert {row["syntax"] for row in added if row["source"] == f"{SHOP}/fair"} == {
            "shoe",
            "jsonld",
        }
        wanted = of_the_first_sites(recorded["commands"]["claims --format jsonl"] + added)
        found = as_released(of_the_first_sites(repository.claims()), wanted)
        assert in_any_order(found) == in_any_order(wanted)

        # The notice that was refused is delivered, and no answer is announced as new again.
        # It is sent twice if the crawl ends while the webhook is answering.
        assert sites.notices in ([recorded["undelivered notice"]] * times for times in (1, 2))

        # The same markup in other bytes is read anew, and must be matched with the stored claims.
        for url, (status, headers, text) in sites.pages.items():
            sites.pages[url] = status, headers, f"{text}\n"
        history = len(of_the_first_sites(repository.changes()))
        repository.refresh(all=True)
        assert f"{SHOP}/menu" in sites.asked
        assert len(of_the_first_sites(repository.changes())) == history


@pytest.mark.parametrize("release", [SECOND], ids=str)
def test_a_refresh_settles_the_pages_that_were_left_in_doubt(released, recorded, tmp_path):
    in_doubt = [*shops.HELD, *shops.UNDECIDED, shops.SOFT_404, shops.ERROR_PAGE]
    gone = {shops.HELD[0], shops.HELD[-1], shops.UNDECIDED[-1]}
    pages = later_pages() | shops.later_pages() | {url: shops.without_product(url) for url in gone}
    config = tomllib.loads(CONFIG)
    with serving(pages) as sites, expose.open(released, config=config) as repository:

        def products():
            rows = repository.records("schema.Product", fields=["name", "@source"])
            return sorted(
                (row["@source"], row["name"]) for row in rows if SHOP not in row["@source"]
            )

        standing = {shops.MUG: "Mug", shops.JUG: "Pitcher", f"{shops.SAVED}vase.html": "Urn"}
        standing |= {url: shops.name_at(url) for url in in_doubt}
        assert products() == sorted(standing.items())
        history = len(list(repository.changes()))

        repository.refresh(all=True)
        repository.refresh(all=True)
        # The release had not stored this copy's claims, and a file is not fetched.
        repository.ingest(
            shops.save_pages(tmp_path / "saved", **{"vase-copy": "Vase"}), base=shops.SAVED
        )

        found = {shops.BOWL: "Bowl", shops.OUTDATED_COPY: "Jug"}
        found[f"{shops.SAVED}vase-copy.html"] = "Vase"
        assert products() == sorted(p for p in (standing | found).items() if p[0] not in gone)
        changed = {row["source"] for row in list(repository.changes())[history:]}
        assert changed.intersection(in_doubt) == gone
        assert sites.notices in ([recorded["undelivered notice"]] * times for times in (1, 2))
    for copy, original in (shops.COPY, shops.MUG), (shops.WAITING_COPY, shops.BOWL):
        assert read(f"why {copy} --format jsonl", released)[0]["same_as"] == original


def test_an_outage_at_the_first_visit_after_the_upgrade_withdraws_nothing(released):
    pages = later_pages() | shops.later_pages()
    challenged = {url: page(CHALLENGE) for url in pages if not url.endswith((".txt", "/hook"))}
    config = tomllib.loads(CONFIG)
    with serving(pages | challenged), expose.open(released, config=config) as repository:
        standing = len(list(repository.claims()))
        assert read("status --format jsonl", released)[0]["claims"] == standing
        summary = repository.refresh(all=True)
        assert (summary.withdrawn, summary.unconfirmed > 0) == (0, True)


@pytest.mark.parametrize("release", [SECOND], ids=str)
def test_a_copy_and_a_page_limit_of_the_release_are_kept(released):
    with connect(released) as db:
        db.execute(
            """UPDATE urls SET reason = 'scope.max_pages (75) is reached'
               WHERE id = (SELECT min(id) FROM urls WHERE state = 'excluded')"""
        )
    maintenance.forget(load(overrides={"repository": released}), shops.MUG)
    lab = Lab(released)
    assert "Mug" in [claim["args"][-1] for claim in lab.claims(shops.COPY)]
    assert lab.sql("SELECT value FROM meta WHERE name = 'limit scope.max_pages'") == [("75",)]

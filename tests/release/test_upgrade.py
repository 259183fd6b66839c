"""A newer extractor reads the first release's pages again, and that is no change by their sites."""

import tomllib

import pytest

import expose
from tests.release.dumps import connect
from tests.release.releases import FIRST
from tests.release.sites import CONFIG, SHOP, WEBHOOK, _kettle, later_pages, serving

OFFERS = "schema.offers(?thing, ?offer), schema.price(?offer, ?price)"


@pytest.mark.parametrize("release", [FIRST], ids=str)
def test_pages_are_read_again_and_only_the_sites_own_changes_are_noticed(released, caplog):
    config = tomllib.loads(CONFIG)
    config["standing"].append({"name": "offers", "query": OFFERS, "webhook": WEBHOOK})
    config["standing"].append({"name": "names", "query": "schema.name(?x, ?n)", "webhook": WEBHOOK})
    pages = later_pages()
    kettle, menu = f"{SHOP}/kettle", f"{SHOP}/menu"
    intervals = f"SELECT revisit FROM urls WHERE url IN ('{kettle}', '{menu}') ORDER BY url"
    with serving(pages) as sites, expose.open(released, config=config) as repository:
        assert [row["t"] for row in repository.query("schema.totalTime(_, ?t), ?t = 2700")] == [
            "PT45M"
        ]
        steps = repository.query("schema.step(_, ?step), schema.text(?step, ?t)", select=["t"])
        assert [row["t"] for row in steps] == ["Boil", "Fill", "Pour"]
        list(repository.records("schema.Product"))
        assert "an earlier release read some pages" in caplog.text
        repository.crawl()  # it ends the killed crawl, and gives the new queries their answers
        with connect(released) as db:
            db.execute(f"UPDATE urls SET etag = 'same' WHERE url = '{menu}'")
            before = db.execute(intervals).fetchall()
        pages[menu][1]["ETag"] = "same"
        pages[kettle] = _kettle("17.00")
        sites.notices.clear()
        repository.refresh(all=True)

        assert 304 not in sites.statuses
        assert sorted(row["p"] for row in repository.query("schema.price(_, ?p), ?p < 10")) == [7.5]
        assert "Kettle & lid" in [row["n"] for row in repository.query("schema.name(_, ?n)")]
        told = {
            notice["query"]: [[row["price"] for row in notice[side]] for side in ("new", "lost")]
            for notice in sites.notices
        }
        assert told == {"prices": [["17.00"], ["19.50"]], "offers": [["17.00"], ["19.50"]]}
        (row,) = repository.changes("schema.Thing", where=["change != added"])
        assert (row["source"], row["field"], row["old"], row["new"]) == (
            kettle,
            "offers.price",
            19.5,
            17,
        )
        assert "an earlier Exposé kept no earlier ones" in caplog.text
        with connect(released) as db:
            after = db.execute(intervals).fetchall()
        assert all(new >= old for new, old in zip(after, before, strict=True))

        # The offer has no key, yet its prices are the history of one thing.
        prices = [
            row["args"]
            for row in repository.changes()
            if row["source"] == kettle and row["predicate"].endswith("/price")
        ]
        assert [price for _, price in prices] == ["24.00", "24.00", "19.50", "19.50", "17.00"]
        assert len({offer for offer, _ in prices}) == 1

        sites.notices.clear()
        summary = repository.refresh(all=True)
        assert 304 in sites.statuses
        assert (summary.added, summary.withdrawn, sites.notices) == (0, 0, [])

"""What a refresh takes over from the last crawl, and how it says that it failed."""

import logging

import pytest

from expose.config.load import load
from expose.crawl.frontier import limits
from expose.crawl.plan import Plan
from expose.store.database import open_writer
from tests.support.command import expose
from tests.support.lab import Lab
from tests.support.markup import PEOPLE, instance, is_a, named, use
from tests.support.web import Reply


def endless(web):
    site = web.site()
    site.fallback = lambda hit: named(
        hit.path, *(f"{hit.path}{n}" for n in "ab" * (len(hit.path) < 6))
    )
    site.pages["/robots.txt"] = site.pages["/sitemap.xml"] = Reply(status=404)
    return site


@pytest.mark.slow
def test_a_refresh_keeps_the_flags_of_the_last_crawl_until_it_is_given_others(lab, web, tmp_path):
    site, config = endless(web), lab.write_config(tmp_path)
    expose("crawl", site.url(), "--max-pages", 5, "-c", config)
    assert "keeping scope.max_pages = 5" in expose("refresh", "--all", "-c", config).stderr
    assert len(lab.values()) == 5
    lab.set(scope={"max_pages": 8}).refresh()
    Lab(lab.location).refresh()
    assert len(lab.values()) == 8


def test_a_crawl_that_lifts_a_limit_says_so(lite, web, caplog):
    site = endless(web)
    Lab(lite.location).set(scope={"max_depth": 1}).crawl(site.url())
    lite.query(f"label(<{site.url()}>, ?name)", fetch=1)
    lite.refresh()
    assert len(lite.values()) == 3
    with caplog.at_level(logging.WARNING):
        lite.crawl()
    assert "this lifts scope.max_depth = 1" in caplog.text
    assert len(lite.values()) == 63


async def test_a_longer_delay_than_usual_is_kept_and_a_shorter_one_is_not(tmp_path):
    async with open_writer(str(tmp_path / "x.db")) as db, db.transaction():
        for given, kept in ("5s", 5), (0, 1):
            await limits.in_force(db, load(overrides={"politeness": {"delay": given}}), Plan())
            assert (
                await limits.in_force(db, load(), Plan(revisits="always"))
            ).politeness.delay == kept


def test_a_refresh_in_which_every_page_fails_exits_with_1(lite, web, tmp_path):
    site = web.site(
        {"/": named("home", "/a", "/dead"), "/a": named("a"), "/dead": Reply(status=403)}
    )
    site.pages["/a"] = instance("k", use("people", web.site({"/": PEOPLE}).url()), is_a("Person"))
    lite.set(refresh={"min": "1ms"}).crawl(site.url())
    config = lite.write_config(tmp_path)
    assert "1 failed" in expose("refresh", "-c", config).stderr  # only the dead link is due
    site.pages = dict.fromkeys(site.pages, Reply(status=403))
    said = expose("refresh", "--all", "-c", config, status=1).stderr  # though the ontology is there
    assert "no page could be refreshed" in said
    assert "2 unconfirmed" in said


def test_pages_are_unconfirmed_while_their_robots_txt_cannot_be_had(lite, web, tmp_path):
    site = web.site({"/": named("home", "/a"), "/a": named("a")})
    lite.crawl(site.url())
    site.pages["/robots.txt"] = Reply(status=503, headers={"Retry-After": "3600"})
    expose("refresh", "--all", "-c", lite.write_config(tmp_path), status=1)
    assert lite.status()["unconfirmed"] == {site.host: 2}


def test_why_gives_a_true_reason_for_a_link_that_is_marked_nofollow(lite, web):
    site = web.site({"/": named("home") + '<a rel="nofollow" href="/basket">Basket</a>'})
    lite.crawl(site.url())
    assert "nofollow" in lite.why(site.url("/basket"))["reason"]

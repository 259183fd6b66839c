"""Bot checks withdraw nothing, and neither they nor soft 404s lead anywhere."""

import pytest

from expose.crawl.politeness import throttle
from expose.model.errors import CrawlError
from tests.support.habits import Shop
from tests.support.markup import links, named
from tests.support.non_pages import ANUBIS, CLOUDFLARE, page
from tests.support.web import Reply

RELATIVE = links("docs/", "help/", "shop/", "news/")


def test_checks_withdraw_nothing_and_what_they_hid_is_picked_up(lite, web, monkeypatch):
    monkeypatch.setattr(throttle, "_QUICK_TRIES", 2)
    pages = {"/": named("home", "/a", "/b"), "/a": named("a"), "/b": named("b")}
    site = web.site(pages)
    lite.crawl(site.url())
    before = lite.snapshot()

    site.pages = {"/": ANUBIS, "/a": Reply(CLOUDFLARE, 404), "/b": ANUBIS}
    summary = lite.set(fetch={"retries": 3}).refresh()
    assert (summary.withdrawn, summary.queued) == (0, 1)
    assert lite.snapshot() == before
    assert lite.codes() == ["bot-check"] * 2
    assert "Cloudflare" in lite.why(site.url("/a"))["reason"]
    assert site.gaps[-1] >= 0.5
    status = lite.status()
    assert status["bot_checks"] == {site.host: 2}
    assert status["backed_off"][0]["reason"] == "it answers with bot checks"

    site.pages = pages | {"/a": named("a", "/c"), "/c": named("c")}
    lite.crawl()
    assert (lite.values(), lite.codes()) == (["a", "b", "c", "home"], [])
    assert "/honeypot" not in site.paths


def test_nothing_is_fetched_while_a_check_stands_for_robots_txt(lite, web):
    answers = [
        ANUBIS,
        Reply(CLOUDFLARE, 403),
        Reply(status=202, headers={"x-amzn-waf-action": "challenge"}),
    ]
    sites = [web.site({"/robots.txt": answer, "/": named("home")}) for answer in answers]
    with pytest.raises(CrawlError, match="bot check"):
        lite.crawl(*(site.url() for site in sites))
    assert [site.paths for site in sites] == [[]] * 3
    for site in sites:
        site.pages["/robots.txt"] = Reply("Disallow: /", 404)
    lite.crawl()
    assert lite.values() == ["home"] * 3


def test_soft_404s_end_the_crawl(lite, web):
    def site_with(fallback):
        site = web.site({"/": named("home", "/a/", "/old/"), "/a/": named("a")})
        site.fallback = fallback
        return site

    worded = site_with(page("Shop", "<h1>Not found</h1>" + RELATIVE))
    wordless = site_with(
        lambda hit: page("Siop", f"<p>Dim byd yn {hit.path} ({hit.start} s)</p>{RELATIVE}")
    )
    # An honest tree of pages that are all the same is suspect, and is then crawled whole.
    folders = ["/", "/a/", "/a/a/", "/a/a/a/"]
    honest = web.site(dict.fromkeys(folders, links("a/", "b")) | {"/a/a/a/b": named("leaf")})
    lite.crawl(worded.url(), wordless.url(), honest.url())
    assert lite.values() == ["a", "a", "home", "home", "leaf"]
    assert set(worded.paths) - {"/sitemap.xml"} == {"/", "/a/", "/old/"}
    assert len(wordless.paths) < 40
    assert [sum("no-such" in path for path in s.paths) for s in (wordless, honest)] == [1, 1]
    assert '"Not found"' in lite.why(worded.url("/old/"))["reason"]

    seen = set(wordless.paths)
    wordless.hits.clear()
    del worded.pages["/a/"]
    assert lite.refresh().withdrawn == 1
    assert (worded.url("/a/"), "soft-404") in lite.problems()
    assert set(wordless.paths) < seen


def test_a_day_of_checks_withdraws_nothing_and_a_real_removal_does(lite, web, monkeypatch):
    monkeypatch.setattr(throttle.Throttle, "_hold", lambda *_, **__: None)  # the day takes no time
    monkeypatch.setattr(Shop, "filters", {})
    shop = Shop(web.site(), 30)
    lite.set(ontologies={"fetch": "never"}, scope={"deny": [shop.site.url("/calendar/")]})
    assert lite.crawl(shop.site.url()).withdrawn == 0
    shop.has_bot_check = True
    summary = lite.refresh()
    assert (summary.pages, summary.withdrawn, summary.queued) == (0, 0, 0)
    shop.has_bot_check = False
    summary = lite.refresh()
    assert (summary.added, summary.withdrawn, summary.unconfirmed) == (0, 0, 0)
    assert "bot-check" not in lite.codes()
    shop.removed |= {0, 6}  # the second has a copy
    lite.refresh()
    assert shop.found(lite.claims()) == shop.expected()

"""Refreshing chosen pages, lists of URLs, and one site's own limits and interval."""

import pytest

import expose
from tests.support import command
from tests.support.markup import links, named
from tests.support.shops import let_pass
from tests.support.web import Reply, redirect

PATHS = "/kettle", "/kettle/reviews", "/kettle?size=2", "/kettle-2", "/pots/1", "/pots/2"


def crawled(lab, web):
    site = web.site({"/": links(*PATHS)} | {path: named(path) for path in PATHS})
    lab.crawl(site.url())
    return site


def asked(site, work):
    site.hits.clear()
    work()
    return sorted(site.paths)


def test_refresh_visits_just_the_named_pages_and_those_under_them(lab, web, caplog):
    site = crawled(lab, web)
    let_pass(lab, days=2)  # so that all the others are due

    def refresh(*paths):
        return asked(site, lambda: lab.open().refresh(*map(site.url, paths)))

    assert refresh("/kettle") == sorted(PATHS[:3])
    assert refresh("/kettle-2?utm_source=mail", "/pots/") == sorted(PATHS[3:])
    assert refresh("/ke") == refresh("/kettle*") == sorted(PATHS[:4])
    assert refresh("/pots/1", "/new") == ["/pots/1"]
    assert f"no page has been visited at or under {site.url('/new')}" in caplog.text
    with pytest.raises(expose.UsageError, match="`expose crawl` adds pages"):
        refresh("/new")


def test_a_named_page_is_followed_to_where_it_has_moved(lab, web):
    site = crawled(lab, web)
    site.pages |= {"/pots/1": redirect("/moved", 301), "/moved": named("moved", "/further")}
    for _ in range(2):
        assert asked(site, lambda: lab.open().refresh(site.url("/pots/1"))) == ["/moved", "/pots/1"]
    assert "moved" in lab.values()
    assert lab.why(site.url("/further"))["state"] == "queued"


def test_a_list_on_the_command_line(lite, web, tmp_path):
    site = web.site({path: named(path) for path in PATHS})
    (tmp_path / "a.csv").write_text(f"Link;Name\r\n{site.url('/pots/1')};Pot\r\nnone;Pan\r\n")
    flags = "--seeds", tmp_path / "a.csv", "-c", lite.write_config(tmp_path)
    assert (
        'a.csv, line 3: "none" is no http'
        in command.expose("crawl", site.url("/kettle"), *flags).stderr
    )
    assert lite.values() == ["/kettle", "/pots/1"]
    site.pages["/pots/1"] = Reply(status=403)
    assert asked(site, lambda: command.expose("refresh", *flags, status=1)) == ["/pots/1"]


def test_a_page_that_is_taken_off_the_list_is_watched_no_longer(lab, web, tmp_path):
    site = web.site({"/a": named("a"), "/old": redirect("/b", 301), "/b": named("b")})
    lab.set(seeds_file=str(file := tmp_path / "urls.txt"), scope={"max_depth": 0})
    for listed, visited in (("/a /old", "/a /b /old"), ("/a", "/a"), ("/a /old", "/a /b /old")):
        file.write_text("\n".join(map(site.url, listed.split())))
        assert asked(site, lab.refresh if site.hits else lab.crawl) == visited.split()
    command.expose("forget", "--out-of-scope", "-c", lab.write_config(tmp_path))
    assert lab.values() == ["a", "b"]


def test_a_list_hourly_and_one_site_weekly(lab, web):
    listed, whole = (web.site({"/": named("a", "/b"), "/b": named("b", "/c")}) for _ in range(2))
    lab.set(seeds=[listed.url(), whole.url()], scope={"max_depth": 0})
    lab.set(refresh={"every": "1h", "max": "1h"}, sites={whole.url(): {"max_depth": 1}}).crawl()
    assert (listed.paths, whole.paths) == (["/"], ["/", "/b"])
    assert "its site's max_depth" in lab.why(whole.url("/c"))["reason"]

    lab.set(sites={whole.url(): {"max_depth": 1, "every": "7d"}})
    for days, weekly in ((1 / 24, []), (6, []), (1, ["/", "/b"]), (6, []), (1, ["/", "/b"])):
        let_pass(lab, days)
        listed.hits.clear()
        assert asked(whole, lambda: lab.refresh(all=False)) == weekly
        assert listed.paths == ["/"]


def test_a_site_s_page_limit_takes_the_place_of_the_host_s(lab, web):
    paths = [f"/{folder}/{n}" for n in range(8) for folder in ("few", "many", "rest")]
    site = web.site({"/": links(*paths)} | {path: named(path) for path in paths})
    limits = {site.url("/few/"): {"max_pages": 2}, site.url("/many/"): {"max_pages": 6}}

    def counts():
        return [sum(folder in path for path in lab.values()) for folder in ("few", "many", "rest")]

    lab.set(scope={"max_pages_per_host": 1}, sites=limits).crawl(site.url())
    assert counts() == [2, 6, 0]
    assert lab.why(site.url("/few/7"))["reason"].startswith("max_pages (2) of [sites.")
    lab.set(sites={site.url("/few/"): {"max_pages": 5}}).crawl()
    assert counts() == [5, 6, 0]

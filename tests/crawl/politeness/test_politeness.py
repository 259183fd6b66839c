"""Gaps are measured at the server, and only from below, so a busy machine cannot fail these."""

import gzip
import itertools
import random
import threading
import time
from email.utils import formatdate

import pytest

from expose import CrawlError
from expose.crawl.fetch.connection import Connection
from expose.crawl.politeness import robots_cache
from expose.crawl.politeness.throttle import BACKING_OFF, Throttle
from expose.crawl.response import Response
from expose.store.frontier.hosts import HostState
from tests.support.markup import PEOPLE, instance, is_a, links, named, use
from tests.support.web import Reply, in_turn, redirect


def test_robots_ontologies_redirects_and_retries_all_keep_the_gap(lab, web):
    site = web.site({"/ont": PEOPLE, "/moved": redirect("/flaky")})
    site.pages["/flaky"] = in_turn(Reply(status=503), named("at last"))
    site.pages["/"] = instance(site.url(), use("people", "/ont"), is_a("Person")) + links("moved")
    lab.set(politeness={"delay": 0.3}, fetch={"retries": 1}).crawl(site.url())
    assert site.paths == ["/", "/ont", "/moved", "/flaky", "/flaky"]
    assert len(site.hits) == 7  # with robots.txt and /sitemap.xml
    assert min(site.gaps) >= 0.3
    assert len(lab.claims()) == 2


def test_a_request_that_met_a_closed_connection_is_sent_again_after_the_gap(lite, web):
    site = web.site({"/": in_turn(iter([]), named("at last")), "/robots.txt": ""})
    lite.set(politeness={"delay": 0.3}, fetch={"retries": 0}).crawl(site.url())
    first, second = (hit.start for hit in site.hits if hit.path == "/")
    assert second - first >= 0.3
    assert lite.values() == ["at last"]


def test_the_gap_is_for_a_host_name_on_any_port_and_outlasts_a_run(lab, web):
    one = web.site({"/": "one"})
    two = web.site({"/": "two"}, address=one.host)
    lab.set(politeness={"hosts": {one.host: "300ms"}}).crawl(one.url())
    lab.crawl(two.url())
    one.hits += two.hits
    assert len(one.hits) == 6
    assert min(one.gaps) >= 0.3


def test_requests_say_who_is_asking(lite, web):
    site = web.site({"/": ""})
    lite.set(politeness={"contact": "me@a.test"}).crawl(site.url())
    for hit in site.hits:
        assert hit.headers["User-Agent"].startswith("expose/")
        assert "me@a.test" in hit.headers["User-Agent"]
        assert (hit.headers["From"], hit.headers["Host"]) == (
            "me@a.test",
            f"{site.host}:{site.port}",
        )


def test_crawl_delay_is_kept_and_a_very_long_one_parks_only_its_host(lab, web):
    slow, parked = (
        web.site({"/robots.txt": f"User-agent: *\nCrawl-delay: {delay}", "/": links("a"), "/a": ""})
        for delay in (0.3, 900)
    )
    assert lab.crawl(slow.url(), parked.url()).queued == 2  # its seed and /sitemap.xml
    lab.crawl()
    assert (slow.paths, [hit.path for hit in parked.hits]) == (["/", "/a"], ["/robots.txt"])
    assert min(slow.gaps) >= 0.3
    assert "Crawl-delay of 900 s" in lab.why(parked.url())["reason"]


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_waited_for_and_the_url_retried(lite, web, as_date):
    wrong_clock = time.time() - 5_000
    wait = formatdate(wrong_clock + 1, usegmt=True) if as_date else "1"
    headers = {"Retry-After": wait, "Date": formatdate(wrong_clock, usegmt=True)}
    site = web.site({"/": in_turn(Reply(status=429, headers=headers), named("ok"))})
    lite.set(fetch={"retries": 1}).crawl(site.url())
    assert site.gaps[1] >= 1
    assert lite.values() == ["ok"]


def test_a_long_retry_after_goes_back_to_the_frontier_and_outlasts_a_restart(lab, web):
    site = web.site({"/": links("a", "b"), "/a": Reply(status=503, headers={"Retry-After": "600"})})
    assert lab.set(fetch={"retries": 3}).crawl(site.url()).queued == 2
    lab.crawl()
    assert site.paths == ["/", "/a"]
    assert "Retry-After" in lab.why(site.url("/b"))["reason"]


def test_a_host_that_errs_or_slows_is_given_a_rest(lite, web):
    failing = web.site({"/robots.txt": "", "/": links(1, 2, 3)})
    failing.fallback = Reply(status=502)
    slow = web.site({"/": Reply(links(1), delay=1.2)})
    assert lite.crawl(failing.url(), slow.url()).queued == 0
    assert failing.gaps[-2] >= 0.5
    assert failing.gaps[-1] >= 1
    assert slow.gaps[1] >= 1.2


@pytest.mark.slow
def test_a_slow_host_holds_up_no_other(lite, web):
    slow, quick = web.site({"/": links(*range(500))}), web.site({"/": links(*range(20))})
    lite.set(politeness={"hosts": {slow.host: 1}}, fetch={"concurrency": 1})
    lite.set(scope={"max_pages": 24}).crawl(slow.url(), quick.url())
    waits = itertools.pairwise(slow.hits)
    assert max(sum(a.end < hit.start < b.start for hit in quick.hits) for a, b in waits) > 2


def test_concurrency_bounds_the_requests_under_way(lite, web):
    pair = threading.Barrier(2)

    def with_another(hit):
        pair.wait(30)
        return Reply(delay=0.1)

    sites = [web.site({"/": with_another}) for _ in range(6)]
    lite.set(fetch={"concurrency": 2}).crawl(*(site.url() for site in sites))
    hits = [hit for site in sites for hit in site.hits]
    assert max(sum(other.start <= hit.start < other.end for other in hits) for hit in hits) == 2


def test_nothing_is_fetched_while_robots_txt_is_unreachable(lab, web, monkeypatch):
    monkeypatch.setattr(robots_cache, "_WAITS", (0.1, 300))
    site = web.site({"/robots.txt": Reply(status=503), "/": named("later")})
    with pytest.raises(CrawlError, match=r"robots\.txt cannot be had: the server answered 503"):
        lab.crawl(site.url())
    assert [hit.path for hit in site.hits] == ["/robots.txt"] * 2
    assert lab.why(site.url())["state"] == "queued"
    site.pages["/robots.txt"] = Reply(status=404)
    lab.crawl()
    assert lab.values() == ["later"]


def test_a_robots_txt_may_redirect_out_of_scope_and_is_asked_politely_there(lab, web):
    keeper = web.site({"/rules": "User-agent: expose\nDisallow: /no"})
    sites = [
        web.site({"/robots.txt": redirect(keeper.url("/rules")), "/": links("no", "yes")})
        for _ in range(2)
    ]
    lab.crawl(*(site.url() for site in sites))
    assert [site.paths for site in sites] == [["/", "/yes"]] * 2
    assert [hit.path for hit in keeper.hits] == ["/rules"]


@pytest.mark.parametrize("bounce", ["/sso", "/robots.txt"])
def test_a_robots_txt_behind_a_cookie_is_read_and_an_endless_one_is_none(lite, web, bounce):
    back = redirect("/robots.txt", **{"Set-Cookie": "ok=1"})

    def rules(hit):
        if hit.headers["Cookie"] == "ok=1":
            return "User-agent: *\nDisallow: /no"
        return back if bounce == hit.path else redirect(bounce)

    site = web.site({"/robots.txt": rules, "/sso": back, "/": links("no", "yes")})
    endless = web.site({"/robots.txt": back, "/": links("no")})
    lite.crawl(site.url(), endless.url())
    assert set(site.paths) - {"/sso"} == {"/", "/yes"}
    assert endless.paths == ["/", "/no"]


def test_a_web_page_in_the_place_of_robots_txt_lifts_no_rule(lite, web):
    site = web.site({"/robots.txt": "User-agent: *\nDisallow: /no", "/": links("no")})
    lite.crawl(site.url())
    site.pages["/wait"] = page = "<html><h1>Einen Augenblick bitte</h1></html>"
    for answer in (page, redirect("/wait")):
        site.pages["/robots.txt"] = answer
        lite.refresh()
        assert "/no" not in site.paths
    site.pages["/robots.txt"] = Reply(status=404)
    lite.refresh()
    assert "/no" in site.paths


def test_meta_robots_and_x_robots_tag(lite, web):
    site = web.site(
        {
            "/": links("noindex", "nofollow", "header", "other"),
            "/noindex": '<meta name="robots" content="noindex">' + named("a", "followed"),
            "/nofollow": '<meta name="Expose" content="nofollow">' + named("b", "unfollowed"),
            "/header": Reply(named("c", "unfollowed"), headers={"X-Robots-Tag": "none"}),
            "/other": Reply(named("d"), headers={"X-Robots-Tag": "otherbot: noindex"}),
        }
    )
    lite.crawl(site.url())
    assert lite.values() == ["b", "d"]
    assert [path for path in site.paths if "followed" in path] == ["/followed"]


def test_a_new_run_forgives_errors_but_not_a_wait_that_was_asked_for():
    throttle = Throttle(HostState(1, "a.test", 0, 0, 4, None), delay=0, now=0)
    for headers, reason in (({"retry-after": ["200"]}, "Retry-After"), ({}, BACKING_OFF)):
        response = Response("http://a.test/", 503, headers)
        throttle.request_ended(time.monotonic(), response)
        throttle.visit_ended(response)
        assert throttle.wait > 200
        assert reason in throttle.state(0).reason


@pytest.mark.parametrize("status", [200, 404, 500, 429, 503, 302])
def test_retry_after_holds_a_host_only_where_http_gives_it_a_meaning(status):
    throttle = Throttle(HostState(1, "a.test", 0, 0, 0, None), delay=0, now=0)
    response = Response("http://a.test/", status, {"retry-after": ["600"]})
    throttle.request_ended(time.monotonic(), response)
    throttle.visit_ended(response)
    assert (throttle.wait > 300) is (status in (429, 503, 302))


def test_an_answer_that_is_not_the_robots_txt_allows_nothing(lite, web, monkeypatch):
    monkeypatch.setattr(robots_cache, "_WAITS", (300,))
    unknown, absent = (201, 202, 206, 300, 302, 304, 407, 421, 425), (204, 401, 403, 404, 410)
    sites = {s: web.site({"/robots.txt": Reply(status=s), "/": ""}) for s in unknown + absent}
    lite.crawl(*(site.url() for site in sites.values()))
    assert tuple(status for status, site in sites.items() if site.paths) == absent
    assert {lite.why(sites[status].url())["state"] for status in unknown} == {"queued"}


def test_the_start_of_a_robots_txt_is_read_whatever_its_size_and_type(lite, web):
    noise = random.Random(0).randbytes(1_500_000).hex("\n", 40).encode()
    file = b"User-agent: *\n" + noise[:490_000] + b"\nDisallow: /no\n" + noise
    replies = [
        Reply(file),
        Reply(gzip.compress(file, 1), headers={"Content-Encoding": "gzip"}),
        Reply("User-agent: *\nDisallow: /no", headers={"Content-Type": "image/png"}),
    ]
    sites = [web.site({"/robots.txt": reply, "/": links("no", "yes")}) for reply in replies]
    lite.set(fetch={"max_size": "10KB"}).crawl(*(site.url() for site in sites))
    assert [site.paths for site in sites] == [["/", "/yes"]] * 3


def test_a_robots_txt_that_may_be_cut_counts_once_it_comes_twice_alike(lite, web, monkeypatch):
    request = Connection.request

    async def doubted(*args, **options):
        response = await request(*args, **options)
        return response._replace(doubt="cut") if "robots" in response.url else response

    monkeypatch.setattr(Connection, "request", doubted)
    monkeypatch.setattr(robots_cache, "_WAITS", (0.1,))
    file = in_turn("User-agent: *\n", "User-agent: *\nDisallow: /no")
    site = web.site({"/robots.txt": file, "/": links("no", "yes")})
    lite.crawl(site.url())
    assert [hit.path for hit in site.hits] == [*["/robots.txt"] * 3, "/", "/sitemap.xml", "/yes"]

"""With the default settings, traps end and honest sites are crawled whole."""

import itertools
import re

import pytest

from expose.crawl.traps import without_session
from tests.support.markup import links, named
from tests.support.web import redirect


def number(hit):
    return int((re.findall(r"\d+", hit.path) or [0])[-1])


def calendar(hit):
    year, month = map(int, re.findall(r"\d+", hit.path) or (2026, 1))
    months = (divmod(year * 12 + month - 1 + step, 12) for step in (-1, 1))
    return f"<h1>{month}/{year}</h1>No events." + links(*(f"/cal/{y}/{m + 1}" for y, m in months))


def calendar_with_claims(hit):
    year = max(number(hit), 2026)
    return named(f"Events of {year}", f"/?year={year + 1}")


sessions = itertools.count(10**17)

TRAPS = {
    "a calendar": calendar,
    "a calendar with claims": calendar_with_claims,
    "days that redirect": lambda hit: (
        f"No events on day {number(hit)}." + links(*(f"/day/{number(hit) + n}" for n in (1, 7)))
        if hit.path.endswith("/")
        else redirect(hit.path + "/", 301)
    ),
    "a repeating path": lambda hit: named(hit.path, "a/b/"),
    "a growing query": lambda hit: named(
        hit.path, f"{hit.path}{'&' if '?' in hit.path else '?'}v=1"
    ),
    "a nested return address": lambda hit: named(hit.path, f"/login?next={hit.path}"),
    "endless pages": lambda hit: (
        f"Page {number(hit)} is empty." + named("Shop", f"?page={number(hit) + 1}")
    ),
    "unknown session ids": lambda hit: "Hello" + links(*(f"/{p}?z={next(sessions)}" for p in "ab")),
    "session ids in the path": lambda hit: "Hello" + links(*(f"/{next(sessions)}/x" for _ in "ab")),
}


@pytest.mark.parametrize("trap", TRAPS)
def test_a_trap_ends_and_is_recorded_and_the_site_is_finished(lite, web, trap):
    site = web.site({"/robots.txt": "", "/start": links("/", "about"), "/about": named("about")})
    site.fallback = TRAPS[trap]
    lite.crawl(site.url("/start"))
    assert len(site.paths) < 500
    assert "trap" in lite.codes()
    assert "about" in lite.values()


HONEST = {
    "a long chain with claims": lambda n: named(f"Item {n}", f"/item?id={n + 1}"),
    "numbers that look like dates": lambda n: named(f"Part {n}", f"/part/{1000 + n}-1/{n + 1}"),
    "a tree of bare pages": lambda n: f"Page {n}" + links(f"/p/{2 * n + 1}", f"/p/{2 * n + 2}"),
    "a list that leads to items": lambda n: (
        named(f"Item {n}") if n % 2 else links(f"/item/{n + 1}", f"/list?from={n + 2}")
    ),
}


@pytest.mark.parametrize("kind", HONEST)
def test_an_honest_site_is_crawled_whole(lite, web, kind):
    site = web.site({"/robots.txt": ""})
    site.fallback = lambda hit: HONEST[kind](number(hit)) if number(hit) < 260 else ""
    lite.crawl(site.url())
    assert {number(hit) for hit in site.hits} >= set(range(260))
    assert lite.problems() == []


@pytest.mark.parametrize(
    ("url", "bare"),
    [
        ("/a;jsessionid=0AF3?x=1", "/a?x=1"),
        ("/a?PHPSESSID=abc&x=1", "/a?x=1"),
        ("/a?x=1&sid=0123456789abcdef0123", "/a?x=1"),
        ("/a?sessionid=1", "/a"),
        ("/story?sid=42", "/story?sid=42"),
        ("/a?", "/a?"),
    ],
)
def test_well_known_session_ids_are_dropped(url, bare):
    assert without_session(f"http://a.test{url}") == f"http://a.test{bare}"

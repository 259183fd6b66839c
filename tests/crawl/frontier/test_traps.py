"""With the default settings, traps end and honest sites are crawled whole."""

import itertools
import re
import time

import pytest

from expose.crawl.frontier.traps import url_trap
from tests.support.markup import links, named
from tests.support.simulation import simulate
from tests.support.web import redirect


def number(path):
    return int((re.findall(r"\d+", path) or [0])[-1])


def calendar(path):
    year, month = map(int, re.findall(r"\d+", path) or (2026, 1))
    months = (divmod(year * 12 + month - 1 + step, 12) for step in (-1, 1))
    return f"<h1>{month}/{year}</h1>No events." + links(*(f"/cal/{y}/{m + 1}" for y, m in months))


def calendar_with_claims(path):
    year = max(number(path), 2026)
    return named(f"Events of {year}", f"/?year={year + 1}")


sessions = itertools.count(10**17)

TRAPS = {
    "a calendar": calendar,
    "a calendar with claims": calendar_with_claims,
    "a calendar with compact dates": lambda path: named(
        path, f"/?month={max(number(path), 202601) + 100}"
    ),
    "a repeating path": lambda path: named(path, "a/b/"),
    "a growing query": lambda path: named(path, f"{path}{'&' if '?' in path else '?'}v=1"),
    "a nested return address": lambda path: named(path, f"/login?next={path}"),
    "endless pages": lambda path: (
        f"Page {number(path)} is empty." + named("Shop", f"?page={number(path) + 1}")
    ),
    "unknown session ids": lambda path: (
        "Hello" + links(*(f"/{p}?z={next(sessions)}" for p in "ab"))
    ),
    "session ids in the path": lambda path: (
        "Hello" + links(*(f"/{next(sessions)}/x" for _ in "ab"))
    ),
}


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.slow
def test_a_trap_ends(tmp_path, trap):
    assert 2 < len(simulate(TRAPS[trap], tmp_path / "db", most=300)) < 300


def test_a_trap_with_redirects_ends_and_is_recorded_and_the_site_is_finished(lite, web):
    def day(hit):
        if not hit.path.endswith("/"):
            return redirect(hit.path + "/", 301)
        today = number(hit.path)
        return f"No events on day {today}." + links(f"/day/{today + 1}", f"/day/{today + 7}")

    site = web.site({"/start": links("/day/0", "/a/"), "/about": named("about")})
    site.fallback = lambda hit: day(hit) if "day" in hit.path else links("a/", "/about")
    lite.set(scope={"max_repeats": 10}).crawl(site.url("/start"))
    assert len(site.paths) < 100
    assert "trap" in lite.codes()
    assert "about" in lite.values()


HONEST = {
    "a long chain with claims": lambda n: named(f"Item {n}", f"/item?id={n + 1}"),
    "numbers that look like dates": lambda n: named(f"Part {n}", f"/part/{1000 + n}-1/{n + 1}"),
    "part numbers that look like months": lambda n: named(
        f"Part {n}", f"/part/{2001 + n}-1/{n + 1}"
    ),
    "a tree of bare pages": lambda n: f"Page {n}" + links(f"/p/{2 * n + 1}", f"/p/{2 * n + 2}"),
    "a list that leads to items": lambda n: (
        named(f"Item {n}") if n % 2 else links(f"/item/{n + 1}", f"/list?from={n + 2}")
    ),
}


@pytest.mark.parametrize("kind", HONEST)
@pytest.mark.slow
def test_an_honest_site_is_crawled_whole(tmp_path, kind):
    def site(path):
        return HONEST[kind](number(path)) if number(path) < 260 else "End"

    assert set(map(number, simulate(site, tmp_path / "db"))) >= set(range(260))


@pytest.mark.parametrize(
    ("page", "link", "is_trap"),
    [
        ("/part/{}-1", "/part/{next}-1", False),
        ("/part/{next}-10", "/part/{next}-11", False),
        ("/part/{}-9", "/part/{next}-10", False),
        ("/archive/1885/12", "/archive/1886/01", False),
        ("/archive/1900/01", "/archive/1899/12", True),
        ("/cal/{}-12", "/cal/{next}-1", True),
        ("/cal/{}-05", "/cal/{next}-05", True),
        ("/cal/{}-5-1", "/cal/{next}-5-1", True),
        ("/cal/{}/5", "/cal/{next}/5", True),
    ],
)
def test_a_calendar_is_stopped_only_as_it_moves_further_out_of_its_bounds(page, link, is_trap):
    last = time.gmtime().tm_year + 10
    page, link = (f"http://a.test{path.format(last, next=last + 1)}" for path in (page, link))
    assert bool(url_trap(link, 9, page)) is is_trap

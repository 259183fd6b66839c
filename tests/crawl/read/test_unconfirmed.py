"""A page that has lost its main thing keeps its claims until it is known not to be trouble."""

import json
import random
import time

import pytest

from expose.crawl.politeness import throttle
from tests.support.command import expose, started, until
from tests.support.lab import Lab
from tests.support.markup import links
from tests.support.non_pages import ANUBIS, page
from tests.support.pages import script
from tests.support.shops import (
    CHALLENGE,
    REMOVALS,
    TEMPLATE,
    TROUBLES,
    let_pass,
    product,
    shop,
    skus,
    thing,
)
from tests.support.web import Reply, in_turn, redirect

NONE = {"fetch": "never"}


@pytest.fixture(autouse=True)
def _no_backing_off(monkeypatch):
    monkeypatch.setattr(throttle.Throttle, "_hold", lambda *_, **__: None)


def crawled(lab, web, size):
    site = shop(web, size)
    lab.set(ontologies=NONE).crawl(site.url())
    site.hits.clear()
    return site, dict(site.pages)


def test_an_unknown_challenge_on_every_page_leaves_the_claims_unconfirmed(lab, web, tmp_path):
    site, pages = crawled(lab, web, 20)
    before = lab.snapshot()
    site.pages = dict.fromkeys(pages, CHALLENGE)
    done = expose("refresh", "--all", "-c", lab.write_config(tmp_path), status=1)
    assert "21 unconfirmed" in done.stderr
    assert lab.snapshot() == before
    assert sorted(site.paths) == sorted(pages)
    assert lab.codes() == ["withdrawal-held"] * 21
    status, why = lab.status(), lab.why(site.url("/7"))
    assert status["unconfirmed"] == status["withdrawals_held"] == {site.host: 21}
    assert why["reason"] == "the answer has lost its product; its claims stand, unconfirmed"
    assert why["unconfirmed_since"] == why["last_visit"] is not None

    site.pages = pages
    summary = lab.refresh()
    assert (summary.added, summary.withdrawn, summary.unconfirmed) == (0, 0, 0)
    assert (lab.codes(), lab.status()["unconfirmed"]) == ([], {})


def test_trouble_for_one_visit_is_no_change_and_the_run_finds_that_out(lite, web):
    site, pages = crawled(lite, web, 2 * len(TROUBLES))
    answered = [answer for name, answer in TROUBLES.items() if name not in ("403", "empty")]
    for number, answer in enumerate(answered):
        site.pages[f"/{2 * number}"] = in_turn(answer, pages[f"/{2 * number}"])
    summary = lite.refresh()
    assert (summary.added, summary.withdrawn, summary.unconfirmed) == (0, 0, 0)


@pytest.mark.parametrize("removal", REMOVALS)
def test_a_product_that_is_gone_is_withdrawn_in_one_run_though_it_is_the_last(lite, web, removal):
    site, _ = crawled(lite, web, 2)
    site.etags = True
    lite.refresh()
    site.pages["/1"] = REMOVALS[removal]
    summary = lite.refresh()
    assert (skus(lite.claims()), summary.unconfirmed) == (["/0"], 0)


@pytest.mark.parametrize("removal", ["not found", "redirect home"])
def test_a_crawl_s_archive_has_its_removals_though_the_witness_was_a_304(
    lite, web, tmp_path, removal
):
    site, _ = crawled(lite.set(fetch={"warc": str(tmp_path / "crawl.warc")}), web, 3)
    site.etags = True
    lite.refresh()
    site.pages |= {"/1": REMOVALS[removal], "/2": in_turn(CHALLENGE, site.pages["/2"])}
    lite.refresh()
    loaded = Lab(tmp_path / "loaded.db")
    for _ in range(2):
        loaded.open().ingest(tmp_path / "crawl.warc", offline=True)
        assert skus(loaded.claims()) == skus(lite.claims()) == ["/0", "/2"]


def test_a_page_that_falls_due_alone_has_another_asked_for(lite, web):
    site, _ = crawled(lite, web, 3)
    site.pages["/0"] = Reply(status=403)
    lite.refresh()
    let_pass(lite, 0.1)
    site.hits.clear()
    site.pages["/0"] = REMOVALS["not found"]
    lite.refresh(all=False)
    assert (site.paths, skus(lite.claims())) == (["/0", "/2", "/0"], ["/1", "/2"])
    assert (
        lite.why(site.url("/2"))["revisit_seconds"] == lite.why(site.url("/1"))["revisit_seconds"]
    )


def test_a_host_in_trouble_is_asked_for_one_more_page_and_not_for_all(lite, web):
    site, pages = crawled(lite, web, 10)
    site.pages["/0"] = Reply(status=403)
    lite.refresh()
    let_pass(lite, 0.1)
    site.hits.clear()
    site.pages = dict.fromkeys(pages, CHALLENGE)
    lite.refresh(all=False)
    assert site.paths == ["/0", "/9"]


def test_a_site_that_challenges_after_some_requests_in_every_run_loses_nothing(lite, web):
    site, pages = crawled(lite, web, 12)
    site.pages, site.fallback = (
        {"/robots.txt": ""},
        lambda hit: pages.get(hit.path, Reply(status=404)) if len(site.paths) <= 5 else CHALLENGE,
    )
    for _ in range(3):
        site.hits.clear()
        summary = lite.refresh()
        assert (summary.withdrawn, summary.unconfirmed > 0) == (0, True)


def test_a_week_of_such_answers_withdraws_but_no_time_of_errors_or_known_checks(lab, web):
    site, _ = crawled(lab, web, 4)
    site.pages = {"/0": CHALLENGE, "/1": redirect("/"), "/2": ANUBIS, "/3": Reply(status=500)}
    site.pages["/"] = CHALLENGE
    for days in (0, 6.9):
        let_pass(lab, days)
        assert lab.refresh().withdrawn == 0
    let_pass(lab, 0.11)
    lab.refresh(all=False)
    assert (skus(lab.claims()), lab.status()["unconfirmed"]) == (["/2", "/3"], {site.host: 2})
    assert all("unconfirmed" in p["message"] for p in lab.open().problems() if p["code"] != "gone")


def test_a_page_that_keeps_its_main_thing_or_opts_out_is_replaced_at_once(lite, web):
    extras = thing("FAQPage", "Questions") + thing("Article", "News")
    sites = [web.site({"/": product("old") + extras}) for _ in range(3)]
    lite.set(ontologies=NONE).crawl(*(site.url() for site in sites))
    sites[0].pages["/"] = product("new")
    sites[1].pages["/"] = thing("ProductGroup", "group", sku="group")
    sites[2].pages["/"] = '<meta name="robots" content="noindex">' + product("old")
    assert (lite.refresh().unconfirmed, skus(lite.claims())) == (0, ["group", "new"])


def test_things_that_a_template_may_describe_are_held_too(lite, web):
    people = {f"/{n}": TEMPLATE + thing("Person", f"Person {n}") for n in range(3)}
    tagged = '<meta property="og:type" content="product"><meta property="og:title" content="Pan">'
    site = web.site({"/": TEMPLATE + links(*people, "/pan"), "/pan": TEMPLATE + tagged, **people})
    lite.set(ontologies=NONE).crawl(site.url())
    site.pages |= dict.fromkeys([*people, "/pan"], TEMPLATE)
    summary = lite.refresh()
    assert (summary.withdrawn, summary.unconfirmed) == (0, 4)
    site.pages |= {"/0": people["/0"], "/1": people["/1"]}
    assert lite.refresh().unconfirmed == 0
    assert {"Person 0", "Person 2", "Pan"} & set(lite.values()) == {"Person 0"}


def test_new_settings_withdraw_what_they_drop_and_nothing_for_trouble(lite, web):
    site = web.site({"/": page("Shop", "<h1>Kettle</h1>" + links("/a")), "/a": product("/a")})
    pattern = {"name": "p", "url": site.url(), "ontology": "https://schema.org/", "record": "body"}
    pattern |= {"key": "h1", "relations": {"sku": "h1"}}
    lite.set(ontologies=NONE, patterns=[pattern]).crawl(site.url())
    assert skus(lite.claims()) == ["/a", "Kettle"]
    site.pages["/a"] = CHALLENGE
    lite.set(patterns=[]).crawl()
    assert skus(lite.claims()) == ["/a"]


@pytest.mark.parametrize("category", ["Person", "Product"])
def test_what_waited_for_its_context_is_known_by_its_kind_once_that_has_come(lab, web, category):
    def saying(name):
        return script({"@context": site.url("/context"), "@type": category, "sku": name})

    context = json.dumps({"@context": {"@vocab": "https://schema.org/"}})
    site = web.site({"/context": Reply(context, 200, {"Content-Type": "application/ld+json"})})
    site.pages["/"] = saying("old")
    lab.set(ontologies={"fetch": "in-scope"}).crawl(site.url())
    assert skus(lab.claims()) == ["old"]
    site.pages["/"] = saying("new")
    assert (lab.refresh().unconfirmed, skus(lab.claims())) == (0, ["new"])
    site.pages["/"] = TEMPLATE
    assert (lab.refresh().unconfirmed, skus(lab.claims())) == (1, ["new"])


def test_a_redirect_that_sets_a_cookie_and_leads_back_withdraws_nothing(lite, web):
    site, pages = crawled(lite, web, 3)
    site.pages["/0"] = lambda hit: pages["/0"] if hit.headers["Cookie"] else redirect("/in")
    site.pages["/in"] = redirect("/on")
    site.pages["/on"] = redirect("/0", **{"Set-Cookie": "seen=1"})
    summary = lite.refresh()
    assert (summary.withdrawn, summary.unconfirmed) == (0, 0)


class World:
    """A shop in which the home page may be a product too, and the truth about it."""

    def __init__(self, web, size, chance):
        self.chance, self.site = chance, web.site({"/robots.txt": "", "/closed": TEMPLATE})
        others = [f"/{n}" for n in range(1, size)]
        self.pages = {"/": product("/", *others)} | {path: product(path) for path in others}
        self.live = set(self.pages)
        if size > 2 and chance.random() < 0.5:
            self.pages["/"] = page("Acme", links(*others), TEMPLATE)
            self.live.remove("/")
        self.removed = {}  # by path: the whole refreshes since, in which the site worked
        self.glitches, self.outage, self.during = {}, None, range(0)
        self.site.etags, self.site.fallback = chance.random() < 0.5, self.answer

    def answer(self, hit):
        if len(self.site.hits) in self.during:
            return self.outage
        usual = self.pages.get(hit.path, Reply(status=404))
        return self.glitches.pop(hit.path, usual)

    def remove_some(self):
        removable = sorted(self.live - {"/"})
        most = min(len(removable), len(self.live) - 1, 1 + len(self.live) // 4)
        for path in self.chance.sample(removable, self.chance.randint(0, most)):
            self.pages[path] = self.chance.choice([*REMOVALS.values()])
            self.live.remove(path)
            self.removed[path] = 0

    def make_trouble(self, *, whole_site):
        """An outage may begin or end at any request."""
        chance, troubles = self.chance, [*TROUBLES.values()]
        self.site.hits.clear()
        self.glitches, self.during = {}, range(0)
        if whole_site:
            moment = chance.randint(0, len(self.pages) + 2)
            self.during = chance.choice([range(10**6), range(moment), range(moment, 10**6)])
            self.outage = chance.choice(troubles)
        else:
            some = chance.sample(sorted(self.pages), chance.randint(0, 1 + len(self.pages) // 10))
            self.glitches = {path: chance.choice(troubles) for path in some}


def kill_a_refresh(lab, folder, site, requests):
    """After so many requests, or sooner if it has backed off, as a real process does in trouble."""
    with started("refresh", "--all", "-c", lab.write_config(folder), log=folder / "log") as run:
        until(lambda: site.hits or run.poll() is not None)
        end = time.monotonic() + 5
        until(
            lambda: len(site.hits) >= requests or run.poll() is not None or time.monotonic() > end
        )


def live_through(lab, web, folder, size, seed, rounds=6, kills=1):
    chance = random.Random(seed)
    world = World(web, size, chance)
    lab.set(ontologies=NONE).crawl(world.site.url())
    killed = chance.sample(range(rounds), kills)
    for number in range(rounds + 2):
        is_over = number >= rounds
        if not is_over:
            world.remove_some()
            world.make_trouble(whole_site=chance.random() < 0.5)
        else:
            world.glitches, world.during = {}, range(0)
        has_errors = any(x in (TROUBLES["403"], "") for x in world.glitches.values())
        if number in killed:
            kill_a_refresh(lab, folder, world.site, requests=chance.randint(1, size + 3))
        else:
            lab.refresh()
            if not (world.during or has_errors):
                world.removed = {path: count + 1 for path, count in world.removed.items()}
        let_pass(lab, 6.5 / rounds)
        overdue = {path for path, refreshes in world.removed.items() if refreshes >= 2}
        assert not overdue & set(skus(lab.claims())), (seed, number)
        withdrawn = (row for row in lab.open().changes() if row["change"] == "withdrawn")
        assert not world.live & set(skus(withdrawn)), (seed, number)
    assert skus(lab.claims()) == sorted(world.live)
    assert lab.status()["unconfirmed"] == {}


@pytest.mark.parametrize(("size", "kills"), [(2, 1), (3, 0), (5, 0), (20, 1)])
@pytest.mark.slow
def test_trouble_withdraws_nothing_and_each_removal_goes_in_two_refreshes(
    lite, web, tmp_path, size, kills
):
    live_through(lite, web, tmp_path, size, seed=size, kills=kills)


@pytest.mark.slow
@pytest.mark.parametrize("size", [2, 50, 200])
def test_the_same_holds_on_larger_sites_and_on_both_databases(lab, web, tmp_path, size):
    lab.set(fleet={"lease": 2})  # so long a killed crawler keeps its host on PostgreSQL
    live_through(lab, web, tmp_path, size, seed=size + 1_000, kills=2)

import random
import time
from datetime import UTC, datetime, timedelta

import pytest

from expose.config.load import load
from expose.crawl.frontier.schedule import Schedule
from expose.crawl.response import Response
from expose.store.database import open_writer
from expose.store.frontier import revisits, urls
from expose.store.frontier.jobs import Candidate, Job
from tests.support.command import expose, until
from tests.support.counting import CLAIM_TABLES, VISIT_TABLES, counting
from tests.support.lab import Lab
from tests.support.markup import PEOPLE, instance, is_a, links, named, says, use
from tests.support.web import Reply, redirect

HOUR = 3_600_000
TABLES = ("claims", "claim_args", "terms", "urls", "problems", "needs", "kept", "definitions")


def test_validators_go_back_as_received_and_an_unchanged_page_adds_no_row(lab, web):
    date = "Sunday, 06-Nov-94 08:49:37 GMT"
    blank_nodes = '<p itemscope><i itemprop="urn:x:p" itemscope><b itemprop="urn:x:q">v</b></i>'
    site = web.site({"/ont": PEOPLE})
    shoe = instance(site.url(), use("people", "/ont"), says("met", "me", "k", "here"), is_a("Nope"))
    site.pages |= {
        "/": lambda hit: f"<!-- {time.time()} -->{blank_nodes}{shoe}{links('dated', 'tagged')}",
        "/dated": lambda hit: (
            Reply(status=304)
            if hit.headers["If-Modified-Since"] == date
            else Reply(named("dated"), headers={"Last-Modified": date})
        ),
        "/tagged": named("tagged"),
    }
    site.etags = True
    lab.crawl(site.url())
    before = [lab.sql(f"SELECT count(*) FROM {table}") for table in TABLES]
    site.hits.clear()
    summary = lab.refresh()
    assert (summary.added, summary.withdrawn) == (0, 0)
    assert [lab.sql(f"SELECT count(*) FROM {table}") for table in TABLES] == before
    statuses = {hit.path: hit.status for hit in site.hits}
    assert statuses == {"/robots.txt": 404, "/": 200, "/ont": 304, "/dated": 304, "/tagged": 304}
    assert (
        lab.why(site.url())["revisit_seconds"] == 1.5 * 86_400
    )  # its bytes changed, not its claims


def test_with_no_validator_the_same_bytes_are_not_read_and_a_new_advert_writes_no_claim(
    tmp_path, web
):
    def page(advert, lines=1, name="Soup"):
        block = f'{{"@context": "https://schema.org", "author": {{"name": "{name}"}}}}'
        return (
            f'<a href="http://adverts.test/{advert}"><img alt="Buy"></a>\n' * lines
            + f'<script nonce="{advert}" type="application/ld+json">{block}</script>'
            + '<p itemscope><i itemprop="urn:x:p" itemscope><b itemprop="urn:x:q">v</b></i></p>'
            + '<p typeof="urn:x:C"><b property="urn:x:q">w</b></p>'
        )

    def refreshed(html):
        site.pages["/"] = html
        with counting() as work:
            summary = lab.refresh()
        return work.parses, work.rows.keys(), summary.added + summary.withdrawn

    lab, site = Lab(tmp_path / "r.db").set(ontologies={"fetch": "never"}), web.site({"/": page(0)})
    lab.crawl(site.url())
    assert len(lab.claims()) == 6
    parses, tables, _ = refreshed(page(0))
    assert (parses, tables - VISIT_TABLES) == (0, set())
    parses, tables, _ = refreshed(page(1))
    assert (parses, tables & CLAIM_TABLES) == (1, set())
    _, tables, changed = refreshed(page(2, lines=3))  # only their line numbers change
    assert (tables & CLAIM_TABLES, changed) == ({"claims"}, 0)
    assert refreshed(page(2, lines=3, name="Stew"))[2] > 0


WITHDRAWN = {
    "edited": "<p>Nothing to say.",
    "404": Reply(status=404),
    "410": Reply(status=410),
    "301": redirect("/", 301),
    "308": redirect("/", 308),
    "302": redirect("/"),  # at each visit, while other pages work
    "307": redirect("/", 307),
    "noindex": '<meta name="robots" content="noindex">' + named("noindex"),
    "tagged": Reply(status=304, headers={"X-Robots-Tag": "noindex"}),
    "barred": named("barred"),
}
KEPT = {
    "500": Reply(status=500),
    "403": Reply(status=403),
    "206": Reply("part", status=206),
    "partial": lambda hit: iter([b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nshort"]),
    "large": "x" * 200_000,
    "unlinked": named("unlinked"),
    "denied": "<p>Never seen.",
}


def test_the_rules_of_withdrawal(lab, web):
    names = [*WITHDRAWN, *KEPT]
    site = web.site({"/": links(*names), **{f"/{name}": named(name) for name in names}})
    site.etags = True
    lab.set(fetch={"max_size": "100KB"}).crawl(site.url())
    site.pages = {f"/{name}": page for name, page in (WITHDRAWN | KEPT).items()}
    site.pages |= {"/": "", "/robots.txt": "User-agent: *\nDisallow: /barred"}
    asked = iter([WITHDRAWN["tagged"], Reply(named("tagged"), headers={"X-Robots-Tag": "noindex"})])
    site.pages["/tagged"] = lambda hit: next(asked)
    moment = datetime.now().astimezone()
    assert lab.set(scope={"deny": ["*/denied"]}).refresh().withdrawn == len(WITHDRAWN)
    assert lab.values() == sorted(KEPT)
    changes = [(row["change"], row["args"][1]) for row in lab.open().changes(moment)]
    assert sorted(changes) == [("withdrawn", name) for name in sorted(WITHDRAWN)]
    then = lab.query("label(?page, ?name)", select="name", as_of=moment)
    assert [row["name"] for row in then] == sorted(names)


def test_a_change_of_claims_or_of_links_shortens_the_interval(lab, web):
    site = web.site({"/claims": named("old"), "/links": links("/claims")})
    lab.crawl(site.url("/links"))
    site.pages = {"/claims": named("new"), "/links": links("/claims", "/more")}
    lab.refresh()
    assert [lab.why(site.url(path))["revisit_seconds"] for path in site.pages] == [43_200] * 2


def test_only_due_pages_are_revisited_and_a_sitemap_can_make_one_due(lab, web):
    site = web.site({"/a": named("a"), "/b": named("b")})

    def sitemap(*dates):
        entries = (
            f"<url><loc>{site.url(path)}</loc><lastmod>{date}</lastmod></url>"
            for path, date in zip(("/a", "/b"), dates, strict=True)
        )
        return f'\n\n<?xml version="1.0"?><urlset>{"".join(entries)}</urlset>'

    site.pages["/map.php"] = sitemap("2001-01-01", "2001-01-01")
    lab.crawl(site.url("/map.php"))
    assert lab.refresh(all=False).pages == 0
    site.pages["/new.xml"] = sitemap("2001-01-01", datetime.now().astimezone().isoformat())
    lab.crawl(site.url("/new.xml"))
    lab.refresh(all=False)
    assert site.paths == ["/map.php", "/a", "/b", "/new.xml", "/b"]


def test_revisits_and_discovery_take_turns(lite, web):
    site = web.site({"/": links(*(f"old{n}" for n in range(100)))})
    site.fallback = lambda hit: named(hit.path)
    lite.crawl(site.url())
    site.pages["/"] = links(*(f"new{n}" for n in range(100)))
    site.fallback = lambda hit: Reply(named(hit.path), delay=0.005)
    # However slowly the first page is read, there are revisits left when its links are queued.
    queued = "SELECT 1 FROM urls WHERE url LIKE '%/new0'"
    site.pages["/old5"] = lambda hit: until(lambda: lite.sql(queued)) and named(hit.path)
    site.hits.clear()
    lite.set(extract={"processes": 1}).refresh()
    kinds = "".join(path[1:2] for path in site.paths)
    assert "nonononono" in kinds
    assert len(kinds) == 200


def after(interval, changed, headers=(), **settings):
    job = Job(*[None] * (len(Job._fields) - len(Job._field_defaults)))._replace(revisit=interval)
    schedule = Schedule(load(overrides={"refresh": settings}))
    return schedule.after_visit(job, Response("", 200, dict(headers)), 0, changed=changed)


def test_the_interval_adapts_within_its_bounds():
    assert after(None, True) == (24 * HOUR, 24 * HOUR)
    assert after(10 * HOUR, True)[0] == 5 * HOUR
    assert after(10 * HOUR, False)[0] == 15 * HOUR
    assert after(HOUR, True)[0] == HOUR
    assert after(700 * HOUR, False)[0] == 720 * HOUR
    assert after(None, True, every="2s")[0] == 2_000


@pytest.mark.parametrize(
    ("headers", "hours"),
    [
        ({"cache-control": ["public, max-age=72000"]}, 20),
        ({"cache-control": ["max-age=60"]}, 5),
        ({"cache-control": ["max-age=72000"], "age": ["36000"]}, 10),
        ({"cache-control": ["max-age=72000"], "age": ["36000, 5"]}, 10),
        ({"cache-control": ["max-age=72000"], "age": ["9" * 5_000]}, 5),
        ({"cache-control": ["max-age=72000"], "age": ["-36000"]}, 20),
        ({"cache-control": ["no-cache, max-age=72000"]}, 5),
        ({"cache-control": ["max-age=999999999"]}, 720),
        (
            {
                "date": ["Sat, 01 Jan 2000 00:00:00 GMT"],
                "expires": ["Sun, 02 Jan 2000 00:00:00 GMT"],
            },
            24,
        ),
    ],
)
def test_a_page_is_not_revisited_while_its_headers_call_it_fresh(headers, hours):
    assert after(10 * HOUR, True, headers)[1] == hours * HOUR


def test_a_cron_line_sets_the_time():
    due = datetime.fromtimestamp(after(HOUR, True, cron="30 3 * * *")[1] / 1000)
    assert (due.hour, due.minute) == (3, 30)


@pytest.fixture
def berlin():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.parametrize(
    ("cron", "now", "due"),
    [
        ("30 2 * * *", "10-25T01:00+02", "10-25T02:30+02"),
        ("30 2 * * *", "10-25T02:31+02", "10-26T02:30+01"),
        ("30 2 * * *", "10-25T02:10+01", "10-26T02:30+01"),
        ("*/20 * * * *", "10-25T02:50+02", "10-25T02:00+01"),
        ("*/20 * * * *", "10-25T02:10+01", "10-25T02:20+01"),
        ("0 * * * 1", "10-25T01:00+02", "10-26T00:00+01"),
        ("30 2 * * *", "03-29T01:00+01", "03-29T03:30+02"),
        ("30 2 * * *", "03-29T03:31+02", "03-30T02:30+02"),
        ("*/20 * * * *", "03-29T01:50+01", "03-29T03:00+02"),
    ],
)
def test_a_cron_line_on_the_nights_when_the_clocks_change(berlin, cron, now, due):
    now, due = (int(datetime.fromisoformat(f"2026-{t}").timestamp() * 1000) for t in (now, due))
    assert Schedule(load(overrides={"refresh": {"cron": cron}})).latest(now) == due


def test_a_lastmod_of_a_bare_day_covers_all_of_that_day(lab, web):
    now = datetime.now(UTC)
    days = {"/past": -2, "/today": 0, "/future": 4}
    site = web.site(dict.fromkeys(days, ""))
    lab.crawl(*map(site.url, days))
    entries = (
        f"<url><loc>{site.url(path)}</loc><lastmod>{now + timedelta(n):%F}</lastmod></url>"
        for path, n in days.items()
    )
    site.pages["/map.xml"] = f"<urlset>{''.join(entries)}</urlset>"
    site.hits.clear()
    lab.crawl(site.url("/map.xml"))
    lab.refresh(all=False)
    lab.refresh(all=False)
    assert site.paths == ["/map.xml", "/today"]


@pytest.mark.parametrize("tag", ["noindex, nofollow", "none"])
def test_a_sitemap_is_used_whatever_its_robots_header(lite, web, tag):
    site = web.site({"/a": named("a")})
    for path, text in {
        "/index.xml": f"<sitemapindex><sitemap><loc>{site.url('/map.xml')}</loc></sitemap>"
        "</sitemapindex>",
        "/map.xml": f"<urlset><url><loc>{site.url('/a')}</loc></url></urlset>",
    }.items():
        site.pages[path] = Reply(text, headers={"X-Robots-Tag": tag})
    lite.crawl(site.url("/index.xml"))
    assert lite.values() == ["a"]


@pytest.mark.slow
def test_after_any_edits_a_refresh_equals_a_fresh_crawl_of_the_last_good_state(lab, web, tmp_path):
    chance, site = random.Random(lab.location.startswith("postgres")), web.site()
    site.etags = True
    paths = [f"/p{n}" for n in range(14)]

    def written(path):
        facts = [is_a("Person"), says("age", "me", chance.randrange(3))]
        facts += [says("met", "me", site.url(chance.choice(paths)), "here") for _ in range(2)]
        key = site.url(chance.choice([path, path, chance.choice(paths)]))
        shoe = instance(key, use("people", "/ont"), *chance.sample(facts, chance.randrange(4)))
        return (
            "\n" * chance.randrange(2) + named(chance.choice("ab"), *chance.sample(paths, 2)) + shoe
        )

    good = {"/ont": PEOPLE, **{path: written(path) for path in paths[:8]}}
    site.pages = dict(good)
    lab.crawl(site.url("/p0"), site.url("/p1"))
    for turn in range(3):
        broken = {}
        known = {url for (url,) in lab.sql("SELECT url FROM urls")}
        for path in chance.sample(paths, 7):
            match chance.choice(["edit", "edit", "move", "delete", "break"]):
                case "edit":
                    good[path] = written(path)
                case "move":
                    new = f"{path}-{turn}"
                    good[new], good[path] = written(path), redirect(new, 301)
                case "delete":
                    good.pop(path, None)
                case "break" if site.url(path) in known:
                    broken[path] = Reply(status=chance.choice([400, 403]))
        if turn == 1:
            good["/ont"] = PEOPLE.replace(".NUMBER", ".STRING")
        site.pages = good | broken
        lab.refresh()

        site.pages = dict(good)
        fresh = Lab(tmp_path / f"fresh{turn}.db")
        fresh.crawl(*(url for (url,) in lab.sql("SELECT url FROM urls")))
        assert lab.snapshot() == fresh.snapshot()
        assert lab.snapshot()


def test_a_noindex_header_that_is_lifted_is_noticed_though_the_etag_is_the_same(lite, web):
    headers = {"ETag": '"1"', "X-Robots-Tag": "noindex"}
    site = web.site()
    site.pages["/"] = lambda hit: (
        Reply(status=304) if hit.headers["If-None-Match"] else Reply(named("x"), headers=headers)
    )
    lite.crawl(site.url())
    del headers["X-Robots-Tag"]
    assert lite.refresh().added == 1


def test_a_new_session_id_in_each_redirect_makes_no_new_page(lite, web):
    site = web.site(
        {"/robots.txt": "", "/": lambda hit: redirect(f"/;jsessionid={time.time_ns()}")}
    )
    site.fallback = named("once")
    lite.crawl(site.url())
    lite.refresh()
    assert lite.values() == ["once"]


def test_a_page_out_of_scope_keeps_its_claims_when_it_is_cited_as_an_ontology(lite, web):
    site = web.site({"/": links("old"), "/old": named("old")})
    lite.crawl(site.url())
    site.pages["/"] = instance("k", use("x", "/old"), is_a("X"))
    lite.set(scope={"allow": [site.url("/new/")]}).refresh()
    assert (site.paths.count("/old"), lite.values()) == (2, ["old"])


async def test_a_host_finishes_one_round_of_revisits_before_it_starts_the_next(location):
    async with open_writer(location) as db, db.transaction():
        await urls.add(db, [Candidate(f"http://a.test/{n}", cost=n) for n in (1, 2)])
        await db.execute("UPDATE urls SET lane = NULL, due = 1, fetched = 1")
        await revisits.queue_due(db, db.now())
        await db.execute("UPDATE urls SET lane = NULL, due = 2 WHERE cost = 1")  # visited, and due
        await revisits.queue_due(db, db.now())
        assert await db.rows("SELECT cost FROM urls WHERE lane IS NOT NULL") == [(2,)]


def test_retrying_the_failures_visits_no_other_page(lab, web, tmp_path):
    site = web.site({"/": links("broken", "good"), "/broken": Reply(status=403), "/good": "."})
    site.pages["/new"] = named("new")
    elsewhere = web.site({"/": named("elsewhere")})
    lab.set(scope={"allow": [site.url(), elsewhere.url()]}).crawl(site.url())
    site.pages["/broken"] = named("mended", "new", elsewhere.url())
    site.hits.clear()
    done = expose("refresh", "--failed", "-c", lab.write_config(tmp_path))
    assert [hit.path for hit in site.hits + elsewhere.hits] == ["/robots.txt", "/broken"]
    assert "2 still queued" in done.stderr
    assert (lab.values(), lab.problems()) == (["mended"], [])
    lab.crawl()
    assert lab.values() == ["elsewhere", "mended", "new"]

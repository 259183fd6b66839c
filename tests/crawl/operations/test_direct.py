"""`query --fetch` makes only the requests that its question needs."""

import json

import pytest

import expose
from expose.model.claims import Predicate
from expose.model.ontology import Atom, Ontology, Rule, Variable
from expose.model.terms import key
from expose.reason.leads import leads
from expose.reason.query import Query
from expose.reason.theory import Axiom
from tests.support import command
from tests.support.markup import PEOPLE, instance, links, named, says, use
from tests.support.web import Reply, redirect
from tests.web.sites import visiting

TRANSITIVE = """@prefix owl: <http://www.w3.org/2002/07/owl#> .
<#> a owl:Ontology . <#partOf> a owl:TransitiveProperty ."""


def people(web, size=60):
    """Person n is n years old, and knows 2n and 2n + 1. Every page links to all the others."""
    site = web.site({"/ont": PEOPLE})
    everyone = links(*(f"/{n}" for n in range(1, size)))
    site.pages["/"] = everyone
    for n in range(1, size):
        known = (says("knows", "me", site.url(f"/{m}")) for m in (2 * n, 2 * n + 1) if m < size)
        claims = use("people", "/ont"), says("age", "me", n), *known
        site.pages[f"/{n}"] = instance(site.url(f"/{n}"), *claims) + everyone
    return site


def ages(lab, site, fetch):
    """Of the friends of those friends of 1 who are over 2."""
    text = f"age(?y, ?age), knows(?x, ?y), age(?x, ?a), ?a > 2, knows(<{site.url('/1')}>, ?x)"
    return [row["age"] for row in lab.query(text, use="people@1", select="age", fetch=fetch)]


def test_it_fetches_only_what_is_needed_and_a_crawl_does_the_rest(lab, web, caplog):
    site = people(web)
    assert ages(lab, site, 4) == [6]
    assert site.paths == ["/1", "/ont", "/2", "/3", "/6"]
    assert f"--fetch 4 cut it short, with 1 page to go, such as {site.url('/7')}" in caplog.text
    caplog.clear()
    assert ages(lab, site, 100) == ages(lab, site, 100) == [6, 7]
    assert (site.paths[5:], caplog.text) == (["/7"], "")
    assert [hit.path for hit in site.hits].count("/robots.txt") == 1
    lab.crawl(site.url())
    assert sorted(site.paths) == sorted(site.pages)


def test_the_command_follows_rules_and_redirects_and_says_what_it_left(lite, web, tmp_path):
    site, elsewhere = web.site({"/robots.txt": "User-agent: *\nDisallow: /barred"}), web.site()
    site.pages["/v"] = Reply(TRANSITIVE, headers={"Content-Type": "text/turtle"})

    def part(path, *wholes):
        data = {"@id": path, site.url("/v#partOf"): [{"@id": whole} for whole in wholes]}
        return f'<script type="application/ld+json">{json.dumps(data)}</script>{links("/other")}'

    site.pages |= {"/": part("/", "/a#it"), "/a": redirect("/new", 301)}
    same = part("/a#it", "/barred", "/missing", elsewhere.url())
    site.pages["/new"] = site.pages["/best"] = f'<link rel="canonical" href="/best">{same}'
    lite.set(seeds=[site.url()], politeness={"delay": 0.1}).write_config(tmp_path)
    text = f"<{site.url('/v#partOf')}>(<{site.url()}>, ?whole)"
    done = command.expose("query", text, "--fetch", 9, "--format", "csv", cwd=tmp_path)
    assert len(done.stdout.split()) == 1 + 4
    assert (site.paths, elsewhere.hits) == (["/", "/v", "/a", "/new", "/best", "/missing"], [])
    assert min(site.gaps) > 0.09
    assert f"fetched 2 pages\n  {site.url()}\n  {site.url('/a')}\n" in done.stderr
    for reason in ("robots.txt disallows", "/missing was not read", "is not a seed's"):
        assert reason in done.stderr
    assert "cut it short" not in done.stderr


def test_a_page_that_is_due_is_fetched_again_and_a_private_address_never(lite, web, caplog):
    site, private = people(web, 2), web.site()
    said = use("people", "/ont"), says("knows", "me", private.url())
    lite.set(fetch={"allow_private": []}, scope={"allow": ["http://127.*"]}, seeds=[site.url("/1")])
    lite.set(refresh={"every": 0.001, "min": 0.001})
    text = "knows(_, ?x), optional age(?x, ?age)"
    assert lite.query(text, use="people@1", fetch=5) == []
    site.pages["/1"] = instance(site.url("/1"), *said)
    assert lite.query(text, use="people@1", fetch=5) == [{"x": private.url(), "age": None}]
    assert private.hits == [] and f"{private.url()} was not read" in caplog.text


@pytest.mark.slow
def test_beside_a_running_crawler_its_pages_go_first(lab, web, tmp_path):
    site = people(web, 200)
    lab.set(politeness={"delay": 0.2}, seeds=[site.url()]).write_config(tmp_path)
    with command.started("crawl", cwd=tmp_path, log=tmp_path / "log"):
        command.until(lambda: len(site.paths) > 3)
        text = f"knows(<{site.url('/99')}>, ?x), age(?x, ?age)"
        rows = lab.query(text, use="people@1", select="age", fetch=3)
    assert rows == [{"age": 198}, {"age": 199}]
    assert len(site.paths) == len(set(site.paths)) < 99 and min(site.gaps) > 0.19


def test_merging_leads_to_a_things_other_pages_and_a_timeout_ends_the_wait(lite, web, caplog):
    site = web.site()
    same = {"@id": "", "http://www.w3.org/2002/07/owl#sameAs": [{"@id": "/b"}, {"@id": "/slow"}]}
    site.pages["/a"] = f'<script type="application/ld+json">{json.dumps(same)}</script>'
    site.pages |= {"/b": named("Kim"), "/slow": Reply(delay=30)}
    text = f"rdfs.label(<{site.url('/a')}>, ?name)"
    assert lite.query(text, fetch=2, merge=True) == [{"name": "Kim"}]
    assert lite.query(text, fetch=2, merge=True, timeout=1) == [{"name": "Kim"}]
    assert "the time ran out" in caplog.text
    assert lite.sql("SELECT url FROM urls WHERE lane = 0") == []


def test_a_rule_leads_to_things_that_are_in_no_answer():
    parent, brother, uncle = (Predicate("kin@1", name, 2) for name in "pbu")
    x, y, z = map(Variable, "xyz")
    rule = Rule(Atom(uncle, (x, z)), (Atom(brother, (y, z)), Atom(parent, (x, y))))

    class Theory:
        def axioms(self, predicate):
            return [Axiom(rule, Ontology("kin@1"))] * (predicate == uncle)

    (lead,), is_whole = leads(Query((z,), (Atom(uncle, (key("kim"), z)),)), Theory())
    assert is_whole and lead.atoms == (Atom(parent, (key("kim"), *lead.select)),)


def test_mistakes_are_refused_before_anything_is_made(lite, campus, tmp_path):
    for text, options, message in [
        ("schema.name(?x, ?n)", {}, "nowhere to start"),
        ("schema.name(<http://a.test/>, ", {}, r"\^"),
        ("schema.name(<http://a.test/>, ?n)", {"as_of": "1h"}, "drop one"),
        ("schema.name(<http://a.test/>, ?n)", {"fetch": -1}, "number of pages"),
    ]:
        with pytest.raises(expose.UsageError, match=message):
            lite.query(text, **{"fetch": 1} | options)
    assert list(tmp_path.iterdir()) == []
    with visiting(campus.location) as visitor:
        assert "no parameter" in visitor.api("query", 400, q="Person(?x)", fetch=1)["error"]

import json

import pytest

from tests.support.markup import (
    PEOPLE,
    category,
    instance,
    is_a,
    links,
    ontology,
    relation,
    says,
    use,
)
from tests.support.web import Reply, redirect


def person(site, path, address):
    return instance(site.url(path), use("people", address), is_a("Person"))


def test_a_chain_out_of_scope_is_fetched_once_for_many_pages_and_obeys_robots(lab, web):
    library = web.site(
        {
            "/robots.txt": "User-agent: *\nDisallow: /barred",
            "/c": ontology("c", use("b", "/b", "b"), category("C", "b.B")) + links("unwanted"),
            "/b": redirect("/b2"),
            "/b2": ontology("b", use("a", "/a", "a"), category("B", "a.A")),
            "/a": ontology("a", category("A")) + person(web.site(), "/", None),
        }
    )
    sites = [web.site() for _ in range(8)]
    for site in sites:
        site.pages["/"] = instance(
            site.url(), use("c", library.url("/c")), is_a("C"), is_a("b.a.A")
        ) + instance(site.url("/#x"), use("x", library.url("/barred")), is_a("X"))
    assert lab.crawl(*(site.url() for site in sites)).waiting == 8
    assert library.paths == ["/c", "/b", "/b2", "/a"]
    assert all(site.paths == ["/"] for site in sites)
    assert lab.predicates() == ["A"] * 8 + ["C"] * 8
    notes = {row["ontology"]: row["note"] for row in lab.ontologies() if row["status"] == "missing"}
    assert notes["x@1"] == "its robots.txt disallows it"


def test_ontologies_may_use_each_other(lab, web):
    site = web.site(
        {
            "/hen": ontology("hen", use("egg", "/egg", "e"), category("Hen", "e.Egg")),
            "/egg": ontology("egg", use("hen", "/hen", "h"), category("Egg", "h.Hen")),
        }
    )
    site.pages["/"] = instance(site.url(), use("hen", "/hen"), is_a("e.h.Hen")) + links("hen")
    lab.crawl(site.url())
    assert site.paths == ["/", "/hen", "/egg"]
    assert lab.query("Egg(?x)") == [{"x": site.url()}]
    assert lab.problems() == []


def test_claims_wait_for_a_late_ontology_and_follow_its_changes_with_no_second_fetch(lab, web):
    library, site = web.site(), web.site()
    site.pages["/"] = instance(site.url(), use("people", library.url()), says("age", "me", "07"))
    assert lab.crawl(site.url()).waiting == 1
    assert (site.url(), "missing-ontology") in lab.problems()

    library.pages["/"] = PEOPLE
    assert lab.crawl().waiting == 0
    assert (lab.values(), lab.problems(), site.paths) == ([7], [], ["/"])

    site.etags = True
    lab.refresh()
    library.pages["/"] = ontology("people", relation("age", ".Entity", ".STRING"))
    lab.refresh()
    assert (lab.values(), site.hits[-1].status) == (["07"], 304)

    del library.pages["/"]
    lab.refresh()
    assert lab.values() == ["07"]


def numbered(kind):
    return ontology("people", relation("age", ".Entity", kind))


@pytest.mark.parametrize(("cited", "winner"), [("abb", 1), ("ab", 0), ("ba", 0)])
def test_of_addresses_that_disagree_the_most_cited_wins_then_the_first(lab, web, cited, winner):
    library = web.site({"/a": Reply(numbered(".NUMBER"), delay=0.2), "/b": numbered(".STRING")})
    sites = [web.site() for _ in cited]
    for site, path in zip(sites, cited, strict=True):
        page = instance(site.url(), use("people", library.url(f"/{path}")), says("age", "me", "7"))
        site.pages["/"] = page + links(*range(3)) * (path == "a")
        site.fallback = page * (path == "a")  # many pages of one host count once
    lab.crawl(*(site.url() for site in sites))
    assert set(lab.values()) == {[7, "7"][winner]}
    assert lab.problems() == [(library.url(["/b", "/a"][winner]), "ontology-conflict")]


def test_a_mirror_wins_and_is_read_again_when_it_changes(lab, web, tmp_path):
    site = web.site({"/ont": numbered(".NUMBER")})
    site.pages["/"] = instance(site.url(), use("people", "/ont"), says("age", "me", "7"))
    lab.crawl(site.url())
    mirror = tmp_path / "my mirror.html"
    mirror.write_text(numbered(".STRING"))
    lab.set(ontologies={"mirrors": {"people@1": str(mirror)}}).crawl()
    assert lab.values() == ["7"]
    mirror.write_text(numbered(".TRUTH"))
    lab.crawl()
    assert (lab.values(), site.paths) == ([], ["/", "/ont"])
    lab.set(ontologies={"mirrors": {}}).crawl()
    assert lab.values() == [7]


@pytest.mark.parametrize(("policy", "fetched"), [("anywhere", 2), ("in-scope", 1), ("never", 0)])
def test_the_fetch_policy(lite, web, policy, fetched):
    far, site = web.site({"/": ontology("far", category("Far"))}), web.site({"/near": PEOPLE})
    site.pages["/"] = person(site, "/", "/near") + instance("k", use("far", far.url()), is_a("Far"))
    assert lite.set(ontologies={"fetch": policy}).crawl(site.url()).waiting == 2 - fetched
    assert len(far.paths + site.paths) == 1 + fetched
    assert lite.set(ontologies={"fetch": "anywhere"}).crawl().waiting == 0


def test_the_base_ontology_cannot_be_replaced_and_a_page_cannot_name_a_file(lite, web, tmp_path):
    (tmp_path / "people.html").write_text(PEOPLE)
    site = web.site({"/base": ontology("base-ontology").replace('"1"', '"1.0"')})
    base = use("base-ontology", "/base").replace('"1"', '"1.0"')
    site.pages["/"] = instance(site.url(), base, says("name", "me", "Kim")) + person(
        site, "/#2", (tmp_path / "people.html").as_uri()
    )
    assert lite.crawl(site.url()).waiting == 1
    assert (site.paths, lite.values()) == (["/"], ["Kim"])


@pytest.mark.slow
def test_an_endless_chain_of_ontologies_ends(lite, web):
    library, site = web.site({"/robots.txt": ""}), web.site()
    library.fallback = lambda hit: ontology(
        f"o{hit.path[1:]}", use(f"o{int(hit.path[1:]) + 1}", int(hit.path[1:]) + 1), category("A")
    )
    site.pages["/"] = instance(site.url(), use("o0", library.url("/0")), is_a("A"))
    lite.crawl(site.url())
    assert len(library.paths) == 32
    assert "over-limit" in lite.codes()


def test_redirects_and_true_delegations_verify_an_instance(lab, web):
    site = web.site({"/ont": PEOPLE, "/old": redirect("/older", 301), "/older": redirect("/new")})
    at, people = site.url, use("people", "/ont")
    site.pages |= {
        "/": links("new", "boss", "proxy", "liar"),
        "/new": instance(at("/old#me"), people, says("age", "me", "1")),
        "/boss": instance(at("/boss"), people, says("age", "me", "2"), delegate=at("/proxy#p")),
        "/proxy": instance(
            at("/proxy#p"),
            people,
            instance(
                at("/boss"),
                says("age", "me", "3"),
                instance(at("/boss#dog"), says("age", "me", "4")),
            ),
        ),
        "/liar": instance(at("/boss"), people, says("age", "me", "5"), delegate=at("/liar")),
    }
    lab.crawl(at())
    verified = {claim["args"][1]: claim["verified"] for claim in lab.claims()}
    assert verified == {1: True, 2: True, 3: True, 4: True, 5: False}

    site.pages["/boss"] = "no more delegation"
    lab.refresh()
    assert [claim["args"][1] for claim in lab.claims() if claim["verified"]] == [1]


def jsonld(data):
    return f'<script type="application/ld+json">{json.dumps(data)}</script>'


def test_a_context_is_fetched_once_through_its_link_header_and_revalidated(lab, web):
    alternate = '</c.jsonld>; rel="alternate"; type="application/ld+json"'
    keeper = web.site({"/": Reply("<p>Hello", headers={"Link": alternate})})
    keeper.etags = True

    def publish(name):
        context = {"@context": {"name": f"http://www.w3.org/2000/01/rdf-schema#{name}"}}
        keeper.pages["/c.jsonld"] = Reply(
            json.dumps(context), 200, {"Content-Type": "application/json"}
        )

    site = web.site({"/": links(*range(20))})
    site.fallback = lambda hit: jsonld({"@context": keeper.url(), "name": hit.path})
    site.pages["/robots.txt"] = ""
    assert lab.crawl(site.url()).waiting == 20
    publish("label")
    lab.crawl()
    lab.crawl(site.url("/another"))
    assert keeper.paths == ["/", "/c.jsonld", "/", "/c.jsonld"]
    assert [name[-5:] for name in lab.predicates()] == ["label"] * 21
    publish("comment")
    lab.refresh()
    assert [name[-7:] for name in lab.predicates()] == ["comment"] * 21


def test_a_namespace_is_dereferenced_once_with_negotiation_and_imports(lab, web):
    keeper, site = web.site(), web.site({"/": links(1, 2, 3)})
    prefixes = """@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
                  @prefix owl: <http://www.w3.org/2002/07/owl#> ."""

    def turtle(text):
        return Reply(prefixes + text, headers={"Content-Type": "text/turtle"})

    keeper.pages |= {
        "/zoo": lambda hit: redirect(
            "/zoo.ttl" if "turtle" in hit.headers["Accept"] else "/no", 303
        ),
        "/zoo.ttl": turtle(
            "<zoo> owl:imports <life> . <zoo#Giraffe> rdfs:subClassOf <life#Mammal> ."
        ),
        "/life": turtle("<life#Mammal> rdfs:subClassOf <life#Animal> ."),
    }
    site.pages["/robots.txt"] = ""
    site.fallback = jsonld(
        {"@id": "", "@type": keeper.url("/zoo#Giraffe"), keeper.url("/dead#p"): 1}
    )
    lab.crawl(site.url())
    assert sorted(keeper.paths) == ["/dead", "/life", "/zoo", "/zoo.ttl"]
    assert len(lab.claims()) == 6
    assert len(lab.query("l.Animal(?x)", use={"l": keeper.url("/life#")})) == 3

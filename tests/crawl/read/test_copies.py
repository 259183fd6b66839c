"""A page at many addresses has its claims stored once, and a wrong canonical link loses none."""

import itertools
import random
import socket

import pytest

from expose.config.load import load
from expose.crawl.operations import maintenance
from tests.support.markup import links
from tests.support.pages import script
from tests.support.web import Reply, redirect

NONE = {"fetch": "never"}


def product(name, canonical=None, *targets, trail="Shop"):
    crumbs = {
        "@type": "BreadcrumbList",
        "itemListElement": {"@type": "ListItem", "position": trail},
    }
    things = [{"@type": "Product", "@id": "#it", "name": name}, crumbs]
    head = f'<link rel="canonical" href="{canonical}">' if canonical else ""
    return head + script({"@context": "https://schema.org", "@graph": things}) + links(*targets)


def names(lab):
    """Each product's name, with the path of the page that has its claims."""
    claims = [claim for claim in lab.claims() if claim["predicate"].endswith("/name")]
    return sorted((claim["args"][1], "/" + claim["source"].split("/", 3)[3]) for claim in claims)


def test_a_product_is_stored_once_in_any_order_and_through_changes(lab, web):
    orders = list(itertools.permutations(["/k", "/sale/k", "/old/k"]))
    sites = [
        web.site({"/": links(*order, "/k?utm_source=x"), "/to-k": redirect("/k", 301)})
        for order in orders
    ]

    def serve(at_k, elsewhere):
        by_header = Reply(product(elsewhere), headers={"Link": "</to-k>; rel=canonical"})
        for site in sites:
            site.pages |= {
                "/k": at_k,
                "/sale/k": product(elsewhere, "/k", trail="Sale"),
                "/old/k": by_header,
            }

    serve(product("kettle", "/k"), "kettle")
    summary = lab.set(cost={"other_directory": 0}, ontologies=NONE).crawl(
        *(site.url() for site in sites)
    )
    assert (names(lab), summary.withdrawn) == ([("kettle", "/k")] * 6, 0)
    assert all(len(site.paths) == len(set(site.paths)) for site in sites)
    assert lab.why(sites[0].url("/sale/k"))["same_as"] == sites[0].url("/k")

    serve(product("new kettle", "/k"), "new kettle")
    summary = lab.refresh()
    assert (names(lab), summary.added, summary.withdrawn) == ([("new kettle", "/k")] * 6, 6, 6)

    serve(Reply(status=404), "new kettle")
    lab.refresh()
    assert set(names(lab)) == {("new kettle", "/old/k"), ("new kettle", "/sale/k")}

    serve(product("new kettle", "/k"), "new kettle")
    lab.refresh()
    assert names(lab) == [("new kettle", "/k")] * 6


def test_a_wrong_canonical_link_loses_nothing(lite, web):
    targets = {
        "/home": "/",
        "/2": "/1",
        "/1": "/1",
        "/to-gone": "/gone",
        "/to-barred": "/barred",
        "/to-denied": "/denied",
        "/to-outside": "http://elsewhere.test/",
        "/to-broken": "/broken",
        "/ping": "/pong",
        "/pong": "/ping",
    }
    pages = {path: product(path, target) for path, target in targets.items()}
    pages |= {"/loop/b": product("loop", "a"), "/loop/a": product("loop", "b")}
    pages["/2"] = product("/2", "/1", "/3")
    site = web.site({"/": product("/", "/", *pages), "/3": product("/3", "/1"), **pages})
    site.pages |= {"/robots.txt": "User-agent: *\nDisallow: /barred", "/broken": Reply(status=403)}
    # The page limit takes this one's canonical page out of the queue while it waits.
    cut = web.site({"/": links("/a", *(f"/{n}" for n in range(30))), "/a": product("/a", "/b")})
    lite.set(ontologies=NONE, scope={"deny": [site.url("/denied")], "max_pages_per_host": 20})
    lite.crawl(site.url(), cut.url())
    expected = sorted([(p, p) for p in (*targets, "/", "/3", "/a")] + [("loop", "/loop/a")])
    assert names(lite) == expected
    assert (lite.refresh().withdrawn, names(lite)) == (0, expected)


def test_twins_are_one_site_and_listed_parameters_are_dropped(lite, web, monkeypatch):
    site = web.site()
    look_up = socket.getaddrinfo
    monkeypatch.setattr(
        socket, "getaddrinfo", lambda _, *rest, **more: look_up(site.host, *rest, **more)
    )
    bare, www = (f"http://{name}:{site.port}" for name in ("a.test", "www.a.test"))
    site.pages = {
        "/": links(f"{www}/only?from=menu", "/both", f"{www}/both"),
        "/only": product("only"),
        "/both": product("both"),
    }
    lite.set(ontologies=NONE, sites={f"{www}/": {"drop_parameters": ["from"]}}).crawl(f"{bare}/")
    assert names(lite) == [("both", "/both"), ("only", "/only")]

    site.pages["/both"] = product("changed")
    summary = lite.refresh()
    assert (names(lite)[0], summary.added, summary.withdrawn) == (("changed", "/both"), 1, 1)


@pytest.mark.parametrize("copy", ["/kettle?variant=11", "/sale/kettle"])
def test_an_offer_that_has_the_copy_s_address_makes_no_second_product(lite, web, copy):
    offer = {"@type": "Offer", "@id": f"{copy}#offer", "url": copy, "price": "9"}
    kettle = {"@type": "Product", "@id": "#it", "name": "Kettle", "offers": offer}
    site = web.site({"/": links("/kettle")})
    site.pages["/kettle"] = site.pages[copy] = '<link rel="canonical" href="/kettle">' + script(
        {"@context": "https://schema.org", **kettle}
    )
    lite.set(ontologies=NONE).crawl(site.url())
    assert (copy in site.paths, names(lite)) == (True, [("Kettle", "/kettle")])


def test_lists_that_differ_only_in_their_items_addresses_are_no_copies(lite, web):
    def listing(item, *targets):
        element = {"@type": "ListItem", "position": 1, "url": f"http://shop.test/?id={item}"}
        data = {"@context": "https://schema.org", "@type": "ItemList", "itemListElement": element}
        return '<link rel="canonical" href="/all">' + script(data) + links(*targets)

    site = web.site({"/all": listing(1, "/all?page=2"), "/all?page=2": listing(2)})
    lite.set(ontologies=NONE).crawl(site.url("/all"))
    assert len({claim["source"] for claim in lite.claims()}) == 2


def ingest(lab, folder, **pages):
    for name, text in pages.items():
        (folder / f"{name}.html").write_text(text)
    files = [folder / f"{name}.html" for name in pages]
    return lab.open().ingest(*files, base="http://a.test/", offline=True)


def test_an_ingested_copy_stands_when_its_original_changes_or_is_forgotten(lab, tmp_path):
    kettle = product("kettle", "/k.html")
    ingest(lab, tmp_path, k=kettle, copy=kettle)
    assert names(lab) == [("kettle", "/k.html")]
    ingest(lab, tmp_path, k=product("toaster", "/k.html"))
    assert names(lab) == [("kettle", "/copy.html"), ("toaster", "/k.html")]
    with lab.open() as repository:
        assert [hit["source"] for hit in repository.search("kettle")] == ["http://a.test/copy.html"]
    ingest(lab, tmp_path, k=kettle)
    assert names(lab) == [("kettle", "/k.html")]
    maintenance.forget(load(overrides=lab.config), "http://a.test/k.html")
    assert names(lab) == [("kettle", "/copy.html")]


def test_a_copy_that_cannot_be_fetched_stands_when_its_original_goes(lite, web):
    site = web.site(
        {"/": links("/k", "/c"), "/k": product("kettle"), "/c": product("kettle", "/k")}
    )
    lite.set(ontologies=NONE).crawl(site.url())
    site.pages |= {"/k": Reply(status=404), "/c": Reply(status=403)}
    lite.refresh()
    assert (names(lite), lite.status()["unconfirmed"]) == ([("kettle", "/c")], {site.host: 1})


def test_a_product_that_goes_at_all_its_addresses_comes_back_at_none(lite, web):
    pages = {path: product("kettle", "/k") for path in ("/a", "/k", "/z")}
    site = web.site({"/": product("home", None, *pages), **pages})
    lite.set(ontologies=NONE).crawl(site.url())
    site.pages |= dict.fromkeys(pages, "<h1>Not found</h1>")
    assert (lite.refresh().added, names(lite)) == (0, [("home", "/")])


@pytest.mark.slow
def test_after_any_ingests_and_forgetting_each_page_s_product_is_seen_and_counted(lab, tmp_path):
    chance, saved = random.Random(4), {}
    for _ in range(12):
        if saved and chance.random() < 0.25:
            del saved[gone := chance.choice(sorted(saved))]
            maintenance.forget(load(overrides=lab.config), f"http://a.test/{gone}.html")
        else:
            new = {page: chance.choice("xy") for page in chance.sample("abcde", 2)}
            pages = {p: product(name, f"/{chance.choice('abc')}.html") for p, name in new.items()}
            ingest(lab, tmp_path, **pages)
            saved |= new
        seen = {path[1]: name for name, path in names(lab)}
        assert seen.items() <= saved.items()
        for page in saved.keys() - seen.keys():
            original = lab.why(f"http://a.test/{page}.html")["same_as"]
            assert seen[original[-6]] == saved[page]
        status, changes = lab.status(), [row["change"] for row in lab.open().changes()]
        assert status["claims"] == len(lab.claims())
        assert status["withdrawn"] == changes.count("withdrawn")

"""A page at many addresses has its claims stored once, and a wrong canonical link loses none."""

import itertools
import socket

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

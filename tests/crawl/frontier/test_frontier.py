"""The order of the crawl, and its bounds."""

import pytest

from expose import CrawlError
from expose.config.load import load
from expose.crawl.operations import maintenance
from tests.support.markup import PEOPLE, instance, is_a, links, named, ontology, says, use
from tests.support.web import Reply, redirect


def test_paths_through_claims_and_within_a_directory_come_first(lab, web):
    site = web.site(
        {
            "/a/": named("start", "/far/away", "plain", "rich"),
            "/a/plain": links("after-plain"),
            "/a/rich": named("rich", "after-rich"),
        }
    )
    site.fallback = "leaf"
    lab.crawl(site.url("/a/"))
    assert site.paths == [
        "/a/",
        "/a/plain",
        "/a/rich",
        "/far/away",
        "/a/after-rich",
        "/a/after-plain",
    ]


def test_a_cheaper_path_found_later_lowers_a_queued_cost(lab, web):
    site = web.site(
        {
            "/": named("start", "plain", "rich"),
            "/plain": links("other", "goal"),
            "/rich": named("rich", "richer"),
            "/richer": named("richer", "goal"),
        }
    )
    lab.crawl(site.url())
    assert site.paths[-2:] == ["/goal", "/other"]
    goal = lab.why(site.url("/goal"))
    assert (goal["cost"], goal["depth"], goal["linked_from"]) == (3, 2, site.url("/richer"))


def test_keys_delegates_declarators_and_frames_are_candidates(lab, web):
    site = web.site()
    at = site.url
    site.fallback = "leaf"
    site.pages["/ont"] = PEOPLE.replace("VERSION", f'DECLARATORS="{at("/declarator")}" VERSION', 1)
    site.pages["/"] = '<iframe src="/frame"></iframe>' + instance(
        at(),
        use("people", "/ont"),
        f'<CATEGORY NAME="o.Person" FOR="{at("/member")}#x">',
        says("met", "me", at("/friend"), at("/only-a-string")),
        delegate=at("/delegate"),
    )
    lab.crawl(at())
    assert sorted(site.paths) == [
        "/",
        "/declarator",
        "/delegate",
        "/frame",
        "/friend",
        "/member",
        "/ont",
    ]


def test_claims_that_wait_make_their_links_cheap(lite, web):
    site = web.site(
        {"/": instance("http://a.test/", use("nowhere"), is_a("Thing")) + links("next")}
    )
    assert lite.crawl(site.url()).waiting == 1
    assert lite.why(site.url("/next"))["cost"] == 1


def test_scope_names_the_rule_that_keeps_a_url_out_and_can_be_widened(lab, web):
    other = web.site({"/": "elsewhere"})
    site = web.site({"/docs/": links("a", "drafts/b", "/blog", "logo.png", other.url())})
    site.fallback = "leaf"
    lab.set(scope={"allow": [site.url("/docs/")], "deny": ["*/drafts/*"]}).crawl(site.url("/docs/"))
    assert (site.paths, other.hits) == (["/docs/", "/docs/a"], [])
    assert lab.why(site.url("/docs/drafts/b"))["reason"] == 'scope.deny has "*/drafts/*"'
    assert "scope.allow" in lab.why(site.url("/blog"))["reason"]
    assert lab.why(other.url())["linked_from"] == site.url("/docs/")
    assert "scope.allow" in lab.why(site.url("/never/linked"))["reason"]

    lab.set(scope={"allow": [site.origin, other.origin]}).crawl()
    assert (site.paths, other.paths) == (["/docs/", "/docs/a", "/blog"], ["/"])


def test_a_link_to_where_a_seed_later_redirects_is_followed_in_the_same_run(lab, web):
    moved = web.site({"/": "Welcome", "/deep": "Deep"})
    site = web.site({"/": links(moved.url("/deep")), "/1": redirect("/2"), "/2": redirect("/3")})
    site.pages["/3"] = redirect(moved.url())
    lab.crawl(site.url(), site.url("/1"))
    assert sorted(moved.paths) == ["/", "/deep"]


def test_links_beyond_the_scope_get_no_rows_and_are_followed_once_their_site_has_a_seed(lab, web):
    other, third = web.site({"/": "Welcome", "/deep": "Deep"}), web.site()
    site = web.site({"/": links("a", "b", "logo.png"), "/a": links(other.url("/deep"))})
    site.pages["/b"] = links(third.url())
    lab.crawl(site.url())
    rows = [url for (url,) in lab.sql("SELECT url FROM urls WHERE sitemap = 0 ORDER BY url")]
    assert rows == [site.url(path) for path in ("/", "/a", "/b")]
    assert lab.why(site.url("/logo.png"))["reason"] == "a .png file holds no claims"
    assert lab.why(other.url("/deep"))["linked_from"] == site.url("/a")
    assert lab.why(other.url("/unlinked"))["state"] == "unseen"

    lab.crawl(other.url())
    assert (site.paths[3:], other.paths, third.hits) == ([], ["/", "/deep"], [])
    assert maintenance.forget(load(overrides=lab.config), third.origin) == (1, 0)
    assert lab.sql("SELECT url FROM outside_links") == []


@pytest.mark.parametrize(("limit", "value"), [("max_depth", 2), ("max_cost", 8), ("max_pages", 3)])
def test_a_limit_stops_the_crawl_and_raising_it_goes_on(lab, web, limit, value):
    site = web.site({f"/{n}": links(n + 1) for n in range(5)})
    lab.set(scope={limit: value}).crawl(site.url("/0"))
    lab.crawl()
    assert site.paths == ["/0", "/1", "/2"]
    assert limit in lab.why(site.url("/3"))["reason"]
    lab.set(scope={limit: 100}).crawl()
    assert site.paths == ["/0", "/1", "/2", "/3", "/4", "/5"]


def test_page_limits_are_exact_over_many_hosts(lab, web):
    sites = [web.site({"/": links(*range(20))}) for _ in range(4)]
    lab.set(scope={"max_pages": 17, "max_pages_per_host": 5}).crawl(*(s.url() for s in sites))
    counts = [len(site.paths) for site in sites]
    assert (sum(counts), max(counts)) == (17, 5)


def test_redirects_sitemaps_and_ontologies_do_not_count_as_pages(lab, web):
    site = web.site({"/": redirect("/home"), "/ont": PEOPLE, "/a": "a", "/b": "b"})
    site.pages["/home"] = instance(site.url("/home"), use("people", "/ont"), is_a("Person"))
    site.pages["/robots.txt"] = "Sitemap: /map.txt"
    site.pages["/map.txt"] = Reply(
        f"{site.url('/a')}\n{site.url('/b')}", 200, {"Content-Type": "text/plain"}
    )
    lab.set(scope={"max_pages": 2}).crawl(site.url())
    assert sorted(site.paths) == ["/", "/a", "/home", "/map.txt", "/ont"]


def test_scope_by_ontology_keeps_only_its_claims_and_can_be_changed(lab, web):
    site = web.site({"/ont": PEOPLE + ontology("pets", '<DEF-CATEGORY NAME="Cat">')})
    site.pages["/"] = (
        named("label")
        + instance(site.url(), use("people", "/ont"), is_a("Person"))
        + instance(site.url("/#cat"), use("pets", "/ont"), is_a("Cat"))
    )
    lab.set(scope={"ontologies": ["pets@1"]}).crawl(site.url())
    assert lab.predicates() == ["Cat"]
    lab.set(scope={"ontologies": ["people"]}).crawl()
    assert lab.predicates() == ["Person"]


def test_a_seed_brings_the_host_that_it_redirects_to_into_scope(lab, web):
    home = web.site({"/": links("about"), "/about": named("about")})
    door = web.site({"/": redirect(home.url(), 301)})
    lab.crawl(door.url())
    home.pages["/about"] = named("changed")
    lab.refresh()
    assert lab.values() == ["changed"]


def test_every_hop_of_a_redirect_passes_scope_and_robots(lab, web):
    other = web.site()
    site = web.site(
        {
            "/robots.txt": "User-agent: *\nDisallow: /secret",
            "/": links("out", "in", "again", "page", "file"),
            "/out": redirect(other.url()),
            "/in": redirect("/secret"),
            "/again": redirect("/page"),
            "/file": redirect("file:///etc/hostname"),
            "/page": "once",
        }
    )
    lab.crawl(site.url())
    assert (sorted(site.paths), other.hits) == (
        ["/", "/again", "/file", "/in", "/out", "/page"],
        [],
    )
    assert lab.problems() == [(site.url("/file"), "bad-redirect")]


def test_redirects_that_look_like_loops_are_followed_and_true_loops_reported(lab, web):
    def needs_cookie(name, otherwise):
        return lambda hit: (
            named(name) if f"{name}=1" in hit.headers.get("Cookie", "") else otherwise
        )

    site = web.site(
        {
            "/": links("p?y=2&x=1", "self", "round", "a", "stuck", "0"),
            "/p?y=2&x=1": redirect("/p?x=1&y=2"),
            "/p?x=1&y=2": named("sorted"),
            "/self": needs_cookie("self", redirect("/self", **{"Set-Cookie": "self=1; Path=/"})),
            "/round": needs_cookie("round", redirect("/gate")),
            "/gate": redirect("/round", **{"Set-Cookie": "round=1"}),
            "/a": redirect("/b"),
            "/b": redirect("/a"),
            "/stuck": redirect("/stuck"),
            **{f"/{n}": redirect(f"/{n + 1}") for n in range(30)},
        }
    )
    lab.crawl(site.url())
    assert lab.values() == ["round", "self", "sorted"]
    assert lab.problems() == [(site.url(path), "redirect-loop") for path in ("/10", "/b", "/stuck")]


def test_a_bad_link_costs_only_itself(lite, web):
    site = web.site(
        {"/": named("kept", "http://[todo", f"http://{'ü' * 1200}.test/", "/ok"), "/ok": "."}
    )
    lite.set(scope={"allow": ["*"]}).crawl(site.url())
    assert (site.paths, lite.values()) == (["/", "/ok"], ["kept"])
    assert lite.problems() == [(site.url(), "bad-link")]


def test_a_crawl_fails_only_if_no_seed_can_be_fetched_and_tries_its_seeds_again(lab, web):
    site = web.site()
    with pytest.raises(CrawlError, match=r"no seed could be fetched\s+.*answered 404"):
        lab.crawl(site.url())
    site.pages["/"] = named("back")
    assert lab.crawl(site.url(), site.url("/missing")).failed == 1
    assert lab.values() == ["back"]


def test_seeds_that_the_config_drops_leave_the_scope_but_keep_their_claims(lab, web):
    one, two = web.site({"/": named("one")}), web.site({"/": named("two")})
    lab.set(seeds=[one.url(), two.url()]).crawl()
    lab.set(seeds=[one.url()]).refresh()
    assert (one.paths, two.paths, lab.values()) == (["/", "/"], ["/"], ["one", "two"])


def test_a_queue_larger_than_the_window_is_crawled_once_and_in_order(lab, web):
    site = web.site({"/": links(*range(300))})
    site.fallback = lambda hit: named(hit.path, "/")
    lab.crawl(site.url())
    assert site.paths == ["/", *(f"/{n}" for n in range(300))]


def test_deny_holds_for_what_a_page_cites_too(lite, web):
    context = '<script type="application/ld+json">{"@context": "/admin/delete"}</script>'
    site = web.site({"/": context + instance("k", use("x", "/admin/logout"), is_a("X"))})
    lite.set(scope={"deny": ["*/admin/*"]}).crawl(site.url())
    assert site.paths == ["/"]


def test_past_the_page_limit_not_even_robots_txt_is_asked_for(lite, web):
    other = web.site()
    lite.set(scope={"allow": ["*"], "max_pages": 1}).crawl(
        web.site({"/": links(other.url())}).url()
    )
    assert other.hits == []


def test_a_visited_page_that_becomes_a_seed_is_at_depth_0(lab, web):
    site = web.site({"/": links("a"), "/a": links("b"), "/b": named("b")})
    lab.set(scope={"max_depth": 1}).crawl(site.url())
    lab.crawl(site.url("/a"))
    assert lab.values() == ["b"]

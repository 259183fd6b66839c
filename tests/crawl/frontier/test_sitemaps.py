"""Sitemaps that are unlisted, elsewhere, large or cut, and translations."""

import gzip

from tests.support.markup import links, named
from tests.support.web import Reply, redirect


def urlset(*urls, padding=""):
    entries = "".join(f"<url><loc>{url}</loc></url>{padding}" for url in urls)
    return f"<urlset>{entries}</urlset>".encode()


def guesses(site):
    return sum(hit.path == "/sitemap.xml" for hit in site.hits)


def test_the_usual_place_is_tried_once_and_a_miss_is_no_page_and_no_problem(lab, web):
    misses = [
        Reply(status=404),
        Reply(status=403),
        Reply(named("any path gives this", "/junk")),
        redirect("/login?next=/sitemap.xml"),
    ]
    without = [web.site({"/": named("home"), "/sitemap.xml": miss}) for miss in misses]
    barred = web.site({"/": named("home"), "/robots.txt": "User-agent: *\nDisallow: /sitemap"})
    plain, moved = (web.site({"/": named("home"), "/deep": named("deep")}) for _ in range(2))
    plain.pages["/sitemap.xml"] = urlset(plain.url("/deep"))
    moved.pages["/sitemap.xml"] = redirect("/wp-sitemap.xml", 301)
    moved.pages["/wp-sitemap.xml"] = urlset(moved.url("/deep"))
    summary = lab.set(scope={"max_pages_per_host": 2}).crawl(*(site.url() for site in web.sites))
    assert (lab.values(), lab.problems()) == (["deep"] * 2 + ["home"] * 7, [])
    assert (summary.pages, summary.failed) == (9 + 2, 0)
    lab.set(scope={"max_pages_per_host": 9}).refresh()
    assert [site.paths for site in without] == [["/", "/sitemap.xml", "/"]] * 4
    assert (guesses(barred), guesses(plain)) == (0, 2)


def test_a_sitemap_on_another_host_gives_the_sites_urls_and_nothing_of_its_own(lab, web):
    site, cdn, other = (
        web.site({"/": named("home"), "/deep": named("deep")}),
        web.site(),
        web.site(),
    )
    site.pages["/robots.txt"] = f"Sitemap: {cdn.url('/index')}\nSitemap: {cdn.url('/page')}"
    cdn.pages |= {
        "/robots.txt": f"Sitemap: {cdn.url('/its-own')}",
        "/index": f"<sitemapindex><sitemap><loc>{cdn.url('/map')}</loc></sitemap></sitemapindex>",
        "/map": urlset(site.url("/deep"), cdn.url("/foreign")),
        "/page": named("foreign"),
    }
    lab.set(seeds=[site.url()]).crawl()
    assert (lab.values(), lab.codes()) == (["deep", "home"], ["bad-sitemap"])
    assert (sorted(cdn.paths), guesses(cdn)) == (["/index", "/map", "/page"], 0)
    lab.set(scope={"max_depth": 9}).refresh()
    assert cdn.paths.count("/map") == 2
    cdn.hits.clear()
    other.pages["/"] = named("other")
    lab.set(seeds=[other.url()]).refresh()
    assert cdn.hits == []


def test_a_sitemap_may_be_large_or_cut_and_a_page_may_not(lite, web):
    site = web.site({"/": named("home")})
    site.fallback = lambda hit: named(hit.path) if hit.path[1:].isdigit() else Reply(status=404)

    def cut(first):  # gzip at level 0 keeps the text as it is, so the cut falls inside a URL
        return gzip.compress(urlset(site.url(f"/{first}"), site.url("/999")), 0)[:-31]

    def broken(hit):
        text = f"{site.url('/5')}\n{site.url('/99')}"
        yield f"HTTP/1.1 200 OK\r\nContent-Length: 999\r\n\r\n{text}".encode()

    maps = {
        "/large": urlset(site.url("/1"), site.url("/2"), padding=" " * 200_000),
        "/cut.gz": Reply(cut(3), headers={"Content-Type": "application/gzip"}),
        "/coded": Reply(cut(4), headers={"Content-Encoding": "gzip"}),
        "/broken": broken,
        "/page": named("too large") + " " * 200_000,
    }
    site.pages |= {**maps, "/robots.txt": "".join(f"Sitemap: {site.url(m)}\n" for m in maps)}
    lite.set(fetch={"max_size": "100kB"}).crawl(site.url())
    assert lite.values() == ["/1", "/2", "/3", "/4", "/5", "home"]
    troubled = {source.removeprefix(site.origin) for source, _ in lite.problems()}
    assert troubled == maps.keys() - {"/large"}
    assert (site.url("/page"), "too-large") in lite.problems()


def test_a_named_sitemap_is_read_whatever_its_type_or_else_gets_a_problem(lite, web):
    site = web.site({path: named(path) for path in ("/", "/1", "/2", "/3", "/4")})
    download = {"Content-Type": "application/force-download"}
    maps = {
        "/gzip": Reply(gzip.compress(urlset(site.url("/1"))), headers=download),
        "/text": site.url("/2"),
        "/notice": b"<b>Notice</b>: x on line 3<br>" + urlset(site.url("/3")),
        "/html": links("/4"),
        "/noise": Reply(b"\0\1", headers=download),
        "/json": Reply("{}", headers={"Content-Type": "application/json"}),
    }
    site.pages |= {**maps, "/robots.txt": "".join(f"Sitemap: {site.url(m)}\n" for m in maps)}
    lite.crawl(site.url())
    assert lite.values() == ["/", "/1", "/2", "/3", "/4"]
    troubled = "/html", "/json", "/noise", "/notice"
    assert lite.problems() == [(site.url(path), "bad-sitemap") for path in troubled]

import pytest

from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document
from tests.support.markup import links, named
from tests.support.shops import let_pass, thing
from tests.support.web import Reply


def announce(href, title="", kind="rss"):
    return f'<link rel="alternate" type="application/{kind}+xml" title="{title}" href="{href}">'


@pytest.mark.parametrize(
    ("path", "html", "is_seed", "followed"),
    [
        (
            "/",
            announce("/news.xml") + announce("/blog.atom", kind="atom"),
            True,
            "/news.xml /blog.atom",
        ),
        ("/tag/a/", announce("/feed/") + announce("/tag/a/rss"), False, "/feed/"),
        (
            "/a/",
            announce("/feed/") + announce("/comments/feed/") + announce("feed/"),
            True,
            "/feed/",
        ),
        ("/a", announce("/?feed=rss2&p=1", "Kommentar-Feed zu A"), True, ""),
        ("/a", announce("/feeds/1/comments/default") + announce("/posts"), False, "/posts"),
        ("/a/", announce("feed/", "Sylwadau") + thing("BlogPosting", "A"), False, ""),
        ("/blog/", announce("feed/", "Political commentary"), False, "/blog/feed/"),
        ("/", announce("/feed") + '<meta name="robots" content="nofollow">', True, ""),
    ],
)
def test_which_feeds_are_followed(path, html, is_seed, followed):
    document = Document(f"http://a.test{path}", html.encode(), "text/html")
    found = extract(document, lambda sort, name: None, Options(named_by_user=is_seed))
    assert found.links == [f"http://a.test{each}" for each in followed.split()]


def test_a_feed_finds_a_new_post_however_long_the_site_has_been_still(lab, web):
    def rss(*paths):
        items = "".join(f"<item><link>{site.url(path)}</link></item>" for path in paths)
        return Reply(
            f"<rss><channel>{items}</channel></rss>", headers={"Cache-Control": "max-age=999999"}
        )

    elsewhere, posts = web.site(), ["/1/", "/2/", "/3/"]
    site = web.site(
        {p: announce("/feed/") + announce("feed/") + named(p) for p in [*posts, "/new/"]}
    )
    site.pages["/"] = announce("/feed/") + announce(elsewhere.url("/feed")) + links(*posts)
    site.pages["/feed/"], site.etags = rss(*posts), True
    lab.crawl(site.url())
    assert (sorted(site.paths), elsewhere.hits) == (["/", *posts, "/feed/"], [])
    for _ in range(10):
        lab.refresh()
    site.pages["/feed/"] = rss("/new/", *posts)
    site.hits.clear()
    let_pass(lab, days=1)
    lab.refresh(all=False)
    assert site.paths == ["/feed/", "/new/"]

"""What is decided around the browser. A stand-in takes the place of its tab."""

import sys

import pytest

from expose.crawl.render import browser, learning, tab
from expose.model.errors import ConfigError
from tests.support.markup import links
from tests.support.non_pages import ERRORS
from tests.support.pages import script
from tests.support.plain_pages import PROSE
from tests.support.shops import let_pass
from tests.support.web import Reply

SHELL = '<div id="root"></div><script src="/app.js"></script>'


def product(name):
    return script({"@context": "https://schema.org", "@type": "Product", "name": name})


class Scripts:
    """Each page asks for `parts`, and becomes `html`."""

    def __init__(self):
        self.html, self.parts, self.errors, self.runs = SHELL, [], [], 0

    async def build(self, _browser, page, answer, *_):
        self.runs += 1
        for url in self.parts:
            await answer(tab.Request(url, "GET", {}, b"", is_script=True))
        return tab.Built(self.html, None, self.errors)


@pytest.fixture
def scripts(monkeypatch):
    monkeypatch.setattr(tab, "build", (scripts := Scripts()).build)
    monkeypatch.setattr(browser, "executable", lambda settings: "chromium")
    return scripts


def test_a_missing_part_is_named_before_anything_is_done(lite, web, monkeypatch, tmp_path):
    site = web.site()
    lite.set(sites={site.url(): {"render": "always"}})
    monkeypatch.setattr(browser, "_NAMES", ("no-such-browser",))
    with pytest.raises(ConfigError, match=r"apt install chromium.*render\.browser"):
        lite.crawl(site.url())
    monkeypatch.setitem(sys.modules, "playwright", None)
    with pytest.raises(ConfigError, match=r"pip install .*\[render\]'"):
        lite.crawl(site.url())
    assert not site.hits
    assert not list(tmp_path.iterdir())


def test_a_host_where_it_does_not_help_is_only_tried_now_and_then(lab, web, scripts, monkeypatch):
    monkeypatch.setattr(learning, "_TRY_EVERY", 4)
    pages = {f"/{name}": SHELL for name in "abcdefg"}
    site = web.site({"/": links(*pages), **pages})
    site.etags = True
    lab.set(render={"when": "needed"}, ontologies={"fetch": "never"}).crawl(site.url())
    assert scripts.runs == 5
    assert lab.codes() == ["needs-scripts"] * 2

    scripts.html = product("A")
    lab.refresh()  # it passes over one more, and the next try brings the rest back
    assert scripts.runs == 5 + 6
    assert lab.values().count("A") == 6


def test_claims_from_scripts_outlast_the_bare_shell_but_not_the_page(lite, web, scripts):
    site = web.site({"/": SHELL, "/tracker.js": Reply(status=500)})
    lite.set(ontologies={"fetch": "never"}).crawl(site.url())
    assert "[render] would help" in next(lite.open().problems())["message"]

    scripts.html, scripts.parts = product("A"), [site.url("/tracker.js")]
    lite.set(render={"when": "needed"}).crawl(site.url())
    assert ("A" in lite.values(), lite.codes()) == (True, ["partial-render"])

    scripts.html = product("B")
    lite.refresh()  # a part that always fails does not freeze the page
    assert {"A", "B"} & set(lite.values()) == {"B"}

    lite.set(render={"when": "never"}).refresh()
    assert "B" in lite.values()
    assert "needs-scripts" in lite.codes()

    site.pages["/"] = "<p>We have closed.</p>"
    lite.refresh()
    let_pass(lite, days=7)
    lite.refresh()
    assert lite.values() == []


@pytest.mark.parametrize("trouble", [Reply(status=503), Reply(status=204), "", ERRORS[0], None])
def test_a_usual_failure_hides_no_new_one(lite, web, scripts, trouble):
    site = web.site({"/": SHELL, "/api?me": Reply(status=401), "/api?it": "{}"})
    scripts.html, scripts.errors = product("A"), ["gtag is not defined"]
    scripts.parts = [site.url("/api?me"), site.url("/api?it")]
    lite.set(render={"when": "needed"}, ontologies={"fetch": "never"}).crawl(site.url())

    scripts.html = "<p>Something went wrong</p>"
    if trouble is None:
        scripts.errors.append("app is not defined")
    else:
        site.pages["/api?it"] = trouble
    assert lite.refresh().withdrawn == 0


def test_a_page_may_make_only_so_many_requests(lite, web, scripts):
    site = web.site({"/": SHELL, "/a.js": "a", "/b.js": "b", "/c.js": "c", "/ad.js": "ad"})
    scripts.html = product("A")
    scripts.parts = [site.url(f"/{name}.js") for name in ("ad", "a", "a", "b", "c")]
    lite.set(render={"when": "always", "max_requests": 2}, scope={"deny": ["*/ad.js"]})
    lite.set(sites={site.url(): {"headers": {"X-Key": "secret"}}})
    lite.set(ontologies={"fetch": "never"}).crawl(site.url())
    assert [path for path in site.paths if path.endswith(".js")] == ["/a.js", "/b.js"]
    assert "render.max_requests" in next(lite.open().problems())["message"]
    assert {hit.headers["X-Key"] for hit in site.hits if hit.path.endswith(".js")} == {"secret"}


def test_only_a_sites_own_pages_send_its_headers_or_use_its_proxy(lite, web, scripts):
    shop, api, stranger, proxy = (web.site({"/": SHELL, "/a.js": "a"}) for _ in range(4))
    shop.pages |= {"/mine/": SHELL, "/mine/a.js": "a"}
    keyed = {"headers": {"X-Key": "secret"}, "user_agent": "secret"}
    inside = "http://127.0.0.99/"
    lite.set(sites={shop.url("/mine/"): keyed, api.url(): keyed, inside: {"proxy": proxy.url()}})
    lite.set(render={"when": "always"}, ontologies={"fetch": "never"})
    scripts.parts = [shop.url("/mine/a.js"), api.url("/a.js"), inside]

    def secrets_sent_for(page):
        shop.hits.clear(), api.hits.clear()
        lite.crawl(page)
        return ["secret" in str(hit.headers) for hit in shop.hits + api.hits if ".js" in hit.path]

    assert secrets_sent_for(stranger.url()) == [False, False]
    assert secrets_sent_for(shop.url()) == [False, False]
    assert secrets_sent_for(shop.url("/mine/")) == [True, True]
    assert proxy.hits == []


def test_a_text_from_scripts_outlasts_the_bare_shell(lite, web, scripts):
    site, scripts.html = (
        web.site({"/": f"<title>App</title>{SHELL}"}),
        f"<title>App</title>{PROSE * 2}",
    )
    lite.set(render={"when": "needed"}).crawl(site.url())
    lite.set(render={"when": "never"}).refresh()
    assert [row["source"] for row in lite.open().search("sorrel")] == [site.url()]

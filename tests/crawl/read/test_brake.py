"""When most of a host's pages lose all their claims at once, a later visit must confirm it."""

from expose.crawl.politeness import throttle
from expose.store.brake import WAVE
from tests.support.markup import links, named
from tests.support.non_pages import ANUBIS
from tests.support.pages import script
from tests.support.web import Reply, in_turn

DOWN = "<h1>Back soon</h1>"


def shop(web, size):
    pages = {f"/{n}": named(str(n)) for n in range(size)}
    return web.site({"/": links(*pages), **pages}), pages


def test_a_wave_is_held_whole_until_each_page_is_visited_again(lab, web):
    size = WAVE + 10
    (site, pages), (other, more) = shop(web, size), shop(web, 3 * WAVE + 1)
    lab.crawl(site.url(), other.url())

    site.pages |= dict.fromkeys(pages, DOWN) | {
        "/3": Reply(status=404),
        "/4": Reply(status=410),
        "/5": '<meta name="robots" content="noindex">',
        "/6": '<script type="application/ld+json">{]</script>',
    }
    # These are as many, but not most. The pages after them show that, or else the run's end does.
    other.pages |= dict.fromkeys(list(more)[::3], DOWN)
    summary = lab.refresh()
    assert (summary.withdrawn, summary.held) == (3 + WAVE + 1, size - 3)
    assert lab.codes().count("withdrawal-held") == size - 3
    assert len(list(lab.open().problems(site.url("/6")))) == 2
    assert lab.status()["withdrawals_held"] == {site.host: size - 3}
    first = lab.why(site.url("/0"))
    assert (first["claims"], "later visit" in first["reason"]) == (1, True)

    site.pages |= {"/0": pages["/0"], "/1": pages["/1"]}
    summary = lab.refresh()
    assert (summary.added, summary.withdrawn, summary.held) == (0, size - 5, 0)
    assert len(lab.values()) == 2 + 2 * WAVE
    assert "withdrawal-held" not in lab.codes()


def test_a_wave_is_known_across_runs_and_under_the_template_s_claims(lite, web, monkeypatch):
    monkeypatch.setattr(throttle, "_QUICK_TRIES", 1)
    (site, pages), (other, _) = shop(web, WAVE + 2), shop(web, WAVE)
    product, template = (script({"@type": f"http://schema.org/{c}"}) for c in ("Book", "WebSite"))
    site.pages |= dict.fromkeys(pages, template + product)
    other.pages["/0"] = template + product
    lite.set(ontologies={"fetch": "never"}).crawl(site.url(), other.url())

    # The check ends this run before the wave shows.
    site.pages |= dict.fromkeys(pages, template + DOWN) | {"/9": in_turn(ANUBIS, template)}
    other.pages["/0"] = template
    summary = lite.refresh()
    assert (summary.withdrawn, summary.held) == (1, 9)
    summary = lite.refresh(all=False)
    assert (summary.withdrawn, summary.held) == (0, WAVE + 2)


def test_a_wave_is_known_under_a_template_that_describes_the_site_s_owner(lite, web):
    (site, pages), (people, _) = shop(web, WAVE + 2), shop(web, WAVE + 2)

    def about(category, name):
        return script({"@context": "https://schema.org", "@type": category, "name": name})

    site.pages |= {path: about("Store", "Acme") + about("Person", path) for path in pages}
    people.pages |= {path: about("Person", path) for path in pages}
    lite.set(ontologies={"fetch": "never"}).crawl(site.url(), people.url())

    site.pages |= dict.fromkeys(pages, about("Store", "Acme") + DOWN)
    people.pages |= {path: about("Person", path) + about("Person", "Kim") for path in pages}
    summary = lite.refresh()
    assert (summary.added, summary.withdrawn, summary.held) == (2 * len(pages), 0, len(pages))

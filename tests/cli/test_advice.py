"""A crawl that finds nothing says why."""

from tests.support.command import expose
from tests.support.web import Reply

PLAIN = "<html><body><h1>Kettles</h1><p>We sell kettles.</p><a href='/'>Home</a>"
SHELL = "<html><body><div id=root></div><script src=/app.js></script>"
CONFIG = '[ontologies]\nfetch = "never"\n[extract]\nprocesses = 1\n'


def crawl(folder, *seeds, config="", status=0):
    (folder / "crawler_config.toml").write_text(CONFIG + config)
    return expose("crawl", *seeds, "--delay", "0", cwd=folder, status=status).stderr


def test_pages_with_no_markup(web, tmp_path):
    said = crawl(tmp_path, web.site({"/": PLAIN}).url())
    assert "no markup (SHOE, JSON-LD, Microdata or RDFa) was found in 1 page" in said
    assert "[[patterns]]" in said
    assert "only the title and text of 1 page were found" in said


def test_seeds_that_are_refused(web, tmp_path):
    site = web.site(
        {
            "/robots.txt": "User-agent: *\nDisallow: /barred",
            "/refused": Reply("no", 403),
            "/check": Reply("Just a moment", 403, {"cf-mitigated": "challenge"}),
        }
    )
    said = crawl(tmp_path, *map(site.url, ["/barred", "/refused", "/check"]), status=1)
    assert "1 page got 403" in said
    assert "robots.txt bars 1 page" in said
    assert "1 answer came as a bot check" in said


def test_scripts_and_a_pattern_that_misses(web, tmp_path):
    site = web.site({"/": SHELL, "/staff": PLAIN})
    pattern = f"""[[patterns]]
        name = "staff"
        url = "{site.url("/staff")}"
        ontology = "https://schema.org/"
        record = "ul.staff > li"
        key = {{ selector = "a", attribute = "href" }}
        category = "Person"
    """
    said = crawl(tmp_path, site.url(), site.url("/staff"), config=pattern)
    assert "1 page may get data from scripts" in said
    assert "its record selector matches nothing" in said
    assert f"`expose extract {site.url('/staff')}`" in said
    assert "no markup" not in said

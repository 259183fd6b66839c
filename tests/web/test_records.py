import json
import shlex

import pytest
from selectolax.lexbor import LexborHTMLParser

import expose
from expose.model.errors import QueryTimeoutError
from expose.model.terms import SCHEMA, Kind, Term
from expose.query.browse import table, thing
from tests.support.command import until
from tests.support.network import loopback_only
from tests.support.stored import store
from tests.web.sites import said, visiting

ODD = 'O\'Neil "&" Sons, 5% \\'


def marked_up(thing):
    text = json.dumps({"@context": "https://schema.org"} | thing).replace("</", "<\\/")
    return f'<script type="application/ld+json">{text}</script>'


def product(n):
    offer = {"@type": "Offer", "price": f"{5 * n}.50"}
    offer["availability"] = "InStock" if n % 3 else "OutOfStock"
    brand = {"@type": "Brand", "name": "Acme"} if n % 2 else ODD
    thing = {"@type": "Product", "name": f"Pan {n}", "brand": brand, "offers": offer}
    thing["aggregateRating"] = {"ratingValue": "4" if n % 2 else "4.0"}
    return marked_up(thing | {"sku": f"P-100{n}"} | ({"color": "red"} if n == 4 else {}))


def article(title, author, moment):
    thing = {"@type": "NewsArticle", "headline": title, "author": author}
    return marked_up(thing | {"datePublished": moment})


KIM = {"@type": "Person", "name": "Kim Ek"}
PAGES = {
    **{f"pan{n}": product(n) for n in range(1, 13)},
    "pan6": product(6).replace(', "availability": "OutOfStock"', "")
    + '<meta property="product:availability" content="out of stock">',
    "early": article("Early", "Kim Ek", "2026-03-02T01:00:00+09:00"),
    "late": article("Late", KIM, "2026-03-01T20:00:00-05:00"),
    "joint": article("Joint", ["Ann Lee", KIM], "2024-12-01"),
    "other": article("Other", "Ann Lee", "2025-01-01"),
    "tags": '<meta property="og:title" content="Tagged"><meta property="og:type" content="book">',
    "stray": marked_up({"@type": "Blog", "author": "Bo Ek", "datePublished": "2025-06-01"})
    + '<meta property="og:title" content="Stray"><meta property="og:type" content="article">',
    "soup": marked_up(
        {"@type": "Recipe", "name": "Soup", "image": "https://pictures.test/soup.jpg"}
        | {"recipeIngredient": ["water", "salt", "leeks", "salt"]}
    ),
    "old": '<p itemscope itemtype="http://www.schema.org/Place"><b itemprop="name">Here</b></p>',
    "torn": '<script type="application/ld+json">{]</script>',
}


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def shop(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    for name, text in PAGES.items():
        (folder / f"{name}.html").write_text(text)
    location = tmp_path_factory.mktemp("shop") / "expose.db"
    if request.param == "postgres":
        location = request.getfixturevalue("postgres").new_location()
    with loopback_only():
        with expose.open(location, config={"extract": {"processes": 1}}) as repository:
            repository.ingest(folder, base="http://shop.test/", offline=True)
        with visiting(location) as site:
            yield site


class Shown:
    """A page, as a visitor with no scripts has it."""

    def __init__(self, site, path, status=200, **params):
        self.site, self.tree = site, LexborHTMLParser(site.page(path, status, **params))

    def texts(self, selector):
        return [" ".join(node.text().split()) for node in self.tree.css(selector)]

    def follow(self, selector, start):
        links = self.tree.css(f"{selector} a")
        link = next(a for a in links if " ".join(a.text().split()).startswith(start))
        return Shown(self.site, link.attributes["href"])

    @property
    def rows(self):
        return self.texts("tbody th")


def test_home_counts_what_each_table_has(shop):
    until(lambda: "data-refresh" not in shop.page("/"))
    home = Shown(shop, "/")
    assert home.texts(".kinds a")[:3] == ["12 products", "5 articles", "1 book"]
    assert len(home.follow(".kinds", "12").rows) == 12
    assert home.follow(".kinds", "1 book").rows == ["Tagged"]
    assert "schema-spelling" not in shop.page("/")
    assert "Brand" in Shown(shop, "/records").texts(".columns a")


def test_switches_and_a_limit_reach_the_table_and_its_command(shop):
    table = Shown(shop, "/records", category="schema.Product", merge="true", limit=2)
    assert len(table.rows) == 2
    words = shlex.split(table.tree.css_first(".command").text())
    assert {"--merge", "--limit", "2"} < set(words)
    assert "true" not in words


def test_problems_are_counted_over_http_and_the_check_page_ignores_no_parameter(shop):
    counts = {row["code"]: row["pages"] for row in shop.api("problems", by="code")["problems"]}
    assert counts["bad-json"] == 1
    assert "/api/check" in shop.page("/check", 400, distrust="http://shop.test/")


def test_a_page_is_not_named_after_what_its_site_says_everywhere(tmp_path):
    trail = {"@type": "BreadcrumbList", "itemListElement": ["Home", "Pans", "Small pans"]}
    (tmp_path / "list.html").write_text(marked_up(trail))
    (tmp_path / "pan.html").write_text(marked_up(trail) + marked_up({"@type": "Book", "name": "B"}))
    with expose.open(tmp_path / "expose.db") as repository:
        repository.ingest(tmp_path, base="http://shop.test/", offline=True)
    with visiting(tmp_path / "expose.db") as site:
        assert Shown(site, "/sites", host="shop.test").texts("td div.url") == ["Book: B"]


def test_each_count_of_a_facet_is_what_its_link_and_its_command_give(shop):
    table = Shown(shop, "/records", category="schema.Product")
    assert table.texts(".facet h2") == [
        "Price",
        "Availability",
        "Rating value",
        "Brand",
        "Site",
        "Rows",
    ]
    assert table.texts("[aria-label='By brand'] a") == ["Acme 6", f"{ODD} 6"]
    for link in table.tree.css(".facet a:has(span)"):
        narrowed = Shown(shop, link.attributes["href"])
        assert len(narrowed.rows) == int(link.css_first("span").text())
        words = shlex.split(narrowed.tree.css_first(".command").text())
        assert words[:3] == ["expose", "records", "schema.Product"]
        asked = {"fields": words[words.index("--fields") + 1]}
        asked["where"] = [words[at + 1] for at, word in enumerate(words) if word == "--where"]
        rows = shop.api("records", category=words[2], main="--main" in words, **asked)["rows"]
        assert [row["name"] for row in rows] == narrowed.rows


def test_a_range_sorts_by_value_and_a_further_column_never_filters(shop):
    asked = {"category": "schema.Product", "where": "offers.price < 9"}
    form = {"field": "offers.price", "low": "10", "high": "50.5"}
    moved = shop.get("/records/filter", params=asked | form).headers["location"]
    assert Shown(shop, moved).rows == [f"Pan {n}" for n in range(2, 10)]
    wider = Shown(shop, "/records", category="schema.Product", fields="name,color", sort="color")
    assert (len(wider.rows), wider.rows[0], wider.texts("td.text")[0]) == (12, "Pan 4", "red")
    assert "color" in shop.page("/records", 400, category="schema.Product", fields="colour")
    assert "where" in shop.page("/records", 400, category="schema.Product", wher="x")


def test_the_download_of_a_table_is_the_file_of_the_records_engine(shop):
    for category, fields, where, sort in [
        ("Product", "name,brand,color,@source", "offers.price <= 40.5", "-color,-brand,name"),
        (
            "Product",
            "name,aggregateRating.ratingValue,@source",
            "offers.price > 20.5",
            "-offers.price",
        ),
        ("Article", "name,author[],@source", "datePublished >= 2025-01-01", "-author[]"),
    ]:
        asked = {"category": f"schema.{category}", "fields": fields, "where": where, "sort": sort}
        asked |= {"main": True, "format": "csv"}
        ours, engine = (shop.get(path, params=asked).text for path in ("/records", "/api/records"))
        assert (ours, len(ours.splitlines()) > 3) == (engine, True)


def test_an_author_is_found_as_text_or_person_and_newest_goes_by_the_instant(shop):
    theirs = Shown(shop, "/records", category="schema.Article").follow("#facets", "Kim Ek 3")
    assert theirs.follow("thead", "Date published").rows == ["Late", "Early", "Joint"]
    asked = {"category": f"{SCHEMA}NewsArticle", f"where.{SCHEMA}author": "kim"}
    assert len(Shown(shop, "/search", **asked).follow(".notice", "The table").rows) == 3


def test_a_field_that_few_records_have_is_no_column_but_can_be_added(shop):
    table = Shown(shop, "/records", category="schema.Product")
    assert "Color" not in table.texts("thead th")
    assert "Color" in table.texts(".choices label")


def test_the_search_form_knows_how_many_instances_have_each_property(shop):
    properties = shop.api("form", category=f"{SCHEMA}Product")["properties"]
    uses = {it["label"]: it["uses"] for it in properties}
    assert (uses["brand"], uses["color"]) == (12, 1)


def test_a_site_says_what_it_gave(shop):
    host = Shown(shop, "/sites", host="shop.test")
    assert "Recipe: Soup" in host.texts("tbody div")
    assert len(host.follow(".lead", "12 products").rows) == 12


def test_a_things_page_has_what_its_row_takes_from_tags(shop):
    pan = Shown(shop, "/records", category="schema.Product").follow("tbody", "Pan 6")
    assert "OutOfStock" in pan.texts(".record dd")


def test_the_api_has_the_record_that_a_things_page_shows(shop):
    (row,) = shop.api("search", q="soup")["rows"]
    facts = shop.api("instance", key=row["id"], source=row["source"])["record"]["facts"]
    assert [it["text"] for it in facts["recipeIngredient"]] == ["water", "salt", "leeks", "salt"]


def test_a_thing_keeps_its_claims_and_record_when_the_rules_take_too_long(shop, monkeypatch):
    def too_slow(explorer, *_):
        explorer.reader.interrupt()
        raise QueryTimeoutError.after(1)

    monkeypatch.setattr(thing, "_inferred", too_slow)
    soup = Shown(shop, "/search", q="soup").follow(".results", "Soup")
    assert "took too long" in soup.texts(".notice")[0]
    assert "shop.test says" in soup.texts("summary h2")
    assert len(soup.texts(".listed li")) == 4


def test_a_recipe_keeps_its_order_and_loads_no_picture(shop):
    soup = Shown(shop, "/search", q="soup").follow(".results", "Soup")
    assert soup.texts(".listed li") == ["water", "salt", "leeks", "salt"]
    assert soup.texts(".origin")[0] == "shop.test · JSON-LD, line 1"
    assert not soup.tree.css("main img")
    assert Shown(shop, "/search", q="SOUP").texts("mark") == ["Soup"]


def test_errors_come_first_and_routine_warnings_are_folded_away(shop):
    until(lambda: "data-refresh" not in shop.page("/sites"))
    host = Shown(shop, "/sites").follow("tbody", "shop.test")
    assert host.texts("tbody a")[0] == "/torn.html"
    assert host.texts("section > .statements .badge")[0] == "error"
    assert host.texts("details a") == ["schema-spelling"]
    assert host.follow("details", "schema-spelling").texts("#problems a") == [
        "http://shop.test/old.html"
    ]
    assert host.follow("tbody", "/pan1.html").texts(".statements a")[0] == "Pan 1"
    shop.page("/page", 404, url="http://shop.test/none")
    shop.page("/sites", 404, host="none.test")


def test_a_host_that_is_only_queued_has_a_page_too(shop):
    until(lambda: "Counting" not in shop.page("/crawl"))
    host = Shown(shop, "/crawl").follow("tbody", "schema.org")
    assert host.texts("h2")[0] == "0 pages"


def offered(source, price, label="_:offer"):
    kettle, offer = "http://a.test/kettle", Term(Kind.BLANK, label)
    return [
        said(source, "Product", kettle),
        said(source, "name", kettle, "Kettle"),
        said(source, "image", kettle, "http://pictures.test/kettle.jpg"),
        said(source, "offers", kettle, offer),
        said(source, "price", offer, price),
    ]


def test_a_thing_has_its_offers_side_by_side_and_the_changes_of_their_prices(location):
    store(location, offered("http://b.test/", "19", "_:theirs"))
    for price, label in (("30", "_:first"), ("20", "_:first"), ("25", "_:second")):
        store(location, offered("http://a.test/kettle", price, label))
    with visiting(location, pictures=True) as site:
        kettle = Shown(site, "/instance", key="http://a.test/kettle")
        policy = site.get("/instance?key=http://a.test/kettle").headers["content-security-policy"]
    assert kettle.texts(".offers .price") == ["25.00", "19.00"]
    assert kettle.texts(".offers a") == ["a.test", "b.test"]
    assert kettle.texts(".trend li > bdi") == ["25", "20", "30"]
    first, second, third = (float(dot.attributes["cy"]) for dot in kettle.tree.css(".chart circle"))
    assert first < third < second
    assert kettle.tree.css_first(".picture").attributes["src"] == "http://pictures.test/kettle.jpg"
    assert "img-src 'self' https: http:" in policy


def test_a_table_follows_each_change_and_says_when_it_is_not_whole(location, monkeypatch):
    def sell(category, *numbers):
        urls = [f"http://a.test/{category}/{n}" for n in numbers]
        store(location, [said(url, category, url) for url in urls])

    def shown(category, **params):
        page = Shown(site, "/records", category=f"schema.{category}", **params)
        return page.texts(".total")[0], len(page.rows), len(page.texts(".notice"))

    monkeypatch.setattr(table, "MOST_WORKED_OUT", 55)
    sell("Product", 1, 2)
    with visiting(location) as site:
        assert shown("Product") == ("2", 2, 0)
        sell("Product", *range(3, 61))
        assert shown("Product", page=9) == ("60", 10, 0)
        assert shown("Product", page=9, main="false") == ("55+", 5, 1)
        file = site.get("/records?category=schema.Product&main=false&format=jsonl").text
        assert len(file.splitlines()) == 60


def test_an_offer_that_tags_give_has_a_page_and_a_rating_shows_its_scale(tmp_path):
    rated = {
        "@type": "Product",
        "name": "Pan",
        "aggregateRating": {"ratingValue": 9, "bestRating": 10},
    }
    (tmp_path / "a.html").write_text(
        marked_up(rated) + '<meta property="og:price:amount" content="4">'
    )
    with expose.open(tmp_path / "expose.db") as repository:
        repository.ingest(tmp_path, base="http://shop.test/", offline=True)
    with visiting(tmp_path / "expose.db") as site:
        assert "Best rating" in Shown(site, "/records", category="schema.Product").texts("thead th")
        offers = Shown(site, "/records", category="schema.Offer")
        assert "4.00" in offers.follow("tbody th", offers.rows[0]).texts(".record dd")
        site.page("/instance", 404, key="_:none", source="http://shop.test/a.html")

import pytest

import expose
from tests.support.markup import category, ontology, relation, use
from tests.support.shops import let_pass

STAFF = ontology(
    "staff",
    use("base-ontology", prefix="b").replace('"1"', '"1.0"'),
    category("Person"),
    relation("room", "Person", ".NUMBER"),
    relation("employs", ".Entity", "Person"),
    relation("taught", "Person", ".STRING", ".DATE"),
)
SCHEMA = {"ontology": "https://schema.org/", "relations": {}}
LIST = """<ul><li><a href="kim">Kim
    Lee</a>, room 12<li><a href="/lou">Lou</a>, room B<li>To be announced</ul>"""


@pytest.fixture
def pattern():
    return {
        "name": "staff",
        "url": "*/list",
        "ontology": "staff@1",
        "record": "li",
        "key": {"selector": "a", "attribute": "href"},
        "category": "Person",
        "relations": {
            "b.name": "a",
            "room": {"regex": r"room (\w+)"},
            "employs": {"value": "/", "reverse": True},
        },
    }


@pytest.fixture
def mirrors(tmp_path):
    (tmp_path / "staff.html").write_text(STAFF)
    return {"mirrors": {"staff@1": str(tmp_path / "staff.html")}}


def test_a_pattern_gives_claims_that_follow_the_page_and_the_pattern(lab, web, pattern, mirrors):
    site = web.site({"/list": LIST, "/kim": LIST})
    site.etags = True
    kim, lou = site.url("/kim"), site.url("/lou")
    lab.set(ontologies=mirrors, patterns=[pattern]).crawl(site.url("/list"))
    assert sorted((claim["predicate"], *claim["args"]) for claim in lab.claims()) == [
        ("Person", kim),
        ("Person", lou),
        ("employs", site.url(), kim),
        ("employs", site.url(), lou),
        ("name", kim, "Kim Lee"),
        ("name", lou, "Lou"),
        ("room", kim, 12),
    ]
    assert {(c["syntax"], c["claimant"]) for c in lab.claims()} == {("pattern", "pattern:staff")}
    assert (site.url("/list"), "bad-value") in lab.problems()
    assert lab.query("room(?x, 12) by ?who", select="who") == [{"who": "pattern:staff"}]

    site.hits.clear()
    lab.set(patterns=[{**pattern, "relations": {}}]).crawl()
    assert [(hit.path, hit.headers["If-None-Match"]) for hit in site.hits] == [("/list", None)]
    assert lab.predicates() == ["Person", "Person"]

    site.pages["/list"] = "<p>We have redesigned our site."
    assert lab.refresh().withdrawn == 0
    assert "has lost all that a pattern matches" in lab.why(site.url("/list"))["reason"]
    let_pass(lab, 7)
    lab.refresh()
    assert lab.claims() == []
    assert (site.url("/list"), "pattern-no-match") in lab.problems()


def test_extract_previews_a_pattern_for_an_rdf_vocabulary(pattern):
    relations = {"name": "a", "url": {"selector": "a", "attribute": "href"}, "email": "address"}
    pattern |= {"ontology": "http://schema.org/", "key": "a", "relations": relations}
    page = expose.extract_page(
        LIST.encode(), base="http://a.test/list", offline=True, config={"patterns": [pattern]}
    )
    assert [(claim["predicate"], *claim["args"]) for claim in page.claims][::2] == [
        ("https://schema.org/Person", "http://a.test/list#Kim%20Lee"),
        ("https://schema.org/name", "http://a.test/list#Kim%20Lee", "Kim Lee"),
        ("https://schema.org/url", "http://a.test/list#Kim%20Lee", "http://a.test/kim"),
    ]
    assert [p["message"] for p in page.problems] == ['pattern:staff: "email" matches in no record']


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"category": "Persn"}, 'staff@1 has no category "Persn"; did you mean "Person"?'),
        ({"relations": {"rom": "a"}}, 'did you mean "room"?'),
        ({"relations": {"taught": "a"}}, "has 3 arguments"),
        ({"relations": {"room": {"reverse": True}}}, "cannot be the record"),
        ({"relations": {"room": {"regex": "("}}}, "not a regular expression"),
        ({"relations": {"room": {"selctor": "a"}}}, 'did you mean "selector"?'),
        ({"record": "li >"}, "is not a CSS selector"),
        ({"ontology": "stuff@1"}, "stuff@1 is unknown"),
        (SCHEMA | {"relations": {"offers.price": "b"}}, "offers = { reverse = true"),
        (SCHEMA | {"relations": {"prise": "b"}}, 'did you mean "price"?'),
        (SCHEMA | {"relations": {"schema.name": "b"}}, 'write "name"'),
        (SCHEMA | {"category": "Prodcut"}, 'did you mean "Product"?'),
        ({"ontology": "http://v.test/#", "relations": {"part.size": "b"}}, "a second pattern"),
    ],
)
def test_a_pattern_is_checked_when_the_config_is_read(lite, pattern, mirrors, change, message):
    with pytest.raises(expose.ConfigError) as raised:
        lite.set(ontologies=mirrors, patterns=[pattern | change]).open()
    assert message in str(raised.value)


@pytest.mark.parametrize(("attribute", "meant"), [({}, 1299), ({"attribute": "title"}, None)])
def test_a_price_is_read_by_the_pages_language_only_if_it_is_shown(
    lite, tmp_path, attribute, meant
):
    (page := tmp_path / "list.html").write_text(
        "<html lang=de><p><a href=/pan>Pan</a><b title=1.299>1.299</b> €"
    )
    pattern = {"name": "shop", "url": "*", "ontology": "https://schema.org/", "record": "p"}
    pattern["key"] = {"selector": "a", "attribute": "href"}
    pattern["relations"] = {"price": {"selector": "b", **attribute}}
    lite.set(patterns=[pattern]).open().ingest(page, offline=True)
    assert [claim.get("meant") for claim in lite.claims()] == [meant]


def test_a_second_pattern_gives_a_record_its_offer(lite, tmp_path):
    (page := tmp_path / "list.html").write_text("<li><a href=/pan>Pan</a><b>12.50</b>")
    link = {"selector": "a", "attribute": "href"}
    both = {"url": "*", "ontology": "https://schema.org/", "record": "li"}
    products = both | {"name": "products", "key": link, "category": "Product"}
    offers = both | {"name": "offers", "key": link | {"regex": ".+"}, "category": "Offer"}
    offers["relations"] = {"price": "b", "offers": link | {"reverse": True}}
    with lite.set(patterns=[products, offers]).open() as repository:
        repository.ingest(page, base="http://a.test/", offline=True)
        rows = repository.records("schema.Product", fields=["@id", "offers.price"])
        assert list(rows) == [{"@id": "http://a.test/pan", "offers.price": 12.5}]

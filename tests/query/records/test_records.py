"""Records, from repositories that were read from real markup."""

import json
import time
from datetime import UTC, datetime

import pyoxigraph as ox
import pytest

import expose
from expose.model.errors import QueryError
from expose.model.options import ViewOptions
from expose.query.records.categories import categories
from expose.query.records.fields import explanation
from expose.store.database import open_reader
from expose.store.reports.main_kinds import main_kinds
from tests.support.knowledge import KIM, LEE, Knowledge
from tests.support.records import block


def step(text, **more):
    return {"@type": "HowToStep", "text": text, **more}


SOUP = {
    "@type": "Recipe",
    "name": "Leek &amp; water",
    "author": [{"@type": "Person", "givenName": "Ann", "familyName": "Lee"}, "Bo", {"@id": "/cy"}],
    "recipeIngredient": ["water", "salt", "leek", "salt"],
    "keywords": {"@list": ["b", "a", "b"]},
    "recipeInstructions": [
        {"@type": "HowToSection", "name": "Stock", "itemListElement": [step("Boil"), step("Wait")]},
        step("Serve hot", name="Serve"),
    ],
    "prepTime": "PT10M",
    "cookTime": "1 hour",
    "totalTime": "PT0M",
    "datePublished": "2024-03-05T23:30:00-05:00",
}
BRAND = {"@type": "Brand", "@id": "/#brand"}
PAGES = {
    "http://a.test/soup": block(SOUP),
    "http://a.test/cy": block({"@type": "Person", "@id": "", "name": "Cy", "knows": {"@id": ""}}),
    "http://a.test/news": block({"@type": "NewsArticle", "headline": "Rain"}),
    "http://a.test/p1": block(
        {
            "@type": "Product",
            "name": "Pan",
            "sku": "007",
            "brand": {**BRAND, "name": "Old name"},
            "offers": [
                {"price": "1.299,00", "priceCurrency": "EUR", "availability": "in stock"},
                {"price": 3},
            ],
        }
    ),
    "http://a.test/p2": block(
        {
            "@type": "Product",
            "name": "pot",
            "brand": {**BRAND, "name": "New name"},
            "offers": {"@type": "AggregateOffer", "lowPrice": "4.50"},
        }
    ),
    "http://b.test/p3": block({"@type": "Product", "name": "Lid", "offers": {"price": "Call us"}}),
}


@pytest.fixture(scope="module")
def web(tmp_path_factory):
    return Knowledge(tmp_path_factory.mktemp("records") / "expose.db", PAGES)


def test_paths_on_both_databases(location, table):
    knowledge = Knowledge(location, PAGES)
    cells = {
        "@source": "http://a.test/soup",
        "@type": "Recipe",
        "name": "Leek & water",
        "author": "Ann Lee",
        "author[]": ["Ann Lee", "Bo", "Cy"],
        "author.name[]": ["Ann Lee", "Bo", "Cy"],
        "recipeIngredient[]": ["water", "salt", "leek", "salt"],
        "keywords[]": ["b", "a", "b"],
        "recipeInstructions[]": ["Boil", "Wait", "Serve hot"],
        "totalTime": 4200,
        "datePublished": "2024-03-05T23:30:00-05:00",
        "schema.image": None,
        "image[]": [],
    }
    found = table(knowledge, "schema.Recipe", ",".join(cells))
    assert [list(row.items()) for row in found.rows] == [list(cells.items())]
    assert "no record has a value for image[]" in found.notes
    fields = "name,sku,brand,offers.price,offers.availability"
    for main in (False, True):
        assert table(knowledge, "Product", fields, main=main).values == [
            ["Pan", "007", "Old name", 1299, "InStock"],
            ["pot", None, "New name", 4.5, None],
            ["Lid", None, None, "Call us", None],
        ]
    assert table(knowledge, "schema.Brand", "name[]").values == [[["Old name", "New name"]]]
    with open_reader(location) as reader:
        counts = categories(reader, knowledge.catalog, ViewOptions())
        assert counts[0] == {"category": "schema.Product", "records": 3}
        assert {"category": "schema.Article", "records": 1} in counts
        assert [kind[1:] for kind in main_kinds(reader)] == [
            ("products", 3),
            ("article", 1),
            ("recipe", 1),
        ]


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"where": ["offers.price > 5"]}, ["Pan"]),
        ({"where": ["offers.price<4"]}, []),
        ({"where": ["offers.price > 5.0", "name != C++ and a.b", 'name != "lowPrice"']}, ["Pan"]),
        ({"where": ["offers.price[] < 4"]}, ["Pan"]),
        ({"where": ["offers.availability = schema.InStock", "sku = 007"]}, ["Pan"]),
        ({"where": ["offers.availability = InStock"]}, ["Pan"]),
        ({"where": ['name ~ "P"', "name != Pan"]}, ["pot"]),
        ({"sort": ["-offers.price"]}, ["Pan", "pot", "Lid"]),
        ({"sort": ["offers.price"], "view": {"limit": 1}}, ["pot"]),
        ({"sort": ["-sku", "-name"]}, ["Pan", "pot", "Lid"]),
        ({"view": {"distrust": ["http://a.test/"]}}, ["Lid"]),
    ],
)
def test_where_sort_and_trust(web, table, options, names):
    found = table(web, "schema.Product", "name", **options)
    assert [name for (name,) in found.values] == names
    assert found.truncated == ("limit" in options.get("view", {}))
    assert any("none of" in note for note in found.notes) == (not names)
    assert all("none of" in note or "such as 'Call us': 1" in note for note in found.notes)


def test_durations_and_dates_compare_by_value(web, table):
    where = [
        'totalTime > "1 hour"',
        "totalTime < 4201",
        'datePublished >= "2024-03-05T23:00:00-05:00"',
    ]
    assert len(table(web, "Recipe", "name", where=where).rows) == 1


def test_a_year_is_ordered_among_days_and_what_has_no_order_is_counted(tmp_path, table):
    days = ["2024-03-05", "2019", "March 2024", 2025, "soon"]
    books = "".join(block({"@type": "Book", "datePublished": day}) for day in days)
    shelf = Knowledge(tmp_path / "expose.db", {"http://a.test/": books})
    where = ["datePublished < 2030-01-01"]
    found = table(shelf, "Book", "datePublished", where=where, sort=["-datePublished"])
    assert found.values == [["2025"], ["2024-03-05"], ["2024-03"], ["2019"]]
    assert found.notes[-1].endswith("cannot compare, such as 'soon': 1")
    answers = shelf.ask('schema.datePublished(?b, ?d), ?d < "2030-01-01"')
    assert "leaves out values that it cannot compare" in answers.notes[-1]


def test_classes_that_schema_org_merged_stay_apart(tmp_path, table):
    kinds = "UserLikes", "UserComments", "InteractionCounter"
    page = "".join(block({"@type": kind, "name": kind}) for kind in kinds)
    video = Knowledge(tmp_path / "expose.db", {"http://a.test/": page})
    assert table(video, "schema.UserLikes", "name").values == [["UserLikes"]]
    assert len(table(video, "schema.Event", "name").rows) == 2
    assert len(table(video, "schema.InteractionCounter", "name").rows) == 3


def test_rows_follow_the_page_as_its_blocks_move(tmp_path):
    with expose.open(tmp_path / "expose.db") as repository:
        for names in ("AB", "CAB", "BAC"):
            page = "\n".join(block({"@type": "Product", "name": name}) for name in names)
            (tmp_path / "a.html").write_text(page)
            repository.ingest(tmp_path / "a.html", offline=True)
            rows = repository.records("schema.Product", fields=["name"])
            assert "".join(row["name"] for row in rows) == names


def test_a_range_of_times_is_not_replaced_by_a_sum(tmp_path, table):
    bread = block({"@type": "Recipe", "prepTime": "PT10M", "totalTime": "8-10 hours"})
    bakery = Knowledge(tmp_path / "expose.db", {"http://a.test/": bread})
    assert table(bakery, "Recipe", "totalTime").values == [["8-10 hours"]]


def test_an_amount_with_two_ends_shows_both(tmp_path, table):
    ends = [{"minValue": 40, "maxValue": "60"}, {"minValue": 5, "maxValue": 5}]
    ends.append({"value": 7, **ends[0]})
    time = {"minValue": "PT1M", "maxValue": "PT2M"}
    jobs = [{"@type": "JobPosting", "baseSalary": {"value": e}, "duration": time} for e in ends]
    board = Knowledge(tmp_path / "expose.db", {"http://a.test/": block({"@graph": jobs})})
    rows = table(board, "JobPosting", "baseSalary,duration").values
    assert rows == [["40\u201360", 120], [5, 120], [7, 120]]


def test_subcategories_count_with_no_vocabulary_fetched(web, table):
    assert table(web, "schema.Article", "name").values == [["Rain"]]
    found = table(web, "schema.Article", "name", view={"inference": "none"})
    assert found.rows == []
    assert "schema.NewsArticle" in found.notes[0]


@pytest.mark.parametrize(
    ("category", "fields", "where", "message"),
    [
        ("schema.Prodcut", "", "", 'did you mean "Product"'),
        ("Product", "offers.prize", "", 'did you mean "price"'),
        ("Product", "@sorce", "", 'did you mean "@source"'),
        ("Product", "a..b", "", "is not a field"),
        ("Product", "name,name", "", "given twice"),
        ("Product", "", "name", "is not a comparison"),
        ("Product", "", "offers.price > cheap", "needs a number"),
        ("Product", "", "offers.price < 0.9*offers.price", "with one value, such as"),
        ("Product", "", 'offers.price < "lowPrice - 5"', "with one value, such as"),
        ("Product", "", "offers.price = 10+5", "with one value, such as"),
        ("Product", "", "offers.price != offers.lowPrice", "another field"),
        ("Product", "", "name = alternateName", "another field"),
        ("Product", "", "offers.price < 5 and name ~ pan", "give each its own"),
        ("Product", "", "name = Pan, sku = 007", "give each its own"),
    ],
)
def test_a_mistake_is_named(web, table, category, fields, where, message):
    with pytest.raises(QueryError, match=message):
        table(web, category, fields, where=[where] if where else [])


def test_usual_fields_have_types(web, table):
    columns = {name: rest for name, *rest in table(web, "Product").columns}
    assert list(columns)[:2] == ["name", "offers.price"]
    assert columns["offers.price"] == ["number", False]
    assert ("recipeIngredient[]", "text", True) in table(web, "Recipe").columns


def test_whole_records(web, table):
    (soup,) = table(web, "Recipe", shape="nested").rows
    assert soup["recipeInstructions"][0]["itemListElement"] == [step("Boil"), step("Wait")]
    assert (soup["keywords"], soup["prepTime"]) == (["b", "a", "b"], 600)
    cy = table(web, "Person", shape="nested", where=["name = Cy"]).rows[0]
    assert cy["knows"] == {"@id": "http://a.test/cy"}
    linked = table(web, "Product", shape="jsonld")
    document = json.dumps({"@context": linked.context, "@graph": linked.rows})
    values = {quad.object for quad in ox.parse(document, ox.RdfFormat.JSON_LD)}
    assert {ox.NamedNode("https://schema.org/InStock"), ox.Literal("007")} <= values


def test_explain_names_the_claim(web, table):
    row = table(web, "Product", "offers.price", view={"explain": True}).rows[1]
    assert list(explanation(row)) == [
        "offers.price = 4.5  from offers.lowPrice (jsonld, line 1 of http://a.test/p2)"
    ]


def test_shoe_with_rules(campus, table):
    view = {"use": {"c": "campus@1"}}
    found = table(campus, "c.Student", "@id,office,advisor.office,born,c.p.likes", view=view)
    assert found.values[1] == [KIM, 210, 99.5, "1994-11-06T08:49:37Z", "Red"]
    assert table(campus, "Upstairs", "@id,advisor.@id").values[0] == [KIM, LEE]
    assert table(campus, "Colour", "@id,@source").values == [["!people.Red", None]]
    with pytest.raises(QueryError, match="3 arguments"):
        table(campus, "Professor", "graded")


def test_an_inverse_property_gives_values(tmp_path, table):
    turtle = """@prefix : <http://o.test/v#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        <http://o.test/v#> a owl:Ontology . :Cat a owl:Class .
        :owner a owl:ObjectProperty ; owl:inverseOf :pet . :pet a owl:ObjectProperty ."""
    data = "@prefix : <http://o.test/v#> . :tom a :Cat . :ann :pet :tom ; :name 'Ann' ."
    knowledge = Knowledge(
        tmp_path / "db", {"http://o.test/v.ttl": turtle, "http://o.test/d.ttl": data}
    )
    assert table(knowledge, "Cat", "owner").values == [["Ann"]]


def test_as_of_gives_the_order_of_then(location, table):
    def say(*items):
        recipe = {"@type": "Recipe", "@id": "#r", "recipeIngredient": items}
        return Knowledge(location, {"http://a.test/": block(recipe)})

    say("a", "b", "a")
    time.sleep(0.02)
    then = datetime.now(UTC)
    time.sleep(0.02)
    now = say("c", "b", "a")
    assert table(now, "Recipe", "recipeIngredient[]").values == [[["c", "b", "a"]]]
    past = table(now, "Recipe", "recipeIngredient[]", view={"as_of": then})
    assert past.values == [[["a", "b", "a"]]]

"""A page is understood once, so every way of asking gives the same value for it."""

import json

import pytest

import expose
from expose.store.database import open_reader
from expose.store.reports import inspection
from tests.support import command
from tests.support.records import block, tags
from tests.web.sites import visiting

SITE = "http://shop.test/"


def sold(offers, **more):
    return block({"@type": "Product", "name": "Pan", "offers": offers, **more})


def specified(*specifications):
    return sold({"@type": "Offer", "priceSpecification": list(specifications)})


def cooked(**said):
    return block({"@type": "Recipe", "name": "Roast", **said})


def item(kind, inside):
    return f'<div itemscope itemtype="https://schema.org/{kind}">{inside}</div>'


USED = {"price": 405, "itemCondition": "https://schema.org/UsedCondition"}
PRICES = {
    "sale": (specified({"price": 42}, {"price": 48, "priceType": "ListPrice"}), 42),
    "low": (sold({"@type": "AggregateOffer", "lowPrice": 42}), 42),
    "tags": (tags(og__title="Pan", og__type="product", product__price__amount="42"), 42),
    "used": (
        sold({"@type": "AggregateOffer", "lowPrice": 405, "offers": [USED, {"price": 500}]}),
        500,
    ),
    "regular": (
        specified(
            {"price": 15, "priceType": "RegularPrice"}, {"price": 10, "priceType": "SalePrice"}
        ),
        10,
    ),
    "instalment": (
        specified({"price": 25, "priceComponentType": "Installment"}, {"price": 900}),
        900,
    ),
    "currency": (
        sold(
            {
                "priceCurrency": "USD",
                "priceSpecification": [{"price": 3000, "priceCurrency": "JPY"}, {"price": 20}],
            }
        ),
        20,
    ),
    "trade": (specified({"price": 15, "eligibleCustomerType": "Reseller"}, {"price": 20}), 20),
    "stated": (sold({"@type": "AggregateOffer", "price": 405, "offers": [{"price": 500}]}), 405),
    "delivery": (specified({"@type": "DeliveryChargeSpecification", "price": 4}), None),
}
STEP = {"@type": "HowToStep", "name": "Step 1", "text": "Rinse."}
BODY = "<p>One\n  line.</p><p>Two<br>three</p><pre>if a:\n    b()</pre>"
CELLS = {
    "prep": (cooked(prepTime="PT10M"), "totalTime", None),
    "perform": (cooked(prepTime="PT10M", performTime="PT5M"), "totalTime", 900),
    "hours": (cooked(totalTime={"value": 2, "unitCode": "HUR"}), "totalTime", 7200),
    "ratings": (cooked(aggregateRating={"ratingCount": 900}), "aggregateRating.reviewCount", None),
    "step": (cooked(recipeInstructions=[STEP]), "recipeInstructions[]", ["Rinse."]),
    "list": (
        item("Recipe", '<ol itemprop="recipeInstructions"><li>Rinse.<li>Boil <b>it</b>.</ol>'),
        "recipeInstructions[]",
        ["Rinse.", "Boil it."],
    ),
    "repeats": (
        item("Recipe", '<ol itemprop="recipeInstructions">' + "<li>Fold.<li>Rest." * 2),
        "recipeInstructions[]",
        ["Fold.", "Rest."] * 2,
    ),
    "marked": (
        item(
            "Recipe",
            '<ol itemprop="recipeInstructions">' + '<li itemprop="recipeInstructions">Fold.' * 2,
        ),
        "recipeInstructions[]",
        ["Fold."] * 2,
    ),
    "wrapped": (
        cooked(recipeInstructions="Step 1\nBake it\n  until done.\n2:\nServe."),
        "recipeInstructions[]",
        ["Bake it until done.", "Serve."],
    ),
    "namesakes": (
        cooked(author=[{"name": "By Wei Wang", "url": f"{SITE}{n}"} for n in (1, 2, 1)]),
        "author.url[]",
        [f"{SITE}1", f"{SITE}2"],
    ),
    "rdfa": (
        f'<div vocab="https://schema.org/" typeof="Article"><div property="articleBody">{BODY}',
        "articleBody",
        "One line.\n\nTwo\nthree\n\nif a:\n    b()",
    ),
    "meta": (cooked() + '<meta name="Author" content="Ann Lee">', "author[]", ["Ann Lee"]),
    "twice": (tags(og__type="article") + tags(article__author="Bo") * 2, "author[]", ["Bo"]),
    "wednesday": (
        cooked(datePublished="Wed, 05/08/2024 - 16:20"),
        "datePublished",
        "2024-05-08T16:20:00",
    ),
    "monday": (cooked(datePublished="Mon, 05/08/2024"), "datePublished", "2024-08-05"),
    "body": (
        item("Article", f'<div itemprop="articleBody">{BODY}</div>'),
        "articleBody",
        "One line.\n\nTwo\nthree\n\nif a:\n    b()",
    ),
}
SHARED = {"@id": "/#recipe"}
OTHERS = {
    "news": block({"@type": "NewsArticle", "headline": "Rain"}),
    "toaster": block(
        {"@type": "Product", "name": "Toaster"}
        | {"isRelatedTo": [{"@type": "Product", "name": "Blue kettle", "color": "teal"}]}
    )
    + block({"@type": "ItemList", "itemListElement": {"name": "Red kettle", "url": "/red.html"}}),
    "zblue": block({"@type": "Product", "name": "Blue kettle"}),
    "red": block({"@type": "Product", "name": "Red kettle"}),
    "apple": cooked(name="Apple pie", recipeIngredient=["apples"], **SHARED),
    "leek": block({"@type": "Article", "headline": "Leek soup", "description": "All about it"})
    + cooked(name="Leek soup", recipeIngredient=["leeks"], **SHARED),
    "pea": cooked(name="Pea soup", **SHARED),
    "far": "<body itemscope itemtype=https://schema.org/Product>"
    + "<!-- <b itemprop=old> -->\n" * 40
    + '<p itemprop="offers" itemscope>\n<b itemprop="price">3</b>',
}


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def shop(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    for name, markup in ({n: c[0] for n, c in (PRICES | CELLS).items()} | OTHERS).items():
        (folder / f"{name}.html").write_text(markup)
    location = str(folder.parent / f"{folder.name}.db")
    if request.param == "postgres":
        location = request.getfixturevalue("postgres").new_location()
    with expose.open(location, config={"extract": {"processes": 1}}) as repository:
        repository.ingest(folder, base=SITE, offline=True)
        repository.location = location
        yield repository


def row(shop, name, *fields, **options):
    where = [f'@source = "{SITE}{name}.html"']
    [found] = shop.records("schema.WebPage", main=True, fields=fields, where=where, **options)
    return found


@pytest.mark.parametrize("name", PRICES)
def test_the_price_is_what_anyone_pays(shop, name):
    markup, price = PRICES[name]
    prices = [] if price is None else [price]
    assert list(row(shop, name, "offers.price", "offers.price[]").values()) == [price, prices]
    asked = (
        f"schema.Product(?p), schema.offers(?p, ?o), schema.price(?o, ?n) from <{SITE}{name}.html>"
    )
    assert [float(each["n"]) for each in shop.query(asked)] == prices
    record = expose.extract_page(markup.encode(), base=f"{SITE}{name}.html", offline=True).record
    assert record == row(shop, name)
    assert record["offers"].get("price") == price


@pytest.mark.parametrize("name", CELLS)
def test_a_cell_is_what_its_page_means(shop, name):
    _, field, value = CELLS[name]
    assert row(shop, name, field) == row(shop, name, field, verified=True) == {field: value}


def test_the_address_of_a_page_names_its_offer():
    offers = [
        {"price": 19, "url": "/p?v=1", "availability": "InStock"},
        {"price": 54, "url": f"{SITE}p?v=2&utm_source=feed", "availability": "OutOfStock"},
        {"price": 70},
    ]
    page = expose.extract_page(sold(offers).encode(), base=f"{SITE}p?v=2", offline=True)
    assert page.record["offers"][0] == offers[1]


def test_the_offers_of_a_group_are_not_those_of_each_variant():
    variants = [{"@type": "Product", "sku": n, "isVariantOf": {"@id": "#g"}} for n in range(700)]
    group = {"@type": "ProductGroup", "@id": "#g", "hasVariant": variants}
    markup = block(group | {"offers": [{"lowPrice": n + 1} for n in range(700)]})
    page = expose.extract_page(markup.encode(), base=SITE, offline=True)
    assert (page.record["offers"][0]["price"], page.problems) == (1, [])
    assert "offers" not in page.record["hasVariant"][0]


def test_a_sign_that_names_no_currency_gets_a_note(shop, caplog):
    assert list(shop.records("schema.Product", main=True, where=["offers.price < $11"]))
    assert "'$11' names no one currency" in caplog.text


def test_a_filled_statement_has_a_proof_and_is_no_claim(shop):
    page = f"{SITE}low.html"
    asked = f"schema.price(?o, ?n) from <{page}>"
    [[step]] = [answer["proof"] for answer in shop.query(asked, explain=True)]
    [origin] = step["premises"]
    assert (step["reason"], step["predicate"]) == ("filled", "https://schema.org/price")
    assert (origin["reason"], origin["predicate"]) == ("claim", "https://schema.org/lowPrice")
    assert shop.query(asked, inference="taxonomy") == shop.query(asked, distrust=[page]) == []
    claims = list(shop.claims())
    with open_reader(shop.location) as reader:
        assert inspection.status(reader)["claims"] == len(claims)
    assert len(claims) == len(list(shop.changes()))
    assert not any(c["predicate"].endswith("/price") for c in claims if c["source"] == page)
    sparql = "SELECT ?n { ?o schema:lowPrice 42; schema:price ?n }"
    assert (shop.sparql(sparql), shop.sparql(sparql, derived=True)) == ([], [{"n": 42}])


def test_strict_fills_nothing_and_the_command_prints_the_record(tmp_path):
    (page := tmp_path / "low.html").write_text(PRICES["low"][0])
    extract = "extract", page, "--main", "--offline"
    assert ["offers.price", "42"] in map(str.split, command.expose(*extract).stdout.splitlines())
    strict = json.loads(command.expose(*extract, "--strict", "--format", "jsonl").stdout)
    assert strict["offers"] == {"@type": "AggregateOffer", "lowPrice": 42}
    page.write_text("<p>Hello")
    assert ["@type", "WebPage"] in map(str.split, command.expose(*extract).stdout.splitlines())
    assert "no record, since it has no markup" in command.expose(*extract, "--strict").stderr


def test_a_query_knows_the_hierarchy_with_no_vocabulary_fetched(shop):
    assert shop.query('schema.Article(?a), schema.name(?a, "Rain")')
    assert shop.sparql('ASK { ?a a schema:Article; schema:name "Rain" }', derived=True)


def test_a_match_leads_to_the_record_of_its_own_page(shop):
    def found(words):
        return sorted((r["label"], r["category"], r["source"]) for r in shop.search(words))

    assert found("kettle") == [
        ("Blue kettle", "schema.Product", f"{SITE}zblue.html"),
        ("Red kettle", "schema.Product", f"{SITE}red.html"),
    ]
    assert found("teal") == [("Blue kettle", "schema.Product", f"{SITE}toaster.html")]
    assert found("soup") == [
        ("Leek soup", "schema.Recipe", f"{SITE}leek.html"),
        ("Pea soup", "schema.Recipe", f"{SITE}pea.html"),
    ]
    with visiting(shop.location) as site:
        link = site.page("/search", q="leek soup").split('<h2><a href="')[1].partition('"')[0]
        page = site.page(link.replace("&amp;", "&"))
    record = page.partition('id="proof"')[0]
    assert ("leeks" in record, "apples" in record, "Apple pie" in record) == (True, False, False)


def test_a_microdata_value_has_its_own_line(shop):
    [origin] = row(shop, "far", "offers.price", explain=True)["@explain"]["offers.price"]
    assert (origin["syntax"], origin["line"]) == ("microdata", 42)

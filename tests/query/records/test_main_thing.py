"""The thing that a page is about."""

import pytest

from tests.query.records.test_records import SOUP
from tests.support.knowledge import Knowledge
from tests.support.records import block, tags


def product(name, price=None, **more):
    return {"@type": "Product", "name": name, **more} | ({"offers": offer(price)} if price else {})


def offer(price, availability="InStock"):
    return {"@type": "Offer", "price": price, "availability": availability}


def item(kind, **values):
    inside = "".join(f'<span itemprop="{name}">{text}</span>' for name, text in values.items())
    return f'<div itemscope itemtype="https://schema.org/{kind}">{inside}</div>'


VARIANTS = [product(f"Shirt {s}", n, sku=s, url=f"?size={s}") for n, s in enumerate("SM", 1)]
GROUP = {"@type": "ProductGroup", "name": "Shirt", "productGroupID": "G", "hasVariant": VARIANTS}
SUBSCRIPTION = product("Daily News", 5) | {"@type": ["CreativeWork", "Product"]}
BY_WEIGHT = {"price": 40, "referenceQuantity": {"value": 1, "unitCode": "KGM"}}
OLD_PRICE = {"price": 9, "priceType": "https://schema.org/StrikethroughPrice"}

# A page's path, its markup, and its name, SKU and price.
SHOP = [
    (
        "by-title",
        block(product("Lid", 1, sku="L"))
        + block(product("Big pan", 2))
        + tags(og__title="Big pan!"),
        ["Big pan", None, 2],
    ),
    (
        "by-trail",
        block({"@type": "BreadcrumbList", "itemListElement": [{"name": "Lid"}, {"name": "Pan"}]})
        + "".join(block(product(name, 1)) for name in ("Lid", "Pan", "Pot")),
        ["Pan", None, 1],
    ),
    ("by-url", block(product("Lid", 1)) + block(product("Pan", 2, url="by-url")), ["Pan", None, 2]),
    ("related", block(product("Pan", isRelatedTo=product("Lid", 1, sku="L"))), ["Pan", None, None]),
    ("copies", item("Product", name="Pan", sku="P") + block(product("Pan", 2)), ["Pan", "P", 2]),
    (
        "reference",
        block(product("Pan", offers={"@id": "/#offer"})) + block({"@id": "/#offer", "price": 7}),
        ["Pan", None, 7],
    ),
    (
        "shared-key",
        block(product("Pot", offers={"@id": "/#offer", "availability": "SoldOut"})),
        ["Pot", None, None],
    ),
    ("group", block(GROUP), ["Shirt", "G", 1]),
    ("group?size=M", block(GROUP), ["Shirt M", "M", 2]),
    ("sizes", block(product("Hat", offers=[offer(1, "OutOfStock"), offer(2)])), ["Hat", None, 2]),
    (
        "sale",
        block(product("Hat", offers={"priceSpecification": [OLD_PRICE, {"price": 5}]})),
        ["Hat", None, 5],
    ),
    ("two-prices", block(product("Hat", "9,90 € 7,50 €")), ["Hat", None, 7.5]),
    ("stray", item("Product", name="Cup") + item("Offer", price="3"), ["Cup", None, 3]),
    (
        "gaps",
        block(product("Cup")) + tags(og__title="Buy", og__price__amount="4"),
        ["Cup", None, 4],
    ),
    (
        "only-tags",
        tags(og__type="product", og__title="Mug | Shop", og__site_name="Shop"),
        ["Mug", None, None],
    ),
    (
        "accessory",
        item("Product", name="Phone 15", sku="P")
        + block(product("Phone 15 case", 9, sku="C"))
        + tags(og__title="Phone 15"),
        ["Phone 15", "P", None],
    ),
    (
        "rated",
        block(product("Pan", 1, aggregateRating="5"))
        + "".join(block(product(name, 1)) for name in ("Pot", "Lid")),
        None,
    ),
    (
        "card",
        block(product("Chair", 40, url="/chair"))
        + tags(og__title="Table", og__price__amount="500"),
        ["Table", None, 500],
    ),
    (
        "titled-listing",
        "".join(block(product(name, 1)) for name in ("Set of mugs", "Cup", "Jug"))
        + tags(og__title="Mugs", og__type="website"),
        None,
    ),
    (
        "per-kilogram",
        block(product("Tea", offers={"priceSpecification": [BY_WEIGHT, {"price": 10}]})),
        ["Tea", None, 10],
    ),
    ("listing", "".join(block(product(name, 1)) for name in ("Pan", "Pot", "Lid")), None),
    ("list", block({"@type": "ItemList", "itemListElement": [product("Pan", 1)]}), None),
    (
        "paywall",
        block({"@type": "WebPage", "isPartOf": SUBSCRIPTION})
        + tags(og__title="Rain | Daily News", og__type="website"),
        None,
    ),
]
OTHERS = {
    "soup": block(SOUP),
    "story": block({"@type": "NewsArticle", "headline": "Rain", "author": "By Ann Lee and Bo Ek"})
    + tags(article__published_time="2024-03-05"),
    "post": tags(og__type="article", og__title="Sun", article__author="Cy Li"),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    pages = {path: markup for path, markup, _ in SHOP} | OTHERS
    return Knowledge(
        tmp_path_factory.mktemp("main") / "expose.db",
        {f"http://a.test/{path}": f"<html>{markup}</html>" for path, markup in pages.items()},
    )


def test_products(site, table):
    found = table(site, "schema.Product", "@source,name,sku,offers.price", main=True)
    rows = {url.removeprefix("http://a.test/"): rest for url, *rest in found.values}
    assert rows == {path: row for path, _, row in SHOP if row}
    assert found.notes[0].endswith("a schema.Product: 5")


@pytest.mark.parametrize(
    ("offers", "more", "row"),
    [
        (
            [offer(10, "OutOfStock") | {"priceCurrency": "USD"}, {"price": 1500}],
            "",
            [1500, None, None],
        ),
        ([offer(10, "OutOfStock"), {"availability": "InStock"}], "", [10, None, "OutOfStock"]),
        ([{"price": 10}, {"availability": "InStock"}], "", [10, None, "InStock"]),
        (
            {"priceCurrency": "USD", "availability": "InStock"},
            tags(og__price__amount="1800", og__price__currency="JPY"),
            [1800, "JPY", "InStock"],
        ),
        (
            {"lowPrice": 5, "priceCurrency": "EUR", "offers": [offer(9, "SoldOut"), offer(5)]},
            "",
            [5, "EUR", "InStock"],
        ),
    ],
)
def test_a_row_is_of_one_offer(tmp_path, table, offers, more, row):
    page = f"<html>{block(product('Pan', offers=offers))}{more}</html>"
    shop = Knowledge(tmp_path / "expose.db", {"http://a.test/pan": page})
    fields = "offers.price,offers.priceCurrency,offers.availability"
    assert table(shop, "schema.Product", fields, main=True).values == [row]


def test_tags_give_cells_where_no_page_uses_schema_org(tmp_path, table):
    page = tags(og__title="Pan", og__price__amount="4", og__image="http://a.test/pan.png")
    shop = Knowledge(tmp_path / "expose.db", {"http://a.test/pan": f"<html>{page}</html>"})
    found = table(shop, "schema.Product", "name,headline,offers.price,image", main=True)
    assert found.values == [["Pan", None, 4, "http://a.test/pan.png"]]
    assert table(shop, "schema.Product", "name,offers.price").values == [["Pan", 4]]


PLACE = {"address": {"streetAddress": "1 Elm St", "addressLocality": "Leeds"}}
SHOW = {"@type": "Event", "name": "Band", "startDate": "2025-03-01", "location": PLACE}
STORY = {"@type": "Article", "name": "Post", "headline": "Rain", "author": "Ann Lee | Post"}


@pytest.mark.parametrize(
    ("markup", "category", "fields", "rows"),
    [
        (
            block(SHOW) + block(SHOW | {"startDate": "2025-03-02", "offers": offer(52)}),
            "Event",
            "startDate,offers.price,location",
            [["2025-03-02", 52, "1 Elm St, Leeds"]],
        ),
        (
            block(SHOW | {"doorTime": "19:00"})
            + block(SHOW | {"startDate": "2025-03-02", "offers": offer(52)}),
            "Event",
            "startDate,offers.price",
            [["2025-03-01", None]],
        ),
        (
            "".join(
                block({"@type": "JobPosting", "title": job}) for job in ("Cook", "Clerk", "Vet")
            ),
            "JobPosting",
            "name",
            [],
        ),
        (
            block(
                STORY
                | {"image": "data:image/gif;base64,R0lG", "datePublished": "1970-01-01T00:00:00Z"}
            )
            + tags(
                og__site_name="Post",
                og__image="http://a.test/i.png",
                article__published_time="2024-03-05",
            ),
            "Article",
            "name,author[],image,datePublished",
            [["Rain", ["Ann Lee"], "http://a.test/i.png", "2024-03-05"]],
        ),
        (
            '<p itemscope itemtype="https://schema.org/Article"><a itemprop=name href="/">Rain</a>'
            '<abbr itemprop="datePublished" title="2016-05-08T00:55:00-07:00">12:55 AM</abbr></p>'
            + tags(og__title="Rain"),
            "Article",
            "name,datePublished",
            [["Rain", "2016-05-08T00:55:00-07:00"]],
        ),
    ],
)
def test_what_templates_get_wrong(tmp_path, table, markup, category, fields, rows):
    site = Knowledge(tmp_path / "expose.db", {"http://a.test/it": f"<html>{markup}</html>"})
    assert table(site, f"schema.{category}", fields, main=True).values == rows


def test_a_byline_gives_only_people(tmp_path, table):
    agency = {"@type": "NewsMediaOrganization", "name": "Texas Parks and Wildlife Department"}
    story = block({"@type": "Article", "author": [agency, "Ann Lee | Staff Writer"]})
    paper = Knowledge(tmp_path / "expose.db", {"http://a.test/story": story})
    assert table(paper, "Article", "author[]", main=True).values == [[[agency["name"], "Ann Lee"]]]


def test_articles(site, table):
    found = table(site, "Article", "name,author[],datePublished", main=True, view={"explain": True})
    assert [row[:3] for row in found.values] == [
        ["Sun", ["Cy Li"], None],
        ["Rain", ["Ann Lee", "Bo Ek"], "2024-03-05"],
    ]
    assert found.rows[1]["@explain"]["datePublished"][0]["path"] == "og:published_time"
    assert table(site, "Article", "og.title,video.name", main=True).values[0] == ["Sun", None]
    assert table(site, "Article", main=True, shape="nested").rows[0]["name"] == "Sun"


def test_instructions_keep_their_headings(site, table):
    found = table(site, "Recipe", "recipeInstructions[],recipeInstructions.text[]", main=True)
    assert found.values == [[["Stock", "Boil", "Wait", "Serve hot"], ["Boil", "Wait", "Serve hot"]]]

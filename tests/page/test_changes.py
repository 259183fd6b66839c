"""What counts as a change between two versions of a page, and how it is put into words."""

import random

import pytest

from expose.extract.page import extract
from expose.model.extraction import Document
from expose.page.changes import changes_between
from expose.query.changes.wording import line
from expose.store.records.changes import Logged
from expose.store.records.rows import record_rows
from tests.support.records import block, random_markup, tags


def version(page):
    html = page if isinstance(page, str) else block({"@type": "Product", "name": "Kettle", **page})
    document = Document("http://shop.test/k", html.encode(), "text/html; charset=utf-8")
    rows = record_rows(extract(document, lambda sort, name: None).graph)
    return rows and rows.version()


def told(old, new, *, usual=True):
    changes = changes_between(version(old), version(new))
    return [line(Logged(1, 1, "http://shop.test/k", it)) for it in changes if it.is_usual == usual]


def offer(price, stock="InStock", currency="EUR", **more):
    said = {"price": price, "priceCurrency": currency, "availability": stock, **more}
    return {"@type": "Offer", **{name: value for name, value in said.items() if value is not None}}


def sold(*offers, **more):
    return {"offers": list(offers), **more}


def group(*variants, **more):
    listed = [{"@type": "Product", **traits, "offers": each} for traits, each in variants]
    return {"@type": "ProductGroup", "hasVariant": listed, **more}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (offer("48.00"), offer(42), ["48.00 → 42.00 EUR (−12.5%)"]),
        (offer(1000), offer("1,500.00"), ["1,000.00 → 1,500.00 EUR (+50%)"]),
        (offer(0), offer(5), ["0.00 → 5.00 EUR"]),
        (offer(48), offer(48, "OutOfStock"), ["in stock → out of stock"]),
        (offer(48), offer("Call us"), ["48.00 EUR → Call us"]),
        (
            offer(48),
            offer(7000, currency="JPY"),
            ["48.00 EUR → 7,000.00 JPY", "price currency EUR → JPY"],
        ),
        (offer(48), offer("48.00", "https://schema.org/InStock"), []),
        (offer(48, priceValidUntil="2030-01-01"), offer(48, priceValidUntil="2030-01-02"), []),
        (
            offer(48, url="/k?s=1", name="A"),
            offer(40, url="/k?s=2"),
            ["48.00 → 40.00 EUR (−16.7%)"],
        ),
    ],
)
def test_a_lone_offer(old, new, words):
    assert told(sold(old), sold(new)) == [f"Kettle: {each}" for each in words]


@pytest.mark.parametrize(
    ("trait", "small", "large"),
    [
        ("sku", "K-S", "K-L"),
        ("name", "Small", "Large"),
        ("gtin13", "4006381333931", "4006381333948"),
        ("url", "http://shop.test/k?v=1", "http://shop.test/k?v=2"),
        ("seller", "Ann", "Bo"),
    ],
)
def test_a_size_that_sells_out_is_no_price_rise(trait, small, large):
    both = sold(offer(10, **{trait: small}), offer(20, **{trait: large}))
    marked = sold(offer(20, **{trait: large}), offer(10, "OutOfStock", **{trait: small}))
    dropped = sold(offer(18, **{trait: large}))
    assert told(both, marked) == [f"Kettle ({small}): in stock → out of stock"]
    assert told(both, dropped) == [
        f"Kettle ({large}): 20.00 → 18.00 EUR (−10%)",
        f"Kettle ({small}): removed",
    ]
    assert told(dropped, both)[0] == f"Kettle ({small}): added, 10.00 EUR"


def test_variants_are_followed_and_not_the_range_that_sums_them_up():
    def page(low, *sizes):
        variants = [({"size": size}, offer(price)) for size, price in sizes]
        return group(*variants, offers={"@type": "AggregateOffer", "lowPrice": low})

    assert told(page(10, ("S", 10), ("L", 20)), page(20, ("L", 20))) == ["Kettle (S): removed"]


def test_an_offer_has_the_stock_and_currency_of_the_aggregate_that_it_is_in():
    def page(stock):
        inner = [offer(10, None, None, sku="S"), offer(20, "InStock", None, sku="L")]
        whole = {"@type": "AggregateOffer", "priceCurrency": "EUR", "availability": stock}
        return sold(whole | {"offers": inner})

    assert told(page("InStock"), page("OutOfStock")) == ["Kettle (S): in stock → out of stock"]


def test_a_product_that_takes_the_codes_of_its_selected_variant():
    codes = {"S": "4006381333931", "L": "4006381333948"}
    small, large = (
        offer(price, sku=size, gtin13=codes[size]) for size, price in (("S", 10), ("L", 20))
    )
    before, after = (
        sold(*offers, sku=offers[0]["sku"], gtin13=offers[0]["gtin13"])
        for offers in ([small, large], [large])
    )
    assert told(before, after) == ["Kettle (S): removed"]

    assert told(sold(offer(10), sku="S"), sold(offer(20), sku="L")) == [
        "Kettle: SKU S → L",
        "Kettle (L): added, 20.00 EUR",
        "Kettle (S): removed",
    ]
    assert told(sold(offer(10), sku="S"), sold(offer(10), sku="L")) == ["Kettle: SKU S → L"]


def test_offers_that_share_the_product_s_code_are_told_apart_by_name():
    small, large, huge = (offer(n, sku="K", name=f"Size {n}") for n in (1, 2, 3))
    assert told(sold(small, large), sold(large, huge)) == [
        "Kettle (Size 3): added, 3.00 EUR",
        "Kettle (Size 1): removed",
    ]


def test_offers_with_nothing_to_tell_them_apart():
    def page(*prices):
        return sold(*map(offer, prices))

    assert told(page(10, 20, 30), page(30, 10, 20)) == []
    assert told(page(10, 20, 30), page(20, 30)) == ["Kettle (offer 1): removed"]
    assert told(page(10, 20), page(10, 15)) == ["Kettle (offer 2): 20.00 → 15.00 EUR (−25%)"]


def test_a_currency_in_the_tags_holds_for_each_offer():
    def page(stock, price):
        offers = offer(10, stock, None, sku="S"), offer(price, currency=None, sku="L")
        product = {"@type": "Product", "name": "Kettle", **sold(*offers)}
        return '<meta property="product:price:currency" content="EUR">' + block(product)

    assert told(page("InStock", 20), page("OutOfStock", 18)) == [
        "Kettle (S): in stock → out of stock",
        "Kettle (L): 20.00 → 18.00 EUR (−10%)",
    ]


def test_an_address_that_is_given_to_another_product():
    toaster = sold(offer(20), name="Toaster", sku="T")
    assert told(sold(offer(48), sku="K"), toaster) == [
        "Kettle: removed",
        "Toaster: added, 20.00 EUR",
    ]
    assert told(sold(offer(20), sku="T"), toaster) == ["Toaster: name Kettle → Toaster"]


def test_a_value_that_fills_two_fields_is_one_change():
    def article(title, author):
        return block({"@type": "NewsArticle", "headline": title, "author": {"name": author}})

    assert told(article("Tea", "Ann Lee"), article("More tea", "Bo Ek")) == [
        "More tea: author Ann Lee → Bo Ek",
        "More tea: name Tea → More tea",
    ]
    assert told({"gtin13": "4006381333931"}, {"gtin13": "4006381333948"}) == [
        "Kettle: GTIN13 4006381333931 → 4006381333948"
    ]


def test_what_rotates_is_kept_but_is_not_usual():
    def page(n):
        rating = {"ratingValue": 4, "reviewCount": n}
        others = {
            "isAccessoryOrSparePartFor": {"name": f"Pot {n}"},
            "review": {"reviewBody": f"{n}"},
        }
        return {"aggregateRating": rating, "description": f"Text {n}", **others}

    assert told(page(1), page(2)) == []
    assert told(page(1), page(2), usual=False) == [
        "Kettle: review count 1 → 2 (+100%)",
        "Kettle: description Text 1 → Text 2",
        "Kettle: is accessory or spare part for Pot 1 → Pot 2",
        "Kettle: review changed",
    ]


def test_related_products_beside_the_main_one_do_not_make_its_page_a_listing():
    def page(*numbers):
        cards = [{"name": f"Pot {n}", "url": f"/{n}", "offers": offer(n)} for n in numbers]
        main = sold(offer(48), name="Kettle", brand="Acme", sku="K")
        return "".join(block({"@type": "Product", **each}) for each in (*cards, main))

    assert told(page(1), page(2, 3, 4)) == []


def test_a_move_from_tags_to_markup_changes_nothing():
    prices = '<meta property="product:price:amount" content="48">'
    prices += '<meta property="product:price:currency" content="EUR">'
    assert told(tags(og__type="product", og__title="Kettle") + prices, sold(offer(48, None))) == []


def test_any_two_pages_differ_as_much_one_way_as_the_other():
    chance, differing = random.Random(0), 0
    for _ in range(150):
        first, second = (version(random_markup(chance)) for _ in range(2))
        assert list(changes_between(first, first)) == []
        there, back = (list(changes_between(*pair)) for pair in ((first, second), (second, first)))
        assert sorted(repr((it.field, it.old, it.new)) for it in there) == sorted(
            repr((it.field, it.new, it.old)) for it in back
        )
        differing += any(line(Logged(1, 1, "", it)) for it in there if it.field)
    assert differing > 15

import pytest

from tests.support.plain_pages import (
    BUTTON,
    PROSE,
    cards,
    cells,
    in_template,
    post,
    read,
    shop_page,
)
from tests.support.records import block, tags


def test_a_product_with_no_markup():
    page = shop_page("Kettle", more="<h2>You may also like</h2>" + cards(4))
    assert cells(page) == {
        "@type": "Product",
        "name": "Kettle",
        "sku": "K-100",
        "offers.price": 42,
        "offers.priceCurrency": "EUR",
        "offers.availability": "InStock",
    }
    assert read(page).claims == []
    for off in ({"visible": False}, {"strict": True}):
        found = read(page, **off)
        assert (found.main_text, found.graph.main) == ("", [])


@pytest.mark.parametrize(
    ("shown", "price"),
    [
        ("<del>€48.00</del> <ins>€42.00</ins>", 42),
        ('<span class="oldPrice">€48</span><span>€42</span>', 42),
        ('<span style="text-decoration: line-through">€200</span> €42', 42),
        ('<span class="x1">€48</span> <span class="x2">€42</span>', 42),
        ("<p>Regular price: €200</p><p>Sale price: €42</p>", 42),
        ("Was €48, now €42", 42),
        ("Save €6 <b>€42</b>", 42),
        ("€42 – €60", 42),
        ("€42 (€21 each for two)", 42),
        ("<p>€3.99 delivery</p><p>€42</p>", 42),
        ("<p>3x €14</p><p>€42</p>", 42),
        ("<p>€7/month</p><p>€42</p>", 42),
        ("<p hidden>€1</p><p>€42</p>", 42),
        ("<span>€</span><span>42</span><sup>99</sup>", 42.99),
        ("42<span>,99</span>&nbsp;€", 42.99),
        ("42€99", 42.99),
        ("1.299,00 €", 1299),
        ("1&#8239;299,00 €", 1299),
        ("€ 20,-", 20),
        ("€1.2M", None),
        ("€0.00", None),
        ("Call us", None),
    ],
)
def test_the_price_is_what_anyone_pays_now(shown, price):
    assert cells(shop_page("Kettle", shown)).get("offers.price") == price


@pytest.mark.parametrize(
    ("shown", "host", "language", "currency"),
    [
        ("$42", "shop.test", "en", None),
        ("$42", "shop.test", "en-US", "USD"),
        ("$42", "shop.example.ca", "en-US", "CAD"),
        ("$42", "shop.example.de", "de", None),
        ("$42 NZD", "shop.test", "en-US", "NZD"),
        ("AU $42", "shop.test", "en", "AUD"),
        ("42 kr", "shop.example.no", "nb", "NOK"),
        ("¥42", "shop.test", "zh-CN", "CNY"),
        ("42 zł", "shop.test", "pl", "PLN"),
    ],
)
def test_a_sign_of_several_currencies_needs_a_country(shown, host, language, currency):
    found = cells(shop_page("Kettle", shown, language=language), f"http://{host}/kettle")
    assert (found["offers.price"], found.get("offers.priceCurrency")) == (42, currency)


@pytest.mark.parametrize(
    ("shown", "stock"),
    [
        ('<input type="submit" value="In den Warenkorb">', "InStock"),
        ('<button class="add-to-cart">Dodaj</button>', "InStock"),
        ('<button class="add-to-cart">Notify me</button>', None),
        ('<img id="buy-button" alt="Add to basket">', "InStock"),
        ("<p>Only 2 left in stock</p>", "InStock"),
        ("<button disabled>Sold out</button>", "OutOfStock"),
        ("<p>Nicht auf Lager</p>", "OutOfStock"),
        ("<p>0 in stock</p>", "OutOfStock"),
        ("<button>Pre-order</button>", "PreOrder"),
        ('<span class="badge">Sold out</span>' + BUTTON, "InStock"),
        ("<p>Out of stock</p>" + cards(3), "OutOfStock"),
        ("", None),
        (cards(3), None),
        ("<button disabled>Add to cart</button>", None),
        ("<p>Add to cart</p>", None),
        ("<p>Tell me when it is in stock</p>", None),
        ("<p>In stock</p><p>Out of stock</p>", None),
        ('<p class="stock">Out of stock</p>' + BUTTON, None),
    ],
)
def test_stock_takes_a_sign(shown, stock):
    found = cells(shop_page("Kettle", stock=shown))
    assert (found["@type"], found.get("offers.availability")) == ("Product", stock)


@pytest.mark.parametrize(
    ("shown", "sku"),
    [
        ("<table><tr><th>Art.-Nr.</th><td>007</td></tr></table>", "007"),
        ("<p>Item # 418295</p>", "418295"),
        ("<p>Listed as: 55501234</p>", "55501234"),
        ("<p>Phone: 55509999</p>", None),
        ("<p>SKU: N/A</p>", None),
    ],
)
def test_a_code_has_its_label_or_is_in_the_address(shown, sku):
    page = in_template("Kettle", f"<p>€42</p>{BUTTON}{shown}")
    assert cells(page, "http://shop.test/p/55501234").get("sku") == sku


@pytest.mark.parametrize(
    ("page", "category"),
    [
        (in_template("Pans", cards(8)), "WebPage"),
        (in_template("Pans", cards(2)), "WebPage"),
        (in_template("Pans", cards(1).replace("<a", "<h2><a").replace("a>", "a></h2>")), "WebPage"),
        (in_template("About us", PROSE + cards(4)), "WebPage"),
        (in_template("Fees", "<p>Entry costs €5.</p>" + PROSE), "WebPage"),
        (in_template("API", "<p><code>€42</code></p><pre>Add to cart</pre>"), "WebPage"),
        (
            post("Our kettle test", text="<p>It costs €42.</p><a href=/>Buy now</a>" + PROSE),
            "Article",
        ),
        (post("Best kettles", text=PROSE * 12 + f"<p class=price>€42</p>{BUTTON}"), "Article"),
    ],
)
def test_what_is_no_product(page, category):
    found = cells(page)
    assert (found["@type"], found.get("offers.price")) == (category, None)


def marked(**offer):
    return block({"@type": "Product", "name": "Jug", "offers": {"@type": "Offer", **offer}})


@pytest.mark.parametrize(
    ("head", "wanted"),
    [
        (
            marked(price=40, priceCurrency="USD", availability="SoldOut"),
            ("Jug", 40, "USD", "SoldOut"),
        ),
        (marked(price=42), ("Jug", 42, "EUR", "InStock")),
        (marked(price=50), ("Jug", 50, None, "InStock")),  # the page shows it in another currency
        (marked(price=""), ("Jug", 42, "EUR", "InStock")),
        (block({"@type": "Product", "name": "Jug"}), ("Jug", 42, "EUR", "InStock")),
        (tags(og__title="Jug", og__price__amount=40), ("Jug", 40, None, "InStock")),
        (tags(og__title="Kettle - Acme", og__type="article"), ("Kettle", 42, "EUR", "InStock")),
        (block({"@type": "Store", "name": "Acme"}), ("Kettle", 42, "EUR", "InStock")),
        (block({"@type": "Recipe", "name": "Tea"}), ("Tea", None, None, None)),
    ],
)
def test_a_sound_value_in_the_markup_wins(head, wanted):
    found = cells(shop_page("Kettle", head=head))
    fields = "name", "offers.price", "offers.priceCurrency", "offers.availability"
    assert tuple(map(found.get, fields)) == wanted


def test_the_stock_of_one_of_several_offers_is_not_guessed():
    head = block({"@type": "Product", "name": "Jug", "offers": [{"price": 42}, {"price": 60}]})
    assert "offers.availability" not in cells(shop_page("Kettle", head=head))

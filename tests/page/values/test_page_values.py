import json

import pytest

from expose.extract.page import extract
from expose.model.extraction import Document
from tests.support.pages import read, script


def prices(offers, head="", language=""):
    block = json.dumps({"@context": "https://schema.org", "@type": "Product", "offers": offers})
    html = (
        f'<html lang="{language}"><head>{head}<script type="application/ld+json">{block}</script>'
    )
    document = Document("http://a.test/", html.encode(), "text/html")
    found = extract(document, lambda sort, name: None)
    return {c.args[1].text: c.meant.text for c in found.claims if c.meant}, found


def test_each_amount_is_read_in_its_own_currency():
    meant, found = prices(
        [
            {"price": "1.100", "priceCurrency": "clp"},
            {"price": "1.200", "priceCurrency": "KWD"},
            {"price": "1.300", "priceSpecification": {"priceCurrency": "CLP"}},
            {"priceCurrency": "CLP", "priceSpecification": {"price": "1.400"}},
            {"price": "1.500 €"},
            {"price": "1.600"},
        ]
    )
    assert meant == {"1.100": "1100", "1.300": "1300", "1.400": "1400", "1.500 €": "1500"}
    [problem] = found.problems
    assert (problem.code, sum(c.is_ambiguous for c in found.claims)) == ("ambiguous-value", 1)
    assert problem.message == 'price: "1.600" could be 1600 or 1.600, so it stays text'


def test_open_graph_gives_the_currency_or_the_language():
    for name, value in ("product:price:currency", "CLP"), ("og:locale", "de_DE"):
        head = f'<meta property="{name}" content="{value}">'
        assert prices({"price": "$1.299"}, head)[0] == {"$1.299": "1299"}


@pytest.mark.parametrize(
    ("language", "markup", "wanted"),
    [
        ("de", script({"@context": "https://schema.org", "price": "19.990"}), None),
        ("de", "<b itemprop=price content=19.990>19,99 €</b>", None),
        ("de", "<meta property=product:price:amount content=19.990>", None),
        ("de", "<b itemprop=price style='display: none'>19.990</b>", None),
        ("de", "<p class=hidden><b property=schema:price>19.990</b></p>", None),
        ("fr", "<b itemprop=price>19.990</b> €", None),
        ("de", "<b itemprop=price>19.990</b> €", "19990"),
        ("de", "<b property=schema:price> 19.990 </b> €", "19990"),
        ("fr", "<b itemprop=price>19.990 EUR</b>", "19990"),
    ],
)
def test_a_bare_point_groups_thousands_only_in_text_that_is_shown(language, markup, wanted):
    head = f"<html lang={language}><meta property=product:price:currency content=EUR>"
    found = read(f"{head}<div itemscope itemtype=https://schema.org/Offer>{markup}")
    [price] = (claim for claim in found.claims if "19.990" in claim.args[-1].text)
    assert (price.meant and price.meant.text, price.is_ambiguous) == (wanted, not wanted)

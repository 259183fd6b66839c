import json

from expose.extract.page import extract
from expose.model.extraction import Document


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
            {"price": "1.100", "priceCurrency": "eur"},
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
        assert prices({"price": "1.299"}, head)[0] == {"1.299": "1299"}

import pytest

from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.formats import iso_duration
from expose.model.ontology import Argument, Constant, Ontology, Relation
from expose.model.terms import SCHEMA, XSD, Kind, Term, constant, key, literal
from expose.page.values.context import Ambiguous, Context
from expose.page.values.ranges import DATE, NUMBER, range_in, range_of
from expose.page.values.reading import read, shown

AMBIGUOUS = object()


def cell(name, text, language="", currency=""):
    range = range_of(name if ":" in name else SCHEMA + name)
    meant = read(literal(text), range, Context(language, currency))
    return AMBIGUOUS if isinstance(meant, Ambiguous) else shown(meant or literal(text), range)


@pytest.mark.parametrize(
    ("text", "language", "currency", "wanted"),
    [
        ("1.299,00", "", "EUR", 1299),
        ("$1,299.50", "", "", 1299.5),
        ("$1,299", "", "", 1299),
        ("1\u202f299,5 €", "", "", 1299.5),
        ("CHF 1'299.–", "", "", 1299),
        ("1.299,- kr", "da", "", 1299),
        ("Rs. 1,29,999", "", "", 129999),
        ("Rs.499", "", "", 499),
        ("$.99", "", "", 0.99),
        ("19€99", "", "", 19.99),
        ("$19<sup>99</sup>", "", "", 19.99),
        ("<b>1.299</b><small>95</small> €", "", "", 1299.95),
        ("19<sup>99</sup>", "", "USD", 19.99),
        ("<b>1</b><span>299</span> €", "", "", 1299),
        ("&euro;&nbsp;5,50", "", "", 5.5),
        ("１，２８０円", "", "", 1280),
        ("-$5.00", "", "", -5),
        ("Price - $5", "", "", 5),
        ("12.990", "en", "CLP", 12990),
        ("19.990", "fr", "EUR", AMBIGUOUS),
        ("19.990 EUR", "fr", "", AMBIGUOUS),
        ("19.990 €", "fr", "", 19990),
        ("1.299", "", "EUR", AMBIGUOUS),
        ("1.299", "de", "", AMBIGUOUS),
        ("19.990", "de", "USD", AMBIGUOUS),
        ("19.990", "en", "PLN", AMBIGUOUS),
        ("990.000", "is", "ISK", AMBIGUOUS),
        ("150.000 ₫", "vi", "", 150000),
        ("19.990", "fr", "TND", 19.99),
        ("19,990", "fr", "TND", 19.99),
        ("19,990", "en", "TND", AMBIGUOUS),
        ("1,299", "en", "USD", 1299),
        ("1,299", "", "USD", 1299),
        ("1,299", "en", "EUR", 1299),
        ("1,299", "", "EUR", AMBIGUOUS),
        ("1,299", "en", "PLN", AMBIGUOUS),
        ("€1,299", "", "", 1299),
        ("1.299", "", "KWD", 1.299),
        ("3.499", "en", "USD", 3.499),
        ("1.299", "", "", AMBIGUOUS),
        ("1,799", "de", "EUR", AMBIGUOUS),
        *((text, "", "", text) for text in ("$5 - $9", "$1.2M", "99¢", "20%", "1,2,3", "Free")),
        ("10 20", "", "", "10 20"),
    ],
)
def test_prices(text, language, currency, wanted):
    assert cell("price", text, language, currency) == wanted


@pytest.mark.parametrize(
    ("text", "language", "wanted"),
    [
        ("March 5, 2024", "", "2024-03-05"),
        ("Sept. 5th, 2024 at 3 pm", "", "2024-09-05T15:00:00"),
        ("Tue, 05 Mar 2024 23:30:00 -0800", "", "2024-03-05T23:30:00-08:00"),
        ("Tue Mar 05 2024 00:10:00 GMT+0100 (CET)", "", "2024-03-05T00:10:00+01:00"),
        ("Tue Mar 05 10:00:00 CET 2024", "", "2024-03-05T10:00:00+01:00"),
        ("Tue Mar 05 10:00:00 +0000 2024", "", "2024-03-05T10:00:00+00:00"),
        ("2024-03-05 10:00:00 +0000 UTC", "", "2024-03-05T10:00:00+00:00"),
        ("2024-03-05 10:00:00 UTC", "", "2024-03-05T10:00:00Z"),
        ("2024-03-05T23:00:00-0800", "", "2024-03-05T23:00:00-08:00"),
        ("2024-03-05EST10:00:00", "", "2024-03-05T10:00:00-05:00"),
        ("2024-03-05T10:00:00+01:00[Europe/Paris]", "", "2024-03-05T10:00:00+01:00"),
        ("March 5, 2024 11:00 PM ET", "", "2024-03-05"),
        ("March 5, 2024 10:00-12:00", "", "2024-03-05"),
        ("3/15/2024 12:05:00 AM", "", "2024-03-15T00:05:00"),
        ("/Date(1709632800000)/", "", "2024-03-05T10:00:00Z"),
        ("20240305T100000Z", "", "2024-03-05T10:00:00Z"),
        ("20240305", "", "2024-03-05"),
        ("2024-03-05+01:00", "", "2024-03-05"),
        ("05-Mar-2024", "", "2024-03-05"),
        ("5. März 2024, 10:30 Uhr", "de", "2024-03-05T10:30:00"),
        ("1er août 2024 à 9h05", "", "2024-08-01T09:05:00"),
        ("mar, 2 abr 2024", "es", "2024-04-02"),
        ("5 марта 2024 г.", "ru", "2024-03-05"),
        ("2024年3月5日 下午3:00", "zh", "2024-03-05T15:00:00"),
        ("March 2024", "", "2024-03"),
        ("03.04.2024", "", "2024-04-03"),
        ("03/04/2024", "en-GB", "2024-04-03"),
        ("03/04/2024", "en_US", "2024-03-04"),
        ("03/04/2024", "en", AMBIGUOUS),
        ("03/04/05", "de", AMBIGUOUS),
        *((text, "", text) for text in ("yesterday", "March 5", "0000-00-00", "Feb 30, 2024")),
    ],
)
def test_dates(text, language, wanted):
    assert cell("datePublished", text, language) == wanted


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        *((text, 5400) for text in ("PT90M", "PT1H30", "PT1.5H", "1 hr 30 mins", "1½ hours")),
        *((text, 5400) for text in ("01:30:00", "1h30", "1 Std. 30 Min.", "1時間30分", "P1H30M")),
        *((text, 5400) for text in ("1 ora e 30 minuti", "1 1/2 hours", "1 час 30 минут")),
        *((text, 1200) for text in ("PT 20M", "pt20m", "PTH20M", "P0Y0M0DT0H20M0.000S")),
        *(
            (text, 5400)
            for text in ("1 h 1/2", "one hour 30 minutes", "Total time: 90 minutes mins")
        ),
        ("PT1 hour 5 minutesM", 3900),
        ("3/4 d'heure", 2700),
        *((text, text) for text in ("eine Stunde 20 Minuten", "2 hours and five minutes")),
        ("1 hour and a quarter", "1 hour and a quarter"),
        *((text, AMBIGUOUS) for text in ("30", "1:30", "15 to 30 minutes", "1-2 h")),
        *((text, text) for text in ("P1M", "PTNaNM", "PT-4H28M", "2 months", "1 hour and a half")),
    ],
)
def test_durations(text, wanted):
    assert cell("totalTime", text) == wanted


@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        ("headline", "Fish &amp;amp; chips", "Fish & chips"),
        ("author", "O&#039;Hara", "O'Hara"),
        ("description", "<p>One</p><p>T<b>wo</b></p><script>ad()</script>", "One\nTwo"),
        ("description", "&lt;p&gt;One&lt;/p&gt;", "One"),
        ("description", "<p>Use &lt;div&gt; here</p>", "Use <div> here"),
        (
            "recipeIngredient",
            "1<sup>1</sup>/<sub>2</sub> cups, 5 m<sup>2</sup>",
            "1 1/2 cups, 5 m2",
        ),
        ("name", "Kim </script> Lee", "Kim </script> Lee"),
        ("name", "a<b and c>d, <stdio.h>, ?a=1&copy=2", "a<b and c>d, <stdio.h>, ?a=1&copy=2"),
        ("url", "/?a=1&amp;b=2", "/?a=1&amp;b=2"),
        ("sku", "007", "007"),
        ("value", "007", "007"),
        ("value", "5 kg", "5 kg"),
        ("ratingValue", "4,667", 4.667),
        ("ratingValue", "4.5 out of 5 stars", 4.5),
        ("reviewCount", "(1.299 reviews)", 1299),
        ("reviewCount", "1.2k", "1.2k"),
        ("isAccessibleForFree", "http://schema.org/False", False),
        ("itemCondition", "new", "NewCondition"),
        ("category", "Balance", "Balance"),
        ("http://ogp.me/ns#availability", "oos", "OutOfStock"),
        ("http://ogp.me/ns/product#price:amount", "5,50", 5.5),
        ("twitter:title", "A &amp; B", "A & B"),
        ("http://purl.org/dc/terms/issued", "5 May 2020", "2020-05-05"),
    ],
)
def test_the_range_decides(name, text, wanted):
    assert cell(name, text) == wanted


def test_a_reading_is_the_standard_spelling_and_that_has_none():
    for name, written, meant in [
        ("price", "1.299,00", Term(Kind.NUMBER, "1299")),
        ("price", "$19.00", Term(Kind.NUMBER, "19")),
        ("startDate", "March 5, 2024", Term(Kind.DATE, "2024-03-05")),
        ("totalTime", "1 hr 30 mins", literal("PT1H30M")),
        ("price", "19.00", None),
        ("totalTime", "PT90M", None),
        ("startDate", "2024-03-05T10:00:00+02:00", None),
        ("name", " a < b ", None),
    ]:
        assert read(literal(written), range_of(SCHEMA + name)) == meant


def test_a_member_is_found_in_any_spelling():
    range, member = range_of(SCHEMA + "availability"), key(SCHEMA + "InStock")
    for text in ("InStock", "in stock", "IN_STOCK", "schema:InStock", "http://schema.org/instock"):
        assert read(literal(text), range) == member
    for iri in ("http://www.schema.org/instock/", "https://shop.example/InStock"):
        assert read(key(iri), range) == member
    assert read(member, range) is None
    assert read(literal("not in stock"), range) == key(SCHEMA + "OutOfStock")


def test_cells_keep_codes_offsets_and_doubts():
    assert shown(literal("7", XSD + "integer"), range_of(SCHEMA + "sku")) == "7"
    late = "2024-03-05T23:00:00-08:00"
    assert shown(literal(late, XSD + "dateTime"), DATE) == late
    assert shown(literal("1.299"), NUMBER, ambiguous=True) == "1.299"


def test_other_vocabularies_give_their_own_ranges():
    shade, size, color = (Predicate("o@1", *p) for p in (("shade", 2), ("size", 2), ("Color", 1)))
    thing, red = Argument(Kind.KEY), constant("o", "Red")
    ontology = Ontology(
        "o@1",
        relations={
            "shade": Relation(shade, (thing, Argument(Kind.KEY, (color,)))),
            "size": Relation(size, (thing, Argument(Kind.NUMBER))),
        },
        constants={"Red": Constant(red, color)},
    )
    assert read(literal("red"), range_in(ontology, shade)) == red
    assert range_in(ontology, size) == NUMBER
    assert read(literal("2,5", XSD + "decimal"), None) == Term(Kind.NUMBER, "2.5")
    assert read(literal("2,5"), None) is None


def test_terms_have_their_case_and_successors():
    assert schema_terms.class_named("recipe") == "Recipe"
    assert schema_terms.property_named("Name") == "name"
    assert schema_terms.successor("ingredients") == "recipeIngredient"
    assert schema_terms.successor("name") is None


def test_months_have_no_seconds():
    assert [iso_duration.seconds(text) for text in ("P1W", "PT0.5S", "P1M")] == [604800, 0.5, None]

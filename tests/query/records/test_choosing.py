"""`--where`, `--sort` and `--limit` in SQL, against a plain script over the same cells."""

import operator
import random

import pytest

from expose.store.records import selecting
from tests.support.knowledge import Knowledge
from tests.support.records import block, random_product

FIELDS = "@source,name,color[],releaseDate,offers.price,offers.priceCurrency"
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
SIGNS |= {"=": operator.eq}


def is_amount(row):
    return not isinstance(row["offers.price"], str | None)


def condition(chance):
    """Its text, and whether a row meets it."""
    sign = chance.choice(list(SIGNS))
    amount, day = chance.choice([5, 9, 12, 1299]), chance.choice(["2024-05-03", "2024-05-04"])
    word = chance.choice(["P", "ÈME", "5%", "_"])

    def is_priced(row):
        return is_amount(row) and SIGNS[sign](row["offers.price"], amount)

    def is_dated(row):
        text = row["releaseDate"] or ""
        return text[:1].isdigit() and SIGNS[sign](f"{text}-01-01"[:10], day)

    return chance.choice(
        [
            (f"offers.price {sign} {amount}", is_priced),
            (
                f'offers.price {sign} "{amount} USD"',
                lambda row: is_priced(row) and row["offers.priceCurrency"] == "USD",
            ),
            (f"releaseDate {sign} {day}", is_dated),
            (f'name ~ "{word}"', lambda row: word.lower() in (row["name"] or "").lower()),
            ("color = Blue", lambda row: "Blue" in row["color[]"]),
            ("color != red", lambda row: "Blue" in row["color[]"]),
            ("@source ~ //b.", lambda row: "//b." in row["@source"]),
        ]
    )


def in_order(rows, sort, everything):
    """Amounts by currency, the commonest first; then texts; then empty cells."""
    field, currencies = (
        sort.lstrip("-"),
        [r["offers.priceCurrency"] for r in everything if is_amount(r)],
    )

    def group(row):
        currency = row["offers.priceCurrency"]
        if field == "offers.price" and is_amount(row):
            return 0, -currencies.count(currency), not currency, currency or ""
        return (2,) if row[field] is None else (1,)

    def value(row):
        return group(row), row[field].lower() if group(row) == (1,) else row[field] or 0

    by_value = sorted(rows, key=value, reverse=sort[0] == "-")
    return sorted(by_value, key=group)


@pytest.mark.parametrize("few", [3, 1_000])
@pytest.mark.slow
def test_stored_and_worked_out_records_are_those_of_a_plain_script(
    location, table, monkeypatch, few
):
    monkeypatch.setattr(selecting, "_FEW", few)
    chance = random.Random(few)
    pages = {f"http://{'ab'[n % 2]}.test/{n}": block(random_product(chance)) for n in range(70)}
    shop = Knowledge(location, pages)
    everything = table(shop, "schema.Product", FIELDS, main=True).rows
    assert len(everything) == len(pages)
    matches = 0
    for number in range(40):
        conditions = [condition(chance) for _ in range(chance.randrange(3))]
        sort = chance.choice(["", "offers.price", "-offers.price", "offers.price", "-name"])
        wanted = [row for row in everything if all(meets(row) for _, meets in conditions)]
        wanted = in_order(wanted, sort, everything) if sort else wanted
        # `--verified` changes no answer here, but has the records worked out from the claims.
        view = {"limit": chance.choice([None, 1, 5]), "verified": number % 4 == 0}
        where = [text for text, _ in conditions]
        found = table(
            shop,
            "schema.Product",
            FIELDS,
            main=True,
            where=where,
            sort=[sort] * bool(sort),
            view=view,
        )
        assert found.rows == wanted[: view["limit"]], (where, sort, view)
        matches += bool(wanted)
    assert matches > 25


def test_amounts_sort_within_their_currency_and_ratings_by_their_share(tmp_path, table):
    goods = [(50, "USD", 20, 100), (30, "JPY", 4.8, 5), (10, "USD", 7, 10)]
    pages = {
        f"http://a.test/{price}": block(
            {"@type": "Product", "offers": {"price": price, "priceCurrency": currency}}
            | {"aggregateRating": {"ratingValue": rating, "bestRating": best}}
        )
        for price, currency, rating, best in goods
    }
    shop = Knowledge(tmp_path / "expose.db", pages)
    for main in (True, False):
        for sort, prices in [
            ("offers.price", [10, 50, 30]),
            ("-offers.price", [50, 10, 30]),
            ("-aggregateRating.ratingValue", [30, 10, 50]),
        ]:
            found = table(shop, "schema.Product", "offers.price", main=main, sort=[sort])
            assert [price for (price,) in found.values] == prices
    columns = [column.name for column in table(shop, "schema.Product", main=True).columns]
    assert columns[:4] == [
        *("offers.price", "offers.priceCurrency"),
        *("aggregateRating.ratingValue", "aggregateRating.bestRating"),
    ]
    cheap = table(
        shop, "schema.Product", "offers.price", main=True, where=['offers.price < "40 USD"']
    )
    assert cheap.values == [[10]]
    assert cheap.notes[0].endswith("cannot compare, such as '30 JPY': 1")

"""Pages that say things in all the ways that sites do, and a check of what is stored of them."""

import json

from expose.store.claims.rebuilding import stored_pages
from expose.store.claims.rows import claim_rows
from expose.store.database import open_writer
from expose.store.db.blocking import run_blocking
from expose.store.records.rows import record_rows
from tests.support.pages import script
from tests.support.plain_pages import BUTTON, post, shop_page

WORDS = ["Pan", "pot", "Crème lid", "Kettle &amp; co", "Mug\0", "O'Neil 5%"]
PRICES = [5, 7.5, "12.00", "1.299,00", "€9", "Call us", "", 30]
STOCK = [BUTTON, "<p>Sold out</p>", ""]
DAYS = ["2024-05-03", "2024-05-03T23:30:00-08:00", "2024-05-04T01:00:00+09:00", 2019, "soon"]


def block(thing):
    return script({"@context": "https://schema.org", **thing})


def tags(**contents):
    return "".join(
        f'<meta property="{name.replace("__", ":")}" content="{content}">'
        for name, content in contents.items()
    )


def _some(chance, **choices):
    return {name: chance.choice(each) for name, each in choices.items() if chance.random() < 0.6}


def _offer(chance):
    specifications = [{"price": 48, "priceType": "ListPrice"}, {"price": chance.choice(PRICES)}]
    return {"@type": chance.choice(["Offer", "AggregateOffer"])} | _some(
        chance,
        **{chance.choice(["price", "price", "lowPrice"]): PRICES},
        priceSpecification=[specifications],
        priceCurrency=["USD", "USD", "JPY"],
        availability=["InStock", "OutOfStock"],
    )


def random_product(chance):
    ratings = [{"ratingValue": 4.5}, {"ratingValue": "60", "bestRating": 100}]
    return {"@type": chance.choice(["Product", "Product", "Vehicle"])} | _some(
        chance,
        **{"@id": ["#it", "/#product"]},
        name=WORDS,
        sku=["007", 7, "A-1"],
        color=["red", ["red", "Blue", "red"]],
        releaseDate=DAYS,
        brand=["Acme", {"@type": "Brand", "@id": "/#brand", "name": chance.choice(WORDS)}],
        offers=[_offer(chance), [_offer(chance), _offer(chance)]],
        aggregateRating=ratings,
    )


def _microdata(chance):
    offer = f'<p itemprop=offers itemscope><b itemprop="price">{chance.choice(PRICES)}</b></p>'
    name = f'<h1 itemprop="name">{chance.choice(WORDS)}</h1>'
    return f'<div itemscope itemtype="https://schema.org/Product">{name}\n{offer}</div>'


def random_markup(chance, context="https://schema.org"):
    story = {"@type": chance.choice(["NewsArticle", "Recipe"])} | _some(
        chance,
        headline=WORDS,
        author=["By Ann Lee and Bo Ek", {"givenName": "Cy", "familyName": "Li"}],
        dateCreated=DAYS,
        prepTime=["PT10M"],
        cookTime=[{"value": 2, "unitCode": "HUR"}, "1 hour"],
        recipeInstructions=["Rinse.\nBoil."],
    )
    parts = [
        block(random_product(chance)),
        block({"@graph": [random_product(chance) for _ in range(chance.randrange(4))]}),
        script({"@context": context, **random_product(chance)}),
        _microdata(chance),
        block(story),
        tags(**_some(chance, og__title=WORDS, og__type=["article"], og__price__amount=PRICES)),
        shop_page(
            chance.choice(WORDS), chance.choice(["€9", "$5", "12,50 €"]), chance.choice(STOCK)
        ),
        post(chance.choice(WORDS), chance.choice(["Ann Lee and Bo Ek", "Bo Ek and Ann Lee", "cy"])),
    ]
    return "\n".join(chance.sample(parts, chance.randint(1, 3)))


def check_records(location):
    """The stored records, cells and filled statements must be those that the claims give afresh.

    Gives the number of records.
    """
    return run_blocking(_check_records(str(location)))


async def _check_records(location):
    async with open_writer(location) as db, db.transaction():
        pages = await stored_pages(db, [id for (id,) in await db.rows("SELECT id FROM urls")])
        fresh = {s: rows for s, page in pages.items() if (rows := record_rows(page.graph))}
        stored = await db.rows("SELECT source, category, record FROM page_records")
        assert {s: (category, json.loads(text)) for s, category, text in stored} == {
            s: (rows.category, json.loads(rows.record)) for s, rows in fresh.items()
        }
        cells = await db.rows(
            """SELECT c.source, f.categories, f.name, f.scale, f.unit, c.place, c.key, c.text
               FROM cells AS c LEFT JOIN fields AS f ON f.id = c.field"""
        )
        assert set(cells) == {
            (source, rows.categories, *kind, *rest)
            for source, rows in fresh.items()
            for kind, *rest in rows.cells
        }
        filled = "SELECT source, digest FROM claims WHERE origin IS NOT NULL AND withdrawn IS NULL"
        assert sorted(await db.rows(filled)) == sorted(
            (source, digest)
            for source, page in pages.items()
            for digest in claim_rows(page.graph.filled()).claims
        )
        return len(stored)

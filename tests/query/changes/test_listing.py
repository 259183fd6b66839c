"""Choosing changes, and what becomes of them: pruning, forgetting, upgrades."""

import time
from datetime import UTC, datetime

import pytest

import expose
from expose.store.database import open_writer
from expose.store.db.blocking import run_blocking
from tests.support import command
from tests.support.records import block


def product(name, price, brand="Acme", stock="InStock", currency="EUR", **more):
    offer = {"price": price, "priceCurrency": currency, "availability": stock}
    return {"name": name, "brand": brand, "offers": offer, **more}


def stocked(shop):
    shop.show(
        kettle=product("Kettle", 48, description="Steel", review={"reviewBody": "Hot"}),
        pan=product("Pan", 20, "Other", currency="USD"),
        wok=product("Wok", 30),
        soup=block({"@type": "Recipe", "name": "Soup", "totalTime": "PT1H"}),
    )
    time.sleep(0.01)
    between = datetime.now(UTC)
    shop.show(
        kettle=product("Kettle", 42, description="Copper", review={"reviewBody": "Loud"}),
        pan=product("Pan", 19, "Other", "OutOfStock", "USD"),
        wok="",
        soup=block({"@type": "Recipe", "name": "Soup", "totalTime": "PT20M"}),
    )
    return between


def test_rows_and_the_ways_to_choose_them(shop, caplog):
    between = stocked(shop)

    def chosen(*where, category="schema.Product", **flags):
        rows = shop.changes(category, where=where, **{"since": between} | flags)
        return sorted(f"{row['name']} {row['field'] or row['change']}" for row in rows)

    (row,) = shop.changes(where=["percent <= -10"])
    assert list(row)[:2] == ["cursor", "at"]
    assert dict(list(row.items())[2:]) == {
        "change": "changed",
        "source": "http://shop.test/kettle.html",
        "name": "Kettle",
        "part": None,
        "field": "offers.price",
        "old": 48,
        "new": 42,
        "percent": -12.5,
    }
    kettle, pan, stock = "Kettle offers.price", "Pan offers.price", "Pan offers.availability"
    assert chosen() == [kettle, stock, pan, "Wok removed"]
    assert chosen("brand = Acme") == [kettle, "Wok removed"]
    assert chosen("percent < 0", "name ~ pa") == [pan]
    assert chosen("percent = \u221212.5%") == [kettle]
    assert chosen("change != changed") == ["Wok removed"]
    assert chosen("new = OutOfStock") == chosen("new = schema.OutOfStock") == [stock]
    assert chosen("field != offers.price") == [stock]
    assert chosen("old >= 20", "new < 45") == [kettle, pan]
    assert chosen('new < "45 USD"') == [pan]
    assert chosen("offers.price > 45", since=None) == ["Kettle added"]
    assert chosen("@site = shop.test", "@source ~ wok") == ["Wok removed"]
    assert chosen(distrust="http://shop.test/k") == [stock, pan, "Wok removed"]
    assert chosen(trust="http://shop.test/k") == chosen(source=row["source"]) == [kettle]
    assert chosen(since=None, as_of=between) == ["Kettle added", "Pan added", "Wok added"]
    assert chosen(fields="review,description") == [
        "Kettle description",
        "Kettle review",
        "Wok removed",
    ]
    assert chosen("field = description") == ["Kettle description"]
    assert chosen("change = changed", fields="offers") == [kettle, stock, pan]
    times = {"category": "schema.CreativeWork", "fields": "totalTime"}
    assert chosen("new < 30 min", **times) == ["Soup totalTime"]
    assert (
        len(chosen(category="schema.Thing")) == len(chosen(category="schema.WebPage")) == 6
    )  # with the list
    assert caplog.text == ""
    assert chosen("description ~ copper") == [kettle]
    assert "is tried on today's records" in caplog.text

    (gone,) = shop.changes(where=["change = removed"], fields=["offers.price"])
    assert (gone["old"], gone["new"]) == ({"offers.price": 30}, None)


def test_a_cursor_goes_on_from_any_row(shop):
    for price in (1, 2):
        shop.show(**{f"p{n}": product(f"P{n}", price, "AB"[n % 2]) for n in range(150)})
    whole = shop.changes(where=["brand = A"])
    assert len(whole) == 150
    for at in (0, 31, 32, 148, 149):
        rest = shop.changes(where=["brand = A"], after=whole[at]["cursor"], limit=70)
        assert rest == whole[at + 1 : at + 71]


def test_a_condition_on_an_offer_is_tried_on_the_row_s_own_variant(lite_shop):
    for price in (10, 8):
        sizes = [{"sku": "S", "price": price, "availability": "OutOfStock"}]
        sizes.append({"sku": "L", "price": 2 * price, "availability": "InStock"})
        lite_shop.show(shirt={"name": "Shirt", "offers": sizes})
    rows = lite_shop.changes(where=["percent < 0", "offers.availability = InStock"])
    assert [(row["part"], row["old"], row["new"]) for row in rows] == [("L", 20, 16)]


@pytest.mark.parametrize(
    ("category", "flags", "message"),
    [
        ("schema.Prodct", {}, 'did you mean "schema.Product"'),
        ("c.Student", {}, "kept for the classes of schema.org"),
        (None, {"after": 3}, "--after needs a category"),
        ("schema.Product", {"after": -1}, "a cursor is the number"),
        ("schema.Product", {"fields": "price"}, 'did you mean "offers.price"'),
        ("schema.Product", {"fields": "review.author"}, "follow review"),
        ("schema.Product", {"where": "precent < 0"}, 'did you mean "percent"'),
        ("schema.Product", {"where": "percent < ten"}, "compared with a number"),
        ("schema.Product", {"where": "field = offers"}, "write --fields offers"),
        ("schema.Product", {"where": "change = deleted"}, "added, changed or removed"),
        ("schema.Product", {"where": "field = name", "fields": "sku"}, "--fields leaves out"),
    ],
)
def test_a_mistake_says_what_to_write(campus, category, flags, message):
    with pytest.raises(expose.QueryError, match=message):
        expose.open(campus.location).changes(category, **flags)


def test_with_no_category_the_claims_are_listed(shop, caplog):
    between, repository = stocked(shop), shop.lab.open()
    later = list(repository.changes(since=between))
    assert (
        later == list(repository.changes(between)) == list(repository.changes(between.isoformat()))
    )
    assert 0 < len(later) < len(list(repository.changes("1h")))
    assert list(repository.changes(since="")) == list(repository.changes())
    wok = "http://shop.test/wok.html"
    of_wok = list(repository.changes(since=between, source=wok))
    assert of_wok == [row for row in later if row["source"] == wok] != []
    assert of_wok == list(repository.changes(since=between, trust=wok))
    assert list(repository.changes(source=f"{wok}x")) == []
    assert "no page is stored as" in caplog.text


def test_what_is_forgotten_goes_and_its_cursors_are_not_used_again(shop):
    shop.show(pan=product("Pan", 20))
    shop.show(wok=product("Secretwok", 30))
    last = shop.changes()[-1]["cursor"]
    command.expose("forget", "http://shop.test/wok.html", "--repo", shop.lab.location)
    assert [row["name"] for row in shop.changes()] == ["Pan"]
    shop.show(wok="", pan=product("Pan", 19))
    assert [row["new"] for row in shop.changes(after=last)] == [19]


def test_old_changes_are_pruned_and_a_note_says_so(shop, caplog):
    shop.show(pan=product("Pan", 20))
    shop.show(pan=product("Pan", 19))

    async def age():
        async with open_writer(shop.lab.location) as db, db.transaction():
            await db.execute("UPDATE changes SET at = at - 2 * 86400000")

    run_blocking(age())
    shop.lab.set(history={"keep": "1d"})
    assert shop.show() == []
    caplog.clear()
    assert shop.changes(after=2) == shop.changes(since="1h") == []
    assert caplog.text == ""
    for flags in ({}, {"after": 1}, {"since": "3d"}):
        caplog.clear()
        assert shop.changes(**flags) == []
        assert "history.keep has erased the earlier ones" in caplog.text
    shop.changes(after=3)
    assert "the last cursor is 2" in caplog.text


def test_a_copy_of_a_page_has_no_changes_of_its_own(lab, web):
    def pages(price):
        html = '<link rel="canonical" href="/k"><a href="/k?ref=1">a</a>'
        return dict.fromkeys(
            ["/k", "/k?ref=1"], html + block({"@type": "Product", **product("K", price)})
        )

    site = web.site(pages(48))
    lab.set(ontologies={"fetch": "never"}).crawl(site.url("/k"))
    site.pages |= pages(42)
    lab.open().refresh(site.url("/k?ref=1"))
    rows = lab.open().changes("schema.Product")
    assert [(row["source"], row["change"]) for row in rows] == [
        (site.url("/k"), "added"),
        (site.url("/k"), "changed"),
    ]


def test_the_command_prints_words_or_rows_and_keeps_text_as_text(lite_shop):
    for price in (48, 42):
        lite_shop.show(kettle=product("=Kettle\x1b[2J", price))
    asked = "changes", "schema.Product", "--after", 1, "--repo", lite_shop.lab.location
    table = command.expose(*asked).stdout
    assert table.endswith(": 48.00 → 42.00 EUR (−12.5%)\n")
    assert "\x1b" not in table
    assert ",'=Kettle" in command.expose(*asked, "--format", "csv").stdout
    assert command.rows(*asked) == lite_shop.changes(after=1)

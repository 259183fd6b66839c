"""Readings and places: how they are stored, and what queries make of them."""

import io
import time

import pytest

from expose.export.formats import export
from expose.model.claims import Claim, Predicate
from expose.model.options import Question
from expose.model.terms import RDF, SCHEMA, Kind, Term, key, literal, plain
from expose.query.answers.contents import View
from expose.query.answers.question import ask
from expose.reason import proof
from expose.store import erasure, transfer
from expose.store.claims import listings
from expose.store.claims.catalog import Catalog
from expose.store.database import open_reader, open_writer
from expose.store.db.blocking import run_blocking
from tests.support.stored import store

PAGE = "http://a.test/"


def said(subject, name, value, source=PAGE, **fields):
    predicate = Predicate.of_iri(name if ":" in name else SCHEMA + name, 2)
    args = key(subject), literal(value) if isinstance(value, str) else value
    return Claim(predicate, args, source, source, "jsonld", **fields)


def number(text):
    return Term(Kind.NUMBER, text)


def listed(location, **options):
    with open_reader(location) as reader:
        return list(listings.claims(reader, **options))


def count(location, table):
    with open_reader(location) as reader:
        return reader.value(f"SELECT count(*) FROM {table}")


def moment():
    time.sleep(0.005)
    now = time.time_ns() // 1_000_000
    time.sleep(0.005)
    return now


def change(location, work):
    async def run():
        async with open_writer(location) as db, db.transaction():
            await work(db)

    run_blocking(run())


CELLS = [Term(Kind.BLANK, f"_:{n}") for n in range(2)]
SHOP = [
    said("a", "price", "1.299,00", meant=number("1299")),
    said("b", "price", "19.00"),
    said("c", "price", "1.299", is_ambiguous=True),
    said("d", "price", "1.299", meant=number("1299")),
    said("a", "availability", "InStock", meant=key(SCHEMA + "InStock")),
    said("b", "availability", key(SCHEMA + "InStock")),
    said("c", "availability", "soon"),
    said(
        "a", "name", literal("Fish &amp; chips", "", "en"), meant=literal("Fish & chips", "", "en")
    ),
    said("b", "headline", "Fish & chips"),
    said("a", "totalTime", "PT90M"),
    said("b", "totalTime", "half an hour", meant=literal("PT30M")),
    said(
        "a",
        "datePublished",
        "March 5, 2024 9:00 +1",
        meant=Term(Kind.DATE, "2024-03-05T09:00:00+01:00"),
    ),
    said("a", "ingredients", "salt", places=(0, 2)),
    said("b", "recipeIngredient", "leek", places=(1,)),
    said("b", "actor", "Kim"),
    said("a", "step", CELLS[0]),
    *(
        said("", RDF + name, value)._replace(args=(cell, value))
        for cell, name, value in [
            (CELLS[0], "first", literal("Fill")),
            (CELLS[0], "rest", CELLS[1]),
            (CELLS[1], "first", literal("Boil")),
            (CELLS[1], "rest", key(RDF + "nil")),
        ]
    ),
]
ANSWERS = {
    "schema.price(?x, ?p), ?p < 1300": [("a", 1299), ("b", "19.00"), ("d", 1299)],
    "schema.price(?x, ?p), ?p < 2": [],
    "schema.price(?x, 1.299)": [],
    'schema.price("1.299,00", _)': [],
    'schema.price(<a>, "1.299,00")': [()],
    'schema.price(<c>, ?p), ?p = "1.299"': [("1.299",)],
    'schema.price(<a>, ?p), ?p ~ ",00"': [(1299,)],
    "schema.availability(?x, schema.InStock)": [("a",), ("b",)],
    'schema.availability(<a>, "InStock")': [()],
    'schema.availability(?x, ?v), ?v != "InStock"': [("c", "soon")],
    'schema.name(_, ?n), ?n ~ "&AMP;"': [("Fish & chips",)],
    'schema.headline(_, ?n), ?n ~ "&amp;"': [],
    "schema.name(?x, ?n), schema.headline(?y, ?n)": [(x, "Fish & chips", "b") for x in "ab"],
    "schema.totalTime(?x, ?t), ?t > 3600": [("a", "PT90M")],
    'schema.totalTime(?x, ?t), ?t < "PT1H"': [("b", "PT30M")],
    'schema.datePublished(?x, ?d), ?d > "2024-03-05"': [("a", "2024-03-05T08:00:00Z")],
    "schema.recipeIngredient(_, ?i)": [("leek",), ("salt",)],
    "schema.ingredients(_, ?i) by _": [("leek",), ("salt",)],
    "schema.actors(_, ?who)": [("Kim",)],
    "schema.step(<a>, ?s)": [("_:0",), ("Boil",), ("Fill",)],
    "<http://www.w3.org/2000/10/swap/list#member>(<_:1>, ?m)": [("Boil",)],
}


def test_queries_go_by_the_reading_and_all_else_gives_what_was_written(location, tmp_path):
    store(location, SHOP)
    assert listed(location) == SHOP
    run_blocking(transfer.copy(location, copy := str(tmp_path / "copy.db")))
    assert listed(copy) == SHOP
    with open_reader(location) as reader:
        for text, wanted in ANSWERS.items():
            answers = ask(reader, Catalog(), Question(text=text, explain=True))
            assert [tuple(map(plain, row)) for row in answers.rows] == wanted, text
            assert len(answers.proofs) == len(wanted)
            assert not any("did you mean" in note for note in answers.notes)

        (steps,) = ask(
            reader, Catalog(), Question(text="schema.price(<a>, ?p)", explain=True)
        ).proofs
        (step,) = proof.as_json(steps)
        assert (step["args"], step["meant"]) == (["a", "1.299,00"], 1299)
        assert '"1.299,00"' in next(proof.as_lines(steps))
        export(reader, Catalog(), "jsonl", output := io.BytesIO())
        assert b'"args": ["a", "Fish &amp; chips"]' in output.getvalue()


def test_what_a_distrusted_page_wrote_makes_nothing_match(location):
    forged = said("x", "name", "<a href=scam>Kettle</a>", "http://b.test/", meant=literal("Kettle"))
    store(location, [said("a", "name", "Kettle"), forged])
    with open_reader(location) as reader:
        for test in ('?n ~ "scam"', '?n = "<a href=scam>Kettle</a>"'):
            question = Question(text=f"schema.name(?x, ?n), {test}", distrust=("http://b.test/",))
            assert ask(reader, Catalog(), question).rows == []


def test_a_better_reading_is_no_change(location):
    written = said("a", "price", "1.299")
    for fields in (
        {},
        {"is_ambiguous": True},
        {"meant": number("1299")},
        {"meant": number("2")},
        {},
    ):
        store(location, [written._replace(**fields)])
        assert listed(location) == [written._replace(**fields)]
    assert (count(location, "claims"), count(location, "past_places")) == (1, 0)


@pytest.mark.parametrize("ending", ["prune", "forget"])
def test_order_has_a_history_though_nothing_is_withdrawn(location, ending):
    def soup(water, salt):
        return [
            said("s", "recipeIngredient", "<b>water</b>", places=water, meant=literal("water")),
            said("s", "recipeIngredient", "salt", places=salt),
        ]

    versions = soup((0,), (1, 2)), soup((1,), (0,)), soup((1,), (0,)), soup((0, 1), (2,))
    times = [store(location, version) or moment() for version in versions]
    assert [listed(location, as_of=at) for at in times] == list(versions)
    assert (count(location, "claims"), count(location, "past_places")) == (2, 4)
    with open_reader(location) as reader:
        assert [each.claim for each in listings.changes(reader)] == versions[0]

    if ending == "prune":
        store(location, [said("x", "name", "gone", "http://b.test/")])
        store(location, silent=["http://b.test/"])
        change(location, lambda db: erasure.prune(db, times[2]))
        assert listed(location, as_of=times[2]) == versions[2]
        assert count(location, "past_places") == 2
        later = moment()
        change(location, lambda db: erasure.prune(db, later))
        assert listed(location) == versions[3]
    else:
        change(location, lambda db: erasure.forget(db, lambda job: True, ()))
        assert count(location, "terms") == 0
    assert count(location, "past_places") == 0


def test_an_upgrade_carries_blank_nodes_over_to_their_new_labels(location):
    def page(label, price):
        a, b, offer_a, offer_b, twin, other_twin = (Term(Kind.BLANK, label + n) for n in "123456")
        claims = [(a, "name", literal("A")), (b, "name", literal("B"))]
        claims += [(a, "offers", offer_a), (b, "offers", offer_b)]
        claims += [(offer_a, "price", literal(price)), (offer_b, "price", literal("5"))]
        claims += [(node, "text", literal("Stir")) for node in (twin, other_twin)]
        return [said("", name, value)._replace(args=(node, value)) for node, name, value in claims]

    store(location, page("_:old", "4"))
    first = moment()
    store(location, page("_:old", "5"))
    store(location, page("_:new", "5"), cause="upgrade")
    assert count(location, "claims") == 9
    assert set(listed(location)) == set(page("_:new", "5"))
    assert set(listed(location, as_of=first)) == set(page("_:new", "4"))


def test_what_an_upgrade_added_or_withdrew_can_count_as_done_long_ago(location):
    store(location, [said("a", "name", "misread"), said("b", "name", "kept")])
    then = moment()
    better = [said("a", "name", "read"), said("b", "name", "kept")]
    store(location, better, cause="upgrade")
    store(location, [*better, said("c", "name", "new")])
    question = Question(text="schema.name(_, ?n)")
    with open_reader(location) as reader:
        for upgraded, wanted in ((False, ["kept", "misread"]), (True, ["kept", "read"])):
            answers = ask(reader, Catalog(), question, View(as_of=then, upgraded=upgraded))
            assert [name.text for (name,) in answers.rows] == wanted

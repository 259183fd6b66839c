"""`not`, `optional`, `from`, aggregates, sorting and languages, and the notes that go with them."""

import json

import pytest

from expose.model.claims import Claim, Predicate
from expose.model.errors import QueryError
from expose.model.options import Question
from expose.model.terms import SCHEMA, key, literal
from expose.query.answers.question import ask
from expose.reason.names import Names
from expose.reason.ontologies import Ontologies
from expose.reason.proof import as_lines
from expose.reason.syntax import WrittenAtom, WrittenComparison, WrittenGroup, parse
from expose.store.claims.catalog import Catalog
from expose.store.database import open_reader
from tests.support.knowledge import CAMPUS, KIM, LEE, MAX, Knowledge
from tests.support.stored import store

PRICED = "schema.Product(?p), schema.price(?p, ?price)"
SHOP = {
    "a": {"price": ["9.50"], "brand": [key("urn:acme")], "releaseDate": ["2020-03-05T12:00:00Z"]},
    "b": {"price": ["100", "0.1"], "brand": [key("urn:acme")], "releaseDate": ["2020-03-06"]},
    "c": {"price": ["call us"], "brand": ["Bolt"]},
    "d": {"price": ["0.2", "0.20"], "name": [literal("Tee", "", "de"), literal("Tea", "", "en")]},
    "e": {"name": [literal("Topf", "", "de-AT"), "Pot"]},
}


@pytest.fixture
def shop(location):
    claims = []
    for name, said in SHOP.items():
        thing, page = key(f"urn:{name}"), f"http://shop.test/{name}"
        claims.append(Claim(Predicate.of_iri(SCHEMA + "Product", 1), (thing,), page, page, "rdf"))
        for relation, values in said.items():
            predicate = Predicate.of_iri(SCHEMA + relation, 2)
            terms = (literal(value) if isinstance(value, str) else value for value in values)
            claims += [Claim(predicate, (thing, term), page, page, "rdf") for term in terms]
    store(location, claims)
    with open_reader(location) as reader:
        catalog = Catalog()
        yield lambda text, **given: ask(reader, catalog, Question(text, inference="none", **given))


def rows(answers):
    return [tuple(row.values()) for row in answers.as_json()]


def test_sums_orders_and_groups_say_what_they_do_with_nulls_and_texts(shop):
    totals = shop(PRICED, select="count(*),sum(?price),AVG(price),min(price),max(price)")
    assert totals.columns == ("count(*)", "sum(price)", "avg(price)", "min(price)", "max(price)")
    assert rows(totals) == [(5, 109.8, 27.45, "0.1", "100")]  # "0.2" and "0.20" are one price
    assert totals.notes == (
        'sum(price) and avg(price) leave out 1 answer where ?price is no number, such as "call us"',
    )
    assert rows(shop(PRICED + ", ?price < 0", select="count(p),sum(price)")) == [(0, None)]

    maybe = "schema.Product(?p), optional schema.price(?p, ?price)"
    dearest = shop(maybe, select="p", sort="-price")
    assert rows(dearest) == [(f"urn:{name}",) for name in "badce"]
    assert "before 1 answer with none" in dearest.notes[0]

    brands = PRICED + ", optional schema.brand(?p, ?b)"
    counted = shop(brands, select="b,count(p),count(distinct p)", explain=True)
    assert [row[:3] for row in rows(counted)] == [("Bolt", 1, 1), ("urn:acme", 3, 2), (None, 1, 1)]
    assert "count(distinct p) counts each once" in counted.notes[0]
    lines = "\n".join(as_lines(counted.proofs[2]))
    assert "a group of 1 answer" in lines
    assert "not brand(<urn:d>, ?b)" in lines
    assert json.loads(json.dumps(rows(counted)))[2][3][0]["premises"][2]["reason"] == "absent"


@pytest.mark.parametrize("sort", ["price", "-price"])
def test_a_shortlist_of_values_gives_the_true_first_rows(shop, monkeypatch, sort):
    text = PRICED + ", ?p != <urn:b>"
    whole = shop(text, sort=sort)
    monkeypatch.setattr("expose.query.answers.shortlists._MANY", 2)
    monkeypatch.setattr("expose.query.answers.shortlists._SIZES", (2, 5))
    for limit in (1, 2, 3):
        first = shop(text, sort=sort, limit=limit)
        assert (first.rows, first.notes, first.truncated) == (whole.rows[:limit], whole.notes, True)


def test_languages_are_preferred_and_a_day_ends_at_midnight(shop):
    def names(language, text="schema.name(?p, ?n)"):
        return [name for (name,) in rows(shop(text, select="n", language=language))]

    assert names("de,en") == ["Tee", "Topf"]
    assert names("fr,EN") == ["Pot", "Tea", "Topf"]
    assert names("de", 'schema.name(?p, "Tea"), schema.name(?p, ?n)') == ["Tee"]
    for test in ('?d <= "2020-03-05"', '"2020-03-05" >= ?d'):
        assert rows(shop(f"schema.releaseDate(?p, ?d), {test}", select="p")) == [("urn:a",)]


def test_an_empty_or_short_answer_says_why(shop):
    for text, note in {
        "schema.Product(?p), schema.prices(?p, ?x)": "(?p, ?x); no claim uses that term, but some",
        "og.name(?p, ?n)": "but some use schema.name",
        'schema.brand(?p, "Acme")': '"Acme" is text, and claims have things there',
        'schema.brand(?p, "urn:acme")': "write <urn:acme>",
        PRICED + ", ?price > 500": "nothing matches ?price > 500 together with the goals before it",
        "schema.brand(?p, ?b), schema.name(?b, ?n)": 'also gives texts, such as "Bolt"',
        "schema.releaseDate(?p, ?d), ?d > 2019": 'write >= "2020-01-01"',
        "schema.Product(?p), not schema.color(?p, _)": "nothing matches color(?p, _)",
    }.items():
        assert note in "\n".join(shop(text).notes), text
    assert "left out by trust" in shop(PRICED, distrust="http://shop.test").notes[0]
    assert shop(PRICED).notes == ()


def test_from_follows_inference_where_by_does_not(location):
    campus = Knowledge(location, CAMPUS)
    assert campus.rows("Student(?s) from ?page") == [(KIM, KIM), (KIM, LEE), ("urn:max", MAX)]
    assert campus.rows('Student(?s) from ?page, ?page ~ "example"', select="s") == ["urn:max"]
    assert campus.rows(f"Upstairs(?x) from <{KIM}>") == [KIM]
    assert campus.rows("Student(?s) by ?who from ?page") == [("urn:max", "urn:max", MAX)]
    assert "Student(?s) from ?page gives it all" in campus.ask("Student(?s) by ?who").notes[0]
    assert campus.ask("advisor(?s, ?p) by ?who").notes == ()


@pytest.mark.parametrize(
    ("text", "reason", "pointed_at"),
    [
        ("not og.title(?p, _)", "no atom outside it gives ?p a value", "?p, _)"),
        ("og.url(?page, _), not og.title(?pag, _)", 'did you mean "?page"', "?pag, _)"),
        ("og.url(?p, _), not og.title(?p, ?t), ?t > 1", "into its brackets", "?t > 1"),
        ("og.url(?p, _), optional og.title(?p, _)", "can add nothing", "optional og.title(?p, _)"),
        ('og.url(?p, ?d), ?d > "yesterday"', "needs a number, a date", '> "yesterday"'),
        ("og.url(?p, _), not (og.title(?p, _) ?x", 'that ends this "not"', "?x"),
    ],
)
def test_an_unsafe_query_gets_a_caret_and_a_reason(text, reason, pointed_at):
    with pytest.raises(QueryError) as error:
        Names(Ontologies([]), list, {}).resolve(text)
    message, line, caret = str(error.value).split("\n")
    assert reason in message
    assert line[caret.index("^") :] == pointed_at


@pytest.mark.parametrize(
    ("select", "sort", "reason"),
    [
        (["t"], [], 'no value outside its "not"'),
        (["mean(u)"], [], "there are count, sum, avg, min and max"),
        (["p", "count(u)"], ["u"], "sort by min"),
    ],
)
def test_a_wrong_column_is_explained(select, sort, reason):
    with pytest.raises(QueryError, match=reason):
        Names(Ontologies([]), list, {}).resolve(
            "og.url(?p, ?u), not og.title(?p, ?t)", select, sort
        )


def test_no_word_is_reserved():
    goals = parse("not(?x), optional (?x, <a>), from(?x) from ?p, not = ?x, not not(?x)")
    assert list(map(type, goals)) == [*[WrittenAtom] * 3, WrittenComparison, WrittenGroup]
    assert goals[-1].goals[0].name.text == "not"

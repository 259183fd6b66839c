"""The query language, on repositories that were read from real markup."""

import json
import time
from datetime import UTC, datetime

import pytest

from expose.model.errors import QueryError
from tests.support.knowledge import (
    CAMPUS,
    KIM,
    LEE,
    MAX,
    Knowledge,
    category,
    instance,
    ontology,
    says,
)
from tests.support.pages import script
from tests.support.stored import store

USE = {"c": "campus@1"}
EVERYONE = [KIM, LEE, "urn:max"]


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        ("Person(?x)", {}, EVERYONE),
        ("Person(?x)", {"inference": "taxonomy"}, [LEE, "urn:max"]),
        ("Person(?x)", {"inference": "none"}, []),
        ("Person(?x)", {"perspective": "people@1"}, [KIM, LEE]),
        ("Person(?x)", {"verified": True}, [KIM, LEE]),
        ("Person(?x)", {"trust": ["http://a.test"]}, [KIM, LEE]),
        ("Person(?x)", {"distrust": ["HTTP://A.test", "http://b.test/l"]}, ["urn:max"]),
        ("Person(?x)", {"distrust": ["http://o.test/campus"]}, [KIM, LEE]),
        ("Professor(?x)", {}, [LEE]),
        ("Professor(?x)", {"use": {"g": "gossip@1"}}, EVERYONE),
        ("Overpaid(?x)", {}, EVERYONE),
        ("Upstairs(?x)", {}, ["!gossip.Nobody", KIM]),
        ("Upstairs(?x)", {"distrust": ["http://stranger.test"]}, [KIM]),
        ("Upstairs(?x) by ?who", {}, [("!gossip.Nobody", "http://stranger.test/")]),
        ("Student(?x) by ?who", {}, [("urn:max", "urn:max")]),
        ("c.p.likes(?x, !c.p.Red), Colour(!Red)", {"use": USE}, [KIM]),
        ("<campus@1#office>(_, ?n)", {}, [99.5, 210]),
        ("office(?x, 2.1e2)", {}, [KIM]),
        ("tenured(?x, true)", {}, [LEE]),
        ("graded(?x, _, 3)", {}, [LEE]),
        ('born(?x, "1994-11-06T09:49:37+01:00")', {}, [KIM]),
        ('born(?x, ?d), ?d < "1995-01-01"', {"select": ["?d"]}, ["1994-11-06T08:49:37Z"]),
        ("born(?x, ?d), ?d > 0", {}, []),
        ('called(?x, ?n), ?n ~ "écook"', {"select": ["x"]}, [KIM]),
        ('called(?x, ?n), ?n ~ "%"', {"select": ["x"]}, [KIM]),
        ('called(?x, ?n), ?n ~ "K_m"', {}, []),
        ('called(?x, "\'); DROP TABLE claims; --")', {}, []),
        ('called(?x, ?n), ?n = "\\u0000\\ud800"', {}, []),
        (f"Student(<{KIM}>)", {}, [()]),
        (f"Student(<{LEE}>)", {}, []),
    ],
)
def test_the_campus_answers(campus, text, options, rows):
    assert campus.rows(text, **options) == rows


def test_a_proof_names_each_rule_and_the_line_of_each_claim(campus):
    (row,) = campus.ask("Upstairs(?x), Student(?x)", explain=True).as_json()
    upstairs, _ = json.loads(json.dumps(row))["proof"]
    assert upstairs["rule"]["ontology"] == "campus@1"
    assert upstairs["rule"]["text"] == "Upstairs(?x) if office(?x, ?n), ?n >= 200"
    (leaf,) = upstairs["premises"]
    assert (leaf["reason"], leaf["args"], leaf["source"], leaf["line"]) == (
        "claim",
        [KIM, 210],
        KIM,
        4,
    )


def test_a_compatible_version_sees_earlier_claims_but_not_the_other_way_round(tmp_path):
    def version(number, attributes=""):
        return ontology(f"pets@{number}", category("Dog"), attributes=attributes)

    pages = {
        "http://o.test/1": version(1),
        "http://o.test/2": version(2, 'BACKWARD-COMPATIBLE-WITH="1"'),
        "http://o.test/3": version(3, 'BACKWARD-COMPATIBLE-WITH="2"'),
        "http://o.test/4": version(4),
    }
    for n in range(1, 5):
        pages[f"http://a.test/{n}"] = instance(f"d{n}", {"p": f"pets@{n}"}, says("p.Dog", "me"))
    pets = Knowledge(tmp_path / "db", pages)
    found = [pets.rows("p.Dog(?x)", use={"p": f"pets@{n}"}, inference="none") for n in range(1, 5)]
    assert found == [["d1"], ["d1", "d2"], ["d1", "d2", "d3"], ["d4"]]
    assert pets.rows("Dog(?x) by <d1>", perspective="pets@3") == ["d1"]
    with pytest.raises(QueryError, match="could be <pets@1#Dog> or <pets@2#Dog>"):
        pets.ask("Dog(?x)")


def test_withdrawn_claims_count_only_as_of_when_they_stood(location):
    before = datetime.fromtimestamp(time.time() - 60, UTC)
    campus = Knowledge(location, CAMPUS)
    time.sleep(0.05)
    meanwhile = datetime.now(UTC)
    time.sleep(0.05)
    store(location, silent=[MAX])
    assert campus.rows("Student(?x)") == [KIM]
    assert campus.rows("Student(?x)", as_of=meanwhile) == [KIM, "urn:max"]
    assert campus.rows("Student(?x)", as_of=before) == []


SHOP = {
    "http://shop.test/": script(
        {
            "@context": "http://schema.org",
            "@graph": [
                {"@id": "#news", "@type": "NewsArticle", "datePublished": "2020-05-01"},
                {"@id": "#cheap", "price": "9.50", "availability": {"@id": "schema:InStock"}},
                {"@id": "#dear", "name": "Hat", "price": 100},
                {"@id": "#ask", "price": "on request"},
            ],
        }
    )
}
SCHEMA = """@prefix s: <https://schema.org/> . @prefix r: <http://www.w3.org/2000/01/rdf-schema#> .
s:CreativeWork a r:Class . s:NewsArticle a r:Class ; r:subClassOf s:CreativeWork ."""


def test_prices_and_dates_in_strings_compare_by_value(location):
    shop = Knowledge(location, SHOP)
    assert shop.rows("schema.price(_, ?p), ?p < 10") == ["9.50"]
    assert shop.rows("schema.price(_, ?p), ?p != 100") == ["9.50", "on request"]
    assert shop.rows("price(?x, 9.5), availability(?x, schema.InStock)") == [
        "http://shop.test/#cheap"
    ]
    assert shop.rows(
        '<http://www.schema.org/datePublished>(?x, ?d), ?d >= "2020-01-01"', select=["x"]
    ) == ["http://shop.test/#news"]


def test_only_the_hierarchy_of_schema_org_is_known_before_it_arrives(tmp_path):
    shop = Knowledge(tmp_path / "db", SHOP)
    answers = shop.ask("s.CreativeWork(?x)", use={"s": "http://schema.org"})
    assert (len(answers.rows), answers.notes) == (1, ())
    assert not shop.ask("schema.CreativeWork(?x)", inference="none").rows
    answers = shop.ask("v.Work(?x)", use={"v": "http://v.test/terms#"})
    assert "http://v.test/terms# is not in the repository" in answers.notes[0]
    assert 'did you mean "price"?' in shop.ask("schema.prise(?x, ?p)").notes[0]

    assert "claims also use <https://schema.org/name>" in shop.ask("name(?x, ?n)").notes[0]

    Knowledge(shop.location, {"http://mirror.test/schema.ttl": SCHEMA})
    answers = shop.ask("schema.CreativeWork(?x)")
    assert (len(answers.rows), answers.notes) == (1, ())
    assert len(shop.rows("schema.price(?x, ?p)")) == 3  # in use, though the vocabulary lacks it
    with pytest.raises(QueryError, match='did you mean "CreativeWork"'):
        shop.ask("schema.CreativWork(?x)")
    with pytest.raises(QueryError, match='did you mean "CreativeWork"'):
        shop.ask("schema.creativework(?x)")
    assert not any("hierarchy" in note for note in shop.ask("og.title(?x, ?title)").notes)

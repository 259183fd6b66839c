"""Full-text search, on both databases."""

import time
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import expose
from expose.config.load import load
from expose.crawl.operations import maintenance
from expose.model.claims import Claim, Predicate
from expose.model.formats.words import words_in, words_sought
from expose.model.terms import key, literal
from expose.store import erasure
from expose.store.database import open_writer
from expose.store.db.blocking import run_blocking
from tests.release.dumps import load_released
from tests.release.releases import FIRST
from tests.support import command
from tests.support.pages import script
from tests.support.stored import store
from tests.web.sites import said, visiting

A, B, C = (f"http://{host}.test/" for host in "abc")


def thing(url, name, category="Recipe", at="", **texts):
    about = [("name", name), *texts.items()]
    return [said(url, category, url + at), *(said(url, p, url + at, text) for p, text in about)]


def labels(repository, words, **options):
    return [row["label"] for row in repository.search(words, **options)]


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("creme BRULEE", "Crème brûlée"),
        ("crème", "cre\u0300me"),
        ("istanbul strasse", "İSTANBUL Straße"),
        ("smorrebrod lodz", "Smørrebrød, Łódź"),
        ("οδος", "ΟΔΌΣ"),
        ("kettle 2", "Ket\xadtle™ ２🫖"),
        ("豆腐", "四川麻婆豆腐的做法"),
        ("鸡", "宫保鸡丁"),
        ("ガス iphone", "ｶﾞｽコンロとiPhoneケース"),
        ("김치", "김치를 담그다"),
        ("पनीर", "पालक पनीर"),
    ],
)
def test_what_is_typed_finds_the_text(typed, text):
    assert set() < set(words_sought(typed)) <= set(words_in(text))


@pytest.mark.parametrize(
    ("typed", "text"), [("京都", "東京の都"), ("カス", "ガス"), ("पीर", "पनीर")]
)
def test_it_does_not_find_other_words(typed, text):
    assert not set(words_sought(typed)) <= set(words_in(text))


@given(st.text())
def test_words_hold_nothing_that_a_database_takes_for_syntax(text):
    assert set(words_sought(text)) <= set(words_in(text))
    for word in words_in(text):
        assert word and all(c.isalnum() and not c.isupper() for c in word if c.isascii())


def test_names_come_first_and_whatever_is_typed_is_text(location):
    story = "A long story. " * 20 + "It ends with leek soup, and 豆腐料理. " + "And more. " * 20
    title = Predicate.of_iri("http://ogp.me/ns#title", 2)
    store(
        location,
        [
            *thing(A + "1", "Stew", description=story, image="http://a.test/turnip.png"),
            *thing(A + "2", "Leek pie", description="Not a soup", gtin="4006381333931"),
            *thing(A + "3", "Leek and potato soup"),
            *thing(A + "4", "Léek Soup", "ListItem", "#crumb"),
            *thing(A + "4", "Léek Soup", at="#it", description="Warm."),
            Claim(title, (key(A + "4"), literal("Leek soup | A")), A + "4", A + "4", "rdfa"),
            *thing(B, "Kim Lee", "Person", "#1"),
            *thing(B, "Kim Lee", "Person", "#2"),
        ],
    )
    with expose.open(location) as repository:
        best, *_, last = rows = repository.search("SOUP leek")
        assert [row["source"] for row in rows] == [A + n for n in "4321"]
        assert best == {
            "id": A + "4#it",
            "source": A + "4",
            "category": "schema.Recipe",
            "label": "Léek Soup",
            "snippet": "Warm.",
        }
        assert last["snippet"][0] == last["snippet"][-1] == "…" and "leek soup" in last["snippet"]
        assert labels(repository, "soup", limit=2) == ["Léek Soup", "Leek and potato soup"]
        assert labels(repository, "kim") == ["Kim Lee"] * 2
        assert labels(repository, "料理") == ["Stew"]
        assert labels(repository, "4006381333931") == ["Leek pie"]
        for typed in ('"pie', "NOT pie*", "-pie:", "!(pie) & 'leek' | \\", "^pie\0\ud800%"):
            assert labels(repository, typed) == ["Leek pie"]
        for typed in ("", '"*"', "pie OR stew", "turnip", "lee pie", "x" * 5000):
            assert labels(repository, typed) == []


def test_it_follows_withdrawal_trust_time_and_pruning(location):
    store(location, [*thing(B, "Blue kettle"), *thing(A, "Red kettle")])
    time.sleep(0.01)
    then = datetime.now(UTC)
    time.sleep(0.01)
    store(location, silent=[A])

    async def prune():
        async with open_writer(location) as db, db.transaction():
            await erasure.prune(db, db.now() + 1000)

    with expose.open(location) as repository:
        assert labels(repository, "kettle") == ["Blue kettle"]
        assert labels(repository, "kettle", as_of=then) == ["Blue kettle", "Red kettle"]
        assert labels(repository, "kettle", as_of=then, trust=A) == ["Red kettle"]
        assert labels(repository, "blue kettle", distrust=B) == []
        run_blocking(prune())
        store(location, thing(C, "Green pot"))  # on SQLite, its claims get the ids that were freed
        assert labels(repository, "red") == []
        store(location, [c._replace(meant=literal("Green pan")) for c in thing(C, "Green pot")[1:]])
        assert (labels(repository, "pan"), labels(repository, "pot")) == (["Green pan"], [])


def test_a_code_or_a_title_is_found_though_it_reads_as_a_value(tmp_path):
    book = {"@type": "Book", "name": 1984, "gtin13": 4006381333931, "mpn": "PT5M", "price": 77}
    (page := tmp_path / "book.html").write_text(script({"@context": "https://schema.org"} | book))
    with expose.open(tmp_path / "expose.db") as repository:
        repository.ingest(page, offline=True)
        found = [labels(repository, typed) for typed in ("1984", "4006381333931", "pt5m", "77")]
    assert found == [["1984"]] * 3 + [[]]


def test_many_matches_all_come_in_order(location):
    names = [f"Jam {n}" if n % 2 else f"Plum jam {n}" for n in range(300)]
    store(
        location, [c for n, name in enumerate(names) for c in thing(f"{A}{n}", name, text="Sweet")]
    )
    with expose.open(location) as repository:
        assert labels(repository, "jam") == names[1::2] + names[::2]
        assert labels(repository, "sweet plum") == names[::2]


def test_copies_keep_it_and_forgotten_words_leave_the_file(location, tmp_path):
    store(location, [*thing(A, "Kettle", description="Zyxwvutsrq"), *thing(B, "Kettle")])
    maintenance.backup(location, backup := tmp_path / "backup.db")
    assert b"yxwvutsrq" in backup.read_bytes().replace(b"Zyxwvutsrq", b"")
    for place in (location, str(backup)):
        with expose.open(place) as repository:
            assert labels(repository, "zyxwvutsrq") == ["Kettle"]
            maintenance.forget(load(overrides={"repository": place}), "a.test")
            assert [row["source"] for row in repository.search("kettle")] == [B]
    assert not [file for file in tmp_path.glob("*.db*") if b"xwvutsr" in Path(file).read_bytes()]


def test_a_released_repository_gets_an_index(location):
    load_released(FIRST, location)
    with expose.open(location) as repository:
        named = next(c for c in repository.claims() if c["predicate"].endswith("name"))
        assert named["args"][0] in [row["id"] for row in repository.search(named["args"][1])]


def test_the_command_and_the_route_give_the_same_rows(tmp_path):
    store(
        location := str(tmp_path / "x.db"), [*thing(A, "Red kettle"), *thing(B, "Red kettle lid")]
    )
    rows = command.rows("search", "kettle", "red", "--repo", location, "--limit", 1)
    with visiting(location, max_rows=1) as visitor:
        assert visitor.api("search", q="kettle red") == {"rows": rows, "truncated": True}
        assert visitor.api("search", q="kettle", distrust=A)["rows"][0]["source"] == B
        assert "by trust" in visitor.api("search", q="lid", distrust=B)["notes"][0]
        assert 'no text has "pot"' in visitor.api("search", q="red pot")["notes"][0]
        assert "trust" in str(visitor.api("search", 400, q="red", trusts=A))
    assert rows[0]["source"] == A

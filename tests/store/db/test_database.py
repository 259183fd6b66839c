import shutil
import sqlite3
import sys
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expose import RepositoryError
from expose.model.claims import Claim, Predicate
from expose.model.terms import XSD, Kind, Term, key, literal
from expose.store import database
from expose.store.claims import listings
from expose.store.database import create_or_upgrade, open_reader, open_writer
from expose.store.db.blocking import run_blocking
from tests.support.markup import named
from tests.support.stored import store

SOURCE = "http://a.test/"
CLAIM = Claim(Predicate("o@1", "p", 1), (key("k"),), "k", SOURCE, "shoe")


def stored(location):
    with open_reader(location) as reader:
        return list(listings.claims(reader))


async def run_sql(location, sql):
    async with open_writer(location) as db, db.transaction():
        await db.execute(sql)


texts = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=8)
terms = st.one_of(
    st.builds(key, texts),
    st.builds(literal, texts, language=st.sampled_from(["", "en"])),
    st.builds(literal, st.sampled_from(["1", "01", "1.0", "x"]), st.just(XSD + "decimal")),
    st.builds(Term, st.just(Kind.DATE), st.just("Sun, 06 Nov 1994 08:49:37 GMT")),
    st.builds(Term, st.just(Kind.TRUTH), st.sampled_from(["YES", "no"])),
)
claims = st.builds(
    lambda name, args, claimant, syntax: Claim(
        Predicate("o@1", name, len(args)), tuple(args), claimant, SOURCE, syntax
    ),
    texts,
    st.lists(terms, max_size=5),
    texts,
    st.sampled_from(["shoe", "rdfa"]),
)


@pytest.mark.slow
def test_a_source_reads_back_as_it_was_last_written(location):
    @given(st.lists(claims, max_size=6))
    def check(said):
        store(location, said, silent=[SOURCE])
        assert sorted(stored(location)) == sorted(set(said))

    check()


def test_many_claims_are_stored_in_their_order(location):
    said = [CLAIM._replace(args=(key(f"k{number}"),)) for number in range(1_100)]
    store(location, said)
    assert stored(location) == said


def test_text_that_no_database_can_hold_is_replaced(location):
    store(location, [CLAIM._replace(args=(literal("a\0b\ud800'; DROP TABLE claims; --%s :x"),))])
    assert stored(location)[0].args[0].text == "a\ufffdb\ufffd'; DROP TABLE claims; --%s :x"


@pytest.fixture
def next_migration(monkeypatch, tmp_path):
    folder = shutil.copytree(database.MIGRATIONS, tmp_path / "migrations")
    monkeypatch.setattr(database, "MIGRATIONS", folder)
    return folder / f"{len(list(folder.iterdir())) + 1:04}_next.sql"


def test_a_migration_runs_whole_or_not_at_all(location, next_migration):
    store(location, [CLAIM])
    next_migration.write_text("CREATE TABLE more (x TEXT); DELETE FROM claims; THIS IS NOT SQL;")
    with pytest.raises(RepositoryError, match="syntax error"):
        open_reader(location)
    next_migration.write_text("CREATE TABLE more (x TEXT); -- it; worked")
    assert stored(location) == [CLAIM]
    next_migration.unlink()
    with pytest.raises(RepositoryError, match="written by a newer Exposé"):
        run_blocking(create_or_upgrade(location))


@pytest.mark.parametrize("kind", ["text", "other tables", "another meta table", "newer"])
def test_a_file_that_is_not_ours_is_refused_untouched(tmp_path, kind):
    file = tmp_path / "theirs.db"
    if kind == "text":
        file.write_text("Dear diary, " * 100)
    elif kind == "newer":
        run_blocking(
            run_sql(str(file), "UPDATE meta SET value = '99' WHERE name = 'expose-format'")
        )
    else:
        with closing(sqlite3.connect(file)) as db:
            db.execute(f"CREATE TABLE {'meta' if 'meta' in kind else 'theirs'} (x)")
    before = file.read_bytes()
    for opening in (open_reader, lambda location: run_blocking(create_or_upgrade(location))):
        with pytest.raises(RepositoryError, match=r"not an Exposé repository|newer Exposé"):
            opening(str(file))
    assert (file.read_bytes(), list(tmp_path.iterdir())) == (before, [file])


def test_reading_makes_no_repository(tmp_path):
    with pytest.raises(RepositoryError, match="run `expose crawl` first"):
        open_reader(str(tmp_path / "typo.db"))
    assert list(tmp_path.iterdir()) == []


def test_both_databases_fold_all_of_unicode_alike(postgres, tmp_path):
    letters = "".join(chr(c) for c in range(1, sys.maxunicode + 1) if not 0xD800 <= c < 0xE000)
    texts = ["İstanbul ISTANBUL i\u0307stanbul", "ΟΔΟΣ οδος STRAẞE", "ASCII", "", "İ\u0307"]
    texts += [letters[start : start + 2_000] for start in range(0, len(letters), 2_000)]
    folded = []
    for location in (str(tmp_path / "expose.db"), postgres.new_location()):
        run_blocking(create_or_upgrade(location))
        with open_reader(location) as reader:
            folded.append([reader.value("SELECT fold(:text)", text=text) for text in texts])
    on_sqlite, on_postgres = folded
    assert on_postgres[:2] == ["istanbul istanbul istanbul", "οδοσ οδοσ strasse"]
    assert [a[:9] for a, b in zip(on_sqlite, on_postgres, strict=True) if a != b] == []


def test_a_query_finds_a_dotted_capital_i(lab, tmp_path):
    (tmp_path / "city.html").write_text(named("İstanbul"))
    lab.open().ingest(tmp_path / "city.html", offline=True)
    for word in ("istanbul", "İSTANBUL"):
        assert lab.query(f'label(_, ?n), ?n ~ "{word}"') == [{"n": "İstanbul"}]

"""Whatever befalls a repository, its stored records are those that its claims give."""

import json
import random
import sqlite3
import time
from contextlib import closing

import pytest

import expose
from expose.store import renewal
from tests.support import command
from tests.support.markup import links
from tests.support.records import block, check_records, random_markup
from tests.support.web import Reply

SCHEMA_CONTEXT = json.dumps({"@context": {"@vocab": "https://schema.org/"}})


def live_through(lab, web, folder, seed, *, size, rounds, kills):
    chance, paths = random.Random(seed), [f"/{n}" for n in range(size)]
    context = Reply(SCHEMA_CONTEXT, headers={"Content-Type": "application/ld+json"})
    site = web.site({"/": links(*paths), "/context": context})

    def change(path):
        original = chance.choice(paths)
        if chance.random() < 0.2 and isinstance(markup := site.pages.get(original), str):
            site.pages[path] = f'<link rel="canonical" href="{original}">{markup}'
        else:
            others = [Reply(status=404), Reply(status=403), "<p>Nothing here"]
            site.pages[path] = chance.choice([random_markup(chance, "/context")] * 9 + others)

    for path in paths:
        change(path)
    config = lab.set(seeds=[site.url()], ontologies={"fetch": "in-scope"}).write_config(folder)
    lab.crawl()
    counts = [check_records(lab.location)]
    for number in range(rounds):
        for path in chance.sample(paths, size // 2):
            change(path)
        if number < kills:
            moment = len(site.hits) + chance.randrange(size)
            with command.started("refresh", "--all", "-c", config, log=folder / "log") as process:
                command.until(lambda: len(site.hits) >= moment or process.poll() is not None)  # noqa: B023
                time.sleep(chance.random() * 0.2)
            counts.append(check_records(lab.location))
        lab.refresh()
        counts.append(check_records(lab.location))
        if number % 2:
            command.expose("forget", site.url(chance.choice(paths)), "-c", config)
            counts.append(check_records(lab.location))
    assert min(counts) > size // 5
    assert lab.sql("SELECT count(*) FROM claims WHERE origin IS NOT NULL AND withdrawn > 0") > [
        (0,)
    ]


@pytest.mark.slow
def test_after_visits_withdrawals_and_forgetting(lab, web, tmp_path):
    live_through(lab, web, tmp_path, seed=1, size=30, rounds=2, kills=0)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 3])
def test_after_kills_too(lab, web, tmp_path, seed):
    live_through(lab, web, tmp_path, seed, size=60, rounds=4, kills=3)


def ingested(folder, location, count):
    chance = random.Random(0)
    (folder / "pages").mkdir()
    for number in range(count):
        (folder / "pages" / f"{number}.html").write_text(random_markup(chance))
    with expose.open(location) as repository:
        repository.ingest(folder / "pages", base="http://a.test/", offline=True)
        return list(repository.changes())


def as_older_rules_left_it(path):
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("UPDATE meta SET value = '0' WHERE name = 'record rules'")
        db.execute("DELETE FROM claims WHERE origin <> 0 AND id % 2")
        db.execute("UPDATE claims SET digest = digest + 1 WHERE origin IS NOT NULL AND id % 3")
        db.execute("UPDATE page_records SET digest = 0, record = '{}'")


def test_new_rules_go_on_from_where_they_were_stopped(tmp_path, monkeypatch, caplog):
    history = ingested(tmp_path, path := tmp_path / "r.db", 30)
    count = check_records(path)
    as_older_rules_left_it(path)
    rebuild, batches = renewal.rebuild, []

    async def stopped_at_the_third(db, pages):
        await rebuild(db, pages)
        batches.append(len(pages))
        if len(batches) == 3:
            raise OSError("stopped")

    monkeypatch.setattr(renewal, "_PAGES_AT_ONCE", 7)
    monkeypatch.setattr(renewal, "rebuild", stopped_at_the_third)
    with pytest.raises(OSError, match="stopped"):
        list(expose.open(path).claims())
    assert list(expose.open(path).changes()) == history
    assert batches == [7, 7, 7, 7, 7, 2]
    assert "the records of 16 pages" in caplog.text
    assert check_records(path) == count


@pytest.mark.slow
def test_a_kill_while_records_are_made_loses_nothing(tmp_path):
    ingested(tmp_path, path := tmp_path / "r.db", 2_500)
    count = check_records(path)
    as_older_rules_left_it(path)

    def fact(name):
        with closing(sqlite3.connect(path)) as db:
            return db.execute("SELECT value FROM meta WHERE name = ?", [name]).fetchone()[0]

    with command.started("status", "--repo", path, log=tmp_path / "log"):
        command.until(lambda: fact("record cursor"))
    assert fact("record rules") == "0"
    assert "making the records of" in command.expose("status", "--repo", path).stderr
    assert check_records(path) == count


def test_the_view_and_the_status_follow_the_page(lab, web):
    offer = {"priceSpecification": {"price": 42, "priceCurrency": "EUR"}}
    kettle = block({"@type": "Product", "name": "Kettle \0 \ud800", "offers": offer})
    site = web.site({"/": kettle})
    as_text = "CAST(record AS TEXT), CAST(seen AS TEXT)"

    def state():
        [row] = lab.open().records("schema.Product", main=True, fields=["@seen", "@status"])
        return row["@seen"], row["@status"]

    lab.set(ontologies={"fetch": "in-scope"}).crawl(site.url())
    first, status = state()
    [(source, category, text, seen)] = lab.sql(f"SELECT source, category, {as_text} FROM records")
    assert (source, category, status, seen[:10]) == (
        site.url(),
        "schema.Product",
        "current",
        first[:10],
    )
    assert json.loads(text)["offers"]["price"] == 42
    lab.refresh()
    second, _ = state()
    assert second > first
    site.pages["/"] = Reply(status=403)
    lab.refresh()
    assert state() == (second, "unconfirmed")
    assert lab.sql("SELECT status FROM records") == [("unconfirmed",)]
    table = command.expose("records", "schema.Product", "--main", "--repo", lab.location).stdout
    assert table.split()[:2] == ["name", "@status"]
    for where, count in [("@status = current", 0), (f'@seen >= "{second}"', 1)]:
        assert len(list(lab.open().records("schema.Product", main=True, where=[where]))) == count

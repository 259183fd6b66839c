"""History, forgetting, backups and copies."""

import asyncio
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from expose import RepositoryError
from expose.config.load import load
from expose.crawl.operations import maintenance
from expose.model.errors import UsageError
from expose.store import database, renewal
from expose.store.database import open_reader
from expose.store.db.blocking import run_blocking
from tests.support.command import EXPOSE
from tests.support.lab import Lab
from tests.support.markup import PEOPLE, instance, named, says, use


def forget(lab, what):
    return maintenance.forget(load(overrides=lab.config), what)


def test_forget_erases_a_page_a_host_or_what_is_out_of_scope_with_its_history(lab, web):
    one = web.site(
        {"/": named("home", "a", "ab", "x/1"), "/a": named("secret-1"), "/ab": named("ab")}
    )
    one.pages["/x/1"] = named("denied")
    two = web.site({"/": named("secret-2")})
    lab.crawl(one.url(), two.url())
    one.pages["/a"] = named("secret-3")
    lab.refresh()

    assert forget(lab, one.url("/a")) == (1, 2)
    assert forget(lab, f"{two.host}:1") == (0, 0)
    assert forget(lab, two.host) == (1, 1)
    assert forget(lab.set(scope={"deny": ["*/x/*"]}), None) == (1, 1)
    assert lab.values() == ["ab", "home"]
    assert sorted(change["args"][1] for change in lab.open().changes()) == ["ab", "home"]
    assert lab.sql("SELECT text FROM terms WHERE text LIKE 'secret%'") == []
    if Path(lab.location).is_file():
        assert b"secret" not in Path(lab.location).read_bytes()
    lab.refresh()
    assert two.paths == ["/", "/"]


def test_history_is_pruned_after_the_time_to_keep_it(lab, web):
    site = web.site({"/": named("old")})
    lab.crawl(site.url())
    site.pages["/"] = named("new")
    lab.set(history={"keep": "1d"}).refresh()
    assert [(c["change"], c["args"][1]) for c in lab.open().changes()] == [
        ("added", "old"),
        ("withdrawn", "old"),
        ("added", "new"),
    ]
    lab.set(history={"keep": 0}).refresh()
    assert [change["args"][1] for change in lab.open().changes()] == ["new"]
    assert lab.sql("SELECT text FROM terms WHERE text = 'old'") == []


def test_a_copy_there_and_back_keeps_history_and_frontier(lite, postgres, web, tmp_path):
    site = web.site({"/ont": PEOPLE, "/": named("old", 1, 2), "/2": named("two")})
    site.pages["/1"] = instance("k", use("people", "/ont"), says("met", "me", "j", "there"))
    lite.set(scope={"max_pages": 2}).crawl(site.url())
    site.pages["/"] = named("new", 1, 2)
    lite.refresh()
    there, back = Lab(postgres.new_location()), Lab(tmp_path / "back.db")
    maintenance.copy(lite.location, there.location)
    maintenance.copy(there.location, back.location)
    tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'word_index%'"
    for (table,) in lite.sql(tables):
        assert sorted(back.sql(f"SELECT * FROM {table}"), key=repr) == sorted(
            lite.sql(f"SELECT * FROM {table}"), key=repr
        )
    with there.open() as copied, lite.open() as original:
        assert copied.search("new") == original.search("new") != []
    assert list(there.open().changes()) == list(lite.open().changes())
    site.hits.clear()
    there.crawl()
    assert (site.paths, there.values()) == (["/2"], ["new", "there", "two"])
    with pytest.raises(RepositoryError, match="holds a repository already"):
        maintenance.copy(there.location, back.location)


def test_a_backup_replaces_only_a_backup(lab, web, tmp_path):
    lab.crawl(web.site({"/": named("kept")}).url())
    backup, diary = tmp_path / "backup.db", tmp_path / "diary.txt"
    diary.write_text("Dear diary")
    for _ in range(2):
        assert maintenance.backup(lab.location, backup) == 1
    assert Lab(backup).values() == ["kept"]
    with pytest.raises(UsageError, match="is not a backup"):
        maintenance.backup(lab.location, diary)
    with pytest.raises(UsageError, match="belongs to the repository"):
        maintenance.backup(str(backup), backup)
    assert diary.read_text() == "Dear diary"


def test_forget_says_so_while_a_reader_keeps_the_text_on_disk(lite, web, tmp_path):
    site = web.site({"/": named("secret")})
    lite.crawl(site.url())
    with open_reader(lite.location) as reader:
        with reader.snapshot():
            assert reader.value("SELECT count(*) FROM claims WHERE origin IS NULL") == 1
            with pytest.raises(RepositoryError, match="not yet erased from the disk"):
                forget(lite, site.host)
        assert lite.values() == []
        assert forget(lite, site.host) == (0, 0)
        assert not any(b"secret" in file.read_bytes() for file in tmp_path.iterdir())


def test_forget_leaves_no_stale_copy_in_the_unused_part_of_a_page(lite, web):
    """SQLite leaves such copies when it rebalances an index, where `secure_delete` misses them."""
    site = web.site({"/secret": named("one"), "/open": named("two")})
    lite.crawl(site.url("/secret"), site.url("/open"))
    with closing(sqlite3.connect(lite.location, isolation_level=None)) as db:
        db.execute("PRAGMA secure_delete = OFF")  # a sure way to such a copy
        db.execute("INSERT INTO seeds SELECT url || '?', from_config FROM seeds")
        db.execute("DELETE FROM seeds WHERE url LIKE '%?'")
    assert forget(lite, site.url("/secret")) == (1, 1)
    stored = Path(lite.location).read_bytes()
    assert b"/open" in stored
    assert b"/secret" not in stored


def as_a_user(*args):
    """Root may write to any folder, unless it gives that right up."""
    plain = ["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 else []
    return subprocess.run([*plain, *EXPOSE, *map(str, args)], capture_output=True, text=True)


@pytest.mark.parametrize("kind", ["new", "in WAL mode", "of format 1", "of format 1, file only"])
@pytest.mark.slow
def test_a_backup_opens_in_a_read_only_folder(lite, tmp_path, monkeypatch, kind):
    folder = tmp_path / "backups"
    folder.mkdir()
    file = folder / "backup.db"
    if "format 1" in kind:
        (tmp_path / "first").mkdir()
        shutil.copy(min(database.MIGRATIONS.glob("*.sql")), tmp_path / "first")
        monkeypatch.setattr(database, "MIGRATIONS", tmp_path / "first")
        monkeypatch.setattr(renewal, "renew_records", lambda db: asyncio.sleep(0))
    run_blocking(database.create_or_upgrade(lite.location))
    with closing(sqlite3.connect(lite.location)) as db, db:
        db.execute("INSERT INTO seeds (url, from_config) VALUES ('http://a.test/', 0)")
    if kind == "new":
        maintenance.backup(lite.location, file)
        assert file.read_bytes()[18:20] == b"\1\1"  # not WAL, so any program can read it in place
    else:
        shutil.copy(lite.location, file)
    before = file.read_bytes()
    file.chmod(0o444)
    folder.chmod(0o755 if "file only" in kind else 0o555)

    done = as_a_user("copy", file, tmp_path / "restored.db")
    assert done.returncode == 0, done.stderr
    monkeypatch.undo()
    assert Lab(tmp_path / "restored.db").sql("SELECT url FROM seeds") == [("http://a.test/",)]
    assert file.read_bytes() == before


def test_a_log_is_never_parted_from_its_database(lite, web, tmp_path):
    lite.crawl(web.site({"/": named("kept")}).url())
    folder = tmp_path / "backups"
    folder.mkdir()
    (folder / "a.db-wal").write_text("the commits of another database")
    with pytest.raises(UsageError, match="in use"):
        maintenance.backup(lite.location, folder / "a.db")
    shutil.copy(lite.location, folder / "a.db")
    folder.chmod(0o555)
    done = as_a_user("claims", "--repo", folder / "a.db")
    assert (done.returncode, "a.db-wal" in done.stderr) == (1, True)

"""History, forgetting, backups and copies."""

from pathlib import Path

import pytest

from expose import RepositoryError
from expose.api import maintenance
from expose.config.load import load
from expose.model.errors import UsageError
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
    for (table,) in lite.sql("SELECT name FROM sqlite_master WHERE type = 'table'"):
        assert sorted(back.sql(f"SELECT * FROM {table}"), key=repr) == sorted(
            lite.sql(f"SELECT * FROM {table}"), key=repr
        )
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
    with pytest.raises(UsageError, match="the repository itself"):
        maintenance.backup(str(backup), backup)
    assert diary.read_text() == "Dear diary"

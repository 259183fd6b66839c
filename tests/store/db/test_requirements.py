"""A Python or a database that is too old is refused at the start, with what was found."""

import sqlite3
import subprocess
import sys

import psycopg
import pytest

import expose
from expose.store.database import create_or_upgrade, open_reader
from expose.store.db import sqlite
from expose.store.db.blocking import run_blocking


def refusals(location):
    """What a writer says, and what a reader says."""
    with pytest.raises(expose.RepositoryError) as writing:
        run_blocking(create_or_upgrade(location))
    with pytest.raises(expose.RepositoryError) as reading:
        open_reader(location)
    return {str(writing.value), str(reading.value)}


def test_an_old_python():
    program = "import sys; sys.version_info = (3, 10, 4); import expose"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "needs Python 3.11 or later, and this is 3.10.4" in done.stderr


def test_an_old_sqlite(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 37, 2))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.37.2")
    (message,) = refusals(str(tmp_path / "expose.db"))
    assert "needs SQLite 3.38 or later, with JSON and FTS5, and this Python has 3.37.2." in message
    assert not list(tmp_path.iterdir())


def test_a_sqlite_that_was_built_without_a_feature(tmp_path, monkeypatch):
    monkeypatch.setitem(sqlite._FEATURES, "FTS5", "CREATE VIRTUAL TABLE t USING missing (x)")
    (message,) = refusals(str(tmp_path / "expose.db"))
    assert f"has {sqlite3.sqlite_version} without FTS5." in message
    assert not list(tmp_path.iterdir())


def test_an_old_postgresql(postgres, monkeypatch):
    location = postgres.new_location()
    monkeypatch.setattr(psycopg.ConnectionInfo, "server_version", 130023)
    (message,) = refusals(location)
    assert "needs PostgreSQL 14 or later" in message
    assert message.endswith(" runs 13.23")

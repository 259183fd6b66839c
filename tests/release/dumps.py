"""Write a repository as SQL, and load it again, with no help from Exposé."""

import re
import sqlite3
import subprocess
from contextlib import closing

import psycopg

from tests.support.postgres import installed_program


def database_of(location):
    return "postgres" if location.startswith("postgresql://") else "sqlite"


def connect(location):
    if database_of(location) == "postgres":
        return psycopg.connect(location, autocommit=True)
    return closing(sqlite3.connect(location, isolation_level=None))


def dump(location):
    """A PostgreSQL dump names no schema, so that it can be loaded into any."""
    with connect(location) as db:
        if database_of(location) == "sqlite":
            (mode,) = db.execute("PRAGMA journal_mode").fetchone()
            return "\n".join(
                [f"PRAGMA journal_mode = {mode};", "BEGIN;", *_statements(db), "COMMIT;\n"]
            )
        (schema,) = db.execute("SELECT current_schema()").fetchone()
    command = [installed_program("pg_dump"), "--inserts", "--no-owner", "-n", schema, location]
    text = subprocess.check_output(command, encoding="utf-8")
    session = r"--|\\|SET |SELECT pg_catalog.set_config|CREATE SCHEMA|$"
    lines = (line for line in text.split("\n") if not re.match(session, line))
    return re.sub(rf"\b{schema}\.", "", "\n".join([*lines, ""]))


def _statements(db):
    """Python's own `iterdump` fails on a full-text index that keeps no copy of the text."""
    kinds = {name: kind for _, name, kind, *_ in db.execute("PRAGMA main.table_list")}
    schema = "SELECT name, sql FROM sqlite_master WHERE sql NOT NULL ORDER BY type <> 'table', name"
    for name, sql in db.execute(schema).fetchall():
        # A virtual table makes its own shadow tables, and they hold all of its rows.
        yield f"DELETE FROM {name};" if kinds.get(name) == "shadow" else f"{sql};"
        if kinds.get(name) in ("table", "shadow"):
            columns = db.execute("SELECT name FROM pragma_table_info(?)", [name])
            values = " || ',' || ".join(f'quote("{column}")' for (column,) in columns)
            for (row,) in db.execute(f"SELECT {values} FROM {name}"):
                yield f"INSERT INTO {name} VALUES({row});"


def load_released(release, location):
    script = (release.folder / f"{database_of(location)}.sql").read_text("utf-8")
    with connect(location) as db:
        (db.executescript if database_of(location) == "sqlite" else db.execute)(script)

"""Write a repository as SQL, and load it again, with no help from Exposé."""

import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import psycopg

from tests.support.postgres import installed_program

RELEASED = Path(__file__).parent / "format1"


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
            return "\n".join([f"PRAGMA journal_mode = {mode};", *db.iterdump(), ""])
        (schema,) = db.execute("SELECT current_schema()").fetchone()
    command = [installed_program("pg_dump"), "--inserts", "--no-owner", "-n", schema, location]
    text = subprocess.check_output(command, encoding="utf-8")
    session = r"--|\\|SET |SELECT pg_catalog.set_config|CREATE SCHEMA|$"
    lines = (line for line in text.split("\n") if not re.match(session, line))
    return re.sub(rf"\b{schema}\.", "", "\n".join([*lines, ""]))


def load_released(location):
    script = (RELEASED / f"{database_of(location)}.sql").read_text("utf-8")
    with connect(location) as db:
        (db.executescript if database_of(location) == "sqlite" else db.execute)(script)

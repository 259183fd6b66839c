"""A real PostgreSQL server, the system's own, on a Unix socket in a temporary folder."""

import itertools
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

# PostgreSQL refuses to run as root, as a container's tests do.
_USER = "nobody" if os.geteuid() == 0 else None
_QUICK = """
fsync = off
full_page_writes = off
wal_level = minimal
max_wal_senders = 0
autovacuum = off
"""


def installed_program(name):
    """The path of one of the server's programs. Without a server, the test is skipped."""
    on_path = [Path(found).resolve()] if (found := shutil.which("initdb")) else []
    debians = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
    if not on_path + debians:
        give_up = pytest.fail if os.environ.get("REQUIRE_POSTGRES") else pytest.skip
        give_up("no PostgreSQL server: install one, or put the folder of its initdb on PATH")
    return (on_path + debians)[0].with_name(name)


class Postgres:
    def __init__(self, folder):
        self._folder = folder
        self._data = folder / "data"
        self._numbers = itertools.count()
        self.log = folder / "log"

    @property
    def pid(self):
        return int((self._data / "postmaster.pid").read_text().split()[0])

    def start(self, *, durable):
        self._call("initdb", "--no-sync", "-A", "trust", "-U", "postgres", "-E", "UTF8")
        with (self._data / "postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = ''\nunix_socket_directories = '{self._folder}'\n")
            settings.write("" if durable else _QUICK)
        self._call("pg_ctl", "start", "-l", self.log)
        self.run("CREATE DATABASE expose", "postgres")

    def restart(self):
        self._call("pg_ctl", "restart", "-m", "fast", "-l", self.log)

    def stop(self):
        self._call("pg_ctl", "stop", "-m", "immediate")

    def run(self, sql, database="expose"):
        with psycopg.connect(self._uri(database), autocommit=True) as db:
            db.execute(sql)

    def new_location(self):
        """An empty schema, which is much quicker to make than a database."""
        schema = f"s{next(self._numbers)}"
        self.run(f"CREATE SCHEMA {schema}")
        return f"{self._uri('expose')}&options=-csearch_path%3D{schema}"

    def _uri(self, database):
        return f"postgresql://postgres@/{database}?host={self._folder}"

    def _call(self, program, *arguments):
        command = [installed_program(program), "-D", self._data, *arguments]
        subprocess.run(command, user=_USER, cwd=self._folder, stdout=subprocess.DEVNULL, check=True)


@contextmanager
def running_postgres(*, durable=False):
    with tempfile.TemporaryDirectory(prefix="pg") as folder:
        if _USER:
            shutil.chown(folder, _USER)
        postgres = Postgres(Path(folder))
        postgres.start(durable=durable)
        try:
            yield postgres
        finally:
            postgres.stop()

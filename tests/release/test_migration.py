"""An upgrade is one transaction, and is run once.

These run a copy of today's code with one more migration, which the test can hold half-way.
"""

import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

import expose
from tests.release.dumps import connect, database_of, dump
from tests.release.interface import ROOT
from tests.release.readings import as_released
from tests.release.releases import FIRST
from tests.support.command import until

# The oldest format has every migration to run.
pytestmark = pytest.mark.parametrize("release", [FIRST], ids=str)

GATE = "SELECT pg_advisory_xact_lock(1);"
WAITING = "SELECT count(*) FROM pg_locks WHERE NOT granted"
# It writes more than SQLite's cache holds, so that uncommitted pages reach the disk.
ENDLESS = """CREATE TABLE filler AS SELECT zeroblob(50000000);
    WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n;"""
COUNT_CLAIMS = """import sys, expose
repository = expose.open(sys.argv[1])
print(flush=True)
input()
print(len(list(repository.claims())))"""


def add_migration(folder, script):
    for name in ("expose", "migrations"):
        if (ROOT / name).exists():
            shutil.copytree(ROOT / name, folder / name)
    migrations = next(folder.rglob("0001_repository.sql")).parent
    number = len(list(migrations.glob("[0-9]*"))) + 1
    (migrations / f"{number:04}_test.sql").write_text(script)


@contextmanager
def fleet(size, folder, location):
    """Processes that run the code in `folder`. Each has started, and opens on a line of input."""
    command = [sys.executable, "-c", COUNT_CLAIMS, location]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with ExitStack() as stack:
        processes = []
        for _ in range(size):
            processes.append(stack.enter_context(subprocess.Popen(command, cwd=folder, **pipes)))
            stack.callback(processes[-1].kill)
        assert [process.stdout.readline() for process in processes] == [b"\n"] * size
        yield processes


def go(processes):
    for process in processes:
        os.write(process.stdin.fileno(), b"\n")


def test_a_kill_half_way_leaves_the_released_format_whole(released, recorded, tmp_path):
    is_postgres = database_of(released) == "postgres"
    add_migration(tmp_path, f"DELETE FROM claims; {GATE if is_postgres else ENDLESS}")
    before = dump(released)
    with connect(released) as db, fleet(1, tmp_path, released) as processes:
        if is_postgres:
            db.execute("SELECT pg_advisory_lock(1)")
            go(processes)
            until(lambda: db.execute(WAITING).fetchone()[0])
        else:
            go(processes)
            log = Path(f"{released}-wal")
            until(lambda: log.exists() and log.stat().st_size > 5_000_000)
        assert processes[0].poll() is None

    assert dump(released) == before
    wanted = recorded["commands"]["claims --format jsonl"]
    assert as_released(expose.open(released).claims(), wanted) == wanted


@pytest.mark.slow
def test_a_fleet_that_starts_at_once_runs_it_once(released, recorded, tmp_path):
    is_postgres = database_of(released) == "postgres"
    add_migration(tmp_path, f"INSERT INTO runs VALUES (1); {GATE if is_postgres else ''}")
    with connect(released) as db, fleet(3, tmp_path, released) as processes:
        db.execute("CREATE TABLE runs (n INTEGER)")
        # Nobody can finish the upgrade until all have seen that it is due.
        db.execute("BEGIN" if is_postgres else "BEGIN IMMEDIATE")
        if is_postgres:
            db.execute(GATE)
            go(processes)
            until(lambda: db.execute(WAITING).fetchone()[0] == len(processes))
        else:
            go(processes)
            time.sleep(3)  # SQLite does not show who waits; one that comes later must pass too
        db.execute("COMMIT")
        said = [process.stdout.read().decode().splitlines()[-1] for process in processes]
        assert said == [str(len(recorded["commands"]["claims --format jsonl"]))] * len(processes)
        assert db.execute("SELECT count(*) FROM runs").fetchone() == (1,)

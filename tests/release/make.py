"""python -m tests.release.make: write format1/ anew, with the release's own code from git.

For each database it writes a dump, and what the release read from it. Run it only to put more in
the repositories. A test that fails against these files has found a broken promise.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

import expose
from tests.release import interface, readings
from tests.release.dumps import RELEASED, connect, database_of, dump
from tests.release.sites import CONFIG, LIBRARY, SHOP, WEBHOOK, first_pages, later_pages, serving
from tests.support import command
from tests.support.network import loopback_only
from tests.support.postgres import running_postgres

COMMIT = "cb808e1"


def crawl_and_kill(location, config):
    """A crawl, a refresh whose notice is refused, and a killed crawl. Gives the first one's end."""
    flags = "--repo", location, "--config", config
    with serving(first_pages()) as sites:
        command.expose("crawl", *flags)
        first_crawl_ended = datetime.now(UTC).isoformat(timespec="milliseconds")
        sites.pages = later_pages() | {WEBHOOK: (503, {}, "")}
        command.expose("refresh", "--all", *flags)
        sites.stalled = {f"{SHOP}/fair/wares", f"{LIBRARY}/events", f"{LIBRARY}/fair-terms"}
        with command.started("crawl", f"{SHOP}/fair", *flags, log=config.with_name("log")):
            command.until(lambda: len(sites.stalled.intersection(sites.asked)) == 2)
    return first_crawl_ended


def record(location, config, folder):
    commands = readings.commands(crawl_and_kill(location, config))
    name = database_of(location)
    # A worker's name starts with that of its machine.
    script = dump(location).replace(f"'{socket.gethostname()}:", "'crawler:")
    (folder / f"{name}.sql").write_text(script, "utf-8")
    said = {each: readings.read(each, location) for each in commands}
    with connect(location) as db:
        (notice,) = db.execute("SELECT payload FROM outbox").fetchall()
        (lease_ends,) = db.execute("SELECT max(expires) FROM workers").fetchone()
    time.sleep(max(0, lease_ends / 1000 - time.time()))
    with serving(later_pages()), expose.open(location, config=config) as repository:
        repository.crawl()
        added = [row for row in repository.claims() if row not in said["claims --format jsonl"]]
    recorded = {
        "commands": said,
        "undelivered notice": json.loads(notice[0]),
        "added by the rest of the crawl": added,
    }
    write(folder / f"{name}.json", recorded)


def write(file, value):
    file.write_text(as_json(value) + "\n", "utf-8")


def as_json(value, indent=""):
    """With each member of a list on one line, so that a change is easy to read."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        members = [f"{inner}{json.dumps(k)}: {as_json(v, inner)}" for k, v in value.items()]
        return "{\n" + ",\n".join(members) + f"\n{indent}}}"
    if isinstance(value, list) and value:
        members = [inner + json.dumps(member, ensure_ascii=False) for member in value]
        return "[\n" + ",\n".join(members) + f"\n{indent}]"
    return json.dumps(value)


def inside_the_release(folder):
    assert Path(expose.__file__).is_relative_to(Path.cwd()), "this is not the release's code"
    promised = {"interface": interface.describe(), "settings": interface.every_setting()}
    write(folder / "interface.json", promised)
    config = Path("sites.toml").absolute()
    config.write_text(CONFIG)
    with loopback_only(), running_postgres() as postgres:
        for location in (str(config.with_name("expose.db")), postgres.new_location()):
            record(location, config, folder)


@contextmanager
def released_source():
    with tempfile.TemporaryDirectory() as source:
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=interface.ROOT)
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        yield source


def main():
    with released_source() as source:
        shutil.copytree(RELEASED.parent, Path(source, "tests", "release"))
        again = [sys.executable, "-m", "tests.release.make", RELEASED]
        subprocess.run(again, cwd=source, env=os.environ | {"PYTHONPATH": source}, check=True)


if __name__ == "__main__":
    inside_the_release(Path(sys.argv[1])) if sys.argv[1:] else main()

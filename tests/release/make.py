"""python -m tests.release.make FORMAT: write its folder anew, with the release's code from git.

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
from tests.release import interface, readings, shops
from tests.release.dumps import connect, database_of, dump
from tests.release.releases import RELEASES
from tests.release.sites import (
    CONFIG,
    LIBRARY,
    MARKET,
    OUTLET,
    SHOP,
    WEBHOOK,
    first_pages,
    later_pages,
    serving,
)
from tests.support import command
from tests.support.network import loopback_only
from tests.support.postgres import running_postgres


def crawl_and_kill(release, location, config):
    """A crawl, a refresh whose notice is refused, and a killed crawl. Gives the first one's end."""
    flags = "--repo", location, "--config", config
    has_shops = release.format >= 2
    log = config.with_name("log")
    with serving(first_pages() | shops.first_pages()) as sites:
        command.expose("crawl", *flags)
        if has_shops:
            command.expose("crawl", f"{OUTLET}/", f"{MARKET}/", *flags)
        first_crawl_ended = datetime.now(UTC).isoformat(timespec="milliseconds")
        sites.pages |= later_pages() | {WEBHOOK: (503, {}, "")}
        command.expose("refresh", "--all", *flags)
        if has_shops:
            trouble_the_shops(sites, location, flags, log)
        sites.stalled |= {f"{SHOP}/fair/wares", f"{LIBRARY}/events", f"{LIBRARY}/fair-terms"}
        seeds = [f"{SHOP}/fair", *[shops.WAITING_COPY] * has_shops]
        sites.asked.clear()
        with command.started("crawl", *seeds, *flags, log=log):
            # Each host waits at one URL. The market waits already, and is not counted.
            stalls = sites.stalled - {shops.OUTDATED_COPY}
            command.until(lambda: len(stalls.intersection(sites.asked)) == len(seeds) + 1)
            if has_shops:
                command.until(lambda: states(location) == STATES)
    return first_crawl_ended


def trouble_the_shops(sites, location, flags, log):
    """Ingest a copy and change its original, then kill a refresh while the market is undecided."""
    for run, names in enumerate([{"vase": "Vase", "vase-copy": "Vase"}, {"vase": "Urn"}]):
        folder = shops.save_pages(log.with_name(f"saved{run}"), **names)
        command.expose("ingest", folder, "--base", shops.SAVED, *flags)
    sites.pages |= shops.troubled_pages()
    sites.stalled = {shops.OUTDATED_COPY, shops.BOWL}
    sites.asked.clear()
    elsewhere = f"SELECT count(*) FROM urls WHERE lane IS NOT NULL AND url NOT LIKE '{MARKET}%'"
    with command.started("refresh", "--all", *flags, log=log), connect(location) as db:
        command.until(lambda: shops.OUTDATED_COPY in sites.asked)
        command.until(lambda: db.execute(elsewhere).fetchone() == (0,))
    wait_for_leases(location)


# What a repository of format 2 must hold, in the words of that format's own tables.
STATES = {
    *((url, "held, with a template") for url in shops.HELD[:2]),
    *((url, "held, bare") for url in shops.HELD[2:]),
    (shops.UNDECIDED[0], "undecided, with a template"),
    (shops.UNDECIDED[1], "undecided, bare"),
    (shops.SOFT_404, "failed"),
    (shops.ERROR_PAGE, "failed"),
    (shops.COPY, "copy"),
    (shops.WAITING_COPY, "waiting"),
    (shops.OUTDATED_COPY, "outdated"),
    (f"{shops.SAVED}vase-copy.html", "outdated"),
}


def states(location):
    with connect(location) as db:
        rows = db.execute(
            """SELECT url, CASE held WHEN 1 THEN 'held' ELSE 'undecided' END
                   || CASE bare WHEN 1 THEN ', bare' ELSE ', with a template' END
               FROM losses JOIN urls ON id = source
               UNION SELECT url, g.status FROM gists AS g JOIN urls ON id = source
               WHERE g.status <> 'original'
               UNION SELECT url, state FROM urls WHERE state = 'failed'"""
        )
        return set(rows.fetchall())


def wait_for_leases(location):
    with connect(location) as db:
        (lease_ends,) = db.execute("SELECT max(expires) FROM workers").fetchone()
    time.sleep(max(0, lease_ends / 1000 - time.time()))


def record(release, location, config, folder):
    commands = readings.commands(release, crawl_and_kill(release, location, config))
    name = database_of(location)
    # A worker's name starts with that of its machine.
    script = dump(location).replace(f"'{socket.gethostname()}:", "'crawler:")
    (folder / f"{name}.sql").write_text(script, "utf-8")
    said = {each: readings.read(each, location) for each in commands}
    with connect(location) as db:
        (notice,) = db.execute("SELECT payload FROM outbox").fetchall()
    wait_for_leases(location)
    pages = later_pages() | shops.later_pages()
    with serving(pages), expose.open(location, config=config) as repository:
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


def inside_the_release(release, folder):
    assert Path(expose.__file__).is_relative_to(Path.cwd()), "this is not the release's code"
    shown = interface.documented(interface.describe())
    write(folder / "interface.json", {"interface": shown, "settings": interface.every_setting()})
    config = Path("sites.toml").absolute()
    config.write_text(CONFIG)
    with loopback_only(), running_postgres() as postgres:
        for location in (str(config.with_name("expose.db")), postgres.new_location()):
            record(release, location, config, folder)


@contextmanager
def released_source(release):
    with tempfile.TemporaryDirectory() as source:
        archive = subprocess.check_output(["git", "archive", release.commit], cwd=interface.ROOT)
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        yield source


def main(number, folder=None):
    """Starts itself again in the release's source, and then names the folder to write."""
    release = RELEASES[int(number) - 1]
    if folder:
        inside_the_release(release, Path(folder))
        return
    release.folder.mkdir(exist_ok=True)
    with released_source(release) as source:
        shutil.rmtree(Path(source, "tests"))
        shutil.copytree(interface.ROOT / "tests", Path(source, "tests"))
        again = [sys.executable, "-m", "tests.release.make", number, release.folder]
        subprocess.run(again, cwd=source, env=os.environ | {"PYTHONPATH": source}, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Nothing but SQLite opens a repository's files: closing one would drop SQLite's locks on it."""

import subprocess
import sys
from pathlib import Path

import pytest

import expose
from expose.crawl.operations import maintenance
from expose.store.database import open_reader
from tests.support.lab import Lab
from tests.support.markup import instance, is_a, named, use

# The bytes that SQLite locks for as long as it has the database and its shared memory open.
PROBE = """
import fcntl, sys
for suffix, start in (("", 0x40000002), ("-shm", 128)):
    try:
        fcntl.lockf(open(sys.argv[1] + suffix, "r+"), fcntl.LOCK_EX | fcntl.LOCK_NB, 1, start)
        print("unlocked")
    except BlockingIOError:
        print("locked")
"""


@pytest.fixture
def held(tmp_path):
    """A repository that this process has open, and must still have locked after the test."""
    (tmp_path / "page.html").write_text(named("page"))
    lab = Lab(tmp_path / "held.db")
    lab.open().ingest(tmp_path / "page.html")
    with open_reader(lab.location):
        yield lab
        probe = subprocess.check_output([sys.executable, "-c", PROBE, lab.location], text=True)
        assert probe.split() == ["locked", "locked"]
    assert lab.values() == ["page"]


@pytest.fixture
def names(held, tmp_path):
    """Its files, under their own names and others."""
    (tmp_path / "soft.html").symlink_to(held.location + "-shm")
    (tmp_path / "hard.warc").hardlink_to(held.location)
    own = [Path(held.location + suffix) for suffix in ("", "-wal", "-shm", "-lock")]
    return [*own, tmp_path / "soft.html", tmp_path / "hard.warc"]


def test_ingest_passes_over_every_repository_in_use(held, names, lite, tmp_path):
    for lab, paths in ((lite, [tmp_path]), (held, [*names, tmp_path / "page.html"])):
        assert lab.open().ingest(*paths, offline=True).pages == 1
        assert lab.problems() == []
    with pytest.raises(expose.ExposeError, match="belongs to the repository"):
        held.open().ingest(names[0], base="http://a.test/page.html")


def test_they_are_not_read_as_a_config(names):
    for name in names:
        with pytest.raises(expose.ConfigError, match="belongs to the repository"):
            expose.open(config=name)


def test_they_are_not_written_to(held, names, lite, web):
    site = web.site({"/": named("crawled")})
    lite.crawl(site.url())
    for name in [*names, Path(held.location + "-journal")]:
        for write in (
            lambda to: lite.set(fetch={"warc": str(to)}).refresh(),
            lambda to: maintenance.backup(lite.location, to),
            lambda to: maintenance.backup(held.location, to),
            lambda to: maintenance.copy(held.location, str(to)),
        ):
            with pytest.raises(expose.ExposeError, match=r"belongs to the|holds a repository"):
                write(name)


def test_they_are_not_read_as_a_page_or_a_mirror(names, lite, web):
    for name in names:
        with pytest.raises(expose.ExposeError, match="belongs to the repository"):
            expose.extract_page(name)
    site = web.site({"/": instance("k", use("people"), is_a("Person"))})
    lite.set(ontologies={"mirrors": {"people@1": str(names[-1])}}).crawl(site.url())
    assert any("belongs to the repository" in p["message"] for p in lite.open().problems())

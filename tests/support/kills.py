"""Kill a crawl, a refresh, an ingest or a forget again and again, and check what it comes to."""

import re
import signal
import time
from pathlib import Path

import psutil

from tests.support.bigweb import found
from tests.support.command import expose, started, until
from tests.support.markup import named


def kill_round(lab, big, folder, chance):
    """One `kill -9` at a random moment of a crawl, or of a refresh if there was a crawl before."""
    config = lab.set(seeds=big.seeds).write_config(folder)
    command = ["refresh", "--all"] if big.edition else ["crawl"]
    moment = big.requests + chance.randrange(len(big.truth) // 3)
    with started(*command, "-c", config, log=folder / "log") as process:
        until(lambda: big.requests >= moment or process.poll() is not None)
        time.sleep(chance.random() * (0.8 if chance.random() < 0.1 else 0.02))
        was_running = process.poll() is None
    expose(*command, "-c", config)
    assert found(lab) == big.truth
    check_whole(lab)
    big.edition += 1
    return was_running


def check_whole(lab):
    doubled = "SELECT source FROM claims GROUP BY source, digest HAVING count(*) > 1"
    assert lab.sql(doubled) == []
    assert lab.sql("PRAGMA integrity_check") == [("ok",)]


def save_pages(folder, count, edition=0):
    """Writes pages of one claim each, and gives the values of those claims."""
    folder.mkdir(exist_ok=True)
    values = [f"saved-{edition}-{number}" for number in range(count)]
    for number, value in enumerate(values):
        (folder / f"{number}.html").write_text(named(value))
    return sorted(values)


def _kill_while_writing(lab, command, log, delay):
    """Kills the command `delay` seconds after it first writes, and says whether it still ran."""
    wal = Path(f"{lab.location}-wal")

    def has_written():
        try:
            return wal.stat().st_size > 0
        except FileNotFoundError:
            return False

    assert not has_written()
    with started(*command, log=log) as process:
        while not has_written() and process.poll() is None:
            time.sleep(0.001)
        time.sleep(delay)
    return process.returncode == -signal.SIGKILL


def kill_ingest(lab, folder, chance, edition):
    """One `kill -9` in an ingest of pages that are new, or that have all changed."""
    values = save_pages(folder / "saved", 1_000, edition)
    command = ["ingest", folder / "saved", "--offline", "--base", "http://saved.test/"]
    command += ["-c", lab.write_config(folder)]
    was_running = _kill_while_writing(lab, command, folder / "log", chance.random() * 0.8)
    expose(*command)
    assert lab.values() == values
    assert lab.sql("SELECT count(*) FROM claims") == [(len(values) * (edition + 1),)]
    check_whole(lab)
    return was_running


def kill_forget(lab, folder, chance, digit):
    """One `kill -9` as the saved pages that end in the digit are erased: all go, or none does."""
    before = lab.values()
    after = [value for value in before if not value.endswith(str(digit))]
    assert after != before
    command = ["forget", f"http://saved.test/*{digit}.html", "-c", lab.write_config(folder)]
    with started(*command, log=folder / "log") as process:
        # Nearly all of its writes come at once, so the moment is counted from when it connects.
        while not _is_writer_open(process) and process.poll() is None:
            time.sleep(0.001)
        time.sleep(chance.random() * 0.08)
    assert lab.values() in (before, after)
    expose(*command)
    assert lab.values() == after
    check_whole(lab)
    stored = Path(lab.location).read_bytes()
    assert not re.search(rf"saved\.test/\d*{digit}\.html".encode(), stored)
    return process.returncode == -signal.SIGKILL


def _is_writer_open(process):
    """The writer is the first thing in `forget` to start a thread."""
    return psutil.Process(process.pid).num_threads() > 1

"""Run the `expose` command as a user would."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

EXPOSE = [sys.executable, "-m", "expose"]


def expose(*args, cwd=None, status=0, **options):
    """Fails unless it exits with `status`, and with no traceback."""
    done = subprocess.run(
        [*EXPOSE, *map(str, args)], cwd=cwd, capture_output=True, encoding="utf-8", **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def rows(*args, **options):
    lines = expose(*args, "--format", "jsonl", **options).stdout.splitlines()
    return list(map(json.loads, lines))


@contextmanager
def started(*args, log, **options):
    """In the background, with its stderr appended to the file `log`."""
    with log.open("a") as stderr:
        process = subprocess.Popen([*EXPOSE, *map(str, args)], stderr=stderr, **options)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def until(condition, seconds=60):
    """Waits for a true result, and gives it."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result

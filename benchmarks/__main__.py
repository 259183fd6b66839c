"""Runs benchmarks and prints each measure beside its target. Exits 1 if a run's result is wrong."""

import argparse
import os
import platform
import re
import signal
import subprocess
import sys
from importlib import import_module
from importlib.metadata import distributions
from pathlib import Path
from sqlite3 import sqlite_version

import psutil

from benchmarks.checks import WrongResultError
from benchmarks.isolation import isolate
from benchmarks.report import Options
from tests.support.network import loopback_only

USUAL = ["peers", "real", "recipes", "resume", "lubm", "startup", "extraction", "queries"]
LONG = [
    "polite",
    "scale",
    "growth",
    "fleet",
    "site",
    "questions",
    "contradictions",
    "sparql",
    "release",
    "records",
    "stored",
    "changes",
    "repeats",
    "habits",
    "yields",
    "wikis",
]
# These are programs with their own sizes.
_SELF_REPORTING = {"extraction", "queries", "site", "questions", "contradictions"}
_LIBRARIES = {"httpx", "scrapy", "crawlee", "extruct", "rdflib", "reasonable", "clingo", "typer"}


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    nginx = subprocess.run(["nginx", "-v"], capture_output=True, text=True, check=True).stderr
    versions = {f"{d.name} {d.version}" for d in distributions() if d.name.lower() in _LIBRARIES}
    return (
        f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, load {os.getloadavg()[0]:.1f}\n"
        f"Python {platform.python_version()}, SQLite {sqlite_version}, {nginx.split()[-1]}, "
        + ", ".join(sorted(versions, key=str.lower))
    )


def run(name: str, options: Options) -> bool:
    print(f"\n{name}", flush=True)
    module = import_module(f"benchmarks.{name}")
    try:
        with loopback_only():
            if name in _SELF_REPORTING:
                module.main(options.suites)
            else:
                for line in module.run(options):
                    print(line, flush=True)
    except WrongResultError as error:
        print(f"WRONG RESULT: {error}")
        return False
    return True


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    names = f"by default {', '.join(USUAL)}; the long ones are {', '.join(LONG)}"
    parser.add_argument("names", nargs="*", metavar="NAME", default=USUAL, help=names)
    parser.add_argument("--rounds", type=int, metavar="N", help="3, or 1 with --quick")
    parser.add_argument("--quick", action="store_true", help="tiny webs, to try the harness")
    parser.add_argument("--suites", type=Path, metavar="FOLDER", default="../shared/suites")
    args = parser.parse_args()
    if unknown := set(args.names) - {*USUAL, *LONG}:
        parser.error(f"no benchmark is named {min(unknown)}: {names}")
    if args.rounds is not None and args.rounds < 1:
        parser.error("--rounds must be at least 1")
    options = Options(args.rounds or (1 if args.quick else 3), args.quick, args.suites.resolve())
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the servers stop too
    isolate()
    print(machine())
    print(f"Whole processes, medians of {options.rounds} in turn. Memory is the peak summed PSS.")
    if options.quick:
        print("The webs are tiny, so start-up dominates and the targets do not apply.")
    results = [run(name, options) for name in args.names]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())

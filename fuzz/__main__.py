"""Fuzz each target in turn, and fail if any of them finds a fault."""

import argparse
import subprocess
import sys

from fuzz.samples import WORK
from fuzz.targets import TARGETS


def passes(name: str, seconds: float) -> bool:
    log = WORK / f"{name}.log"
    with log.open("w") as progress:
        command = [sys.executable, "-m", "fuzz.run", name, str(seconds)]
        status = subprocess.run(command, stderr=progress).returncode
    if status:
        print(f"{name} failed; libFuzzer's output is in {log}", flush=True)
    return not status


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)}; all by default")
    parser.add_argument("--seconds", type=float, default=120, help="of CPU, for each target")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.targets if name not in TARGETS]:
        parser.error(f"there is no target {unknown[0]}; choose from {', '.join(TARGETS)}")
    WORK.mkdir(parents=True, exist_ok=True)
    results = [passes(name, arguments.seconds) for name in arguments.targets or TARGETS]
    sys.exit(not all(results))


main()

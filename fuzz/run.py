"""Fuzz one target in this process, which libFuzzer takes over: `python -m fuzz.run NAME SECONDS`.

It goes on after a fault, and keeps the first input for each place at which one was raised.
"""

import os
import sys
import time
import traceback

import atheris

from fuzz.samples import WORK, seeds
from fuzz.tokens import dictionary

with atheris.instrument_imports(include=["expose"]):
    from fuzz.targets import TARGETS

SLOW = 2  # seconds of CPU for one input
HUNG = 60  # seconds by the clock, after which libFuzzer keeps the input and stops
LONGEST = 4_096  # bytes


class Run:
    def __init__(self, name: str, seconds: float) -> None:
        self._name, self._check = name, TARGETS[name].check
        self._check(b"")  # what is set up once is not the first input's time
        self._start, self._seconds = time.process_time(), seconds
        self._inputs = 0
        self._faults: set[str] = set()

    def __call__(self, data: bytes) -> None:
        before = time.process_time()
        self._inputs += 1
        try:
            self._check(data)
            assert time.process_time() - before < SLOW, "the input took too long"
        except Exception as error:
            self._keep(data, error)
        if (spent := time.process_time() - self._start) >= self._seconds:
            counts = f"{self._inputs:,} inputs in {spent:.0f} s of CPU, {len(self._faults)} faults"
            print(f"{self._name}: {counts}", flush=True)
            os._exit(bool(self._faults))  # libFuzzer's own limit goes by the clock

    def _keep(self, data: bytes, error: Exception) -> None:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{type(error).__name__} {frame.filename}:{frame.lineno}"
        if place not in self._faults:
            self._faults.add(place)
            path = WORK / f"{self._name}-fault-{len(self._faults)}"
            path.write_bytes(data)
            traceback.print_exception(error, limit=-6, file=sys.stdout)
            print(f"The input is in {path}\n", flush=True)


def main(name: str, seconds: str) -> None:
    corpus, tokens = WORK / name, WORK / f"{name}.dict"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(sorted(seeds(TARGETS[name].samples, TARGETS[name].sign))):
        (corpus / f"seed-{number}").write_bytes(seed)
    tokens.write_text(dictionary(name))
    flags = [f"-dict={tokens}", f"-max_len={LONGEST}", f"-timeout={HUNG}"]
    arguments = [sys.argv[0], *flags, f"-artifact_prefix={corpus}-", str(corpus)]
    atheris.Setup(arguments, Run(name, float(seconds)))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])

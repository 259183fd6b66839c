"""python -m conformance FOLDER [MODULE...]: run the suites, and print a count for each."""

import importlib
import pkgutil
import sys
from pathlib import Path

from conformance import suites
from conformance.suite import Case, Suite
from tests.support.network import loopback_only


def report(suite: Suite, folder: Path) -> bool:
    if suite.lacks:
        print(f"{suite.name}: NOT RUN, for want of {suite.lacks}", flush=True)
        return True
    results = list(suite.run(folder))
    cases = [result for result in results if isinstance(result, Case)]
    failures = {case.name: case.failure for case in cases if case.failure is not None}
    passed = len(cases) - len(failures)
    faults = [f"{name}: {why}" for name, why in failures.items() if name not in suite.exemptions]
    faults += [f"{name}: is exempt, but passes" for name in suite.exemptions.keys() - failures]
    if not cases or passed < suite.at_least * len(cases):
        faults.append(f"too few cases passed; {suite.at_least:.0%} must")

    print(f"{suite.name}: {passed} of {len(cases)} pass", flush=True)
    for remark in results:
        if isinstance(remark, str):
            print(f"    {remark}")
    exempt: dict[str, list[str]] = {}
    for name in sorted(failures.keys() & suite.exemptions):
        exempt.setdefault(suite.exemptions[name], []).append(name)
    for reason, names in exempt.items():
        print(f"    exempt ({', '.join(names)}): {reason}")
    for fault in faults:
        print(f"    FAILED {fault}")
    return not faults


def main(folder: Path, modules: list[str]) -> int:
    if not folder.is_dir():
        bar = "!" * 78
        print(f"{bar}\nNO CONFORMANCE SUITE WAS RUN: there is no folder {folder}.", file=sys.stderr)
        print(f"Name it with `make conformance SUITES=path`.\n{bar}", file=sys.stderr)
        return 0
    names = modules or [module.name for module in pkgutil.iter_modules(suites.__path__)]
    with loopback_only():
        verdicts = [
            report(suite, folder)
            for name in names
            for suite in importlib.import_module(f"{suites.__name__}.{name}").SUITES
        ]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))

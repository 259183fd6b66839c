"""python -m conformance FOLDER [MODULE...]: run the suites, and print a count for each."""

import importlib
import pkgutil
import sys
from collections import Counter
from pathlib import Path

from conformance import suites
from conformance.suite import Case, Suite
from tests.support.network import loopback_only


def report(suite: Suite, folder: Path) -> bool:
    if suite.lacks:
        print(f"{suite.name}: FAILED to run, for want of {suite.lacks}", flush=True)
        return False
    try:
        results = list(suite.run(folder))
    except FileNotFoundError as error:
        print(f"{suite.name}: FAILED to run, for want of {error.filename or error}", flush=True)
        return False
    cases = [result for result in results if isinstance(result, Case)]
    failures = {case.name: case.failure for case in cases if case.failure is not None}
    passed = sum(case.failure is None for case in cases)
    faults = [f"{name}: {why}" for name, why in failures.items() if name not in suite.exemptions]
    faults += [f"{name}: is exempt, but passes" for name in suite.exemptions.keys() - failures]
    names = Counter(case.name for case in cases)
    faults += [
        f"{name}: is exempt, but names two cases" for name in suite.exemptions if names[name] > 1
    ]
    if not cases or suite.size not in (None, len(cases)):
        faults.append(f"{len(cases)} cases were found; there must be {suite.size or 'some'}")
    if passed < suite.at_least * len(cases):
        faults.append(f"too few cases passed; {suite.at_least:.0%} must")

    mode = ", under --strict" if suite.strict else ""
    print(f"{suite.name}: {passed} of {len(cases)} pass{mode}", flush=True)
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
        hint = "name it with `make conformance SUITES=path`"
        print(f"No suite was run: there is no folder {folder}; {hint}.", file=sys.stderr)
        return 1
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

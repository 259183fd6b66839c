"""The child process that runs rustdl. It reads a request on stdin, and replies in lines of JSON.

The request holds axioms and no imports, so the reasoner is given nothing that it could fetch. Each
line adds to those before it, so that what was found survives the time limit.
"""

import json
import re
import signal
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rustdl

# Shares of the time limit: for the whole hierarchy, and for one test of whether A is a B.
_HIERARCHY_SHARE = 0.6
_TEST_SHARE = 1 / 600
_RETRY_SHARE = 1 / 20  # in CPU time, for asking again about defined classes
_DEFINED = re.compile(r"EquivalentClasses\(<([^>]*)> Object|SubClassOf\(Object.* <([^>]*)>\)$")
_INDIVIDUALS = re.compile(r"Assertion\(|Individuals?\(|ObjectOneOf\(|ObjectHasValue\(")
# The library takes these for ordinary properties, and does not say so.
_UNKNOWN = re.compile(r"<http://www\.w3\.org/2002/07/owl#(?:top|bottom)(?:Object|Data)Property>")


def prepare(classes: list[str], axioms: list[str], path: Path) -> dict[str, str]:
    """Write what the reasoner can use to a file. Gives the reason for each axiom that it cannot."""
    refused = _refusals(axioms, path)
    for axiom in filter(_UNKNOWN.search, axioms):
        refused[axiom] = "the reasoner does not know the top and bottom properties"
    declarations = [f"Declaration(Class(<{iri}>))" for iri in classes]
    _write(path, declarations + [axiom for axiom in axioms if axiom not in refused])
    return refused


def _replies(
    classes: list[str], axioms: list[str], seconds: float, path: Path
) -> Iterator[dict[str, Any]]:
    yield {"refused": prepare(classes, axioms, path)}
    with warnings.catch_warnings(action="ignore"):  # the reply says the same
        found = rustdl.classify(
            str(path),
            per_pair_timeout_ms=1 + int(seconds * _TEST_SHARE * 1000),
            global_timeout_ms=1 + int(seconds * _HIERARCHY_SHARE * 1000),
        )
    satisfiable = set(found.classes) - set(found.unsatisfiable)
    above = {iri: found.superclasses_of(iri) for iri in classes if iri in satisfiable}
    yield {
        "undecided": found.timed_out_pairs,
        "complete": found.complete
        and not found.wedge_hierarchy_blind + found.wedge_clauses_refused,
        "unsatisfiable": found.unsatisfiable,
        "above": above,
    }
    # Classification only glances at individuals. The full test can take far longer, so it is last.
    needs_test = found.consistency_undetermined or any(map(_INDIVIDUALS.search, axioms))
    is_consistent = not found.inconsistent and (not needs_test or rustdl.is_consistent(str(path)))
    yield {"consistent": is_consistent}
    if is_consistent and not found.complete:
        deadline = time.process_time() + seconds * _RETRY_SHARE
        for narrow, wide in _open_questions(above, axioms):
            if time.process_time() > deadline:
                break
            if rustdl.is_subclass_of(str(path), narrow, wide):
                above[narrow].append(wide)
                yield {"above": above}


def _open_questions(above: dict[str, list[str]], axioms: list[str]) -> list[tuple[str, str]]:
    """Each class with each defined class beside it. Asked alone, the library proves some more."""
    defined = {match[1] or match[2] for match in filter(None, map(_DEFINED.match, axioms))}
    return [
        (narrow, wide)
        for wide in sorted(defined & above.keys())
        for narrow in above
        if wide not in (narrow, *above[narrow])
        and narrow not in above[wide]
        and {*above[wide]} <= {wide, *above[narrow]}
    ]


def _write(path: Path, axioms: list[str]) -> None:
    path.write_text("Ontology(\n" + "\n".join(axioms) + "\n)", "utf-8", "replace")


def _refusals(axioms: list[str], path: Path) -> dict[str, str]:
    """The library only counts the axioms that it drops, so they are found by halving."""
    _write(path, axioms)
    try:
        reasons = [kind.partition(": ")[2] or kind for kind in rustdl.dropped_axioms(str(path))]
    except rustdl.ParseError:
        reasons = ["it is not well-formed OWL 2"]
    except rustdl.RustdlError as error:
        reasons = [str(error)]
    if not reasons or len(axioms) < 2:
        return dict(zip(axioms, reasons, strict=False))
    half = len(axioms) // 2
    return _refusals(axioms[:half], path) | _refusals(axioms[half:], path)


if __name__ == "__main__":
    request = json.load(sys.stdin)
    signal.setitimer(signal.ITIMER_REAL, request["seconds"] + 1)  # in case the parent has gone
    try:
        for reply in _replies(**request, path=Path(sys.argv[1])):
            print(json.dumps(reply), flush=True)
    except rustdl.RustdlError as error:
        sys.exit(str(error))

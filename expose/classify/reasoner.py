"""Run the reasoner on some axioms, in a child process and under a time limit."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from expose.classify.functional import Document
from expose.model.errors import ExposeError, QueryTimeoutError, UsageError
from expose.model.runtime.extras import install_command

NAME = "rustdl"


@dataclass(frozen=True)
class Findings:
    refused: Mapping[str, str]  # why each axiom was not used
    undecided: int  # how many tests ran out of time
    complete: bool
    unsatisfiable: Sequence[str]
    above: Mapping[str, Sequence[str]] = field(repr=False)  # all superclasses, of each satisfiable
    consistent: bool | None = None  # None: the time ran out first


def require() -> None:
    if not find_spec(NAME):
        raise UsageError(f"classifying needs an extra: {install_command('classify')}")


def run(document: Document, seconds: float) -> Findings:
    require()
    request = {
        "classes": sorted(document.classes),
        "axioms": list(document.axioms),
        "seconds": seconds,
    }
    failure: ExposeError
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-P",
            "-m",
            "expose.classify.process",
            str(Path(folder, "o.ofn")),
        ]
        try:
            done = subprocess.run(
                command, input=json.dumps(request).encode(), capture_output=True, timeout=seconds
            )
            last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            cause = last_words[:300] or f"it ended with status {done.returncode}"
            output, failure = done.stdout, ExposeError(f"the reasoner failed: {cause}")
        except subprocess.TimeoutExpired as expired:
            message = f"the reasoner was stopped after {seconds:g} s: raise the timeout"
            output, failure = expired.stdout or b"", QueryTimeoutError(message)
    whole_lines = output.split(b"\n")[:-1]
    found = {name: value for line in whole_lines for name, value in json.loads(line).items()}
    if "above" not in found:
        raise failure
    return Findings(**found)

"""The reasoner finds what the OIL paper says it must, and decides the W3C's consistency cases."""

import json
import os
import re
import signal
import tempfile
from collections.abc import Iterator
from pathlib import Path

import rustdl

import expose
from conformance.owl_cases import OwlCase, consistency_cases
from conformance.suite import Case, Suite, expect
from expose.classify import functional, process
from expose.extract.options import Options
from expose.extract.page import extract
from expose.extract.rdf.triples import as_triple
from expose.model.extraction import Document
from expose.owl import trees
from expose.owl.document import OntologyDocument

_CPU_SECONDS = 10  # for one case; those that are run need about half a second at most
_DL = "WebOnt-description-logic-"
_SLOW = "not run: the reasoner takes long over it, or gives up by the clock, so its verdict varies"
_EXEMPT = {
    _SLOW: [
        "WebOnt-description-logic-201",
        *(f"{_DL}{number}" for number in (208, 209, 502, 601, 606, 608, 615, 623, 661)),
        *("WebOnt-miscellaneous-001", "WebOnt-miscellaneous-002"),
    ],
    "the reasoner cannot use one of its data ranges, and that axiom is named": [
        *("Contradicting-dateTime-restrictions", "Minus Infinity is not in owl:real"),
        *("WebOnt-miscellaneous-203", "WebOnt-miscellaneous-204"),
    ],
    "the reasoner has no keys, and no top or bottom property; those axioms are named": [
        *("New-Feature-Keys-002", "New-Feature-TopObjectProperty-001"),
        *("New-Feature-BottomDataProperty-001", "New-Feature-BottomObjectProperty-001"),
    ],
    "a list in the case does not end in rdf:nil, and that axiom is named": [
        "New-Feature-Rational-002"
    ],
    "the reasoner misses a clash among data values, and does not say so": [
        *("Datatype-Float-Discrete-001", "Plus and Minus Zero are Distinct"),
        "Different types in Datatype Restrictions and Complement",
        "Inconsistent Data Complement with the Restrictions",
        "Inconsistent Disjoint Dataproperties",
    ],
    "the reasoner misses a clash that needs individuals to be counted, and does not say so": [
        *("one=two", f"{_DL}035"),
    ],
}


def _classify(source: bytes | Path, timeout: int = 60) -> tuple[dict[str, dict], list[str]]:
    """The rows by local name, and the notes."""
    with tempfile.TemporaryDirectory() as folder, expose.open(Path(folder, "none.db")) as empty:
        found = empty.classify(source, offline=True, timeout=timeout)
    rows = json.loads(re.sub(r'"(?:file|http):[^"]*[#/]', '"', json.dumps(found)))
    return {row["category"]: row for row in rows}, found.notes + found.unused


def _unsatisfiable(rows: dict[str, dict]) -> list[str]:
    return [name for name, row in rows.items() if not row["satisfiable"]]


def _published(folder: Path) -> Iterator[Case | str]:
    paper = (folder.parent / "papers/xml-rdf-oil-2000.txt").read_text()
    figure = next(block for block in paper.split("```") if "class-def tasty-plant" in block)
    rows, _ = _classify(figure.encode())
    yield expect("Figure 1: the lion is a carnivore", rows["lion"]["parents"], ["carnivore"])
    yield expect("Figure 1: all is satisfiable", _unsatisfiable(rows), [])
    rows, _ = _classify(f"{figure}\nslot-def eaten-by inverse eats".encode())
    yield expect("Figure 1 with an inverse", _unsatisfiable(rows), ["tasty-plant"])

    for name, narrow, wide in [
        ("AfricanWildlifeOntology1.owl", "lion", "carnivore"),
        ("tambis-full.daml", "anion", "ion"),
    ]:
        rows, notes = _classify(folder / "daml-owl" / name)
        yield expect(
            f"{name}: {narrow} is found below {wide}", wide in rows[narrow]["parents"], True
        )
        counts = f"{len(rows)} categories, {len(_unsatisfiable(rows))} unsatisfiable"
        yield "; ".join([f"{name}: {counts}", *notes])


def _is_consistent(case: OwlCase, path: Path) -> bool:
    """The last step of `expose classify`, without the hierarchy that comes before it."""
    found = []
    for scope, (url, source) in enumerate(
        {"http://a.test/o": case.premise, **case.imports}.items()
    ):
        document = Document(url, source.text.encode(), source.media_type)
        page = extract(document, lambda sort, name: None, Options())
        assert page.complete, page.problems
        ontology = OntologyDocument(list(map(as_triple, page.claims)), url)
        found += trees.load(ontology.for_classifier, scope)
    written = functional.write(found)
    process.prepare(sorted(written.classes), list(written.axioms), path)
    return rustdl.is_consistent(str(path))


def _failure(case: OwlCase, path: Path) -> str | None:
    """A fork costs far less than a new process, and can be stopped as well."""
    if not (child := os.fork()):
        status = 2
        try:
            signal.setitimer(signal.ITIMER_PROF, _CPU_SECONDS)
            status = int(_is_consistent(case, path) != case.is_consistent)
        finally:
            os._exit(status)
    outcomes = {0: None, 1: "the verdict is wrong", -signal.SIGPROF: "it ran out of time"}
    return outcomes.get(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), "it raised an error")


def _w3c(folder: Path) -> Iterator[Case]:
    with tempfile.TemporaryDirectory() as scratch:
        for case in consistency_cases(folder):
            if case.is_approved and "DL" in case.species:
                is_slow = case.name in _EXEMPT[_SLOW]
                yield Case(case.name, _SLOW if is_slow else _failure(case, Path(scratch, "o.ofn")))


SUITES = [
    Suite("Classifying the OIL paper's ontology, wildlife and TAMBIS", _published, size=5),
    Suite(
        "OWL 2 DL consistency (W3C, approved)",
        _w3c,
        {name: reason for reason, names in _EXEMPT.items() for name in names},
        size=266,
    ),
]

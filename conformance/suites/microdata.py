"""The W3C's tests of Microdata to RDF."""

import json
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

from conformance.graphs import difference, quad_of
from conformance.suite import Case, Suite, expect
from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document

BASE = "http://w3c.github.io/microdata-rdf/tests/"


def run(folder: Path) -> Iterator[Case]:
    folder /= "microdata-w3c"
    for test in json.loads((folder / "manifest.jsonld").read_bytes())["@graph"][0]["entries"]:
        page = folder / test["action"]
        document = Document(BASE + page.name, page.read_bytes(), "text/html")
        found = extract(document, lambda sort, name: None, Options(strict=True))
        if "result" in test:
            wanted = ox.parse(path=folder / test["result"], base_iri=document.url)
            quads = [quad_of(claim) for claim in found.claims if claim.syntax == "microdata"]
            yield Case(page.stem, difference(quads, wanted))
        else:
            yield expect(page.stem, {problem.code for problem in found.problems}, {"itemref-cycle"})


_OWN_REGISTRY = "needs the suite's artificial registry; Exposé has only the default one"

SUITES = [
    Suite(
        "Microdata to RDF (W3C)",
        run,
        dict.fromkeys(("0073", "0074"), _OWN_REGISTRY),
        size=84,
        strict=True,
    )
]

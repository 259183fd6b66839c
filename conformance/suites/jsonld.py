"""The W3C's JSON-LD 1.1 tests of conversion to RDF, from documents and from HTML.

Claims have no graph names, so the quads are compared just before they would become claims.
"""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pyoxigraph as ox

from conformance.graphs import difference, node_of
from conformance.jsonld_errors import is_error
from conformance.suite import Case, Suite
from expose.extract import jsonld, links
from expose.extract.document import tree
from expose.extract.jsonld import reader
from expose.extract.options import Options
from expose.extract.rdf.triples import term_of
from expose.model.extraction import Extraction, Sort

BASE = "https://w3c.github.io/json-ld-api/tests/"


def run(manifest: str, kind: str, folder: Path) -> Iterator[Case]:
    folder /= "jsonld-w3c"
    for test in json.loads((folder / f"{manifest}-manifest.jsonld").read_bytes())["sequence"]:
        is_current = test.get("option", {}).get("specVersion") != "json-ld-1.0"
        if is_current and "jld:ToRDFTest" in test["@type"] and kind in test["@type"][0]:
            yield Case(test["@id"].removeprefix("#t"), _failure(test, folder))


def _failure(test: dict[str, Any], folder: Path) -> str | None:
    def library(_: Sort, url: str) -> str | None:
        path = folder / url.removeprefix(BASE)
        return jsonld.context_body(path.read_text("utf-8"), True) if path.is_file() else None

    name, option = test["input"].partition("#")[0], test.get("option", {})
    url, text = option.get("base", BASE + name), (folder / name).read_text("utf-8")
    if "expandContext" in option:
        text = jsonld.in_context(text, BASE + option["expandContext"])
    source = jsonld.Source(url, [jsonld.Block(1, text)], whole=True)
    if name.endswith(".html"):
        page = tree.parse(text)
        source = jsonld.Source(links.Outline(url, page).base, jsonld.scripts(page, text))
    into = Extraction(url)
    blocks = reader.BlockReader(source, library, into, Options(strict=True))
    # The suite checks the names of graphs too, so the step that drops them is left out.
    with patch.object(reader, "from_oxigraph", list):
        found = [quad for block in source.blocks for quad in blocks.triples(block)]

    if code := test.get("expectErrorCode"):
        if any(is_error(problem, code) for problem in into.problems):
            return None
        return f"wanted {code}, but found {[problem.message for problem in into.problems]}"
    if into.problems:
        return into.problems[0].message
    if "expect" not in test:
        return None
    try:
        wanted = list(ox.parse(path=folder / test["expect"]))
    except SyntaxError as error:
        return f"the expected result is not RDF: {error}"
    if name.endswith(".html"):  # the suite joins a page's scripts, which can give a graph a name
        wanted = [ox.Quad(*quad.triple) for quad in wanted]
    return difference(
        (ox.Quad(q.subject, q.predicate, node_of(term_of(q.object)), q.graph_name) for q in found),
        wanted,
    )


def _exempt(*reasons: tuple[str, str]) -> dict[str, str]:
    return {name: reason for names, reason in reasons for name in names.split()}


_POSITIVE = _exempt(
    ("0122 0123", "dot segments of @base are removed even for a same-document reference"),
    ("e062", "pyoxigraph keeps the dot segments of a reference that starts with //"),
    ("c013", "pyoxigraph does not carry the context of a type map's key into an index map"),
    ("li12", "pyoxigraph refuses a @base that is not an IRI"),
    ("di09 di10 di11 di12", "needs the non-normative rdfDirection option"),
    ("e075", "needs generalized RDF: a blank node as a predicate"),
)
_NEGATIVE = _exempt(
    ("c029 ep02 er21 er42 pi01 tn01", "an error only in JSON-LD 1.0 processing mode"),
    ("er05", "a remote document with no @context is not an error: the block waits for a context"),
)
_HTML = _exempt(
    ("r002 r003 r011 r012 r013 r022", "picks one script; a crawler reads all of a page's scripts")
)

SUITES = [
    Suite(
        "JSON-LD to RDF, positive (W3C)",
        partial(run, "toRdf", "Positive"),
        _POSITIVE,
        0.97,
        size=356,
        strict=True,
    ),
    Suite(
        "JSON-LD to RDF, negative (W3C)",
        partial(run, "toRdf", "Negative"),
        _NEGATIVE,
        size=100,
        strict=True,
    ),
    Suite("JSON-LD in HTML (W3C)", partial(run, "html", ""), _HTML, size=20, strict=True),
]

"""The RDFa 1.1 test suite for HTML5, and the RDFa of real pages with extruct as a second reader."""

import json
import logging
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import unquote

import pyoxigraph as ox
from extruct.opengraph import OpenGraphExtractor
from extruct.rdfa import RDFaExtractor

from conformance.graphs import difference, quad_of
from conformance.suite import Case, Suite
from conformance.suites.pages import compared, examples, real_pages
from expose.extract.options import Options
from expose.extract.page import extract
from expose.extract.rdf.triples import as_triple
from expose.extract.rdfa.names import LAYOUT
from expose.model.claims import Claim
from expose.model.extraction import Document
from expose.model.terms import RDF_TYPE, Kind

_BASE = "http://rdfa.info/test-suite/test-cases/rdfa1.1/"
_MARKUP = re.compile(rb"<(?!script)\w")  # extruct fails on a page with no elements
_NOISE = (
    "http://www.w3.org/1999/xhtml/vocab#",
    "http://www.w3.org/ns/rdfa#",
    "https://api.w.org/",
)

# A property's last name, and its value. The two readers differ on purpose in the rest: in how they
# spell Open Graph and schema.org, and in what a page with a <base> calls itself.
Finding = tuple[str, str]


def _rdfa_claims(document: Document, options: Options) -> list[Claim]:
    claims = extract(document, lambda sort, name: None, options).claims
    return [claim for claim in claims if claim.syntax == "rdfa"]


def _html5(folder: Path) -> Iterator[Case | str]:
    """The suite asks for a query to hold. This asks for more: the whole expected graph."""
    answered = 0
    for path in sorted((folder / "rdfa-html5").glob("*/*.html")):
        name = f"{path.parent.name}/{path.stem}"
        document = Document(f"{_BASE}{name}.html", path.read_bytes(), "text/html; charset=utf-8")
        found = [quad_of(claim) for claim in _rdfa_claims(document, Options(strict=True))]
        wanted = list(ox.parse(path=path.with_suffix(".ttl"), base_iri=document.url))
        failure = difference(found, wanted)
        yield Case(name, failure)
        if failure:
            store = ox.Store()
            store.extend(found)
            answered += bool(store.query(path.with_suffix(".sparql").read_text("utf-8")))
    yield f"the suite's own query holds for {answered} of the graphs that differ"


def _against_extruct(documents: Iterable[tuple[str, Document]]) -> Iterator[Case | str]:
    failures: dict[str, str | None] = {}
    counts: Counter[str] = Counter()
    for name, document in documents:
        ours = set(map(_finding_of, _rdfa_claims(document, Options())))
        theirs = set(_extruct(document)) if _MARKUP.search(document.body) else set()
        missed = sorted(theirs - ours - {(p, "") for p, _ in ours})
        failures[name] = failures.get(name) or (f"lacks {missed!s:.400}" if missed else None)
        counts[name] += len(theirs)
    yield from (Case(name, failure) for name, failure in failures.items())
    yield from compared(counts)


def _finding_of(claim: Claim) -> Finding:
    _, predicate, value = as_triple(claim)
    return _finding(predicate, "" if value.kind == Kind.BLANK else value.text)


def _finding(predicate: str, value: str) -> Finding:
    if predicate == RDF_TYPE:
        return "a", _last_name(value)
    # rdflib rewrites dates, and lxml keeps whitespace that an HTML5 parser does not.
    value = re.sub(r"^https?://(www\.)?|\s+|(?<=\d)T\d\d:.*|/$", "", unquote(value).strip())
    return _last_name(predicate), value


def _last_name(iri: str) -> str:
    return re.split(r"[/#:]|(?<=schema\.org)|(?<=/fbml)", iri)[-1]


def _extruct(document: Document) -> Iterator[Finding]:
    for item in OpenGraphExtractor().extract(document.body, document.url):
        yield from (_finding(name, value) for name, value in item["properties"])
    logging.getLogger("rdflib").setLevel(logging.CRITICAL)
    with warnings.catch_warnings(action="ignore"):
        # extruct overlooks @datetime, and takes the text. It does read @content.
        body = document.body.replace(b" datetime=", b" content=")
        nodes = RDFaExtractor().extract(body, document.url)
    for node in nodes:
        yield from (_finding(RDF_TYPE, name) for name in node.get("@type", []))
        for name, values in node.items():
            if name[0] == "@" or name.startswith(_NOISE) or _last_name(name) in LAYOUT:
                continue
            for value in values:
                text = value.get("@value", value.get("@id", ""))
                text = text if isinstance(text, str) else json.dumps(text)
                yield _finding(name, "" if text.startswith("_:") else text)


SUITES = [
    Suite(
        "RDFa 1.1 in HTML5",
        _html5,
        {
            "html5-invalid/0280": "the expected graph has a blank subject, but the page gives none",
            "html5-invalid/0295": "the expected graph was made from another version of the page",
        },
        at_least=0.98,
        size=198,
        strict=True,
    ),
    Suite(
        "RDFa and Open Graph of real pages",
        lambda folder: _against_extruct(real_pages(folder)),
        size=80,
    ),
    Suite(
        "RDFa of schema.org's examples", lambda folder: _against_extruct(examples(folder)), size=507
    ),
]

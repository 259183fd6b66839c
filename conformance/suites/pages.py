"""Real pages and schema.org's examples, with extruct as the second reader.

A page passes if it is read to the end, its claims parse back from N-Quads and TriG, and each
type and property of each JSON-LD and Microdata item that extruct finds is among them.
"""

import gzip
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pyoxigraph as ox
from extruct.jsonld import JsonLdExtractor
from extruct.utils import parse_html
from extruct.w3cmicrodata import MicrodataExtractor

from conformance.graphs import quad_of
from conformance.suite import Case, Suite
from expose.extract.page import extract
from expose.extract.rdf import mapping
from expose.model.extraction import Document, Extraction

_HTML = "text/html; charset=utf-8"
_SECTION = re.compile(r"^(?:PRE-MARKUP|MICRODATA|RDFA|JSON):.*", re.MULTILINE)

# A type, with the identity of the item that has it; or a property, with None.
Finding = tuple[str, object]


def real_pages(folder: Path) -> Iterator[tuple[str, Document]]:
    folder /= "pages-readability"
    for name, url in json.loads((folder / "urls.json").read_bytes()).items():
        body = gzip.decompress((folder / "html" / f"{name}.html.gz").read_bytes())
        yield name, Document(url or f"http://a.test/{name}", body, _HTML)


def examples(folder: Path) -> Iterator[tuple[str, Document]]:
    """Each section of an example is a page of its own."""
    text = (folder / "schemaorg" / "schemaorg-all-examples.txt").read_text("utf-8")
    for example in re.split(r"^TYPES: *#?", text, flags=re.MULTILINE)[1:]:
        heading, _, *sections = _SECTION.split(example)
        name = heading.split()[0]
        for section in sections:
            yield name, Document(f"http://a.test/{name}", section.encode(), _HTML)


def compare(documents: Iterable[tuple[str, Document]]) -> Iterator[Case | str]:
    failures: dict[str, str | None] = {}
    counts: Counter[str] = Counter()
    findings: Counter[str] = Counter()
    for name, document in documents:
        found = extract(document, lambda sort, name: None)
        theirs = _extruct(document, counts)
        failures[name] = failures.get(name) or _unsound(found) or _missed(found, theirs)
        findings[name] += sum(map(len, theirs.values()))
        counts["claims"] += len(found.claims)
        counts["ours"] += len({c.line for c in found.claims if c.syntax == "jsonld"})
    yield from (Case(name, failure) for name, failure in failures.items())
    yield (
        f"{counts['claims']:,} claims; of {counts['blocks']} JSON-LD blocks, Exposé has claims "
        f"from {counts['ours']}, and extruct reads {counts['theirs']}"
    )
    yield from compared(findings)


def compared(findings: Counter[str]) -> Iterator[Case | str]:
    """Where extruct finds nothing, nothing can be missed. So say how many cases had a test."""
    if not findings.total():
        yield Case("the second reader", "extruct found nothing to compare with")
    yield f"extruct finds {findings.total():,} types and values, in {len(+findings)} of the cases"


def _unsound(found: Extraction) -> str | None:
    if not found.complete:
        return found.problems[0].message
    wanted = [quad_of(claim).triple for claim in found.claims]
    quads = [quad for claim in found.claims for quad in mapping.quads(claim)]
    for name, syntax in ("nquads", ox.RdfFormat.N_QUADS), ("trig", ox.RdfFormat.TRIG):
        mapping.write(quads, name, written := io.BytesIO())
        if [quad.triple for quad in ox.parse(written.getvalue(), syntax)] != wanted:
            return f"the claims changed on their way through {name}"
    return None


def _extruct(document: Document, counts: Counter[str]) -> dict[str, set[Finding]]:
    page = parse_html(document.body + b"<p>", "utf-8")
    return {
        "microdata": set(_microdata(MicrodataExtractor().extract_items(page, document.url))),
        "jsonld": set(_jsonld(list(_blocks(page, counts)))),
    }


def _missed(found: Extraction, theirs: dict[str, set[Finding]]) -> str | None:
    for syntax, findings in theirs.items():
        wanted = Counter(_short(name) for name, _ in findings if _short(name))
        stated = Counter(_short(c.predicate.name) for c in found.claims if c.syntax == syntax)
        if missed := wanted - stated:
            return f"{syntax} lacks {dict(missed)}; problems: {[p.code for p in found.problems]}"
    return None


def _blocks(page: Any, counts: Counter[str]) -> Iterator[Any]:
    """extruct gives up on a page at its first bad block. Here it gets a try at each."""
    for script in page.xpath('//script[@type="application/ld+json"]'):
        counts["blocks"] += 1
        try:
            items = JsonLdExtractor().extract_items(script)
        except ValueError:
            continue
        counts["theirs"] += bool(items)
        yield items


def _short(name: str) -> str:
    """In lower case, since a term of schema.org that is in the wrong case is corrected."""
    return re.split(r"[/#:]", unquote(name).rstrip("/"))[-1].lower()


def _types(item: dict[str, Any], type_key: str, id_key: str) -> Iterator[Finding]:
    types = item.get(type_key) or []
    for name in types if isinstance(types, list) else [types]:
        yield name, item.get(id_key) or id(item)


def _microdata(value: Any) -> Iterator[Finding]:
    if isinstance(value, list):
        for member in value:
            yield from _microdata(member)
    elif isinstance(value, dict):
        yield from _types(value, "type", "id")
        for name, inner in value.get("properties", {}).items():
            yield name, None
            yield from _microdata(inner)


def _jsonld(value: Any) -> Iterator[Finding]:
    if isinstance(value, list):
        for member in value:
            yield from _jsonld(member)
    elif isinstance(value, dict) and "@value" not in value:
        yield from _types(value, "@type", "@id")
        for name, inner in value.items():
            if name[:1] != "@" and name not in ("id", "type") and inner not in (None, []):
                yield name, None
            if name != "@context":
                yield from _jsonld(inner)


_WAITS = "waits for the W3C's context for credentials, which is not in the suite"

SUITES = [
    Suite("Real pages (Readability)", lambda folder: compare(real_pages(folder)), size=80),
    Suite(
        "Examples (schema.org)",
        lambda folder: compare(examples(folder)),
        dict.fromkeys(("eg-0485", "eg-0486", "eg-0488"), _WAITS),
        size=507,
    ),
]

"""Run the page pipeline on a text, and look at what it gives."""

import json

from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.model.terms import SCHEMA, Kind

URL = "http://a.test/shop/page"


def library_of(contexts):
    return lambda sort, name: json.dumps(contexts[name]) if name in contexts else None


def read(body, content_type="text/html", *, url=URL, library=None, link="", robots=(), **options):
    body = body.encode() if isinstance(body, str) else body
    document = Document(url, body, content_type, link, robots)
    return extract(document, library_of(library or {}), Options(**options))


def script(block):
    text = block if isinstance(block, str) else json.dumps(block)
    return f'<script type="application/ld+json">{text}</script>'


def said(extraction):
    """Each claim as a tuple of texts, with `_` for a blank node and schema.org's names bare."""
    return {
        (
            claim.predicate.name.removeprefix(SCHEMA),
            *("_" if arg.kind == Kind.BLANK else arg.text for arg in claim.args),
        )
        for claim in extraction.claims
    }


def codes(extraction):
    return [problem.code for problem in extraction.problems]

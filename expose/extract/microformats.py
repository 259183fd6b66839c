"""Microformats, in both versions, read by mf2py. It parses the page again, so it is opt-in.

An item is a blank node. Its types, such as `h-card`, and its properties, such as `name`, are in the
namespace that microformats.org gives for turning them into RDF.
"""

import re
import warnings
from collections.abc import Iterator
from itertools import count
from typing import Any

from expose.extract.options import Options
from expose.extract.rdf.triples import add_claims, is_iri
from expose.model.extraction import Extraction
from expose.model.terms import MICROFORMATS, RDF_TYPE, Kind, Term, Triple, key, literal

# Most pages have no class that starts an item, and are not parsed again.
_ROOT = re.compile(
    r"""(?<=["'\s=])(?:h-[a-z]|(?:vcard|vevent|adr|geo|h(?:entry|feed|product|recipe|resume|review"""
    r"""|review-aggregate))["'\s>])"""
)
# Style sheets have classes such as `h-full`, which mf2py takes for items, so only these count.
_TYPES = "adr card cite entry event feed geo item listing product recipe resume review"
_KNOWN = {f"h-{name}" for name in (*_TYPES.split(), "review-aggregate")}
_URLS = frozenset(("url", "uid", "photo", "logo", "in-reply-to", "like-of", "repost-of"))


def read(text: str, base: str, into: Extraction, options: Options) -> None:
    if not _ROOT.search(text):
        return
    import mf2py

    try:
        with warnings.catch_warnings(action="ignore"):  # its HTML parser warns about XHTML
            items = mf2py.parse(doc=text, url=base, filter_roots=True)["items"]
        blanks = (Term(Kind.BLANK, f"_:{number}") for number in count())
        triples = [triple for item in items for triple in _triples(item, next(blanks), blanks)]
    except Exception as error:  # mf2py does not say what it raises for bad markup
        message = f"the microformats cannot be read: {error!r:.200}"
        into.report("error", "bad-microformats", message, syntax="microformats")
        if isinstance(error, RecursionError):  # The page is too deep, which is no sign of a loss.
            into.complete = False
    else:
        add_claims(triples, "microformats", into, options)


def _triples(item: dict[str, Any], subject: Term, blanks: Iterator[Term]) -> Iterator[Triple]:
    types = [name for name in item["type"] if name in _KNOWN]
    yield from ((subject, RDF_TYPE, key(MICROFORMATS + name)) for name in types)
    for name, values in item["properties"].items() if types else ():
        for value in values:
            if isinstance(value, dict) and not _KNOWN.isdisjoint(value.get("type", ())):
                yield subject, MICROFORMATS + name, (inner := next(blanks))
                yield from _triples(value, inner, blanks)
            elif text := _text(value):
                is_url = name in _URLS and is_iri(text)
                yield subject, MICROFORMATS + name, key(text) if is_url else literal(text)
    for child in item.get("children", ()):
        yield from _triples(child, next(blanks), blanks)


def _text(value: Any) -> str:
    """An image with its `alt`, and HTML with its text, come as objects."""
    return _text(value.get("value", "")) if isinstance(value, dict) else str(value)

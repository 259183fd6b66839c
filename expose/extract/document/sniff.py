"""Decide what kind of document some bytes are.

A content type that names a syntax is believed. Servers send RDF, SHOE and sitemaps under vague
types too, and there the root element, the URL's extension and the first bytes decide. A sitemap is
known by its bytes under any type, since scripts send one as HTML or as a download.
"""

import re
from pathlib import PurePosixPath

from expose.extract.document.encoding import decode
from expose.model.formats.compression import GZIP, UndecodableError, decompress
from expose.model.limits import Limit

HTML = "text/html"
XHTML = "application/xhtml+xml"
XML = "application/xml"  # of no kind that is known by its root: it may hold SHOE
JSON_LD = "application/ld+json"
RDF_XML = "application/rdf+xml"
TURTLE = "text/turtle"
TRIG = "application/trig"
N_TRIPLES = "application/n-triples"
N_QUADS = "application/n-quads"
OWL_XML = "application/owl+xml"
OWL_FUNCTIONAL = "text/owl-functional"
OIL = "text/x-oil"  # OIL never had a registered type
XML_SITEMAP = "application/x-sitemap+xml"  # feeds too
TEXT_SITEMAP = "text/uri-list"

INFLATED = Limit(50 * 2**20, "bytes in a gzip file")  # the most that sitemaps.org allows
_START = 16_384  # bytes; room for a long comment or style sheet before the root element

RDF_TYPES = {
    **{name: name for name in (JSON_LD, RDF_XML, TURTLE, TRIG, N_TRIPLES, N_QUADS)},
    **{name: name for name in (OWL_FUNCTIONAL, OIL)},
    **dict.fromkeys(("application/x-turtle", "application/turtle", "text/n3"), TURTLE),
    "application/x-trig": TRIG,
    OWL_XML: RDF_XML,  # most that is sent as this is RDF/XML, so the root element decides
    "text/rdf": RDF_XML,
    "text/x-nquads": N_QUADS,
}
_MEDIA_TYPE = re.compile(r"""[\s"']*+([\w.+*-]++/[\w.+*-]++)""")
_VAGUE = re.compile(
    r"|.*[/+](?:xml|json)|text/(?:plain|uri-list)|.*/(?:octet-stream|unknown|\*|(?:x-)?gzip)"
)
_EXTENSIONS = {
    **dict.fromkeys((".html", ".htm", ".shtml"), HTML),
    **dict.fromkeys((".rdf", ".rdfs", ".owl", ".daml"), RDF_XML),
    ".xhtml": XHTML,
    ".jsonld": JSON_LD,
    ".ttl": TURTLE,
    ".n3": TURTLE,
    ".trig": TRIG,
    ".nt": N_TRIPLES,
    ".nq": N_QUADS,
    ".owx": OWL_XML,
    ".ofn": OWL_FUNCTIONAL,
    ".oil": OIL,
}
_ROOTS = {
    **dict.fromkeys(("urlset", "sitemapindex", "rss", "feed"), XML_SITEMAP),
    "rdf": RDF_XML,
    "shoe": XML,
}
# A sitemap's root element, in a form that no page would use as a tag of its own.
SITEMAP_ROOT = re.compile(
    r"<((?:\w++:)?(?:urlset|sitemapindex)(?=[\s>])|rss(?=[\s>])|feed(?=\s++xml))"
)
# The warnings that a script prints before a sitemap have other tags, such as <b> and <br>.
_PAGE_TAG = re.compile(
    r"<(?:!doctype html|html|head|body|title|meta|script|div|p|pre|h1)[\s>]", re.IGNORECASE
)
_URL_LINE = re.compile(r"https?://[^\s<>]++", re.IGNORECASE)

_DOCTYPE = r"<!doctype[^>\[]*+(?:\[.*?\]\s*+)?>"
_ROOT = re.compile(
    rf"(?>\s+|<\?.*?>|<!--.*?-->|{_DOCTYPE})*+<(?:[\w.-]++:)?([\w.-]++)(?:[\s>]|/>)",
    re.DOTALL | re.IGNORECASE,
)
_COMMENTS = r"(?:\s++|#.*+)*+"
_IRI = r"<[^\s<>]*+>"
_NODE = rf"""(?:{_IRI}|_:\S++|"(?:[^"\\\n]|\\.)*+"\S*+)[ \t]*+"""
_OIL_START = r"(?:class|slot)-def\s|begin-ontology\s|ontology-(?:container|definitions)\s"
_FIRST_BYTES = [
    (OWL_FUNCTIONAL, re.compile(rf"{_COMMENTS}(?:Prefix|Ontology)\s*+\(")),
    (OIL, re.compile(rf"(?:\s++|(?:%|//).*+)*+(?:{_OIL_START})", re.IGNORECASE)),
    (N_QUADS, re.compile(rf"{_COMMENTS}(?=<\w+:|_:)(?:{_NODE}){{4}}\.")),
    # TriG takes in Turtle and N-Triples.
    (TRIG, re.compile(rf"{_COMMENTS}(?:@prefix\s|@base\s|(?i:prefix\s+\S*:|base)\s*<)")),
    (TRIG, re.compile(rf"{_COMMENTS}(?:<\w+:[/\w]++[:/.][^\s<>]*+>|_:\S++)\s*+(?:<\w+:|a\s|\{{)")),
    (TEXT_SITEMAP, re.compile(rf"{_COMMENTS}https?://\S++[ \t]*+(?:[\r\n]|\Z)", re.IGNORECASE)),
    (JSON_LD, re.compile(r'\s*+[\[{].*?"@context"', re.DOTALL)),
]


def media_type(content_type: str) -> str:
    """Empty if there is none, as in a header of only `charset=utf-8`."""
    found = _MEDIA_TYPE.match(content_type)
    return found[1].lower() if found else ""


def may_be_readable(body: bytes, content_type: str) -> bool:
    """False for a type, such as an image's, that no reader here takes, unless it is a sitemap."""
    declared = media_type(content_type)
    is_taken = declared == HTML or declared in RDF_TYPES or _VAGUE.fullmatch(declared)
    return bool(is_taken) or is_sitemap(body, content_type)


def kind_of(url: str, content_type: str, text: str) -> str | None:
    """One of the media types above, for a document that `may_be_readable`."""
    declared = media_type(content_type)
    root = match[1].lower() if (match := _ROOT.match(text)) else ""
    if match and root == "ontology" and _is_owl_xml(text[match.start(1) :].partition(">")[0]):
        return OWL_XML
    if RDF_TYPES.get(declared, RDF_XML) != RDF_XML:
        return RDF_TYPES[declared]
    if root in _ROOTS:  # even as text/html, which is what a script sends unless it is told not to
        return _ROOTS[root]
    if declared in (HTML, XHTML) or declared in RDF_TYPES:
        sitemap = None if root == "html" else _sitemap_among_warnings(text[:_START])
        return sitemap or RDF_TYPES.get(declared, declared)
    path = url.partition("#")[0].partition("?")[0].lower().removesuffix(".gz")
    named = _EXTENSIONS.get(PurePosixPath(path).suffix)
    if root == "html":
        return XHTML if "xml" in declared or named == XHTML else HTML
    if named and (named != RDF_XML or root):  # many an .owl file is Turtle
        return named
    for kind, start in _FIRST_BYTES:
        if start.match(text):
            return kind
    if sitemap := _sitemap_among_warnings(text[:_START]):
        return sitemap
    if not root:
        return named
    return XML if "xml" in declared or text.lstrip().startswith("<?xml") else HTML


def _sitemap_among_warnings(start: str) -> str | None:
    """A sitemap's kind, even if the script that made it has printed something else first."""
    root = SITEMAP_ROOT.search(start)
    if _PAGE_TAG.search(start, 0, root.start() if root else len(start)):
        return None
    if root:
        return XML_SITEMAP
    lines = [line for line in map(str.strip, start.splitlines()) if line and line[0] not in "<#"]
    urls = sum(_URL_LINE.fullmatch(line) is not None for line in lines)
    return TEXT_SITEMAP if urls and 2 * urls >= len(lines) else None


def is_sitemap(body: bytes, content_type: str) -> bool:
    """Whether a body is a sitemap or a feed, gzipped or not. Only its start is looked at."""
    start = decode(_inflate_up_to(body, _START)[0][:_START], content_type).text
    return kind_of("", content_type, start) in (XML_SITEMAP, TEXT_SITEMAP)


def _is_owl_xml(start_tag: str) -> bool:
    """SHOE has an `ontology` element too, and RDF/XML may have OWL's as its root."""
    return bool(re.search(r"2002/07/owl#|&owl;", start_tag)) and ":about" not in start_tag


def inflate(body: bytes) -> bytes:
    """What a gzip file holds, or any other body as it is. Raises ValueError for a damaged file."""
    inflated, damage = _inflate_up_to(body, INFLATED.most)
    if damage:
        raise ValueError(f"the gzip file is damaged: {damage}")
    if inflated is not body:
        INFLATED.check(len(inflated))
    return inflated


def without_broken_end(sitemap: bytes) -> bytes:
    """A sitemap that is cut short or too large, inflated, and up to its last whole line or tag."""
    start = _inflate_up_to(sitemap, INFLATED.most)[0][: INFLATED.most]
    return start[: max(start.rfind(b"\n"), start.rfind(b">")) + 1]


def _inflate_up_to(body: bytes, most: int) -> tuple[bytes, Exception | None]:
    """What it holds up to where it is cut short, and what is wrong with it."""
    try:
        return decompress(body, "gzip", most) if body.startswith(GZIP) else body, None
    except UndecodableError as error:
        return error.start, error

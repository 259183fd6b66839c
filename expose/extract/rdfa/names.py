"""Turn RDFa's terms, CURIEs and references into IRIs (RDFa Core 1.1, section 7.4)."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from expose.model.formats.urls import resolve
from expose.model.limits import CLAIMS, URL_LENGTH
from expose.model.prefixes import PREFIXES
from expose.model.terms import XHTML, Kind, Term, key

RDFA = "http://www.w3.org/ns/rdfa#"
_W3 = "http://www.w3.org/"

# The W3C's initial context, http://www.w3.org/2011/rdfa-context/rdfa-1.1
_INITIAL_TERMS = {
    "describedby": _W3 + "2007/05/powder-s#describedby",
    "license": XHTML + "license",
    "role": XHTML + "role",
}
_USUAL_PREFIXES = "cc dcat dcterms foaf gr og owl prov rdf rdfs sioc skos vcard xsd"
_INITIAL_PREFIXES = {
    **{prefix: PREFIXES[prefix] for prefix in _USUAL_PREFIXES.split()},
    **{prefix: f"{_W3}ns/{prefix}#" for prefix in ("csvw", "dqv", "ldp", "oa", "org", "rdfa")},
    "": XHTML,
    "as": "https://www.w3.org/ns/activitystreams#",
    "ctag": "http://commontag.org/ns#",
    "dc": "http://purl.org/dc/terms/",
    "dc11": "http://purl.org/dc/elements/1.1/",
    "duv": "https://www.w3.org/ns/duv#",
    "grddl": _W3 + "2003/g/data-view#",
    "ical": _W3 + "2002/12/cal/icaltzd#",
    "jsonld": _W3 + "ns/json-ld#",
    "ma": _W3 + "ns/ma-ont#",
    "odrl": _W3 + "ns/odrl/2/",
    "qb": "http://purl.org/linked-data/cube#",
    "rev": "http://purl.org/stuff/rev#",
    "rif": _W3 + "2007/rif#",
    "rr": _W3 + "ns/r2rml#",
    "schema": "http://schema.org/",
    "sd": _W3 + "ns/sparql-service-description#",
    "skosxl": _W3 + "2008/05/skos-xl#",
    "sosa": _W3 + "ns/sosa/",
    "ssn": _W3 + "ns/ssn/",
    "time": _W3 + "2006/time#",
    "v": "http://rdf.data-vocabulary.org/#",
    "void": "http://rdfs.org/ns/void#",
    "wdr": _W3 + "2007/05/powder#",
    "wdrs": _W3 + "2007/05/powder-s#",
    "xhv": XHTML,
    "xml": _W3 + "XML/1998/namespace",
}

# Pages use these without declaring them, or declare them in one of many spellings.
OPEN_GRAPH = {
    "og": _INITIAL_PREFIXES["og"],
    **{
        prefix: f"http://ogp.me/ns/{prefix}#"
        for prefix in ("article", "book", "fb", "music", "product", "profile", "video", "website")
    },
}
_OG_SITES = re.compile(r"https?://(?:www\.)?(?:ogp\.me|opengraph\w*\.org|facebook\.com)\b")

# HTML's link types that steer a browser or a robot. Under @vocab they would pass for its terms.
_LINK_TYPES = (
    "alternate amphtml apple-touch-icon apple-touch-icon-precomposed archives bookmark canonical "
    "category dns-prefetch edituri external first help home icon index last manifest mask-icon me "
    "modulepreload next nofollow noopener noreferrer opener pingback preconnect prefetch preload "
    "prerender prev previous profile search shortcut shortlink sponsored start stylesheet tag ugc "
    "up wlwmanifest"
)
LAYOUT = frozenset(_LINK_TYPES.split())

_TERM = re.compile(r"[^\W\d][\w./-]*")
_PREFIX = re.compile(r"(?<!\S)([^\W\d][\w.-]*+|):\s++(\S+)")
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")

Attributes = Mapping[str, str | None]


def _resolve(reference: str, base: str) -> str:
    path, mark, fragment = reference.partition("#")
    return (resolve(path, base) or path) + mark + fragment


class Names(NamedTuple):
    """What names mean at one place in a page."""

    url: str
    base: str
    document: str  # what the page calls itself: the subject where none is given
    strict: bool
    vocabulary: str = ""
    prefixes: tuple[dict[str, str], ...] = ()  # innermost first; merging would be quadratic

    def within(self, attributes: Attributes) -> "Names":
        """The names inside an element (section 7.5, steps 2 and 3).

        Raises LimitError for a long vocabulary or namespace, which each name in it would repeat.
        """
        names = self
        if "vocab" in attributes:
            written = (attributes["vocab"] or "").strip()
            URL_LENGTH.check(len(written))
            names = names._replace(vocabulary=written and self.reference(written).text)
        declared = {
            name.removeprefix("xmlns:"): value.strip()
            for name, value in attributes.items()
            if name.startswith("xmlns:") and value
        }
        if written := attributes.get("prefix") or "":
            declared.update((prefix.lower(), iri) for prefix, iri in _PREFIX.findall(written))
        if not declared:
            return names
        URL_LENGTH.check(max(map(len, declared.values())))
        for prefix in () if self.strict else declared.keys() & OPEN_GRAPH:
            if prefix == "og" or _OG_SITES.match(declared[prefix]):
                declared[prefix] = OPEN_GRAPH[prefix]
        return names._replace(prefixes=(declared, *self.prefixes))

    def reference(self, text: str) -> Term:
        """@href or @src. An absolute IRI, and any fragment, stay as they were written."""
        text = text.strip()
        if _SCHEME.match(text):
            return key(text)
        return key(self.document + text if text[:1] in ("", "#") else _resolve(text, self.base))

    def resource(self, text: str) -> Term | None:
        """@about or @resource: a safe CURIE, a CURIE or a reference."""
        text = text.strip()
        if text.startswith("[") and text.endswith("]"):
            return self._curie(text[1:-1])
        return self._curie(text) or self.reference(text)

    def term(self, text: str) -> Term | None:
        """A term, a CURIE or an absolute IRI, as in @property and @typeof."""
        if ":" in text:
            return self._curie(text) or (key(text) if _SCHEME.match(text) else None)
        if not _TERM.fullmatch(text):
            return None
        if self.vocabulary:
            return key(self.vocabulary + text)
        iri = _INITIAL_TERMS.get(text.lower()) if self.strict else None
        return key(iri) if iri else None

    def link_types(self, written: list[str], of_page: bool) -> list[str]:
        """The predicates in @rel or @rev. `of_page`: they are those of the page's own <link>."""
        CLAIMS.check(len(written))
        terms = (
            self.term(name) for name in written if self.strict or not self._is_layout(name, of_page)
        )
        return [term.text for term in terms if term and term.kind == Kind.KEY]

    def _is_layout(self, name: str, of_page: bool) -> bool:
        if "://" in name:  # how HTML extends its link types: WordPress has one on every page
            return of_page
        # Scripts keep their settings in @rel, and `zoom:2` would pass for an IRI.
        return not self._curie(name) if ":" in name else name.lower() in LAYOUT

    def _curie(self, text: str) -> Term | None:
        prefix, colon, reference = text.partition(":")
        if not colon or reference.startswith("//"):
            return None
        if prefix == "_":
            return Term(Kind.BLANK, text)
        namespace = self._namespace(prefix.lower())
        if namespace is None:
            return None
        iri = namespace + reference
        # A relative namespace is not resolved against <base>.
        return key(iri if _SCHEME.match(iri) else _resolve(iri, self.url))

    def _namespace(self, prefix: str) -> str | None:
        for declared in self.prefixes:
            if prefix in declared:
                return declared[prefix]
        return _INITIAL_PREFIXES.get(prefix) or (None if self.strict else OPEN_GRAPH.get(prefix))

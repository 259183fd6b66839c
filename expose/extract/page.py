"""Extraction: a document's bytes in; its claims, links, definitions, needs and problems out.

Both entry points are pure, and neither raises for bad input. A document that is past a limit, or
cannot be read at all, gives an error problem and an extraction that is not `complete`.
"""

from collections.abc import Iterator

from expose.extract import (
    jsonld,
    links,
    microdata,
    patterns,
    rdf,
    rdfa,
    schemaorg,
    shoe,
    sitemaps,
    sniff,
    tree,
    vocabulary,
)
from expose.extract.encoding import decode
from expose.extract.options import Options
from expose.extract.owl.graph import is_built_in
from expose.extract.triples import add_claims, as_triple
from expose.model import limits
from expose.model.claims import Claim, Syntax
from expose.model.extraction import Definition, Document, Extraction, Library, Need
from expose.model.problems import Problem, Severity
from expose.model.terms import SCHEMA, Kind
from expose.model.urls import fetchable

_DEFAULTS = Options()
_MUCH_SHOE = 5_000  # characters of kept markup, which is 200 tags at most
_CONTEXT_REL = "http://www.w3.org/ns/json-ld#context"
# RDFa itself makes statements in these, so there is nothing to look up.
_RDFA_NAMESPACES = ("http://www.w3.org/1999/xhtml/vocab#", "http://www.w3.org/ns/rdfa#")


def extract(document: Document, library: Library, options: Options = _DEFAULTS) -> Extraction:
    try:
        return _capped(_Page(document, library, options).read())
    except limits.LimitError as error:
        return _refused(document.url, "over-limit", f"the document is {error}")


def reinterpret(
    url: str, kept: dict[Syntax, str], library: Library, options: Options = _DEFAULTS
) -> Extraction:
    """Read the kept syntaxes of a page again, now that the library has changed."""
    into = Extraction(url)
    try:
        if "jsonld" in kept:
            jsonld.read(jsonld.Source.loads(kept["jsonld"]), library, into, options)
        if "shoe" in kept:
            shoe.interpret(kept["shoe"], library, into)
        if "pattern" in kept:
            patterns.interpret(kept["pattern"], library, into)
        _settle_claims(into, options)
        into.links = list(dict.fromkeys([*into.links, *_urls_of_keys(into.claims)]))
    except limits.LimitError as error:
        into = _refused(url, "over-limit", f"the document is {error}")
    into.kept.update(kept)
    return _capped(into)


class _Page:
    """One document, on its way through the readers."""

    def __init__(self, document: Document, library: Library, options: Options) -> None:
        self._document, self._library, self._options = document, library, options
        self._into = Extraction(document.url)
        self._headers = links.header_relationships(document.link_header)
        self._outline = links.Outline(document.url)

    def read(self) -> Extraction:
        document, options, into = self._document, self._options, self._into
        wants_definitions = options.contexts or options.vocabularies
        if not (wants_definitions or sniff.may_be_readable(document.content_type)):
            return into
        try:
            decoded = decode(sniff.inflate(document.body), document.content_type)
        except ValueError as error:
            return _refused(document.url, "bad-gzip", str(error))
        kind = sniff.kind_of(document.url, document.content_type, decoded.text)
        if kind is None and self._linked_context():
            kind = sniff.JSON_LD
        if kind and decoded.damaged:
            line = decoded.text.count("\n", 0, decoded.text.find("\ufffd")) + 1
            message = f"some bytes are not {decoded.encoding}, and were read as U+FFFD"
            _report(into, "warning", "bad-encoding", message, line)
        if options.contexts:
            self._read_context(kind, decoded.text)
        if kind and (options.vocabularies or not options.contexts):
            self._read_claims(kind, decoded.text)
            _settle_claims(into, options)
        if options.named_by_user and not wants_definitions:
            self._read_as_given(kind, decoded.text)
        if wants_definitions:
            self._settle_definitions()
        else:
            self._settle_links(decoded.encoding)
        return into

    def _read_as_given(self, kind: str | None, text: str) -> None:
        """The user named this document, so it is meant to hold something."""
        into = self._into
        if kind is None and text.strip():
            _report(into, "warning", "unknown-format", "it is in no syntax that Exposé reads")
        elif kind == sniff.JSON_LD and not (into.claims or into.waiting):
            body = jsonld.context_body(text, self._options.strict)
            into.definitions += [Definition("context", into.url, body)] if body else []

    def _read_claims(self, kind: str, text: str) -> None:
        into, options = self._into, self._options
        if kind in (sniff.HTML, sniff.XHTML):
            self._read_html(text, kind == sniff.XHTML)
        elif kind == sniff.XML:
            self._read_shoe(text)
        elif kind == sniff.XML_SITEMAP:
            sitemaps.read_xml(text, into, options)
        elif kind == sniff.TEXT_SITEMAP:
            sitemaps.read_text(text, into)
        elif kind != sniff.JSON_LD:
            add_claims(rdf.read(text, kind, into, options), "rdf", into, options)
        elif text.strip():
            if context := self._linked_context():
                text = jsonld.in_context(text, context)
            source = jsonld.Source(into.url, [jsonld.Block(1, text)], whole=True)
            jsonld.read(source, self._library, into, options)

    def _read_html(self, text: str, xhtml: bool) -> None:
        into, options = self._into, self._options
        self._read_shoe(text)
        if len(into.kept.get("shoe", "")) > _MUCH_SHOE:
            text = shoe.blanked(text)
        parsed = tree.parse(text, xhtml)
        self._outline = links.Outline(into.url, parsed)
        base = self._outline.base
        if blocks := jsonld.scripts(parsed, text):
            jsonld.read(jsonld.Source(base, blocks), self._library, into, options)
        microdata.read(parsed, text, base, into, options)
        if triples := rdfa.read(parsed, text, into.url, base, into, options):
            add_claims(triples, "rdfa", into, options)
        if options.patterns:
            kept = into.kept["pattern"] = patterns.keep(parsed, base, options.patterns, into.url)
            patterns.interpret(kept, self._library, into)
        into.text = tree.take_text(parsed)

    def _read_shoe(self, text: str) -> None:
        if not self._options.vocabularies:
            shoe.read(text, self._library, self._into)

    def _linked_context(self) -> str | None:
        """The context that a Link header gives to plain JSON."""
        declared = sniff.media_type(self._document.content_type)
        if declared == sniff.JSON_LD or not declared.endswith("json"):
            return None
        return next((link.reference for link in self._headers if _CONTEXT_REL in link.rels), None)

    def _read_context(self, kind: str | None, text: str) -> None:
        if kind in (sniff.HTML, sniff.XHTML) and not text.lstrip().startswith("{"):
            parsed = tree.parse(text)
            self._outline = links.Outline(self._into.url, parsed)
            # Any page may hold JSON-LD about itself. Only this profile marks it as a context.
            script = parsed.css_first(f'script[type*="{_CONTEXT_REL}"]')
            text = script.text() if script else ""
        if body := jsonld.context_body(text, self._options.strict):
            names = self._options.contexts
            self._into.definitions.extend(Definition("context", name, body) for name in names)

    def _settle_definitions(self) -> None:
        into, options, outline = self._into, self._options, self._outline
        into.links.clear()
        into.sitemaps.clear()
        if into.definitions or into.waiting:
            return
        wanted = (sniff.JSON_LD,) if options.contexts else sniff.RDF_TYPES
        for offered, base in (self._headers, into.url), (outline.relationships, outline.base):
            for link in offered:
                url = fetchable(link.reference, base)
                if link.is_rdf and link.media_type in wanted and url and url != into.url:
                    into.see_instead = url
                    return
        sort = "JSON-LD context" if options.contexts else "RDF vocabulary"
        _report(into, "error", "no-definition", f"the document holds no {sort}, and links to none")

    def _settle_links(self, encoding: str) -> None:
        into, outline = self._into, self._outline
        directives = links.directives(outline.robots, self._document.robots_headers)
        if "noindex" in directives:
            into.noindex = True
            _report(into, "warning", "noindex", "the page asks robots not to index it")
        if "nofollow" in directives:
            into.nofollow = True
            into.links.clear()
            into.sitemaps.clear()
            return
        resolver = links.Resolver(outline.base, encoding)
        urls = links.resolve_all(outline.references, resolver, into)
        named = (link.reference for link in self._headers if link.is_followed)
        urls.extend(filter(None, (fetchable(reference, into.url) for reference in named)))
        barred = {into.url, *map(resolver, outline.barred)}
        into.hyperlinks = len(set(urls))
        urls.extend(into.links)
        urls.extend(url for url in _urls_of_keys(into.claims) if url not in barred)
        into.links = list(dict.fromkeys(urls))[: limits.LINKS.most]


def _settle_claims(into: Extraction, options: Options) -> None:
    """What follows from a document's RDF as a whole: what it defines, and what it needs."""
    limits.CLAIMS.check(len(into.claims))
    stated = [claim for claim in into.claims if claim.predicate.is_rdf]
    if stated and (options.vocabularies or options.named_by_user):
        vocabulary.define([as_triple(claim) for claim in stated], into, options)
    if options.vocabularies or options.contexts:
        into.claims.clear()
    else:
        _need_vocabularies(stated, into)
    into.needs = list(dict.fromkeys(into.needs))


def _need_vocabularies(claims: list[Claim], into: Extraction) -> None:
    # The properties of a Microdata item with no type are named after the page itself.
    untyped = ("microdata", into.url + "#")
    used = dict.fromkeys((claim.syntax, claim.predicate.ontology) for claim in claims)
    namespaces = dict.fromkeys(
        namespace
        for syntax, namespace in used
        if (syntax, namespace) != untyped
        and namespace not in _RDFA_NAMESPACES
        and not is_built_in(namespace)
    )
    for namespace in list(namespaces)[: limits.NEEDS.most]:
        address = schemaorg.VOCABULARY_FILE if namespace == SCHEMA else fetchable(namespace)
        into.needs.append(Need("vocabulary", namespace, address or ""))
    if len(namespaces) > limits.NEEDS.most:  # RDF claims stand without their vocabularies
        message = f"only the first {limits.NEEDS.most} of the page's vocabularies are looked up"
        _report(into, "warning", "too-many-vocabularies", message)


def _urls_of_keys(claims: list[Claim]) -> Iterator[str]:
    terms = (term for claim in claims if claim.syntax != "shoe" for term in claim.args)
    keys = dict.fromkeys(term.text for term in terms if term.kind == Kind.KEY)
    return filter(None, map(links.Resolver("about:blank"), keys))


def _report(into: Extraction, severity: Severity, code: str, message: str, line: int = 0) -> None:
    into.problems.append(Problem(into.url, severity, code, message, line))


def _refused(url: str, code: str, message: str) -> Extraction:
    return Extraction(url, problems=[Problem(url, "error", code, message)], complete=False)


def _capped(into: Extraction) -> Extraction:
    most = limits.PROBLEMS.most
    if len(into.problems) > most:
        into.problems.sort(key=lambda problem: problem.severity != "error")
        del into.problems[most - 1 :]
        _report(into, "warning", "too-many-problems", f"only {most:,} problems are kept for a page")
    return into

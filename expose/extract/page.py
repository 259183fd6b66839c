"""Extraction: a document's bytes in; its claims, links, definitions, needs and problems out.

Both entry points are pure, and neither raises for bad input. A document that is past a limit, or
cannot be read at all, gives an error problem and an extraction that is not `complete`.

To add a syntax, write a module whose `read` hands triples to `rdf.triples.add_claims`. Call it from
`_read_html` if it stands inside pages, or from `_read_claims` (by a kind from `sniff`) if it is a
whole document. Add its name to the end of `model.claims.Syntax`.
A reader that few pages need is imported where it is called, so that an extractor starts quickly.
"""

import re
from collections.abc import Iterator
from itertools import chain

from selectolax.lexbor import LexborHTMLParser

from expose.extract import (
    feeds,
    jsonld,
    kept_markup,
    links,
    meta_tags,
    microdata,
    rdfa,
    sitemaps,
    term_checks,
)
from expose.extract.declared import declared_ranges
from expose.extract.document import sniff, tree
from expose.extract.document.encoding import Decoded, decode
from expose.extract.options import Options
from expose.extract.rdf import vocabulary
from expose.extract.rdf.triples import add_claims, as_triple
from expose.extract.rdfa.names import RDFA
from expose.extract.schemaorg import VOCABULARY_FILE
from expose.extract.signs import scripts, soft_404
from expose.extract.visible import reader as visible
from expose.model import limits
from expose.model.claims import Claim, Predicate, Syntax
from expose.model.extraction import Definition, Document, Extraction, Library, Need
from expose.model.formats.urls import fetchable
from expose.model.problems import Problem
from expose.model.shoe_signs import may_hold_shoe
from expose.model.terms import MICROFORMATS, SCHEMA, XHTML, Kind
from expose.owl.graph import is_built_in, word_of
from expose.page.main_thing import Choice, choose, marked_as
from expose.page.tags import Tags
from expose.page.understand import understand
from expose.page.values.context import Context
from expose.page.values.page import context_of, read_claims

_DEFAULTS = Options()
_MUCH_SHOE = 5_000  # characters of kept tags; fewer cannot nest deeply enough to be refused
_UNMARKED_UTF16 = re.compile(r"\0?(?:[\t-~]\0){4}")
_CONTEXT_REL = "http://www.w3.org/ns/json-ld#context"
# RDFa and microformats themselves make statements in these, so no vocabulary is fetched for them.
_OWN_NAMESPACES = (XHTML, RDFA, MICROFORMATS)


def extract(document: Document, library: Library, options: Options = _DEFAULTS) -> Extraction:
    try:
        found = _Page(document, library, options).read()
    except limits.LimitError as error:
        return _refused(document.url, "over-limit", f"the document is {error}")
    if options.named_as_sitemap and found.complete and not found.is_sitemap:
        found.report("error", "bad-sitemap", "it is named as a sitemap, but is no sitemap or feed")
    return _limit_problems(found)


def reinterpret(
    url: str, kept: dict[Syntax, str], library: Library, options: Options = _DEFAULTS
) -> Extraction:
    """Read the kept syntaxes of a page again, now that the library has changed."""
    from expose.extract import patterns, shoe

    into = Extraction(url)
    markup, context = kept_markup.split(kept)
    try:
        if "jsonld" in markup:
            jsonld.read(jsonld.Source.loads(markup["jsonld"]), library, into, options)
        if "shoe" in markup:
            shoe.interpret(markup["shoe"], library, into)
        if "pattern" in markup:
            patterns.interpret(markup["pattern"], library, into)
        _finish_claims(into, context, library, options)
        _understand(into, options)
        into.links = list(dict.fromkeys([*into.links, *_urls_of_keys(into.claims)]))
    except limits.LimitError as error:
        into = _refused(url, "over-limit", f"the document is {error}")
    into.kept.update(kept)
    return _limit_problems(into)


class _Page:
    """One document, on its way through the readers."""

    def __init__(self, document: Document, library: Library, options: Options) -> None:
        self._document, self._library, self._options = document, library, options
        self._into = Extraction(document.url)
        self._headers = links.header_relationships(document.link_header)
        self._outline = links.Outline(document.url)
        self._tree: LexborHTMLParser | None = None  # of an HTML page
        self._chosen: Choice | None = None  # the main thing of its markup

    def read(self) -> Extraction:
        document, options, into = self._document, self._options, self._into
        wants_definitions = options.contexts or options.vocabularies
        if not (wants_definitions or sniff.may_be_readable(document.body, document.content_type)):
            return into
        try:
            body = sitemaps.inflate(document, into)
        except ValueError as error:
            return _refused(document.url, "bad-gzip", str(error))
        decoded = decode(body, document.content_type)
        kind = sniff.kind_of(document.url, document.content_type, decoded.text)
        if kind is None and self._linked_context():
            kind = sniff.JSON_LD
        _report_encoding(decoded, into, is_readable=kind is not None)
        if options.contexts:
            self._read_context(kind, decoded.text)
        if kind and (options.vocabularies or not options.contexts):
            is_utf8 = decoded.encoding == "utf-8" and not (decoded.bom or decoded.damaged)
            self._read_claims(kind, decoded.text, body if is_utf8 else None)
            # Kept syntaxes may change later, alone, so the others must not depend on them.
            lasting = [claim for claim in into.claims if claim.syntax not in into.kept]
            context = context_of(lasting, self._outline.language)
            kept_markup.add_context(into.kept, context)
            _finish_claims(into, context, self._library, options)
            if self._tree:
                self._read_visible(self._tree, decoded.text, context.language)
            _understand(into, options, self._chosen)
        if kind is None and not into.definitions:
            into.not_found = soft_404.in_text(decoded.text, into.url)
        if options.named_by_user and not wants_definitions:
            self._check_named_document(kind, decoded.text)
        if wants_definitions:
            self._find_missing_definition()
        else:
            self._collect_links(decoded.encoding)
        return into

    def _check_named_document(self, kind: str | None, text: str) -> None:
        """A document that the user named should give something: if no claims, then a context."""
        into = self._into
        if kind is None and text.strip():
            into.report("warning", "unknown-format", "it is in no syntax that Exposé reads")
        elif kind == sniff.JSON_LD and not (into.claims or into.waiting):
            body = jsonld.context_body(text, self._options.strict)
            into.definitions += [Definition("context", into.url, body)] if body else []

    def _read_claims(self, kind: str, text: str, utf8: bytes | None) -> None:
        into, options = self._into, self._options
        if kind in (sniff.HTML, sniff.XHTML):
            self._read_html(text, kind == sniff.XHTML, utf8)
        elif kind == sniff.XML:
            self._read_shoe(text)
        elif kind == sniff.XML_SITEMAP:
            sitemaps.read_xml(text, into, options)
        elif kind == sniff.TEXT_SITEMAP:
            sitemaps.read_text(text, into)
        elif kind == sniff.OIL:
            from expose.extract import oil

            add_claims(oil.read(text, into, options), "rdf", into, options)
        elif kind != sniff.JSON_LD:
            from expose.extract.rdf import documents

            add_claims(documents.read(text, kind, into, options), "rdf", into, options)
        elif text.strip():
            if context := self._linked_context():
                text = jsonld.in_context(text, context)
            source = jsonld.Source(into.url, [jsonld.Block(1, text)], whole=True)
            jsonld.read(source, self._library, into, options)

    def _read_html(self, text: str, xhtml: bool, utf8: bytes | None) -> None:
        into, options = self._into, self._options
        self._read_shoe(text)
        if len(into.kept.get("shoe", "")) > _MUCH_SHOE:
            from expose.extract import shoe

            text, utf8 = shoe.blanked(text), None
        parsed = self._tree = tree.parse(text, xhtml, utf8)
        self._outline = links.Outline(into.url, parsed, anchors=options.follow_links)
        base = self._outline.base
        blocks = jsonld.scripts(parsed, text)
        if blocks := blocks if options.strict else jsonld.with_pushed(blocks, parsed, text):
            jsonld.read(jsonld.Source(base, blocks), self._library, into, options)
        microdata.read(parsed, text, base, into, options)
        triples = rdfa.read(parsed, text, into.url, base, into, options)
        if not options.strict:
            triples += meta_tags.read(parsed, into.url, self._outline.language, triples)
        add_claims(triples, "rdfa", into, options)
        if options.microformats and not options.strict:
            from expose.extract import microformats

            microformats.read(text, base, into, options)
        if options.patterns:
            from expose.extract import patterns

            kept = into.kept["pattern"] = patterns.keep(parsed, base, options.patterns, into.url)
            patterns.interpret(kept, self._library, into)

    def _read_visible(self, parsed: LexborHTMLParser, text: str, language: str) -> None:
        """Once the markup is read: what the page shows, and its signs of being no real page."""
        into, options = self._into, self._options
        main_text, shown = "", list[Claim]()
        if options.visible and not (options.strict or options.vocabularies or options.contexts):
            self._chosen = choose(into.graph, Tags(into.graph))
            marked = marked_as(self._chosen)
            main_text, shown = visible.read(parsed, text, into.url, language, marked)
        into.text, into.lack = scripts.take_text_and_lack(parsed, into)
        scripts.report(self._document, into)
        into.not_found = soft_404.in_page(parsed, into)
        if not into.not_found:
            into.main_text, into.visible = main_text, shown
            for claim in shown:
                into.graph.add_visible(claim)

    def _read_shoe(self, text: str) -> None:
        if not self._options.vocabularies and may_hold_shoe(text):
            from expose.extract import shoe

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

    def _relationships(self) -> Iterator[tuple[links.Relationship, str]]:
        """Those of the Link header, and then those of the page, each with its base."""
        yield from ((link, self._into.url) for link in self._headers)
        yield from ((link, self._outline.base) for link in self._outline.relationships)

    def _find_missing_definition(self) -> None:
        """A document that lacks the definition it was fetched for may link to it instead."""
        into, options = self._into, self._options
        into.links.clear()
        into.sitemaps.clear()
        if into.definitions or into.waiting:
            return
        wanted = (sniff.JSON_LD,) if options.contexts else sniff.RDF_TYPES
        for link, base in self._relationships():
            url = fetchable(link.reference, base)
            if link.is_rdf and link.media_type in wanted and url and url != into.url:
                into.see_instead = url
                return
        sort = "JSON-LD context" if options.contexts else "RDF vocabulary"
        into.report("error", "no-definition", f"the document holds no {sort}, and links to none")

    def _collect_links(self, encoding: str) -> None:
        into, outline = self._into, self._outline
        into.canonical = links.canonical(self._relationships())
        directives = links.directives(outline.robots, self._document.robots_headers)
        if "noindex" in directives:
            into.noindex = not self._options.keep_noindex
            advice = "; `ingest --keep-noindex` keeps its claims" if into.noindex else ""
            into.report("warning", "noindex", f"the page asks robots not to index it{advice}")
        if "nofollow" in directives and not into.is_sitemap:  # servers often tag every .xml file
            into.nofollow = True
            into.links.clear()
            into.sitemaps.clear()
            return
        if not self._options.follow_links:
            return
        resolver = links.Resolver(outline.base, encoding)
        urls = links.resolve_all(outline.references, resolver, into)
        named = (link.reference for link in self._headers if link.is_followed)
        urls.extend(filter(None, (fetchable(reference, into.url) for reference in named)))
        nofollowed = {into.url, *map(resolver, outline.nofollowed)}
        into.hyperlinks = len(set(urls))
        urls += feeds.announced(into, self._relationships(), is_seed=self._options.named_by_user)
        urls.extend(into.links)
        urls.extend(url for url in _urls_of_keys(into.claims) if url not in nofollowed)
        limit = limits.SITEMAP_URLS if into.is_sitemap else limits.LINKS
        into.links = list(dict.fromkeys(urls))[: limit.most]


def _report_encoding(decoded: Decoded, into: Extraction, *, is_readable: bool) -> None:
    if _UNMARKED_UTF16.match(decoded.text):
        message = "it seems to be UTF-16 with no byte-order mark; save it as UTF-8"
        into.report("warning", "bad-encoding", message)
    elif is_readable and decoded.guessed:
        message = f"no encoding is declared, and the bytes look like {decoded.encoding}"
        into.report("warning", "guessed-encoding", message)
    if is_readable and decoded.damaged:
        line = decoded.text.count("\n", 0, decoded.text.find("\ufffd")) + 1
        message = f"some bytes are not {decoded.encoding}, and were read as U+FFFD"
        into.report("warning", "bad-encoding", message, line)


def _finish_claims(into: Extraction, context: Context, library: Library, options: Options) -> None:
    """Once all syntaxes are read: note the vocabularies in use, and read the values."""
    limits.CLAIMS.check(len(into.claims))
    used = dict.fromkeys([(claim.syntax, claim.predicate) for claim in into.claims])
    stated = [(syntax, predicate) for syntax, predicate in used if predicate.is_rdf]
    if options.vocabularies or (options.named_by_user and _may_define(stated)):
        triples = [as_triple(claim) for claim in into.claims if claim.predicate.is_rdf]
        vocabulary.define(triples, into, options)
    if options.vocabularies or options.contexts:
        into.claims.clear()
    else:
        _need_vocabularies(stated, into)
    into.needs = list(dict.fromkeys(into.needs))
    if not options.strict:
        read_claims(into, context, declared_ranges(into, library))
    term_checks.check_built_in(into)


def _understand(into: Extraction, options: Options, chosen: Choice | None = None) -> None:
    if understand(into.graph, chosen, strict=options.strict).is_too_large:
        message = "its things refer to each other too often for all their values to be filled in"
        into.report("warning", "over-limit", message)


def _may_define(stated: list[tuple[Syntax, Predicate]]) -> bool:
    """It takes a word of an ontology language, beyond the header that data files have too."""
    return any(
        word_of(predicate.name) not in ("", "Ontology", "imports") for _, predicate in stated
    )


def _need_vocabularies(stated: list[tuple[Syntax, Predicate]], into: Extraction) -> None:
    # The properties of a Microdata item with no type are named after the page itself.
    untyped = ("microdata", into.url + "#")
    used = dict.fromkeys((syntax, predicate.ontology) for syntax, predicate in stated)
    namespaces = dict.fromkeys(
        namespace
        for syntax, namespace in used
        if (syntax, namespace) != untyped
        and namespace not in _OWN_NAMESPACES
        and not is_built_in(namespace)
    )
    for namespace in list(namespaces)[: limits.NEEDS.most]:
        address = VOCABULARY_FILE if namespace == SCHEMA else fetchable(namespace)
        into.needs.append(Need("vocabulary", namespace, address or ""))
    if len(namespaces) > limits.NEEDS.most:  # RDF claims stand without their vocabularies
        message = f"only the first {limits.NEEDS.most} of the page's vocabularies are looked up"
        into.report("warning", "too-many-vocabularies", message)


def _urls_of_keys(claims: list[Claim]) -> Iterator[str]:
    terms = chain.from_iterable([claim.args for claim in claims if claim.syntax != "shoe"])
    keys = dict.fromkeys([term.text for term in dict.fromkeys(terms) if term.kind == Kind.KEY])
    return filter(None, map(links.Resolver("about:blank"), keys))


def _refused(url: str, code: str, message: str) -> Extraction:
    return Extraction(url, problems=[Problem(url, "error", code, message)], complete=False)


def _limit_problems(into: Extraction) -> Extraction:
    most = limits.PROBLEMS.most
    if len(into.problems) > most:
        into.problems.sort(key=lambda problem: problem.severity != "error")
        del into.problems[most - 1 :]
        into.report("warning", "too-many-problems", f"only {most:,} problems are kept for a page")
    return into

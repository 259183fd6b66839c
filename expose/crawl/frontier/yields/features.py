"""The features of a page, by which a later page of its host is known to say nothing new.

They are digests, and are made in the extractor process. Repositories store them, so a change here
makes every page seem new once more.
"""

import re
from collections.abc import Iterable
from urllib.parse import parse_qsl

from expose.model.digest import digest
from expose.model.extraction import Extraction
from expose.model.formats.urls import origin_of
from expose.model.graph import Thing
from expose.model.terms import Kind
from expose.page.fingerprint import CLOCK_MADE
from expose.page.main_thing import visible_kind
from expose.store.frontier.jobs import Features

_MOST_THINGS, _MOST_SENTENCES = 24, 8
_LISTING_PAGES = {"CollectionPage", "SearchResultsPage"}
_LISTINGS = _LISTING_PAGES | {"OfferCatalog"}
# These describe the page, or the way to it. Every filter and every day of a calendar has its own.
_NOT_THINGS = {
    "WebPage", "WebSite", "ItemList", "ListItem", "BreadcrumbList", "SiteNavigationElement",
    "AggregateOffer", "SearchAction", "ReadAction", "EntryPoint",
}  # fmt: skip
_PAGE_TAGS = re.compile(r"ogp\.me|opengraph|twitter|purl\.org/dc/|/xhtml/vocab|/ns/rdfa")
_SENTENCE_END = re.compile(r"[.!?。](?:(?<=。)|\s)")  # one class of signs is quick to search for
_WORD = re.compile(r"[^\W\d_]+")
_NUMBERS_AND_SPACE = b"0123456789 \t\r\n"


def features_of(found: Extraction, links: Iterable[str], fingerprint: int | None) -> Features:
    categories = set(found.graph.predicates.values())
    is_listing = found.noindex or not _LISTINGS.isdisjoint(categories)
    things = sorted(set(_things(found, is_listing=not _LISTING_PAGES.isdisjoint(categories))))
    # The first and the last stretch of text run into headings and menus.
    stretches = _SENTENCE_END.split("" if is_listing else _without_choices(found.text, found.url))
    sentences = {digest(_letters(s)) for s in stretches[1:-1] if 40 <= len(s) <= 400}
    listed = " ".join(_links_away(found.url, links))
    return Features(
        things=() if found.noindex else tuple(things[:_MOST_THINGS]),
        sentences=tuple(sorted(sentences)[:_MOST_SENTENCES]),
        whole=digest(f"{things} {fingerprint} {found.text}"),
        words=digest(str(things).encode() + _letters(found.text)),
        links=digest(listed) if listed else 0,
        is_listing=is_listing,
        is_dead_end=found.noindex and found.nofollow,
    )


def _things(found: Extraction, *, is_listing: bool) -> list[int]:
    """A digest of each thing, without the page's own address, which differs on every copy."""
    graph, own, bare = found.graph, found.url, found.url.partition("?")[0]
    blank = Kind.BLANK  # an enum's member is slow to look up
    digests = []
    for thing in graph.things.values():
        # Shops mark a whole listing as one product, with the range of its prices and no SKU.
        if is_listing and "sku" not in thing.stated:
            offers = (graph.thing(claim.value) for claim in thing.stated.get("offers", ()))
            if any("AggregateOffer" in offer.types for offer in offers):
                continue
        if _is_content(thing):
            terms = [thing.term] + [
                claim.args[1]
                for claims in thing.stated.values()
                for claim in claims
                if claim.predicate.name not in CLOCK_MADE
            ]
            texts = [t.text.removeprefix(own).removeprefix(bare) for t in terms if t.kind != blank]
            digests.append(digest(" ".join(texts)))
    if visible_kind(graph) and not digests:
        shown = graph.visible.texts("name", "sku", "author", "datePublished")
        digests.append(digest(" ".join(shown)))
    if markup := found.kept.get("shoe"):  # the graph lacks what waits, or has over two arguments
        digests.append(digest(markup.replace(own, "")))
    return digests


def _is_content(thing: Thing) -> bool:
    """False for what describes only the page that it is on, or the way there."""
    categories = {name for name, claim in thing.types.items() if not claim.origin}
    if "item" in thing.holders and categories <= {"Thing"}:  # a breadcrumb names a page
        return False
    if categories:
        return not (categories <= _NOT_THINGS or categories & _LISTINGS)
    return not all(_PAGE_TAGS.search(each[0].predicate.ontology) for each in thing.stated.values())


def _without_choices(text: str, url: str) -> str:
    """A template's sentences are not new for naming the filter, as in "all our red kettles"."""
    chosen = (value for _, value in parse_qsl(url.partition("?")[2]))
    words = set(_WORD.findall(" ".join(chosen).lower()))
    return (
        _WORD.sub(lambda word: "" if word[0].lower() in words else word[0], text) if words else text
    )


def _letters(text: str) -> bytes:
    return text.encode(errors="replace").translate(None, _NUMBERS_AND_SPACE)


def _links_away(url: str, links: Iterable[str]) -> Iterable[str]:
    """What a page lists: its links, but for those that lead up, or on within its section."""
    origin = origin_of(url)
    path, question_mark, _ = url.partition("?")
    section = f"{path}?" if question_mark else "/".join(path.split("/")[:4])
    depth = _depth(url)
    for link in links:
        is_onward = link.startswith(section) and _depth(link) >= depth
        if link.startswith(origin) and not (is_onward or url.startswith(link)):
            yield link


def _depth(url: str) -> int:
    return url.rstrip("/").count("/") + url.count("=")

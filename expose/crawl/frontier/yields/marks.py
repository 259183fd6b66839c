"""Digests of what a page says, by which a later page of its host is known to say nothing new.

They are made in the extractor process. Repositories store them, so a change here makes every page
seem new once more.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from urllib.parse import parse_qsl

from expose.crawl.frontier.yields.shapes import MONTH_NAMES, form_of
from expose.model.claims import Claim
from expose.model.digest import digest
from expose.model.extraction import Extraction
from expose.model.formats.urls import origin_of
from expose.model.graph import NOTHING, PageGraph
from expose.model.terms import SCHEMA, Kind
from expose.page.gist import CLOCK_MADE
from expose.page.main_thing import visible_kind
from expose.store.frontier.jobs import Marks

_MOST_THINGS, _MOST_SENTENCES = 24, 8
_LISTING_PAGES = {SCHEMA + "CollectionPage", SCHEMA + "SearchResultsPage"}
_LISTINGS = _LISTING_PAGES | {SCHEMA + "OfferCatalog"}
# These describe the page, or the way to it. Every filter and every day of a calendar has its own.
_NOT_THINGS = _LISTINGS | {
    SCHEMA + name
    for name in (
        "WebPage", "WebSite", "ItemList", "ListItem", "BreadcrumbList", "SiteNavigationElement",
        "AggregateOffer", "SearchAction", "ReadAction", "EntryPoint",
    )
}  # fmt: skip
_LIST_ITEM, _THING = SCHEMA + "ListItem", SCHEMA + "Thing"
_PAGE_TAGS = re.compile(r"ogp\.me|opengraph|twitter|purl\.org/dc/|/xhtml/vocab|/ns/rdfa")
_DATE_WORDS = re.compile(rf"\b(?:{MONTH_NAMES}|(?:mon|tues|wednes|thurs|fri|satur|sun)day)\b")
_SENTENCE_END = re.compile(r"[.!?。](?:(?<=。)|\s)")  # one class of marks is quick to search for
_WORD = re.compile(r"[^\W\d_]+")
_NUMBERS_AND_SPACE = b"0123456789 \t\r\n"


def marks_of(found: Extraction, links: Iterable[str]) -> Marks:
    things, about_page, is_listing = _statements(found)
    form = form_of(found.url)
    exact = digest(f"exact {things} {about_page} {found.text}")
    text = found.text
    if form.is_paged or form.is_dated:  # its title has the number or the date in it
        text, about_page = text + about_page, ""
    if form.is_dated or not things:  # elsewhere it is not worth the time
        text = _DATE_WORDS.sub("", text.lower())
    rough = digest(f"rough {things} {about_page}") ^ digest(_letters(text))
    away = " ".join(_links_away(found.url, links))
    listed = digest(away) if away else 0
    if found.noindex:
        return Marks((), (), exact, rough, listed, is_listing=True)
    # The first and the last stretch of text run into headings and menus.
    prose = "" if is_listing else _without_choices(found.text, found.url)
    stretches = _SENTENCE_END.split(prose)[1:-1]
    sentences = sorted({digest(_letters(s)) for s in stretches if 40 <= len(s) <= 400})
    return Marks(
        tuple(things[:_MOST_THINGS]), tuple(sentences[:_MOST_SENTENCES]), exact, rough, listed,
        is_listing,
    )  # fmt: skip


def _statements(found: Extraction) -> tuple[list[int], str, bool]:
    """A digest of each thing, what the page says of itself, and whether it says it is a listing.

    The page's own address is left out, since it differs on every copy.
    """
    own, bare = found.url, found.url.partition("?")[0]
    by_subject: dict[str, list[Claim]] = defaultdict(list)
    for claim in found.claims:
        if claim.predicate.name not in CLOCK_MADE:
            by_subject[claim.args[0].text if claim.args else ""].append(claim)
    things, about_page = set(), []
    used = {predicate.name for predicate in found.graph.predicates}
    summaries = _summaries(found.graph) if used & _LISTING_PAGES else ()
    blank = Kind.BLANK  # an enum's member is slow to look up
    for subject, claims in by_subject.items():
        categories = {c.predicate.name for c in claims if c.predicate.arity == 1}
        is_item = "item" in found.graph.things.get(subject, NOTHING).holders
        if is_item and categories <= {_THING}:  # a breadcrumb names a page
            categories = {_LIST_ITEM}
        said = " ".join(
            [
                arg.text.removeprefix(own).removeprefix(bare)
                for claim in claims
                for arg in claim.args
                if arg.kind != blank
            ]
        )
        if categories & _LISTINGS or subject in summaries:
            continue
        if categories - _NOT_THINGS or not (categories or _are_page_tags(claims)):
            things.add(digest(said))
        elif not categories or SCHEMA + "WebPage" in categories:
            about_page.append(said)
    if visible_kind(found.graph) and not things:
        shown = found.graph.visible
        things.add(digest(" ".join(shown.texts("name", "sku", "author", "datePublished"))))
    if found.waiting and (markup := found.kept.get("shoe")):
        things.add(digest(markup.replace(own, "")))
    return sorted(things), " ".join(about_page), bool(used & _LISTINGS)


def _summaries(graph: PageGraph) -> set[str]:
    """Shops mark a whole listing as one product, with the range of its prices and no SKU."""
    ranges = (thing for thing in graph.things.values() if "AggregateOffer" in thing.types)
    holders = (graph.thing(c.args[0]) for each in ranges for c in each.holders.get("offers", ()))
    return {holder.term.text for holder in holders if "sku" not in holder.stated}


def _without_choices(text: str, url: str) -> str:
    """A template's sentences are not new for naming the filter, as in "all our red kettles"."""
    chosen = (value for _, value in parse_qsl(url.partition("?")[2]))
    words = set(_WORD.findall(" ".join(chosen).lower()))
    return (
        _WORD.sub(lambda word: "" if word[0].lower() in words else word[0], text) if words else text
    )


def _are_page_tags(claims: list[Claim]) -> bool:
    return all(_PAGE_TAGS.search(claim.predicate.ontology) for claim in claims)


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

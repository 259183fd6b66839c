"""The thing that a page is about, from among all that it describes.

The things of each kind are ranked by what shows that the page is about them. The best of each kind
then competes with those of the other kinds, and with what the page's tags say.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from expose.model import schema_terms
from expose.model.claims import Claim
from expose.model.formats.urls import resolve
from expose.model.graph import PageGraph, Thing
from expose.model.naming import NAME_PROPERTIES
from expose.model.terms import RDF, Kind
from expose.page.own_data import SITE_WIDE
from expose.page.tags import Tags

# What pages are about, as opposed to the breadcrumbs and logos that every page has.
MAIN_KINDS = {
    "Recipe": "recipe",
    "Product": "product",
    "Event": "event",
    "JobPosting": "job posting",
    "Book": "book",
    "Movie": "movie",
    "Course": "course",
    "Dataset": "dataset",
    "SoftwareApplication": "application",
    "Accommodation": "accommodation",
    "Article": "article",
}
# What a thing is the value of when the page only points to it.
ASIDES = frozenset((
    "itemListElement", "item", "isRelatedTo", "isSimilarTo", "isAccessoryOrSparePartFor",
    "isConsumableFor", "relatedLink", "citation", "mentions", "isBasedOn", "liveBlogUpdate",
    "author", "creator", "publisher", "brand", "manufacturer", "seller", RDF + "first",
))  # fmt: skip

_KINDS = (*MAIN_KINDS, "WebPage", "Organization", "Place")  # a thing is of the first that fits
_FOREIGN = ""  # the kind of a thing whose category is not schema.org's
_OF_TEMPLATES = "WebPage", "Organization", "Place", "Person", "Blog", "CreativeWork", "ItemList"
_CODES = "sku", "gtin", "gtin13", "gtin12", "isbn"
_WORD = re.compile(r"[\u2e80-\u9fff]|\w+")  # Chinese and Japanese have no spaces between words
_SCHEME_AND_END = re.compile(r"^\w+://(?:www\.)?|/?(?:#.*)?$")
_MOST_ON_A_CARD = 7  # properties, with its categories
_A_LISTING = 3  # so many equal things make a list of them
_CLEAR = 2  # the evidence of a URL, a breadcrumb, or a name that is most of the title
_RANK_OF_TAGS = 3


class Choice(NamedTuple):
    copies: list[Thing]  # the main thing, then the page's other descriptions of it
    family: list[Thing]  # its group, if it is a variant; or its variants
    tagged: tuple[str, Claim] | None = None  # with no copies, its category by its tags or its text


class Marked(NamedTuple):
    """What a page's markup says that it is about."""

    kind: str
    is_firm: bool  # False if a template may say so on any page, and the visible page knows better


class _Candidate(NamedTuple):
    thing: Thing
    syntax: str
    names: list[frozenset[str]]  # the words of each
    codes: set[str]
    addresses: set[str]
    is_variant: bool
    is_aside: bool
    leads_away: bool  # its URL is that of another page of the site
    is_card: bool  # a few words on what another page of the site is about
    size: int  # how many properties it has
    evidence: float  # that the page is about it

    @property
    def rank(self) -> float:
        return self.evidence + min(self.size, 12) / 4 - 3 * self.is_aside - 1.5 * self.is_variant


@lru_cache(maxsize=4_096)
def kind_of(*types: str) -> str:
    """The kind of a thing with these categories. Its copy in another syntax has the same one."""
    known = sorted(name for name in types if name in schema_terms.classes())
    above = schema_terms.ancestors(*known)
    return next((kind for kind in _KINDS if kind in above), known[0] if known else _FOREIGN)


def choose(graph: PageGraph, tags: Tags) -> Choice:
    by_kind: dict[str, list[Thing]] = defaultdict(list)
    for thing in graph.things.values():
        if thing.types and _may_be_main(thing, kind := kind_of(*thing.types)):
            by_kind[kind].append(thing)
    tagged = tags.category()
    page = _Page(graph, tags, is_typed=tagged is not None and tagged[0] != "WebPage")
    # Blogs mark a recipe as an article too, and seldom give it the title of its post.
    if recipe := page.best_of(by_kind.pop("Recipe", [])):
        return page.choice(*recipe)
    pages = by_kind.pop("WebPage", [])
    rivals = [(kind, found) for kind in sorted(by_kind) if (found := page.best_of(by_kind[kind]))]
    ranked = [(rank, found) for kind, found in rivals if (rank := page.rank(kind, found[0]))]
    rank, best = max(ranked, key=lambda pair: pair[0], default=(0, None))
    is_stated = tagged and any(kind == kind_of(tagged[0]) for kind, _ in rivals)
    # Templates call any page an article, but they give a price only to a product.
    is_weak = tagged and rank < _RANK_OF_TAGS + 4 * (tagged[0] == "Product")
    if page.is_typed and is_weak and not is_stated:
        return Choice([], [], tagged)
    best = best or page.best_of(pages)
    return page.choice(*best) if best else Choice([], [], tagged)


def marked_as(choice: Choice) -> Marked:
    if choice.copies:
        kind = kind_of(*choice.copies[0].types)
        is_users = any(claim.syntax == "pattern" for claim in choice.copies[0].types.values())
        return Marked(kind, is_users or kind not in _OF_TEMPLATES)
    kind = choice.tagged[0] if choice.tagged else "WebPage"
    return Marked(kind, kind not in ("WebPage", "Article"))


def with_visible(choice: Choice, graph: PageGraph) -> Choice:
    """The product or article that the page shows, where its markup has no firm main thing."""
    kind, is_firm = marked_as(choice)
    for name in ("Product", "Article", "WebPage"):
        is_news = name not in (kind, "WebPage") or not (choice.copies or choice.tagged)
        if name in graph.visible.types and is_news and not is_firm:
            return Choice([], [], (name, graph.visible.types[name]))
    return choice


def visible_kind(graph: PageGraph) -> str:
    """`Product` or `Article`, if the visible page shows that its main thing is one."""
    kind = kind_of(*graph.main[0].types) if graph.main else ""
    return kind if kind in MAIN_KINDS and kind in graph.visible.types else ""


def _may_be_main(thing: Thing, kind: str) -> bool:
    if kind == "Product" and "isPartOf" in thing.holders:
        # A newspaper marks its paywall as a product that each article is part of.
        return "offers" in thing.stated and "CreativeWork" not in thing.types
    if kind in MAIN_KINDS or kind in ("WebPage", _FOREIGN) or "mainEntity" in thing.holders:
        return True
    is_part = not thing.holders.keys() <= {"about", "itemReviewed"}
    return not is_part and (kind == "Organization" or kind not in SITE_WIDE)


class _Page:
    def __init__(self, graph: PageGraph, tags: Tags, *, is_typed: bool) -> None:
        self.is_typed = is_typed  # the tags say what the page is about
        self._graph = graph
        self._here = {self._address(url) for url in (graph.url, *tags.texts("og:url"))}
        self._titles = list(map(words_of, tags.titles))
        self._site_names = list(map(words_of, tags.site_names))
        self._crumbs = set(map(words_of, self._breadcrumbs()))

    def best_of(self, things: list[Thing]) -> tuple[list[_Candidate], list[_Candidate]] | None:
        """The best with its copies, and the others. None if the page only lists these things."""
        if len(things) > 1:
            things.sort(key=lambda thing: (thing.position(), thing.term.text))
        found = [c for c in map(self._candidate, things) if not (self.is_typed and c.is_card)]
        if not found:
            return None
        best, *rest = sorted(found, key=lambda candidate: candidate.rank, reverse=True)
        syntaxes = Counter(each.syntax for each in found if not each.is_aside) if rest else {}
        copies, others = [best], list[_Candidate]()
        for each in rest:
            is_alone = not each.is_aside and syntaxes[each.syntax] == 1
            (copies if _is_copy(each, best, is_alone=is_alone) else others).append(each)
        if _is_listed(copies, others, is_typed=self.is_typed):
            return None
        if len(copies) > 1 and not best.is_variant:  # the address picked a variant, so it is first
            fullest = max(each.size for each in copies)
            # JSON-LD is written for machines, so its values are the cleaner.
            copies.sort(
                key=lambda c: (
                    (c.is_aside, 2 * c.size < fullest, c.syntax != "jsonld"),
                    (c.thing.position(), c.thing.term.text),
                )
            )
        return copies, others

    def rank(self, kind: str, copies: list[_Candidate]) -> float | None:
        """Against things of other kinds. None for what a site's template may say on any page."""
        best = max(copies, key=lambda candidate: candidate.rank)
        if kind == "Article":
            return max(best.rank, 1)
        if kind in MAIN_KINDS:  # templates call the page of a product an article as well
            return max(best.rank + 2 * (best.evidence >= _CLEAR or not self._titles), 1)
        is_owner = kind in ("Organization", "Person", "Place")
        if best.evidence >= _CLEAR or not (self._titles or (is_owner and self._crumbs)):
            return best.rank / 2
        return None

    def choice(self, copies: list[_Candidate], others: list[_Candidate]) -> Choice:
        things = [each.thing for each in copies]
        links = (things[0].holders.get(name, ()) for name in ("hasVariant", "isVariantOf"))
        related = {claim.args[0] for claims in links for claim in claims}
        return Choice(things, [each.thing for each in others if each.thing.term in related])

    def _candidate(self, thing: Thing) -> _Candidate:
        stated, holders = thing.stated, thing.holders
        names = [words for text in thing.texts(*NAME_PROPERTIES) if (words := words_of(text))]
        addresses = set(map(self._address, self._urls(thing)))
        is_variant = "isVariantOf" in stated or "hasVariant" in holders or "model" in holders
        is_aside = not ASIDES.isdisjoint(holders)
        # The variants of a product share its page, and only a query string tells them apart.
        is_here = any("?" in address or not is_variant for address in addresses & self._here)
        own = [name for name in names if name not in self._site_names]
        evidence = 3 * max((likeness(a, b) for a in own for b in self._titles), default=0)
        evidence += 2 * (not self._crumbs.isdisjoint(names))
        evidence += 2 * is_here + 3 * ("mainEntity" in holders)
        evidence += "mainEntityOfPage" in stated and not is_aside
        size = len(thing.types) + len(stated)
        is_unlike = bool(names and self._titles) and not evidence
        is_away = self._leads_away(thing)
        is_card = is_unlike and size <= _MOST_ON_A_CARD and is_away
        codes = {code.strip() for code in thing.texts(*_CODES)} - {""}
        syntax = min(claim.syntax for claim in thing.types.values())
        return _Candidate(
            thing,
            syntax,
            names,
            codes,
            addresses,
            is_variant,
            is_aside,
            is_away,
            is_card,
            size,
            evidence,
        )

    def _urls(self, thing: Thing) -> list[str]:
        urls = thing.texts("url", "mainEntityOfPage")
        for offer in thing.values("offers"):
            urls += self._graph.thing(offer.value).texts("url")
        # A template's `#organization` is resolved against each page, so it shows nothing.
        is_telling = "#" not in thing.term.text or kind_of(*thing.types) in MAIN_KINDS
        urls += [thing.term.text] * (thing.term.kind == Kind.KEY and is_telling)
        return [url for url in urls if url.strip() and not url.startswith("_:")]

    def _leads_away(self, thing: Thing) -> bool:
        """Whether its URL is that of another page on this site."""
        links = {self._address(url).partition("?")[0] for url in thing.texts("url")}
        paths = {address.partition("?")[0] for address in self._here}
        hosts = {path.partition("/")[0] for path in paths}
        is_on_site = any("/" in link and link.partition("/")[0] in hosts for link in links)
        return is_on_site and links.isdisjoint(paths)

    def _breadcrumbs(self) -> Iterator[str]:
        """The name of each trail's last step, which is often the page's own thing."""
        for trail in self._graph.things.values():
            for last in (
                trail.values("itemListElement")[-1:] if "BreadcrumbList" in trail.types else ()
            ):
                step = self._graph.thing(last.value)
                for each in (step, *(self._graph.thing(c.value) for c in step.values("item"))):
                    yield from each.texts(*NAME_PROPERTIES)

    def _address(self, url: str) -> str:
        return address_of(url, self._graph.url)


def address_of(url: str, base: str) -> str:
    """The URL without what pages vary in naming themselves."""
    url = url.strip()
    url = url if url.startswith(("http://", "https://")) else resolve(url, base) or url
    return unquote(_SCHEME_AND_END.sub("", url)).lower()


def _is_listed(copies: list[_Candidate], others: list[_Candidate], *, is_typed: bool) -> bool:
    """Whether the best is only one of a list. It takes less to show that on a page of no type."""
    best, evidence = copies[0], max(each.evidence for each in copies)
    rivals = [
        each
        for each in others
        if not each.is_variant
        and (each.names != best.names or not each.names)
        and each.is_aside == best.is_aside
        and each.size >= best.size - (0 if is_typed else 1)  # only some items have a rating
        # Brief links to other pages, beside a fuller thing that has none, are its related things.
        and not (each.leads_away and not best.leads_away and each.size < best.size)
    ]
    is_one_of_many = 1 + len(rivals) >= _A_LISTING
    if not evidence:
        return best.is_aside or is_one_of_many
    # A listing's title shares words with its items, and they may all give its URL.
    return is_one_of_many and not is_typed and evidence - max(r.evidence for r in rivals) <= 1.5


def _is_copy(other: _Candidate, best: _Candidate, *, is_alone: bool) -> bool:
    """`is_alone`: it is the only such thing that its syntax describes."""
    if other.is_variant and not best.is_variant:
        return False
    if other.syntax == best.syntax:
        starts = other.thing.texts("startDate"), best.thing.texts("startDate")
        if all(starts) and starts[0] != starts[1]:
            return False
        if other.codes and best.codes:
            return bool(other.codes & best.codes)
    if other.codes & best.codes or any(name in best.names for name in other.names):
        return True
    if other.names and best.names:
        # Unlike codes tell a product from its accessory, whose name is much the same.
        is_alike = not (other.codes and best.codes) and any(
            likeness(a, b) for a in other.names for b in best.names
        )
        return is_alone and (is_alike or bool(other.addresses & best.addresses))
    # One that has no name is a fragment, such as the rating that a widget adds.
    is_elsewhere = other.addresses and best.addresses and not other.addresses & best.addresses
    is_loose = not other.thing.holders and other.syntax == "jsonld"
    is_schema = kind_of(*other.thing.types) != _FOREIGN  # other vocabularies have other names
    is_sibling = not best.names and other.thing.stated.keys() == best.thing.stated.keys()
    return (
        is_schema and not (is_elsewhere or other.is_aside or is_sibling) and (is_alone or is_loose)
    )


def words_of(text: str) -> frozenset[str]:
    return frozenset(_WORD.findall(text.casefold()))


def likeness(name: frozenset[str], title: frozenset[str]) -> float:
    """From 0 to 1. A title may add words to a name, or cut it short. Chance overlaps give 0."""
    shared = len(name & title)
    if not shared or shared < 0.6 * min(len(name), len(title)):
        return 0
    return 2 * shared / (len(name) + len(title))

"""The thing that a page is about, from among all that it describes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote, urljoin

from expose.model.claims import Predicate
from expose.model.terms import RDF, Kind, Term
from expose.page.main_thing import ASIDES
from expose.query.records.graph import Page, texts
from expose.query.records.main.tags import PageTags
from expose.query.records.vocabulary import schema
from expose.store.claims.statements import Description, Statement


def _properties(names: str) -> list[Predicate]:
    return [schema(name) for name in names.split()]


_NAMES = _properties("name headline title")
_CODES = _properties("sku gtin gtin13 gtin12 isbn")
_ELEMENT, _ITEM = _properties("itemListElement item")
_VARIANT, _GROUP, _OFFERS, _URL = _properties("hasVariant isVariantOf offers url")
_ASIDES = {Predicate.of_iri(RDF + "first", 2), *map(schema, ASIDES)}
_PAGES = [schema(name, 1) for name in ("WebPage", "ItemPage", "CreativeWork")]
# What a description of the page itself can say for its main thing.
_SHARED = _properties(
    "name headline description author creator publisher datePublished dateModified image url "
    "inLanguage keywords"
)
# A lone thing of these categories belongs to the main thing, though the page did not link them.
_STRAYS = {
    schema("Offer", 1): _OFFERS,
    schema("AggregateOffer", 1): _OFFERS,
    schema("AggregateRating", 1): schema("aggregateRating"),
}
_STRAY_HOLDER = -(2**61)  # no stored term has this id
_WORD = re.compile(r"[\u2e80-\u9fff]|\w+")  # Chinese and Japanese have no spaces between words
_MOST_ON_A_CARD = 7  # properties, with its categories
_A_LISTING = 3  # so many equal things make a list of them


_Held = dict[int, set[Predicate]]


class _Candidate(NamedTuple):
    statement: Statement
    place: int  # in page order
    syntax: str
    names: list[frozenset[str]]  # the words of each
    codes: set[str]
    addresses: set[str]
    holders: set[Predicate]  # the properties that it is a value of
    is_variant: bool
    size: int  # how many properties it has
    evidence: float  # that the page is about it
    is_card: bool  # a few words on what another page of the site is about
    starts: list[str]  # when, if it is an event


class PageThings:
    def __init__(self, page: Page, tags: PageTags) -> None:
        self.tags = tags
        self._page = page
        self._held = _held(page)

    def copies_of_main(
        self, members: list[Statement], *, with_family: bool = True
    ) -> list[Statement]:
        """The main thing among these, then its copies. Nothing, if the page only lists them."""
        page = self._page
        members = [member for member in members if member.thing in page.things]
        members = [member for member in members if not self._is_subscription(member.thing)]
        if len(members) == 1 and members[0].thing not in self._held and not self.tags.titles():
            return members
        is_typed = bool(set(self.tags.kinds()) - {_PAGES[0]})  # the tags say what the page is about
        found = _candidates(page, members, self.tags, self._held)
        ranked = sorted((c for c in found if not (is_typed and c.is_card)), key=_rank, reverse=True)
        if not ranked:
            return []
        best = ranked[0]
        syntaxes = Counter(each.syntax for each in ranked if not _is_aside(each))
        copies, others = [best], list[_Candidate]()
        for each in ranked[1:]:
            is_alone = not _is_aside(each) and syntaxes[each.syntax] == 1
            (copies if _is_copy(each, best, is_alone=is_alone) else others).append(each)
        if _is_listed(copies, others, is_typed=is_typed):
            return []
        if not best.is_variant:  # else the page's address picked it out, so it speaks first
            fullest = max(each.size for each in copies)
            # JSON-LD is written for machines, so its values are the cleaner.
            copies.sort(
                key=lambda c: (_is_aside(c), 2 * c.size < fullest, c.syntax != "jsonld", c.place)
            )
        return [
            *(each.statement for each in copies),
            *_family(page, best, others if with_family else []),
        ]

    def _is_subscription(self, thing: int) -> bool:
        """A newspaper marks its paywall as a product that each article is part of."""
        said = self._page.things[thing]
        is_goods = _OFFERS in said and schema("CreativeWork", 1) not in said
        is_whole = schema("isPartOf") in self._held.get(thing, ())
        return is_whole and schema("Product", 1) in said and not is_goods

    def fillers(
        self, copies: list[Statement], category: Predicate, *, is_work: bool
    ) -> list[Statement]:
        """What else on the page can fill the gaps of its main thing, best first.

        `is_work`: it is an article or the like, so it has the author and date of its page.
        """
        page, tags = self._page, self.tags
        said = _strays(page, self._held)
        if is_work:
            for description in _descriptions_of_page(page, copies, self._held):
                for predicate in _SHARED:
                    # A page's `name` often ends in that of its site, so the tags go before it.
                    if predicate in description and (predicate != _NAMES[0] or not tags.titles()):
                        said.setdefault(predicate, description[predicate])
        if not said:
            return tags.as_thing(category)
        page.things[_STRAY_HOLDER] = said
        holder = Statement(
            page.id, _STRAY_HOLDER, category, _STRAY_HOLDER, Term(Kind.KEY, page.url), ""
        )
        return [holder, *tags.as_thing(category)]


def _held(page: Page) -> _Held:
    """For each thing, the properties of other things that it is a value of."""
    holders = defaultdict(set)
    things = page.things
    for thing, said in things.items():
        for predicate, statements in said.items():
            for each in statements:
                if each.thing in things and each.thing != thing:
                    holders[each.thing].add(predicate)
    return holders


def _candidates(
    page: Page, members: list[Statement], tags: PageTags, held: _Held
) -> Iterator[_Candidate]:
    here = {_address(page, url) for url in tags.addresses()}
    titles = [_words(title) for title in tags.titles()]
    crumbs = {_words(name) for name in _breadcrumbs(page)}
    for place, member in enumerate(members):
        said = page.things.get(member.thing, {})
        names = [words for text in texts(said, _NAMES) if (words := _words(text))]
        addresses = {_address(page, url) for url in _urls(page, member, said)}
        holders = held.get(member.thing, set())
        is_variant = _GROUP in said or not holders.isdisjoint((_VARIANT, schema("model")))
        # The variants of a product share its page, and only a query string tells them apart.
        is_here = any("?" in address or not is_variant for address in addresses & here)
        evidence = 3 * max(
            (_likeness(name, title) for name in names for title in titles), default=0
        )
        evidence += 2 * any(name in crumbs for name in names)
        evidence += 2 * is_here + 3 * (schema("mainEntity") in holders)
        evidence += schema("mainEntityOfPage") in said and not holders & _ASIDES
        syntax = next((each.syntax for some in said.values() for each in some), "")
        codes = {code.strip() for code in texts(said, _CODES)} - {""}
        is_unlike = bool(names and titles) and not evidence
        is_card = is_unlike and len(said) <= _MOST_ON_A_CARD and _leads_away(page, said, here)
        starts = texts(said, [schema("startDate")])
        yield _Candidate(
            member, place, syntax, names, codes, addresses, holders, is_variant, len(said),
            evidence, is_card, starts,
        )  # fmt: skip


def _leads_away(page: Page, said: Description, here: set[str]) -> bool:
    """Whether its URL is that of another page on this site."""
    links = {_address(page, url).partition("?")[0] for url in texts(said, [_URL])}
    paths = {address.partition("?")[0] for address in here}
    hosts = {path.partition("/")[0] for path in paths}
    return links.isdisjoint(paths) and any("/" in x and x.partition("/")[0] in hosts for x in links)


def _breadcrumbs(page: Page) -> Iterator[str]:
    """The name of each trail's last step, which is often the page's own thing."""
    for said in page.things.values():
        for last in said.get(_ELEMENT, [])[-1:] if schema("BreadcrumbList", 1) in said else ():
            step = page.things.get(last.thing, {})
            items = (page.things.get(each.thing, {}) for each in step.get(_ITEM, ()))
            yield from (name for each in (step, *items) for name in texts(each, _NAMES))


def _urls(page: Page, member: Statement, said: Description) -> list[str]:
    urls = texts(said, [_URL, schema("mainEntityOfPage")])
    for offer in said.get(_OFFERS, ()):
        urls += texts(page.things.get(offer.thing, {}), [_URL])
    return [url for url in (*urls, member.value.text) if url.strip() and not url.startswith("_:")]


def _rank(candidate: _Candidate) -> float:
    fullness = min(candidate.size, 12) / 4
    return candidate.evidence + fullness - 3 * _is_aside(candidate) - 1.5 * candidate.is_variant


def _is_aside(candidate: _Candidate) -> bool:
    return not candidate.holders.isdisjoint(_ASIDES)


def _is_listed(copies: list[_Candidate], others: list[_Candidate], *, is_typed: bool) -> bool:
    """Whether the best is only one of a list. It takes less to show that on a page of no type."""
    best, evidence = copies[0], max(each.evidence for each in copies)
    rivals = [
        each
        for each in others
        if not each.is_variant
        and each.names != best.names
        and _is_aside(each) == _is_aside(best)
        and each.size >= best.size - (0 if is_typed else 1)  # only some items have a rating
    ]
    is_one_of_many = 1 + len(rivals) >= _A_LISTING
    if not evidence:
        return _is_aside(best) or is_one_of_many
    # A listing's title shares words with its items, and they may all give its URL.
    return is_one_of_many and not is_typed and evidence - max(r.evidence for r in rivals) <= 1.5


def _is_copy(other: _Candidate, best: _Candidate, *, is_alone: bool) -> bool:
    """`is_alone`: it is the only such thing that its syntax describes."""
    if other.is_variant and not best.is_variant:
        return False
    if other.syntax == best.syntax and other.starts and best.starts and other.starts != best.starts:
        return False
    if other.codes and best.codes and other.syntax == best.syntax:
        return bool(other.codes & best.codes)
    if other.codes & best.codes or any(name in best.names for name in other.names):
        return True
    if other.names and best.names:
        # Unlike codes tell a product from its accessory, whose name is much the same.
        is_alike = not (other.codes and best.codes) and any(
            _likeness(a, b) for a in other.names for b in best.names
        )
        return is_alone and (is_alike or bool(other.addresses & best.addresses))
    # One that has no name is a fragment, such as the rating that a widget adds.
    is_elsewhere = other.addresses and best.addresses and not other.addresses & best.addresses
    return (
        not is_elsewhere
        and not _is_aside(other)
        and (is_alone or (not other.holders and other.syntax == "jsonld"))
    )


def _family(page: Page, best: _Candidate, candidates: list[_Candidate]) -> Iterator[Statement]:
    """The group that lists the main thing as a variant, or the variants that name it as theirs."""
    thing = best.statement.thing
    for candidate in candidates:
        said = page.things.get(candidate.statement.thing, {})
        if any(each.thing == thing for link in (_VARIANT, _GROUP) for each in said.get(link, ())):
            yield candidate.statement


def _strays(page: Page, held: _Held) -> Description:
    found: Description = {}
    for thing, said in page.things.items():
        for category, link in () if thing in held else _STRAYS.items():
            if category in said:
                found.setdefault(link, []).append(said[category][0]._replace(predicate=link))
    return {predicate: some for predicate, some in found.items() if len(some) == 1}


def _descriptions_of_page(page: Page, copies: list[Statement], held: _Held) -> list[Description]:
    """Those of the WebPage, or else of the one other thing that has a date of publication."""
    taken = {copy.thing for copy in copies}
    others = {thing: said for thing, said in page.things.items() if thing not in taken}
    pages = [
        said
        for thing, said in others.items()
        if any(kind in said for kind in _PAGES) and held.get(thing, set()).isdisjoint(_ASIDES)
    ]
    dated = [
        said for t, said in others.items() if schema("datePublished") in said and t not in held
    ]
    dated = [said for said in dated if said not in pages and schema("reviewBody") not in said]
    return pages[:2] + (dated if len(dated) == 1 else [])


def _address(page: Page, url: str) -> str:
    """The URL without what pages vary in naming themselves."""
    try:
        url = urljoin(page.url, url.strip())
    except ValueError:
        return url
    return unquote(re.sub(r"^\w+://(?:www\.)?|/?(?:#.*)?$", "", url)).lower()


def _words(text: str) -> frozenset[str]:
    return frozenset(_WORD.findall(text.casefold()))


def _likeness(name: frozenset[str], title: frozenset[str]) -> float:
    """From 0 to 1. A title may add words to a name, or cut it short. Chance overlaps give 0."""
    shared = len(name & title)
    if not shared or shared < 0.6 * min(len(name), len(title)):
        return 0
    return 2 * shared / (len(name) + len(title))

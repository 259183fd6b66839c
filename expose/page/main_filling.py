"""Fill the main thing from the rest of its page, and allow for the habits of sites.

Its gaps are filled from its other descriptions, then from an offer or a rating that nothing links
to, then for a work from the description of its page, then from the page's tags, and last from what
the page shows.
"""

import re
from collections.abc import Iterator

from expose.model.claims import Claim
from expose.model.formats.urls import host_of
from expose.model.graph import NOTHING, Thing, name_of
from expose.model.terms import Kind, Term
from expose.page import tags as tag_names
from expose.page.filling import OF_AN_OFFER, Filler
from expose.page.main_thing import ASIDES, MAIN_KINDS, Choice, kind_of
from expose.page.offers import PRICE, has_price, shown_offer, single_offers
from expose.page.paths import Node, schema_property
from expose.page.tags import Tags, tag_of

# What a description of the page itself can say for an article or a recipe.
_OF_A_PAGE = {
    "name", "description", "author", "publisher", "datePublished", "dateModified", "image", "url",
    "inLanguage", "keywords",
}  # fmt: skip
_OF_A_FAMILY = {"name", "description", "image", "brand", "aggregateRating", "review", "category"}
# What the visible page can say of each kind, besides a product's offer.
_VISIBLE = {
    "Product": ("name", "sku"),
    "Article": ("name", "author", "datePublished", "dateModified"),
    "WebPage": ("name",),
}
_STRAYS = {"Offer": "offers", "AggregateOffer": "offers", "AggregateRating": "aggregateRating"}
_BETWEEN_NAMES = re.compile(r"\s*[,;]\s*(?:and\s+)?|\s+(?:and|und|et|og|och|&|\|)\s+")
_JOB = re.compile(
    r"(?i)\b(?:editor|reporter|correspondent|writer|contributor|columnist|producer)\b"
)
_BEFORE_SITE = re.compile(r"\s[-–—|·•:»]+\s+\Z")
_A_SITE = re.compile(r"(?:\s+[-–—|·•»]+\s+[^|]{1,50}){1,2}")
_LAST_PART = re.compile(r"\s[-–—|·•»]\s+([^-–—|·•»]+)\Z")
_MOST_SOURCES = 50

_Choices = dict[str, list[list[Node]]]  # for each property, its values from each source


def fill_main_thing(filler: Filler, choice: Choice, tags: Tags) -> None:
    graph = filler.graph
    if not graph.main or not (kind := kind_of(*graph.main[0].types)):
        return
    # A fact check or a review is an article too, if its page says that it is one.
    tagged, is_work = tags.category(), graph.main[0].is_a("CreativeWork")
    if tagged and tagged[0] == "Article" and is_work and kind not in (*MAIN_KINDS, "WebPage"):
        filler.fill_type(graph.main[0], *tagged)
        kind = "Article"
    main, choices = graph.main[0], _choices(filler, choice, tags, kind)
    _fill_offers(filler, main, choices.pop("offers", []), tags)
    for name in sorted(choices):
        if nodes := filler.better(main, name, choices[name]):
            filler.fill(main, name, nodes)
    _fill_from_visible(filler, main, tags, kind)
    _mend_name(filler, main, tags, kind)
    _split_bylines(filler, main, tags)


def tagged_thing(filler: Filler, category: str, origin: Claim) -> Thing:
    """Tags and text describe the page, so its URL is the key, unless that is another thing's."""
    things, url = filler.graph.things, filler.graph.url
    key = f"{url}#main" if url in things and things[url].types else url
    thing = things.setdefault(key, Thing(Term(Kind.KEY, key)))
    filler.fill_type(thing, category, origin)
    return thing


def _choices(filler: Filler, choice: Choice, tags: Tags, kind: str) -> _Choices:
    graph, main = filler.graph, filler.graph.main[0]
    choices: _Choices = {}

    def take(source: Thing, wanted: set[str] | None) -> None:
        start = filler.start(source)
        for name, claims in source.properties().items():
            is_schema = ":" not in name and "/" not in name and name_of(claims[0].predicate) == name
            if is_schema if wanted is None else name in wanted:
                choices.setdefault(name, []).append(filler.nodes(start, name))

    for copy in choice.copies[1:_MOST_SOURCES]:
        take(copy, None)
    for relative in choice.family[:_MOST_SOURCES]:
        take(relative, _OF_A_FAMILY)
    if offers := [n for each in choice.family for n in filler.nodes(filler.start(each), "offers")]:
        is_variant = "hasVariant" in main.holders  # the offers of its group are its siblings'
        choices.setdefault("offers", []).append([] if is_variant else offers)
    loose = [t for t in graph.things.values() if not t.holders and t not in graph.main]
    for name in ("offers", "aggregateRating"):
        strays = [t.types[c] for t in loose for c in t.types if _STRAYS.get(c) == name]
        if len(strays) == 1 and not strays[0].origin:
            choices.setdefault(name, []).append([Node(strays[0])])
    if kind in ("Article", "Recipe"):
        for page in _descriptions_of_page(filler, loose):
            # A page's `name` often ends in that of its site, so the tags go before it.
            take(page, _OF_A_PAGE - {"name"} if tags.titles else _OF_A_PAGE)
    for name, nodes in _tagged_values(tags) if tags.as_written else ():
        choices.setdefault(name, []).append(nodes)
    return choices


def _tagged_values(tags: Tags) -> Iterator[tuple[str, list[Node]]]:
    for name, written in tag_names.OF_THING.items():
        found = [
            list({c.value.text: Node(c) for c in some}.values()) for some in tags.choices(written)
        ]
        if name == "author":  # sites also put an address, a number or their own name there
            found.sort(key=lambda nodes: _is_no_byline(nodes[0].value.text.strip(), tags))
        if found:
            yield name, found[0]


def _is_no_byline(text: str, tags: Tags) -> bool:
    return "://" in text or text.isdigit() or text in tags.site_names


def _descriptions_of_page(filler: Filler, loose: list[Thing]) -> list[Thing]:
    """Those of the WebPage, and of the one other thing that has a date of publication."""
    pages = [
        thing
        for thing in filler.graph.things.values()
        if not thing.types.keys().isdisjoint(("WebPage", "ItemPage", "CreativeWork"))
        and ASIDES.isdisjoint(thing.holders)
        and thing not in filler.graph.main
    ]
    pages.sort(key=lambda thing: (thing.position(), thing.term.text))
    dated = [t for t in loose if "datePublished" in t.stated and "reviewBody" not in t.stated]
    dated = [thing for thing in dated if thing not in pages]
    return pages[:2] + (dated if len(dated) == 1 else [])


def _fill_offers(filler: Filler, main: Thing, others: list[list[Node]], tags: Tags) -> None:
    """The offer that gives the price gives the rest too, or 10 USD might be shown as yen."""
    paths, start = filler.paths, filler.start(main)
    tagged = {
        name: [Node(found[0][0])]
        for name, written in tag_names.OF_OFFER.items()
        if (found := tags.choices(written))
    }
    own = filler.nodes(start, "offers")
    is_lone = len(own) < 2 and not any("offers" in paths.thing(offer).stated for offer in own)
    if is_lone and not (others or tagged):
        return
    if better := filler.better(main, "offers", others):
        filler.fill(main, "offers", own := [*own, *better])
    is_priced = "price" in tagged and filler.is_sound("price", tagged["price"])
    if tagged and (not own or (is_priced and not filler.is_sound("offers", own))):
        filler.fill(main, "offers", [*own, filler.new_offer(main, tagged)])
    offers = single_offers(paths, start)
    shown = shown_offer(paths, offers)
    if shown is None or paths.thing(shown).term != shown.value:
        return
    # An offer with no price is a part of another: a widget may add the stock.
    sources = [offer for offer in offers if not has_price(paths, offer)]
    if len(offers) - len(sources) < 2:  # with several prices, the rest may be of another offer
        sources += filter(None, (shown_offer(paths, nodes) for nodes in others))
    else:
        tagged = {name: nodes for name, nodes in tagged.items() if name == "priceCurrency"}
    for name in OF_AN_OFFER[1:]:
        holders = [node for node in shown.trail()[1:-1] if paths.thing(node).values(name)]
        choices = [filler.nodes(each, name)[:1] for each in (*holders, *sources)]
        if nodes := filler.better(paths.thing(shown), name, [*choices, tagged.get(name, [])]):
            filler.fill(paths.thing(shown), name, nodes)


def _fill_from_visible(filler: Filler, main: Thing, tags: Tags, kind: str) -> None:
    shown = {name: list(map(Node, claims)) for name, claims in filler.graph.visible.stated.items()}
    for name in _VISIBLE.get(kind, ()):
        if nodes := filler.better(main, name, [shown.get(name, [])]):
            filler.fill(main, name, nodes)
    for claim in main.values("author")[:1] if kind == "Article" and "author" in shown else ():
        if _is_from_tag(claim) and _is_no_byline(claim.value.text.strip(), tags):
            filler.fill(main, "author", shown["author"])
    # A tag's title often ends in the name of its site, which the page's heading leaves out.
    for claim, heading in zip(main.values("name")[:1], shown.get("name", ()), strict=False):
        rest = claim.value.text.strip().removeprefix(heading.value.text)
        if _is_from_tag(claim) and _A_SITE.fullmatch(rest):
            filler.fill(main, "name", [heading])
    if kind == "Product":
        _fill_offer_from_visible(filler, main, shown)


def _is_from_tag(claim: Claim) -> bool:
    return bool(claim.origin and tag_of(claim.origin.claim.predicate.name))


def _fill_offer_from_visible(filler: Filler, main: Thing, shown: dict[str, list[Node]]) -> None:
    offered = {name: shown[name] for name in OF_AN_OFFER if name in shown}
    if not offered:
        return
    paths, start = filler.paths, filler.start(main)
    offers = single_offers(paths, start)
    if not (offer := shown_offer(paths, offers)) or not offer.is_thing:
        filler.fill(
            main, "offers", [*filler.nodes(start, "offers"), filler.new_offer(main, offered)]
        )
        return
    # Which of several offers the page shows is not known.
    if len(offers) > 1 or (thing := paths.thing(offer)) is NOTHING:
        return
    prices = [p.value.text for p in paths.follow(offer, [PRICE])] if has_price(paths, offer) else []
    if prices and not any(_is_amount_in(price, offered.get("priceCurrency")) for price in prices):
        offered.pop("priceCurrency", None)  # the page may show the price in its visitor's currency
    for name, nodes in offered.items():
        if nodes := filler.better(thing, name, [nodes]):
            filler.fill(thing, name, nodes)


def _is_amount_in(price: str, currencies: list[Node] | None) -> bool:
    """Whether the words that gave the currency have this price's digits."""
    words = currencies[0].claim.args[-1].text if currencies else ""
    return re.sub(r"\D", "", words).strip("0") == re.sub(r"\D", "", price).strip("0")


def _mend_name(filler: Filler, main: Thing, tags: Tags, kind: str) -> None:
    """A page's title or headline often ends in the name of its site, or is only that."""
    start = filler.start(main)
    names, headlines = (filler.nodes(start, name)[:1] for name in ("name", "headline"))
    is_title = bool(names) and (names[0].claim.origin or (headlines and kind != "Recipe"))
    if is_title and headlines and names[0].value.text.strip() in tags.site_names:
        names = headlines
    wanted = {"name": names if is_title else [], "headline": headlines}
    if kind == "Article" and not headlines:
        wanted["headline"] = names
    for name, nodes in wanted.items():
        nodes = [_without_site(node, tags.site_names) for node in nodes]
        if nodes and [nodes[0].value] != [claim.value for claim in main.values(name)[:1]]:
            filler.fill(main, name, nodes)


def _without_site(node: Node, sites: list[str]) -> Node:
    title = node.value.text.strip()
    # Where no tag names the site, its host may.
    ending = _LAST_PART.search(title[-60:]) if node.claim.origin else None
    if ending and len(name := re.sub(r"\W", "", ending[1].lower())) > 3:
        sites = sites + [ending[1]] * (name in re.sub(r"\W", "", host_of(node.claim.source)))
    for site in sites:
        rest = title[: -len(site)]
        if title.lower().endswith(site.lower()) and (gap := _BEFORE_SITE.search(rest[-10:])):
            return node.showing(Term(Kind.STRING, rest.removesuffix(gap[0])))
    return node


def _split_bylines(filler: Filler, main: Thing, tags: Tags) -> None:
    """A byline such as "By Ann Lee and Bo Ek" has two authors. Each author is listed once."""
    author = schema_property("author")
    given = filler.paths.step(filler.start(main), author)
    authors: list[Node] = []
    pages: dict[str, set[str]] = {}  # of each name. Namesakes are told apart by theirs
    for node in given:
        person = filler.paths.thing(node)
        for words in filler.paths.words(node, author):
            text, urls = words.value.text.strip(), set(person.texts("url"))
            names = [text] if person.is_a("Organization") else _names_in(text, tags.site_names)
            shown = [words.showing(Term(Kind.STRING, name)) for name in names]
            is_itself = names == [text] or (len(names) == 1 and bool(person.values("name")))
            if is_itself and names != [text]:
                filler.fill(person, "name", [Node(shown[0].claim, filler.start(person))])
            for name, part in zip(names, shown, strict=True):
                if name not in pages or (urls and pages[name] and pages[name].isdisjoint(urls)):
                    authors.append(node if is_itself else part)
                pages.setdefault(name, set()).update(urls)
    if authors and authors != given:
        filler.fill(main, "author", authors)


def _names_in(text: str, sites: list[str]) -> list[str]:
    """The parts of a byline, if each looks like a person's name."""
    first, *rest = _BETWEEN_NAMES.split(re.sub(r"(?i)^by:? ", "", " ".join(text.split())))
    parts = [first, *(part for part in rest if part not in sites)]  # a blog may be named for one
    names = [part for part in parts if not _JOB.search(part)] or parts
    return names if all(map(_is_full_name, names)) else [text]


def _is_full_name(text: str) -> bool:
    words = text.split()
    is_phrase = not {"in", "at", "for", "from"}.isdisjoint(words)
    return (
        2 <= len(words) <= 4 and words[0][0].isupper() and words[-1][0].isupper() and not is_phrase
    )

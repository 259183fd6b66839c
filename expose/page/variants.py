"""Each offer of a record, with what identifies it, so that it can be found again at a later visit.

A record's own `offers.*` cells are those of its shown offer. That is another offer once a size has
sold out, so two versions of a record cannot be compared by those cells.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

from expose.model.graph import PageGraph
from expose.page.cells import Fields, Measure, cell, is_stored, measure_of, measured
from expose.page.filling import OF_AN_OFFER
from expose.page.offers import has_price, single_offers
from expose.page.paths import Node, Paths, schema_path, schema_property

# These are said of an AggregateOffer, so they are the record's and no one offer's.
OF_ALL_OFFERS = "offers.lowPrice", "offers.highPrice", "offers.offerCount"

CODES = "sku", "gtin", "mpn"
_OPTIONS = "color", "size", "material", "pattern"
_NAMES = (*CODES, "name", "options")
_TERMS = "seller", "itemCondition", "priceCurrency"  # several offers of one item differ in these
_ITEM_OFFERED = schema_property("itemOffered")
_MOST_OFFERS = 1_000


class Offer(NamedTuple):
    traits: dict[str, str]  # what may identify it
    fields: Fields


class Pair(NamedTuple):
    """One offer at two visits. It has no label if it is the record's only offer."""

    label: str | None
    old: Offer | None
    new: Offer | None


def offers_of(graph: PageGraph) -> list[Offer]:
    """Those of the main thing, or of its variants. The graph must be understood."""
    main = graph.main[0]
    if not (main.values("offers") or main.values("hasVariant")):
        return []
    paths, start = Paths(graph), Node.of(main.term, graph.url)
    variants = [*paths.step(start, schema_property("hasVariant"))]
    variants += paths.step(start, schema_property("model"))
    items = {o.value: (o, item) for item in variants for o in single_offers(paths, item)}
    for offer in single_offers(paths, start):
        # Beside the variants' own offers, an AggregateOffer only sums them up.
        if not (items and "lowPrice" in paths.thing(offer).stated):
            items.setdefault(offer.value, (offer, offer))
    chosen = list(items.values())[:_MOST_OFFERS]
    read = [(_offer(paths, offer, item), has_price(paths, offer)) for offer, item in chosen]
    # An offer with neither a price nor a name is a part of another: a widget may add the stock.
    whole = [
        offer
        for offer, is_priced in read
        if is_priced or not offer.traits.keys().isdisjoint(_NAMES)
    ]
    offers = _in_one_currency(whole or [offer for offer, _ in read[:1]])
    offers = list({repr(offer): offer for offer in offers}.values())
    # Some shops mark up only the variant that is selected, and give its code to the product.
    if len(offers) == 1 and offers[0].traits.keys().isdisjoint(CODES) and main.texts("sku"):
        offers[0].traits["sku"] = main.texts("sku")[0].strip()
    return offers


def _offer(paths: Paths, offer: Node, item: Node) -> Offer:
    """`item` is the variant that has the offer, or else the offer itself."""
    fields = _fields(paths, offer)
    described = dict.fromkeys([item, offer, *paths.step(offer, _ITEM_OFFERED)[:1]])
    said = {name for node in described for name in paths.thing(node).properties()}

    def first(name: str) -> str:
        property = schema_property(name)
        nodes = () if said.isdisjoint(property.names) else described
        found = (words for node in nodes for words in paths.follow(node, [property]))
        return next((str(paths.value(words, property)) for words in found), "")

    traits = {name: first(name) for name in (*CODES, "name", "url")}
    traits["options"] = ", ".join(filter(None, map(first, _OPTIONS)))
    for name in _TERMS:
        traits[name] = str(found.values[0]) if (found := fields.get(f"offers.{name}")) else ""
    return Offer({name: text for name, text in traits.items() if text}, fields)


def _fields(paths: Paths, offer: Node) -> Fields:
    """Its own, and those that an AggregateOffer gives to all the offers in it."""
    aggregates = [n for n in offer.trail()[1:-1] if n.claim.predicate.local_name == "offers"]
    fields: Fields = {}
    for holder in (*aggregates, offer):  # the nearest comes last, and so wins
        for name in paths.thing(holder).properties():
            is_wanted = holder is offer or name in OF_AN_OFFER[1:]
            if is_wanted and is_stored(field := f"offers.{name}") and field not in OF_ALL_OFFERS:
                path = schema_path(name)
                if (found := cell(paths, holder, path, is_list=True)).values:
                    fields[field] = measure_of(measured(paths, found, path[0]))
    return dict(sorted(fields.items()))


def _in_one_currency(offers: list[Offer]) -> list[Offer]:
    """A page's tags give a currency to its shown offer only, but it holds for the others too."""
    named = {offer.traits["priceCurrency"] for offer in offers if "priceCurrency" in offer.traits}
    if len(named) == 1:
        currency = named.pop()
        for traits, fields in offers:
            traits["priceCurrency"] = currency
            fields["offers.priceCurrency"] = Measure([currency], "")
            price = fields.get("offers.price")
            if price and not (price.unit or isinstance(price.values[0], str)):
                fields["offers.price"] = price._replace(unit=currency.upper())
    return offers


def paired(old: list[Offer], new: list[Offer]) -> list[Pair]:
    """Match the offers of two visits: by a key if they have one, or else by their values."""
    is_lone = len(old) < 2 and len(new) < 2
    if is_lone and not (old and new and _is_another_variant(old[0], new[0])):
        return [Pair(None, before, after) for before, after in zip_longest(old, new)]
    keys = [trait for trait in (*_NAMES, "url", *_TERMS) if _is_key(trait, old, new)]
    likenesses: list[Callable[[Offer], object]] = [
        lambda offer: (_terms(offer), sorted(offer.fields.items())),
        lambda offer: (_terms(offer), offer.fields.get("offers.price")),
        _terms,
    ]
    if keys:
        likenesses = [lambda offer: offer.traits[keys[0]]]
    matches, gone = _matched(old, new, likenesses)
    shown = [trait for trait in ("sku", "name") if trait in keys] + keys

    def label(offer: Offer, place: int) -> str:
        texts = [offer.traits[t] for t in shown[:1] or (*_NAMES, *_TERMS[:2]) if t in offer.traits]
        return ", ".join(texts) or f"offer {place + 1}"

    pairs = [Pair(label(offer, at), matches.get(at), offer) for at, offer in enumerate(new)]
    return pairs + [Pair(label(old[at], at), old[at], None) for at in gone]


def _is_another_variant(old: Offer, new: Offer) -> bool:
    """A new code alone may be a correction. With a new price, it is taken for another item."""
    shared = [code for code in CODES if code in old.traits and code in new.traits]
    has_other_code = bool(shared) and all(old.traits[code] != new.traits[code] for code in shared)
    return has_other_code and old.fields.get("offers.price") != new.fields.get("offers.price")


def _is_key(trait: str, old: list[Offer], new: list[Offer]) -> bool:
    """Whether each offer has a value of its own, at both visits."""
    before, after = ({offer.traits.get(trait) for offer in some} - {None} for some in (old, new))
    # A URL may hold a session's id, and then none is the same at two visits.
    is_stable = trait != "url" or not before.isdisjoint(after)
    return is_stable and (len(before), len(after)) == (len(old), len(new))


def _terms(offer: Offer) -> list[str | None]:
    return [offer.traits.get(trait) for trait in (*_NAMES, *_TERMS)]


def _matched(
    old: list[Offer], new: list[Offer], likenesses: list[Callable[[Offer], object]]
) -> tuple[dict[int, Offer], list[int]]:
    """The old offer for each place in `new` that has one, and the places of the old ones left.

    Offers that are alike are matched in their order, if there are as many of them at both visits.
    """
    matches: dict[int, Offer] = {}
    left = dict(enumerate(old))
    for likeness in likenesses:
        groups: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for at, offer in left.items():
            groups[repr(likeness(offer))][0].append(at)
        for at, offer in enumerate(new):
            if at not in matches:
                groups[repr(likeness(offer))][1].append(at)
        for before, after in groups.values():
            if len(before) == len(after):
                matches.update(zip(after, map(left.pop, before), strict=True))
    return matches, list(left)

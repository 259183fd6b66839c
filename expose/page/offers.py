"""Which offer a record shows, and which of an offer's prices is the one that anyone pays now."""

import re
from urllib.parse import parse_qsl

from expose.model.claims import Claim
from expose.model.formats.url_parameters import plain_url
from expose.model.formats.values import read_number
from expose.page.main_thing import address_of
from expose.page.paths import Node, Paths, schema_path, schema_property

OFFERS, PRICE = schema_property("offers"), schema_property("price")

_SOLD_OUT = ("OutOfStock", "SoldOut", "Discontinued")
_NOT_NEW = ("UsedCondition", "RefurbishedCondition", "DamagedCondition")
# Of schema.org's PriceTypeEnumeration, the members that are prices to compare with.
_NOT_PAID = re.compile(r"(?i)list ?price|strikethrough|m?srp$|invoice|minimumadvertised")
# Of its PriceComponentTypeEnumeration, those that are only a part of what is paid.
_A_PART = re.compile(r"(?i)instal+ment|downpayment|fee$")
_CHARGES = {"DeliveryChargeSpecification", "PaymentChargeSpecification"}
_NOT_RETAIL = ("LeaseOut", "Reseller", "Business", "PublicInstitution")  # GoodRelations' terms
_MOST_NESTED = 3  # offers in offers


def single_offers(paths: Paths, holder: Node, depth: int = 0) -> list[Node]:
    """Its offers, with those in an AggregateOffer in its place if only they state prices."""
    found: list[Node] = []
    for offer in paths.step(holder, OFFERS, PRICE):
        stated = paths.thing(offer).stated
        has_more = depth < _MOST_NESTED and "offers" in stated and not _states_a_price(stated)
        inner = single_offers(paths, offer, depth + 1) if has_more and not found[1000:] else []
        found += inner if any(has_price(paths, each) for each in inner) else [offer]
    return found


def shown_offer(paths: Paths, offers: list[Node]) -> Node | None:
    """The one that the page's address names, or else the first of one new item that can be had."""
    if len(offers) < 2:
        return offers[0] if offers else None
    priced = [offer for offer in offers if has_price(paths, offer)] or offers
    things = list(map(paths.thing, priced))
    # Unless parameters choose one, an offer with no URL is the page's as much as one that gives it.
    can_be_named = all(thing.values("url") for thing in things) or "?" in offers[0].claim.source

    def drawbacks(at: int) -> tuple[bool, ...]:
        offer, thing = priced[at], things[at]
        return (
            can_be_named
            and not any(_is_named(url, offer.claim.source) for url in thing.texts("url")[:1]),
            not _is_for_anyone(paths, offer),
            any(text.endswith(_NOT_NEW) for text in thing.texts("itemCondition")),
            any(text.endswith(_SOLD_OUT) for text in thing.texts("availability")),
        )

    return priced[min(range(len(priced)), key=drawbacks)]


def _states_a_price(stated: dict[str, list[Claim]]) -> bool:
    return any(read_number(claim.value.text) for claim in stated.get("price", ()))


def has_price(paths: Paths, offer: Node) -> bool:
    prices = paths.follow(offer, [PRICE])
    return bool(prices) and not isinstance(paths.value(prices[0], PRICE), str)


def paid_specifications(paths: Paths, offer: Node) -> list[Node]:
    """Its price specifications that anyone pays, with a sale price first."""
    found: list[tuple[bool, bool, int, Node]] = []
    currencies = paths.thing(offer).texts("priceCurrency")
    for node in paths.step(offer, schema_property("priceSpecification"), PRICE):
        thing = paths.thing(node)
        if currencies and {text.upper() for text in thing.texts("priceCurrency")} - {
            currencies[0].upper()
        }:
            continue
        kinds, components = thing.texts("priceType"), thing.texts("priceComponentType")
        is_other = any(map(_NOT_PAID.search, kinds)) or any(map(_A_PART.search, components))
        if not is_other and _CHARGES.isdisjoint(thing.types) and _is_for_anyone(paths, node):
            # A price for each kilogram or each month counts only where there is no other.
            is_rate = components or "referenceQuantity" in thing.stated
            is_rate = is_rate or "billingDuration" in thing.stated
            is_sale = any(kind.lower().endswith("saleprice") for kind in kinds)
            found.append((bool(is_rate), not is_sale, len(found), node))
    return [node for *_, node in sorted(found)]


def _is_for_anyone(paths: Paths, node: Node) -> bool:
    """False for a lease, and for a price that takes a membership, a trade or a purchase in bulk."""
    thing = paths.thing(node)
    terms = thing.texts("businessFunction", "eligibleCustomerType")
    if "validForMemberTier" in thing.stated or (
        terms and all(t.endswith(_NOT_RETAIL) for t in terms)
    ):
        return False
    if "eligibleQuantity" not in thing.stated:
        return True
    least = paths.follow(node, schema_path("eligibleQuantity.minValue"))
    least = least or paths.follow(node, schema_path("eligibleQuantity.value"))
    return not any((read_number(each.value.text) or 0) > 1 for each in least)


def _is_named(url: str, page: str) -> bool:
    """Whether the page's address is the offer's, but for further parameters."""
    (path, _, query), (own_path, _, own_query) = (
        plain_url(f"http://{address_of(each, page)}").partition("?") for each in (url, page)
    )
    wanted, given = set(parse_qsl(query)), set(parse_qsl(own_query))
    is_same_path = path.rstrip("/") == own_path.rstrip("/")
    return is_same_path and wanted <= given and bool(wanted) == bool(given)

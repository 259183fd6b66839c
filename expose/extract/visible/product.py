"""Read a product from its page: its price, its stock and its code."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from selectolax.lexbor import LexborNode

from expose.extract.visible import words
from expose.extract.visible.layout import Block
from expose.extract.visible.prices import Price, is_anothers, price_in
from expose.extract.visible.surroundings import Finding, Surroundings, inline_elements
from expose.model.formats.values import write_number
from expose.model.terms import SCHEMA, Kind, Term, key
from expose.page.values.locales import fold

_CLOSE, _NEAR = 15, 120  # blocks from the heading
_MOST_BUTTONS = 6  # A page may repeat its button for small screens. With more it is a listing.
_LONGEST_SIGN = 60  # characters
_MOST_PROSE_BEFORE_PRICE = 1_500  # characters. An article comes to its prices later
_BUTTONS = "button", "input", "img"  # a picture has a block only if it is named as a button
_CART_NAMES = re.compile(r"(?i)add[-_]?to[-_]?(?:cart|bag|basket)")
_CONTROL_NAMES = re.compile(r"(?i)button|btn|add[-_]?to")
_DISABLED = re.compile(r"(?i)(?<![\w:-])(?:\w+[-_]+)?disabled(?![\w:])")
_STOCK_NAMES = re.compile(r"(?i)stock|availab|inventory")
_LABELLED = re.compile(
    r"(?P<label>[^\d:#]{2,30}?)(?:[.:#： ]*[.:#：] ?| )(?P<code>\w[\w./-]{2,39})"
)
_CODE = re.compile(r"\w[\w./-]{2,39}")


class _Sign(NamedTuple):
    """Of the stock: a cart's button, a statement, or another way to buy or to reach the seller."""

    kind: Literal["button", "line", "buy", "contact"]
    at: int
    words: str
    member: str  # of ItemAvailability. Empty for a button that is off, and does not say why


def read(page: Surroundings) -> tuple[bool, list[Finding]]:
    """Whether the page shows that it is one product's, and what it would then say of it."""
    price = price_in(page, page.after(_CLOSE))
    # The column with the button may come before the heading, or after long details.
    near = page.after(_NEAR) + page.before(_NEAR)
    signs = [sign for at in near if (sign := _sign(page, at)) and _is_own(page, at, price)]
    buttons = [sign for sign in signs if sign.kind == "button"]
    if len(buttons) > _MOST_BUTTONS:
        return False, []
    price = _price(page, price, [*buttons, *signs])
    # A small advertisement has no cart. It has its price, named so, straight under its heading.
    is_advertised = bool(price and price.is_named and price.at in near[:2])
    kinds = {"button", "line", *["buy"] * bool(price), *["contact"] * is_advertised}
    signs = [sign for sign in signs if sign.kind in kinds]
    stock = _stock(page, signs)
    code = _code(page) if price or stock else None
    found = [*_priced(price), *filter(None, [stock, code])]
    if price is None:  # a product that is sold out may show no price
        return bool(stock and code), found
    is_sold = any(
        sign.kind in ("button", "line") or not page.blocks[sign.at].linked for sign in signs
    )
    if not (is_sold or price.is_named):  # nothing shows that the amount is a price
        return False, []
    return is_sold or bool(code or signs or is_advertised), found


def _price(page: Surroundings, under_heading: Price | None, signs: list[_Sign]) -> Price | None:
    """It stands close under the heading, or else close above the button."""
    price = under_heading
    for at in (sign.at for sign in signs[:1]):
        is_first = at < page.heading.start
        if not price or (is_first and price.at > page.heading.end + _CLOSE // 2):
            starts = (
                max(at - n, 0 if is_first else page.heading.end) for n in (_CLOSE // 2, _CLOSE)
            )
            above = ([n for n in page.after(2 * _CLOSE, start) if n <= at + 3] for start in starts)
            price = next(filter(None, (price_in(page, some) for some in above)), price)
    price = price or price_in(page, page.before(3))
    return price if price and _prose_before(page, price.at) <= _MOST_PROSE_BEFORE_PRICE else None


def _priced(price: Price | None) -> Iterator[Finding]:
    if price and price.amount:
        yield Finding("price", price.words, Term(Kind.NUMBER, write_number(price.amount)), price.at)
        if price.currency:
            yield Finding("priceCurrency", price.words, Term(Kind.STRING, price.currency), price.at)


def _prose_before(page: Surroundings, at: int) -> int:
    sizes = (
        len(block.text) for block in page.blocks[page.heading.end : at] if not block.box.is_hidden
    )
    return sum(size for size in sizes if size > 150)


def _stock(page: Surroundings, signs: list[_Sign]) -> Finding | None:
    """Templates hold every message and hide some by a style sheet, so the button counts for most.

    Statements count only if they agree, and against a button only if they are named as the stock's.
    """
    signs = [sign for sign in signs if sign.member]
    buttons, lines = ([sign for sign in signs if sign.kind == kind] for kind in ("button", "line"))
    agreed = lines if len({line.member for line in lines}) == 1 else []
    named = [line for line in agreed if page.is_inside(line.at, _STOCK_NAMES)]
    if buttons and named and named[0].member != buttons[0].member:
        return None
    for sign in buttons or agreed or ([] if lines else signs):
        return Finding("availability", sign.words, key(SCHEMA + sign.member), sign.at)
    return None


def _sign(page: Surroundings, at: int) -> _Sign | None:
    block = page.blocks[at]
    written = block.text[: _LONGEST_SIGN + 1].partition(". ")[0]
    if len(written) > _LONGEST_SIGN:
        return None
    text = fold(written)
    is_button = block.box.tag in _BUTTONS
    # Templates name the cart's button in English, whatever the language of its words.
    is_cart = is_button and _CART_NAMES.search(block.box.names)
    is_worded = words.OF_STOCK.search(text)
    if not (is_worded or is_cart) or words.NOT_OF_STOCK.search(text):
        return None
    controls = _controls(block)
    is_off = any("disabled" in e.attrs or _DISABLED.search(e.attrs.sget("class")) for e in controls)
    is_in_stock = words.IN_STOCK.search(text)
    is_sold_out = words.SOLD_OUT.search(text) or (is_in_stock and words.NOT.search(text))
    if controls and (words.ADDS_TO_CART.search(text) or not is_worded):
        member = "OutOfStock" if is_sold_out else ""
        return _Sign("button", at, written, member if is_off else "InStock")
    if is_sold_out:
        return _Sign("button" if is_off and is_button else "line", at, written, "OutOfStock")
    if is_in_stock or (words.AVAILABLE.match(text) and page.is_inside(at, _STOCK_NAMES)):
        return _Sign("line", at, written, "InStock")
    if not controls or is_off:
        return None
    if words.PRE_ORDER.search(text) and not block.linked:
        return _Sign("button", at, written, "PreOrder")
    if words.CONTACTS_SELLER.fullmatch(text):
        return _Sign("contact", at, written, "InStock")
    return _Sign("buy", at, written, "InStock") if words.BUYS.fullmatch(text) else None


def _controls(block: Block) -> list[LexborNode]:
    """The buttons and links that its text is in."""
    elements = [*inline_elements(block.nodes[0], block.box)]
    elements += (box.node for box in islice(block.box.lineage(), 3))
    return [
        each
        for each in elements
        if each.tag in ("a", *_BUTTONS) or _CONTROL_NAMES.search(each.attrs.sget("class"))
    ]


def _is_own(page: Surroundings, at: int, price: Price | None) -> bool:
    # Ways to buy one product look like a row of cards, but come first and repeat its price.
    above = page.blocks[max(0, at - _CLOSE) : at] if at < page.heading.start else []
    return not is_anothers(page, at) or any(price and price.words == block.text for block in above)


def _code(page: Surroundings) -> Finding | None:
    """A code with the label of one. Or else one with any label, if the page's URL has it too."""
    canonical = page.layout.tree.css_first("link[rel=canonical]")
    addresses = page.url, canonical.attrs.sget("href") if canonical else ""
    path, fallback = " ".join(address.partition("?")[0] for address in addresses), None
    for at in page.before(3) + page.after(2 * _NEAR):
        block, before = page.blocks[at], page.blocks[at - 1].text
        if len(block.text) > 70 or not any(map(str.isdigit, block.text)):
            continue
        if _CODE.fullmatch(block.text) and len(before) < 30:  # the label has a cell of its own
            label, code = before, block.text
        elif match := _LABELLED.fullmatch(block.spaced()):
            label, code = match["label"], match["code"]
        else:
            continue
        label = fold(label).strip(" .:")
        is_labelled = any(map(words.CODE_LABEL.fullmatch, (label, f"{label} #")))
        is_in_url = len(code) > 5 and code.isalnum() and code in path
        if (is_labelled or is_in_url) and not is_anothers(page, at):
            if is_labelled:
                return Finding("sku", code, None, at)
            fallback = fallback or Finding("sku", code, None, at)
    return fallback

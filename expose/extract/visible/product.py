"""Read a product from its page: its price, its stock and its code."""

import re
from collections.abc import Iterator
from urllib.parse import urlsplit

from expose.extract.visible import words
from expose.extract.visible.layout import Block
from expose.extract.visible.prices import Price, has_amount, price_in
from expose.extract.visible.surroundings import Finding, Surroundings, inline_elements
from expose.model.formats.values import write_number
from expose.model.terms import SCHEMA, Kind, Term, key
from expose.page.values.locales import fold

_NEAR = 60  # blocks from the heading
_MOST_PROSE_BEFORE_PRICE = 1_500  # characters. An article comes to its prices later
_CART_NAMES = re.compile(r"(?i)add[-_ ]?to[-_ ]?(?:cart|bag|basket)")
_CONTROL_NAMES = re.compile(r"(?i)\bbutton|btn")
_DISABLED = re.compile(r"(?i)(?<![\w:-])(?:\w+[-_]+)?disabled(?![\w:])")
_STOCK_NAMES = re.compile(r"(?i)stock|availab|inventory")
_ELSEWHERE = re.compile(r"(?i)\b(?:footer|modal|drawer|popup|related|upsells?|cross-?sells?)\b")
_LABELLED = re.compile(
    r"(?P<label>[^\d:#]{2,30}?)(?:[.:#： ]*[.:#：] ?| )(?P<code>\w[\w./-]{2,39})"
)
_CODE = re.compile(r"\w[\w./-]{2,39}")


def read(page: Surroundings) -> tuple[bool, list[Finding]]:
    """Whether the page shows that it is one product's, and what it would then say of it."""
    near = page.after(_NEAR)
    price = price_in(page, near) or price_in(page, page.before(3))
    if price and _prose_before(page, price.at) > _MOST_PROSE_BEFORE_PRICE:
        price = None
    stock, is_for_sale = _stock(page, near, price)
    code = _code(page, is_for_sale=bool(price or stock))
    found = [*_priced(price), *filter(None, [stock, code])]
    if price is None:  # a product that is sold out may show no price
        return bool(stock and code), found
    # A small advertisement has no button. It has its price, named so, straight under its heading.
    is_advertised = price.is_named and price.at in near[:2] and page.heading.tag == "h1"
    return is_for_sale or bool(code and price.is_named) or is_advertised, found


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


def _stock(page: Surroundings, near: list[int], price: Price | None) -> tuple[Finding | None, bool]:
    """Its availability, and whether a cart's button or a line on its stock shows that it is sold.

    Templates hold every message and hide some by a style sheet, so the button counts for most.
    """
    if price:  # the column with the button may come before the heading, or after long details
        shared = page.shared(price.at)
        shared = [box for box in shared.lineage()][:4][-1]
        near = near + page.before(_NEAR) + page.after(2 * _NEAR, near[-1] + 1 if near else None)
        near = [at for at in near if shared.start <= at < shared.end]
    buttons, lines, weak = [], [], []
    for at in near:
        block = page.blocks[at]
        if len(block.text) > 60 or not (said := _said(block)) or _is_anothers(page, at):
            continue
        kind, member = said
        if member:
            finding = Finding("availability", block.text, key(SCHEMA + member), at)
            {"button": buttons, "line": lines, "weak": weak}[kind].append(finding)
    stated = {line.value for line in lines}
    is_labelled = len(stated) == 1 and page.is_inside(lines[0].at or 0, _STOCK_NAMES)
    if buttons and is_labelled and lines[0].value != buttons[0].value:
        return None, True
    found = buttons or (lines if len(stated) == 1 else [])
    return next(iter(found or ([] if lines else weak)), None), bool(buttons or lines)


def _said(block: Block) -> tuple[str, str] | None:
    """What kind of sign of stock a block is, and the member of ItemAvailability that it means."""
    text = fold(block.text)
    is_sold_out = words.SOLD_OUT.search(text)
    adds = words.ADDS_TO_CART.search(text)
    is_early = words.PRE_ORDER.search(text)
    if not (
        adds or is_sold_out or is_early or words.IN_STOCK.search(text) or words.BUYS.fullmatch(text)
    ):
        return None
    elements = [*inline_elements(block.nodes[0], block.box)]
    elements += (box.node for box in list(block.box.lineage())[:3])
    controls = [
        e
        for e in elements
        if _CONTROL_NAMES.search(f"{e.tag} {e.attrs.sget('class')}") or e.tag in ("a", "input")
    ]
    is_off = any("disabled" in e.attrs or _DISABLED.search(e.attrs.sget("class")) for e in controls)
    if adds:
        member = "" if is_off and not is_sold_out else "OutOfStock" if is_off else "InStock"
        return "button", member
    if words.NOT_OF_STOCK.search(text):
        return None
    if is_sold_out:
        return "button" if is_off and block.box.tag in ("button", "input") else "line", "OutOfStock"
    if is_early:
        return ("button", "PreOrder") if controls and not is_off and not block.linked else None
    if words.BUYS.fullmatch(text):
        return ("weak", "InStock") if controls and not is_off else None
    return "line", "InStock"


def _is_anothers(page: Surroundings, at: int) -> bool:
    return (
        page.is_inside(at, _ELSEWHERE)
        or page.is_on_a_card(at, has_amount)
        or page.is_under_another_title(at)
    )


def _code(page: Surroundings, *, is_for_sale: bool) -> Finding | None:
    """A code with the label of one. Failing that, one with any label that the URL has too."""
    if not is_for_sale:
        return None
    in_address = set(re.findall(r"[A-Za-z\d]{6,}", urlsplit(page.url).path))
    fallback = None
    for at in page.before(3) + page.after(4 * _NEAR):
        text, before = page.blocks[at].text, page.blocks[at - 1].text
        if len(text) > 70 or not any(map(str.isdigit, text)):
            continue
        if _CODE.fullmatch(text) and len(before) < 30:  # the label has a cell of its own
            label, code = before, text
        elif match := _LABELLED.fullmatch(text.replace("\u200e", "").replace("\u200f", "")):
            label, code = match["label"], match["code"]
        else:
            continue
        label = fold(label).strip(" .:")
        is_labelled = words.CODE_LABEL.fullmatch(label) or words.CODE_LABEL.fullmatch(f"{label} #")
        if (is_labelled or code in in_address) and not _is_anothers(page, at):
            if is_labelled:
                return Finding("sku", code, None, at)
            fallback = fallback or Finding("sku", code, None, at)
    return fallback

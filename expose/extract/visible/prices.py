"""Find the amount that a product's page asks for it, among all the others that it shows."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from selectolax.lexbor import LexborNode

from expose.extract.visible import words
from expose.extract.visible.layout import Block
from expose.extract.visible.surroundings import Surroundings, inline_elements
from expose.model.formats.urls import host_of
from expose.page.values import locales, numbers
from expose.page.values.context import Context
from expose.page.values.ranges import Form

_CODES = "USD|EUR|GBP|CAD|AUD|NZD|CHF|SEK|NOK|DKK|PLN|CZK|HUF|RON|JPY|CNY|INR|BRL|MXN|ZAR|AED|SGD"
_BEFORE = rf"(?:(?:\b(?:US|CA?|AU?|NZ|R|HK|S|MX) ?)?\$|[€£¥￥₹₩₺₪₱]|\b(?:{_CODES}|Rs\.?|Rp|kr\.?))"
_AFTER = rf"(?:[$€£円元₽₺₫₴]|(?:{_CODES}|kr|zł|Kč|Ft|[Ll]ei|TL|руб|грн|лв|원)(?!\w))"
# After the whole number may come cents, which small type sets apart with no mark.
_NUMBER = r"(?:\d{1,3}(?:[ .,'’]\d{3})+|\d+)(?:[.,]\d\d?|\0\d\d|[.,][-–]{1,2})?(?![\d.,]?\d)"
AMOUNT = re.compile(
    rf"{_BEFORE}[ \0]?{_NUMBER}(?:[ \0]?(?:{_CODES})\b(?![ \0]?\d))?"
    rf"|(?<![\w.,])(?:\d+\0?€\0?\d\d(?![\d.,])|{_NUMBER}[ \0]?{_AFTER}(?!\d))"
)
_SIGNS = {
    "CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD", "NZ$": "NZD", "HK$": "HKD", "MX$": "MXN",
    "lei": "RON", "Lei": "RON", "TL": "TRY", "грн": "UAH", "₴": "UAH", "₪": "ILS", "₱": "PHP",
    "원": "KRW", "лв": "BGN",
}  # fmt: skip
# Each of these is the sign of several currencies, so the site's country must tell which.
_SHARED_SIGNS = {
    "$": "USD CAD AUD NZD MXN CLP ARS COP SGD HKD TWD",
    "kr": "SEK NOK DKK ISK",
    "Rs": "INR PKR LKR",
    "руб": "RUB BYN",
    **dict.fromkeys("¥￥元", "JPY CNY"),
}
_OF_ANOTHER_AMOUNT = re.compile(
    r"(?i)(?<![a-z])(?:old|was|rrp|msrp|uvp|before|former|previous|original|compare|compared"
    r"|strike\w*|crossed|line-through|list[-_]?price|sav(?:e|ings?)|shipping|delivery|instal+ments?"
    r"|financ\w+|unit[-_]?price|per[-_]unit|mini-?cart|subtotal)(?![a-z])"
)
_ELSEWHERE = re.compile(
    r"(?i)\b(?:site-footer|^footer|modal|drawer|popup|related|sponsored|up-?sells?|cross-?sells?)\b"
)
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LONGEST_LINE = 120
_MOST_OTHER_WORDS = 45  # characters beside an amount. With more it is in a sentence


class Price(NamedTuple):
    at: int
    words: str
    amount: Decimal | None  # None: it could be read two ways
    currency: str
    is_named: bool  # an element around it is named as a price


def is_anothers(page: Surroundings, at: int) -> bool:
    """Whether a block is about another product than the page's own, or about none."""
    return (
        page.is_inside(at, _ELSEWHERE)
        or page.is_on_a_card(at, _has_amount)
        or page.is_under_another_title(at)
    )


def _has_amount(block: Block) -> bool:
    return len(block.text) <= _LONGEST_LINE and AMOUNT.search(block.text) is not None


def price_in(page: Surroundings, indexes: list[int]) -> Price | None:
    """The first that is not struck out, labelled as something else, or another product's."""
    for at in indexes:
        if not (prices := list(_prices(page, at))):
            continue
        if is_anothers(page, at):
            continue
        first, following = prices[0], page.after(1, at + 1)
        # Only its style may show that the first of two amounts is the old price.
        beside = [
            p for n in following if AMOUNT.fullmatch(page.blocks[n].text) for p in _prices(page, n)
        ]
        for other in (prices + beside)[1:2]:
            if first.amount and other.amount and other.currency == first.currency:
                first = other if first.amount / 4 < other.amount < first.amount else first
        return first
    return None


def _prices(page: Surroundings, at: int) -> Iterator[Price]:
    block = page.blocks[at]
    if len(block.text) > _LONGEST_LINE or not any(map(str.isdigit, block.text)):
        return
    pieces = _pieces(block.nodes)
    line, ends = "".join(pieces), list(accumulate(map(len, pieces)))
    before = page.blocks[at - 1].text if at > page.heading.end else ""
    label = before if len(before) < 25 and before.endswith(":") else ""
    start = 0
    for match in AMOUNT.finditer(line):
        lead = locales.fold(f"{label} {line[start : match.start()]}".replace("\0", " "))
        rest = locales.fold(line[match.end() :].replace("\0", " "))
        start, label = match.end(), ""
        digit = next(n for n in range(*match.span()) if line[n].isdigit())
        node = next(node for node, end in zip(block.nodes, ends, strict=True) if end > digit)
        names = _names_around(page, at, node)
        if (
            len(lead) < _MOST_OTHER_WORDS
            and not lead.endswith(("+", "-"))
            and not words.BEFORE_OTHER_AMOUNT.search(lead[-25:])
            and not words.AFTER_OTHER_AMOUNT.match(rest)
            and not _OF_ANOTHER_AMOUNT.search(names)
        ):
            written = " ".join(match[0].replace("\0", " ").split())
            currency = _currency(written, page)
            amount = numbers.parse(
                written, Form.MONEY, Context(page.language, currency, True), False
            )
            is_named = "pri" in names.lower() or "preis" in names.lower()
            if amount != 0 and (is_named or len(lead + rest) < _MOST_OTHER_WORDS):
                yield Price(
                    at, written, amount if isinstance(amount, Decimal) else None, currency, is_named
                )


def _pieces(nodes: list[LexborNode]) -> list[str]:
    """The text of each. A NUL parts those that run on, unless a decimal mark joins them."""
    texts = [" ".join((node.text_content or "").split()) for node in nodes]
    return [
        text if text.endswith((".", ",")) or following.startswith((".", ",")) else text + "\0"
        for text, following in zip(texts, [*texts[1:], "."], strict=True)
    ]


def _names_around(page: Surroundings, at: int, node: LexborNode) -> str:
    """Of the elements that hold little but this amount. One that strikes it out counts as `strike`."""
    block = page.blocks[at]
    elements = [*inline_elements(node, block.box)]
    boxes = [box.node for box in page.apart(at) if box.end - box.start <= 2]
    if (
        sum(1 for _ in AMOUNT.finditer(block.text)) > 1
    ):  # a wrapper is named for both of its amounts
        boxes, elements = [], [e for e in elements if len(AMOUNT.findall(e.text())) < 2]
    names = (
        "strike"
        if each.tag in ("del", "s")
        else f"{each.tag} {each.attrs.sget('class')} {each.attrs.sget('style')}"
        for each in (*elements, *boxes[:2])
    )
    return _CAMEL.sub(" ", " ".join(names))


def _currency(written: str, page: Surroundings) -> str:
    compact = written.replace(" ", "")
    shared = next((codes for sign, codes in _SHARED_SIGNS.items() if sign in written), "")
    named = next((code for sign, code in _SIGNS.items() if sign in compact), "")
    named = named or numbers.currency_in(re.sub("[¥]", "", written).replace(" $", "$"))
    local = locales.local_currency(host_of(page.url), page.language) if shared and not named else ""
    return named or (local if local in shared.split() else "")

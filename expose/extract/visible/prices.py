"""Find the amount that a product's page asks for it, among all the others that it shows."""

import re
from bisect import bisect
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
_DOLLAR = r"(?:\b(?:US|CA?|AU?|NZ|R|HK|S|MX) ?)?\$"
_BEFORE = rf"(?:{_DOLLAR}|[€£¥￥₹₩₺₪₱฿]|\b(?:{_CODES}|Rs\.?|Rp|RM|kr\.?))"
_UNITS = r"kr|zł|Kč|Ft|[Ll]ei|TL|руб|р\.|грн|лв|원|[Ee]uros?"
_AFTER = rf"(?:[$€£円元₽₺₫₴₸]|(?:{_CODES}|{_UNITS})(?!\w))"
# After the whole number may come cents, which small type sets apart with no mark.
_NUMBER = r"(?:\d{1,3}(?:[ .,'’]\d{3})+|\d+)(?:[.,]\d\d?|\0\d\d|[.,][-–]{1,2})?(?![\d.,]?\d)"
AMOUNT = re.compile(
    rf"{_BEFORE}[ \0]?{_NUMBER}(?:[ \0]?(?:{_CODES})\b(?![ \0]?\d))?"
    rf"|(?<![\w.,])(?:\d+\0?€\0?\d\d(?![\d.,])|{_NUMBER}[ \0]?{_AFTER}(?!\d))"
)
_SIGNS = {
    "CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD", "NZ$": "NZD", "HK$": "HKD", "MX$": "MXN",
    "lei": "RON", "Lei": "RON", "TL": "TRY", "грн": "UAH", "₴": "UAH", "₪": "ILS", "₱": "PHP",
    "원": "KRW", "лв": "BGN", "฿": "THB", "RM": "MYR", "₸": "KZT", "uro": "EUR",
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
    r"(?i)(?<![a-z])(?:<del>|<s>|old|was|rrp|msrp|uvp|before|former|previous|original|compared?"
    r"|strike\w*|crossed|line-through|list[-_]?price|sav(?:e|ings?)|shipping|delivery|instal+ments?"
    r"|financ\w+|unit[-_]?price|per[-_]unit|mini-?cart|subtotal)(?![a-z:])"
)
_ELSEWHERE = re.compile(
    r"(?i)\b(?:site-footer|^footer|modal|drawer|popup|related|sponsored|up-?sells?|cross-?sells?)\b"
)
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_OF_A_PRICE = re.compile(r"(?i)pri(?:ce|cing|x|js|s\b)|pre(?:is|cio|zzo|co)|cena")
_DIGIT = re.compile(r"\d")
_LONGEST_LINE, _LONGEST_LABEL = 120, 25  # characters
_MOST_REDUCTION = 4  # times. A far lower amount is more likely a fee or the price of a part
_MOST_OTHER_WORDS = 45  # characters beside an amount. With more it is in a sentence


class Price(NamedTuple):
    at: int
    words: str
    amount: Decimal | None  # None: it could be read two ways
    currency: str
    label: str  # the words before it, folded
    is_named: bool  # its label or an element around it says that it is a price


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
        if (prices := list(_prices(page, at))) and not is_anothers(page, at):
            first, *rest = prices + [p for n in page.after(1, at + 1) for p in _prices(page, n)]
            return rest[0] if rest and _is_reduced(first, rest[0]) else first
    return None


def _is_reduced(first: Price, second: Price) -> bool:
    """Only a style sheet may show that the first of two amounts is the old price."""
    if not (first.amount and second.amount and first.currency == second.currency):
        return False
    is_bare = not second.label.strip(" -–") and first.amount < _MOST_REDUCTION * second.amount
    return second.amount < first.amount and (is_bare or bool(words.SALE.search(second.label)))


def _prices(page: Surroundings, at: int) -> Iterator[Price]:
    block = page.blocks[at]
    if len(block.text) > _LONGEST_LINE or not _DIGIT.search(block.text):
        return
    pieces = _pieces(block.nodes)
    line, ends = "".join(pieces), list(accumulate(map(len, pieces)))
    before = page.blocks[at - 1].text if at > page.heading.end else ""
    start, label = 0, before if len(before) < _LONGEST_LABEL and before.endswith(":") else ""
    for match in AMOUNT.finditer(line):
        label = locales.fold(f"{label} {line[start : match.start()]}".replace("\0", " "))
        rest = locales.fold(line[match.end() :].replace("\0", " "))
        digit = next(n for n in range(*match.span()) if line[n].isdigit())
        names = _names_around(page, at, block.nodes[bisect(ends, digit)])
        is_named = bool(_OF_A_PRICE.search(names + block.box.names) or words.PRICE.search(label))
        is_other = (
            len(label if is_named else label + rest) >= _MOST_OTHER_WORDS
            or label.endswith("+")
            or (label.endswith("-") and not start)
            or words.BEFORE_OTHER_AMOUNT.search(label[-_LONGEST_LABEL:])
            or words.AFTER_OTHER_AMOUNT.match(rest)
            or _OF_ANOTHER_AMOUNT.search(names)
        )
        written = " ".join(match[0].replace("\0", " ").split())
        context = Context(page.language, _currency(written, page), is_shown=True)
        amount = None if is_other else numbers.parse(written, Form.MONEY, context, bare=False)
        if amount:
            known = amount if isinstance(amount, Decimal) else None
            yield Price(at, written, known, context.currency, label, is_named)
        start, label = match.end(), ""


def _pieces(nodes: list[LexborNode]) -> list[str]:
    """The text of each. A NUL parts those that run on, unless a decimal mark joins them."""
    texts = [" ".join((node.text_content or "").split()) for node in nodes]
    return [
        text if text.endswith((".", ",")) or following.startswith((".", ",")) else text + "\0"
        for text, following in zip(texts, [*texts[1:], "."], strict=True)
    ]


def _names_around(page: Surroundings, at: int, node: LexborNode) -> str:
    """The tags, classes and styles of the elements that hold little but this amount."""
    block = page.blocks[at]
    elements = [*inline_elements(node, block.box)]
    if len(AMOUNT.findall(block.text)) > 1:  # a wrapper is named for both of its amounts
        elements = [each for each in elements if len(AMOUNT.findall(each.text())) < 2]
    else:
        elements += [box.node for box in page.apart(at) if box.end - box.start <= 2][:2]
    names = (f"<{e.tag}> {e.attrs.sget('class')} {e.attrs.sget('style')}" for e in elements)
    return _CAMEL.sub(" ", " ".join(names))


def _currency(written: str, page: Surroundings) -> str:
    compact = written.replace(" ", "")
    shared = next((codes for sign, codes in _SHARED_SIGNS.items() if sign in written), "")
    named = next((code for sign, code in _SIGNS.items() if sign in compact), "")
    named = named or numbers.currency_in(written.replace("¥", "").replace(" $", "$"))
    local = locales.local_currency(host_of(page.url), page.language) if shared and not named else ""
    return named or (local if local in shared.split() else "")

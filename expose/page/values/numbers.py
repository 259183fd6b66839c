"""Numbers and amounts of money, with each country's separators and the signs around them."""

import re
from decimal import Decimal

from expose.page.values import locales
from expose.page.values.context import Ambiguous, Context
from expose.page.values.ranges import Form

# A number that programs read one way, and half the world another.
TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")

_MARKS = str.maketrans("’`´٬٫−–—", "''',.---")
_ONE_NUMBER = re.compile(r"(\D*?)((?:(?<![^\W\d])[.,])?\d(?:[\d.,' ]*\d)?)(\D*)")
_GROUPED = re.compile(
    r"(?P<whole>\d*|[1-9]\d{0,2}(?P<group>[.,' ])(?:\d{2,3}(?P=group))*\d{3})"
    r"(?:(?!(?P=group))[.,](?P<fraction>\d+))?"
)
# What is left of cents that a page sets in small type, as in "$19 99".
_SPACED_CENTS = re.compile(r"(?P<whole>\d+|\d{1,3}(?:[.,' ]\d{3})+)[.,]? (?P<fraction>\d\d)")
_SIGN_AS_MARK = re.compile(r"(?<=\d) ?€ ?(?=\d\d$)")  # the French "19€99"
_OUT_OF = re.compile(r"(?<=\d) ?(?:/|out of|of|von|sur|su|de|van|av|из) ?(?:5|10|100)\b\D*$")
_MINUS = re.compile(r"^(?:[^\w-]*|\w{1,3}\W? ?)-(?:\w{0,3}[^\w\s] ?|[a-z]{3} ?)?$")
# After a number, these change what it counts: thousands, cents, a share.
_SCALE = re.compile(
    r" ?(?:[%‰¢+万萬千百億亿만천억]"
    r"|(?:[kmbpc]|bn|mn|mi[lo]|mln|mrd|md|tsd|tys|tis|bin|rb|ribu|jt|juta"
    r"|cr|crores?|la(?:kh|c)s?|cents?|ct|pence|thousand|[mb]il[lijyh][ioajy]\w*|trieu|ty|тыс\w*|млн"
    r"|млрд)\b)"
)
_SIGNS = {
    "€": "EUR",
    "£": "GBP",
    "R$": "BRL",
    "US$": "USD",
    "¥": "JPY",
    "円": "JPY",
    "₩": "KRW",
    "₹": "INR",
    "₽": "RUB",
    "₺": "TRY",
    "₫": "VND",
    "zł": "PLN",
    "Kč": "CZK",
    "Ft": "HUF",
    "Rp": "IDR",
}


def currency_in(text: str) -> str:
    """The currency that a text names by its code or sign. A bare `$` names none."""
    for code in re.findall(r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])", text):
        if locales.currency_digits(code) is not None:
            return str(code)
    return next((code for sign, code in _SIGNS.items() if sign in text), "")


def parse(text: str, form: Form, context: Context, bare: bool) -> Decimal | Ambiguous | None:
    """The one number in a text. If `bare`, no words or signs may stand around it."""
    if re.search("[¼-¾⅐-⅞²³¹]", text):
        return None
    folded = _SIGN_AS_MARK.sub(",", locales.fold(text.translate(_MARKS)))
    if form == Form.SMALL_NUMBER:
        folded = _OUT_OF.sub("", folded)
    if not (match := _ONE_NUMBER.fullmatch(folded)):
        return None
    before, digits, after = match.groups()
    if _SCALE.match(after) or (bare and (before.strip("+-") or after)) or {"<", ">"} & {*folded}:
        return None
    if form == Form.SMALL_NUMBER and re.match(r"[° ]*[sw]\b", after):
        before = "-"  # south and west
    is_money = form == Form.MONEY and (before or after or context.currency)
    if is_money and (cents := _SPACED_CENTS.fullmatch(digits)):
        digits = re.sub(r"\D", "", cents["whole"]) + "." + cents["fraction"]
    elif TWO_WAYS.fullmatch(digits):
        mark = digits[-4]
        if form == Form.MONEY:
            context = context._replace(currency=currency_in(text) or context.currency)
            is_decimal = _is_decimal_in_money(digits, (before + after).strip(" +-"), context)
        else:
            is_decimal = _is_decimal(
                digits, form, context.language, not (before + after).strip("-")
            )
        decimal, whole = digits.replace(mark, "."), digits.replace(mark, "")
        if is_decimal is None:
            return Ambiguous(f'"{digits}" could be {whole} or {decimal}')
        digits = decimal if is_decimal else whole
    elif parts := _GROUPED.fullmatch(digits):
        digits = re.sub(r"\D", "", parts["whole"]) + "." + (parts["fraction"] or "0")
    else:
        return None
    return Decimal("-" + digits if _MINUS.match(before) else digits)


def _is_decimal(digits: str, form: Form, language: str, alone: bool) -> bool | None:
    """Whether the one mark before three digits is decimal. None if nothing settles it."""
    if form == Form.SMALL_NUMBER:
        return True
    mark, usual = digits[-4], locales.decimal_mark(language)
    if form == Form.COUNT:
        return None if digits.endswith(".000") and usual != "," else False
    if mark == "." and alone:  # programs write this on pages of any language
        return None if usual == "," else True
    return mark == usual if usual else None


def _is_decimal_in_money(digits: str, signs: str, context: Context) -> bool | None:
    """As `_is_decimal`. `signs` is what stands around the digits, in lower case."""
    mark, usual = digits[-4], locales.decimal_mark(context.language)
    decimals = locales.currency_digits(context.currency)
    # schema.org says that a point is decimal, so programs write 19.990 for 19.99 in any language.
    # But templates also put the 1.299 that they show in the same place, and mean 1299.
    may_be_standard = mark == "." and not _is_for_people(signs, context)
    if decimals is None:
        if usual and mark != usual:
            return None if may_be_standard else False
        # A dollar has two decimals or none, whichever country's it is.
        return False if "$" in signs and mark == "," else None
    home = locales.home_decimal_mark(context.currency)
    customs = {usual, home} - {""}  # the decimal marks of the language and the currency's country
    if decimals == 0:  # Such a currency has no fractions, so only .000 could be decimals.
        return (
            None if digits.endswith(".000") and (may_be_standard or "," not in customs) else False
        )
    if decimals >= 3:
        is_standard = may_be_standard and locales.group_mark(context.language) != "."
        if is_standard or mark == (usual or "."):
            return True
        return False if mark == "," and usual == home == "." else None
    if customs == {mark}:
        # The custom says decimal, and the currency has no third decimal. Fuel is priced so.
        return True if mark == home == "." else None
    if mark == "," and not signs and customs != {"."}:
        return None
    return None if may_be_standard else False


def _is_for_people(signs: str, context: Context) -> bool:
    """Whether an amount with a point was formatted to be read. A currency's code is no proof."""
    if not context.is_shown:
        return signs not in ("", context.currency.lower())
    return bool(signs) or locales.group_mark(context.language) == "."

"""What Unicode's CLDR knows of languages and currencies.

Babel is imported on first use, because most pages write every value in its standard form.
"""

import re
import unicodedata
from functools import lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel import Locale

# Pages often declare no language, or their template's. Then words are looked up in these.
_COMMON = "de fr es it pt nl sv da nb fi pl cs sk hr hu ro tr el ru uk id ja zh ko"
_UNITS = {"week": 604_800, "day": 86_400, "hour": 3600, "minute": 60, "second": 1}
_ACCENTS = re.compile("[\u0300-\u036f\u200b-\u200f\u202a-\u202e\u061c]")  # and marks of direction
_TAG = re.compile(r"([a-z]{2,3})(?:_[a-z]{4})?(?:_(?:[a-z]{2}|\d{3}))?(?![a-z])")
_DIGIT = re.compile(r"(?![0-9])\d")
WORD = re.compile(r"[^\s\d!-@\[-`{-~–—،]+")  # `\w` would split words at the vowel signs of India


def fold(text: str) -> str:
    """In lower case, with ASCII digits, single spaces and no accents."""
    if not text.isascii():
        bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
        text = _DIGIT.sub(lambda digit: str(int(digit[0])), unicodedata.normalize("NFC", bare))
    return " ".join(text.lower().split())


@lru_cache(maxsize=256)
def _locale(language: str) -> "Locale | None":
    from babel import Locale, UnknownLocaleError

    tag = _TAG.match(language.strip().lower().replace("-", "_"))
    for name in (tag[0], tag[1]) if tag and tag[0] != "und" else ():
        try:
            return Locale.parse(name)
        except (ValueError, UnknownLocaleError):
            continue
    return None


@lru_cache(maxsize=256)
def decimal_mark(language: str) -> str:
    """`.` or `,`, or nothing if the language is not known."""
    locale = _locale(language)
    return str(locale.number_symbols["latn"]["decimal"]) if locale else ""


def group_mark(language: str) -> str:
    """What stands between thousands, or nothing if the language is not known."""
    locale = _locale(language)
    return str(locale.number_symbols["latn"]["group"]) if locale else ""


def home_decimal_mark(currency: str) -> str:
    """The mark of the currency's country. The euro's countries differ, so it has none."""
    from babel.core import get_global

    likely = get_global("likely_subtags")
    if currency[:2] in ("EU", "") or currency.startswith("X"):
        return ""
    language = likely.get(f"und_{currency[:2]}", "en").partition("_")[0]
    return decimal_mark(f"{language}_{currency[:2]}")


def local_currency(host: str, language: str) -> str:
    """That of the country in a host's ending, or else in a language such as `en-CA`."""
    from babel.numbers import get_territory_currencies

    ending, region = host.rpartition(".")[2].upper(), re.split("[-_]", language)[1:]
    # Sites in any country take these endings, for what they spell.
    countries = [ending] * (ending not in ("AI", "CC", "CO", "FM", "IO", "ME", "TV")) + region[-1:]
    found = (code for each in countries for code in get_territory_currencies(each.upper()))
    return str(next(found, ""))


def currency_digits(currency: str) -> int | None:
    """How many decimals a currency has, or None if it is not one."""
    from babel.numbers import get_currency_precision, is_currency

    return get_currency_precision(currency) if currency and is_currency(currency) else None


@lru_cache(maxsize=256)
def is_day_first(language: str) -> bool | None:
    """How the language orders a date that ends in its year. English needs a country to tell."""
    locale = _locale(language)
    if locale is None or (locale.language == "en" and not locale.territory):
        return None
    pattern = locale.date_formats["short"].pattern
    day, month, year = map(pattern.find, "dMy")
    return None if year < day else bool(day < month)


@lru_cache(maxsize=256)
def month_names(language: str) -> dict[str, int]:
    if (locale := _locale(language)) is None:
        return {}
    return {
        words[0]: number
        for use in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for number, name in locale.months[use][width].items()
        # Catalan puts "de" before the name, and Chinese a number.
        if (words := WORD.findall(fold(name))[-1:]) and not re.search(r"\d", name)
    }


@lru_cache(maxsize=256)
def weekday_names(language: str) -> dict[str, int]:
    locale = _locale(language)
    return {
        words[0]: number
        for width in ("wide", "abbreviated")
        for number, name in (locale.days["format"][width].items() if locale else ())
        if len(words := WORD.findall(fold(name))) == 1
    }


@lru_cache(maxsize=256)
def day_halves(language: str) -> dict[str, str]:
    """The language's words for `am` and `pm`."""
    locale = _locale(language)
    names = locale.day_periods["format"]["abbreviated"] if locale else {}
    return {fold(names[half]): half for half in ("am", "pm") if half in names}


@lru_cache(maxsize=256)
def time_units(language: str) -> dict[str, int]:
    """The seconds in each word for a unit of time."""
    from babel.units import format_unit

    locale = _locale(language)
    return {
        words[0]: seconds
        for unit, seconds in (_UNITS.items() if locale else ())
        for length in ("short", "long")
        for count in (1, 2, 5, 21)  # one for each plural form
        if len(words := WORD.findall(fold(format_unit(count, unit, length, locale=locale)))) == 1
    }


def languages_to_try(language: str) -> list[list[str]]:
    """Groups of languages, likeliest first. A word counts if its group agrees on it."""
    return [[language], ["en"], _COMMON.split()]

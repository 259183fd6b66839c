"""Durations in words, on a clock, or in something close to ISO 8601."""

import re

from expose.page.values import locales
from expose.page.values.context import Ambiguous

_CLOCK = re.compile(r"(?:pt)?(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(h|min)[a-z]*\.?)?")
_PART = re.compile(r"(?:(\d+) (?=\d+/))?(\d+(?:[.,]\d+)?|\.\d+)(?:/([1-9]\d?))?(\D*)")
_SPAN = re.compile(r"\d\D*?(?:[-–—~〜]|\b(?:to|or|bis|a|tot|till|до)\b) ?\d")
_FRACTION = re.compile("([¼-¾⅐-⅞])")
# Abbreviations that people write, beside those that CLDR has.
_UNITS = {
    word: seconds
    for seconds, words in {
        86_400: "d dt day days",
        3600: "h hr hrs hs hour hours std st tim u uur ore godz ч 時間 小时 小時 시간",
        60: "m mn min mins minute minutes minuten minuter mnt dk мин 分 分钟 分鐘 분",
        1: "s sec secs second seconds sek seg",
    }.items()
    for word in words.split()
}
# A sum of the digits alone would leave these out.
_FRACTION_WORDS = re.compile(r"\b(?:hal[fbv]|demie?|media|meia)\b|\b(?:mezz|[cq]uart)|viertel|半")


def parse(text: str, language: str) -> float | Ambiguous | None:
    """The seconds."""
    folded = locales.fold(_FRACTION.sub(r" \1", text)).replace("⁄", "/")
    folded = "30 min" if folded == "half an hour" else re.sub(r"^(?:an|one) hour", "1 h", folded)
    folded = re.sub(r"\bd['’](?=heure)", "", folded)
    # Templates wrap whatever the author typed in "PT" and "M".
    folded = re.sub(r"^pt(.*[a-z]{2})m$", r"\1", folded)
    if clock := _CLOCK.fullmatch(folded):
        first, second, third, unit = clock.groups()
        if not (third or unit):
            return Ambiguous(f'"{folded}" could be hours and minutes, or minutes and seconds')
        total = int(first) * 3600 + int(second) * 60 + float(third or 0)
        return total / 60 if unit == "min" and not third else total
    if re.fullmatch(r"(?:pt)?[\d.]*[1-9][\d.]*", folded):
        return Ambiguous(f'"{text.strip()}" has no unit of time')
    if re.search(r"(?:^|pt?)-\d", folded) or _FRACTION_WORDS.search(folded):
        return None
    if is_range(text):
        return Ambiguous(f'"{text.strip()}" is a range of durations')
    # Before the `T` of ISO 8601, `M` means months. Zeros there change nothing.
    folded = re.sub(r"^p(?:0*[ymd])+(?=t|\d+d)", "p", folded)
    return None if re.match(r"p\d+m(?![a-z])|p\d+mt", folded) else _sum(folded, language)


def is_range(text: str) -> bool:
    return _SPAN.search(locales.fold(text)) is not None


def _sum(text: str, language: str) -> float | None:
    """Each number needs a unit, each unit a number, and each unit is below the one before."""
    total, previous = 0.0, 0
    if _units_among(locales.WORD.findall(re.split(r"\d", text)[0]), language):
        return None
    for whole, number, divisor, after in _PART.findall(text):
        if re.fullmatch(r"[1-9]\d*[.,]\d{3}", number):  # it could be thousands
            return None
        if words := locales.WORD.findall(after):
            unit = _unit(words[0], language)
        elif divisor:  # "1 h 1/2"
            unit, previous = previous, 0
        else:  # "1h30" leaves out the last unit
            unit = previous // 60 if previous in (3600, 60) and len(number) <= 2 else None
        if not unit or (previous and unit >= previous):
            return None
        if _units_among(words[1:], language) - {unit}:
            return None
        total += (int(whole or 0) + float(number.replace(",", ".")) / int(divisor or 1)) * unit
        previous = unit
    return total if previous and total < 1e12 else None


def _units_among(words: list[str], language: str) -> set[int]:
    """Short words and "time", the Danish for an hour, are more often other words."""
    likely = (word for word in words if len(word) > 2 and word != "time")
    return {unit for word in likely if (unit := _unit(word, language))}


def _unit(word: str, language: str) -> int | None:
    if word in _UNITS:
        return _UNITS[word]
    if word == "hm":  # a template's "PT1HM", with the minutes left empty
        return 3600
    for group in locales.languages_to_try(language):
        # One letter means too many things to be looked up in a language that the page is not in.
        known = group if len(word) > 1 or group == [language] else []
        if found := {table[word] for table in map(locales.time_units, known) if word in table}:
            return found.pop() if len(found) == 1 else None
    return None

"""How the names of fields and the values of cells are written for people."""

import re

from expose.model.terms import Plain
from expose.query.explore.glossary import in_words
from expose.query.records.fields import Column

_KEYWORDS = {"@id": "key", "@type": "category"}
_INITIALS = re.compile(r"\b(?:url|sku|gtin|mpn|isbn|og)(?![a-z])")
_EVIDENT = ("offers", "aggregateRating")  # "price" says as much as "offers: price"
_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def heading(field: str) -> str:
    """`offers.priceCurrency` gives `Price currency`, and `video.name` gives `Video: name`."""
    steps = [re.split("[#/]", s.strip("<>"))[-1] for s in re.findall(r"<[^>]*>|[^.\[\]]+", field)]
    steps = steps[1:] if len(steps) == 2 and steps[0] in _EVIDENT and steps[1] != "name" else steps
    words = ": ".join(_KEYWORDS.get(step) or in_words(step.lstrip("@")) for step in steps)
    return sentence(_INITIALS.sub(lambda match: match[0].upper(), words))


def cell(value: Plain, column: Column) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value[:10] if column.type == "date" and _DAY.match(value) else value
    if column.type == "duration":
        return duration(value)
    if column.name.lower().removesuffix("[]").endswith("price") and round(value, 2) == value:
        return f"{value:,.2f}"
    return number(round(value, 2) if column.name.endswith("ratingValue") else value)


def number(value: float) -> str:
    """A year has no comma."""
    return f"{value:{',' if abs(value) >= 10_000 else ''}.12g}"


def duration(seconds: float) -> str:
    if not 60 <= seconds < 1e12:
        return f"{seconds:g} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return " ".join(f"{n:,} {unit}" for n, unit in ((hours, "h"), (minutes, "min")) if n)

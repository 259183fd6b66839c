"""How the pages write facets, sites, syntaxes and the words that were searched for."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from expose.model.formats.urls import origin_of
from expose.model.formats.words import words_sought
from expose.query.browse.facets import Choice
from expose.query.records.fields import Column
from expose.query.records.wording import duration, number

_SYNTAXES = {
    "jsonld": "JSON-LD",
    "microdata": "Microdata",
    "rdfa": "RDFa",
    "shoe": "SHOE",
    "visible": "the visible page",
}


def plural(noun: str) -> str:
    if noun.endswith("person"):
        return noun.removesuffix("person") + "people"
    if re.search("[^aeiou]y$", noun):
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


def choice(it: Choice, column: Column) -> str:
    if it.value is not None:
        return str(it.value).removeprefix("www.") if column.name == "@source" else str(it.value)
    if column.type == "date":
        return _days(str(it.low or ""), str(it.high or ""))
    write = duration if column.type == "duration" else number
    low, high = (None if end is None else write(float(end)) for end in (it.low, it.high))
    return f"{low} to {high}" if low and high else f"under {high}" if high else f"{low} or more"


def _days(low: str, high: str) -> str:
    """Whole years or months are written as such, and the last one that is named is included."""
    ends = [end for end in (low, high) if end]
    length = max(4 if end.endswith("-01-01") else 7 if end.endswith("-01") else 10 for end in ends)
    if not (low and high):
        return f"since {low[:length]}" if low else f"before {high[:length]}"
    last = (date.fromisoformat(high) - timedelta(days=1)).isoformat()
    return " to ".join(dict.fromkeys([low[:length], last[:length]]))


def pieces(text: str, sought: str) -> Iterator[tuple[str, bool]]:
    """The text in pieces, each with whether it is a word that was searched for."""
    wanted = set(words_sought(sought))
    unspaced = [word for word in wanted if not word.isascii() and len(word) <= 2]
    for piece in re.split(r"(\w+)", text):
        if wanted.isdisjoint(words := words_sought(piece)):
            yield piece, False
        elif len(words) == 1 or not unspaced:
            yield piece, True
        else:  # Chinese or Japanese, where a run of letters holds many words
            parts = re.split(f"((?:{'|'.join(map(re.escape, unspaced))})+)", piece)
            yield from ((part, at % 2 == 1) for at, part in enumerate(parts))


def site(url: str) -> str:
    """A page's site; or for a file, its name."""
    return origin_of(url).partition("://")[2].removeprefix("www.") or url.rpartition("/")[2]


def syntax(name: str) -> str:
    return _SYNTAXES.get(name, name)


def vocabulary(category: str) -> str:
    """Whose a category is, from its name in a query: a prefix, a host or a SHOE ontology."""
    if "://" in category:
        return site(category.strip("<>"))
    return category.strip("<").partition("#" if "#" in category else ".")[0]

"""What a row of a search shows of its thing."""

from expose.model.formats.words import first_place, words_in
from expose.model.prefixes import short_name
from expose.store.claims.texts import Description
from expose.store.db.word_index import NAMES

_LONGEST = 160
_BEFORE_MATCH = 40


def category_of(thing: Description) -> str | None:
    """The first that its page states."""
    return short_name(thing.categories[0]) if thing.categories else None


def label_of(thing: Description) -> str:
    """Its name, or for want of one, how its longest text starts."""
    first = {name: text for name, text in reversed(thing.texts) if text.strip()}
    parts = [first.get(n) for n in ("givenname", "firstname", "familyname", "lastname")]
    longest = max(first.values(), key=len, default=None)
    given = map(first.get, NAMES)
    names = [*given, " ".join(filter(None, parts)), longest]
    return _excerpt(next(filter(None, names), thing.key), 0)


def snippet_of(thing: Description, words: list[str]) -> str:
    """The text that has most of the words which the label lacks; or else the description."""
    label = label_of(thing)
    lacking = set(words).difference(words_in(label))
    if lacking:
        texts = (text for _, text in thing.texts)
        text = max(texts, key=lambda text: len(lacking.intersection(words_in(text))), default=label)
    else:
        text = next((text for name, text in thing.texts if name == "description"), label)
    return _excerpt(text, first_place(text, lacking or words) if len(text) > _LONGEST else 0)


def _excerpt(text: str, place: int) -> str:
    """One line from around the place, cut between words where there are any."""
    start = 0 if place < _LONGEST // 2 else place - _BEFORE_MATCH
    if start:
        start = max(start, text.find(" ", start, place) + 1)
    end = start + _LONGEST
    if end < len(text) and (space := text.rfind(" ", end - _BEFORE_MATCH, end)) > 0:
        end = space
    return "…" * bool(start) + " ".join(text[start:end].split()) + "…" * (end < len(text))

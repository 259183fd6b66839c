"""Answer a search: find the things, best first, and make a row of each."""

import sys
from itertools import islice
from typing import Any, NamedTuple

from expose.model.errors import QueryError
from expose.model.formats.words import words_sought
from expose.model.options import SearchQuestion
from expose.query.answers.contents import View
from expose.query.answers.older_readings import on_older_readings
from expose.query.answers.question import view_for
from expose.query.search.records import as_records, by_main_text
from expose.query.search.wording import category_of, label_of, snippet_of
from expose.store.claims.texts import Description, Texts
from expose.store.db.sql import RepositoryReader

COLUMNS = ("id", "source", "category", "label", "snippet")

_MOST_WORDS = 200
_FIRST_BATCH = 60


class Found(NamedTuple):
    rows: list[dict[str, Any]]
    truncated: bool = False  # there are more rows than the limit
    notes: tuple[str, ...] = ()  # why some may be missing


def search(reader: RepositoryReader, question: SearchQuestion) -> Found:
    words = words_sought(question.text)
    if not words:
        return Found([], notes=("there is no letter or digit to search for",))
    if len(words) > _MOST_WORDS:
        raise QueryError(f"over the limit of {_MOST_WORDS} words in a search")
    view, most = view_for(question), sys.maxsize if question.limit is None else question.limit + 1
    with reader.snapshot(question.seconds):
        found, notes = _best(reader, view, words, most), on_older_readings(reader)
        if not found:
            notes.insert(0, _why_none(reader, view, words))
    rows = [_row(thing, words) for thing in found[: question.limit]]
    return Found(rows, len(found) > len(rows), tuple(notes))


def _best(reader: RepositoryReader, view: View, words: list[str], most: int) -> list[Description]:
    """At least `most`, if there are so many. Records and main texts are stored only for today."""
    texts, is_today = Texts(reader, *view.condition()), view.as_of is None
    things, results, size = texts.ranked(words), _DistinctResults(), _FIRST_BATCH
    while len(results.things) < most and (batch := list(islice(things, size))):
        found = texts.describe(batch)
        for each in as_records(reader, found, words, view.trust) if is_today else found.values():
            results.add(each)
        size = min(2 * size, 10_000)
    in_texts = by_main_text(reader, words, view.trust, results.by_page) if is_today else ()
    return [*results.things, *islice(in_texts, max(0, most - len(results.things)))]


class _DistinctResults:
    """A page often says one name many times: in tags, a breadcrumb, an image and the thing itself.

    They make one row, in the place of the first, for the one that the page says most about.
    """

    def __init__(self) -> None:
        self.things: list[Description] = []
        self.by_page: dict[str, int] = {}  # the place of each page's first row
        self._by_label: dict[tuple[str, ...], int] = {}

    def add(self, thing: Description) -> None:
        end = len(self.things)
        first = self.by_page.setdefault(thing.source, end)
        if first < end and (_is_tags(thing) or _is_tags(self.things[first])):
            place = first
        else:
            place = self._by_label.get(_naming(thing), end)
            if place < end and _are_namesakes(thing, self.things[place]):
                place = end
        if place == end:
            self.things.append(thing)
        else:
            self.things[place] = max(self.things[place], thing, key=_substance)
        self._by_label.setdefault(_naming(thing), place)


def _naming(thing: Description) -> tuple[str, ...]:
    return thing.source, *words_sought(label_of(thing))


def _is_tags(thing: Description) -> bool:
    """Open Graph and its like describe the page itself, and give it no category."""
    return thing.key == thing.source and not thing.categories


def _are_namesakes(one: Description, other: Description) -> bool:
    """Two things of one kind, each with a key of its own."""
    has_keys = not one.key.startswith("_:") and not other.key.startswith("_:")
    return has_keys and one.key != other.key and one.categories == other.categories


def _substance(thing: Description) -> tuple[bool, int]:
    return bool(thing.categories), len(thing.properties)


def _row(thing: Description, words: list[str]) -> dict[str, Any]:
    cells = thing.key, thing.source, category_of(thing), label_of(thing), snippet_of(thing, words)
    return dict(zip(COLUMNS, cells, strict=True))


def _is_in_a_text(reader: RepositoryReader, texts: Texts, word: str) -> bool:
    things = texts.in_one_text([word], names_only=False)
    return bool(next(things, None) or next(by_main_text(reader, [word], View().trust), None))


def _why_none(reader: RepositoryReader, view: View, words: list[str]) -> str:
    if view != View() and _best(reader, View(), words, 1):
        return "what matches is left out by trust, verification or time"
    texts = Texts(reader, *view.condition())
    lacking = [word for word in words if not _is_in_a_text(reader, texts, word)]
    if not lacking:
        return "each of these words is in some text, but no one thing has them all"
    quoted = " or ".join(f'"{word}"' for word in lacking[:5])
    return f"no text has {quoted}; only whole words match"

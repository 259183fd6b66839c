"""A field: its path, and the type of its column."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.problems import spelling_hint
from expose.page.cells import SITE, is_stored
from expose.page.paths import Property, schema_property
from expose.page.values.ranges import DATE, Form, Range
from expose.query.records.vocabulary import Vocabulary

ColumnType = Literal["text", "number", "integer", "boolean", "date", "duration"]

EXPLAIN = "@explain"
TEXT = "@text"
_OF_PAGES = ("@seen", "@status", TEXT, SITE)  # these cannot end a path
_KEYWORDS = ("@id", "@source", "@type", *_OF_PAGES)
_STEP = re.compile(r"<[^<>]*>|[^.<>\[\]\s]+")
_PATH = re.compile(rf"(?:{_STEP.pattern})(?:(?:\[\])?\.(?:{_STEP.pattern}))*(?:\[\])?")
_MOST_STEPS = 16
_TYPES: dict[Form, ColumnType] = {
    Form.MONEY: "number",
    Form.SMALL_NUMBER: "number",
    Form.NUMBER: "number",
    Form.COUNT: "integer",
    Form.TRUTH: "boolean",
    Form.DATE: "date",
    Form.DURATION: "duration",
}


class Column(NamedTuple):
    name: str
    type: ColumnType  # a value that could not be read stays text, whatever the column's type
    is_list: bool


@dataclass(frozen=True)
class Field:
    text: str
    path: tuple[Property, ...]
    keyword: str  # what is asked of the thing at the path's end, such as `@id`. Empty: its words
    is_list: bool

    @property
    def range(self) -> Range | None:
        return DATE if self.keyword == "@seen" else None if self.keyword else self.path[-1].range

    @cached_property
    def stored_name(self) -> str:
        """What the stored records call it. Empty if they do not have its cell."""
        if self.keyword:
            return self.keyword if self.text in (SITE, "@source", "@status") else ""
        name = ".".join(step.name for step in self.path)
        is_plain = all(step == schema_property(step.name) for step in self.path)
        is_every_offer = self.is_list and name.startswith("offers.")
        return name if is_plain and is_stored(name) and not is_every_offer else ""

    @cached_property
    def column(self) -> Column:
        types = {_TYPES.get(form, "text") for form in self.range.forms} if self.range else set()
        if types == {"integer", "number"}:
            types = {"number"}
        return Column(self.text, types.pop() if len(types) == 1 else "text", self.is_list)


def read_field(text: str, category: Predicate, vocabulary: Vocabulary) -> Field:
    if not _PATH.fullmatch(text.strip()):
        raise QueryError(f"{text!r} is not a field, such as name, offers.price or author[]")
    words = _STEP.findall(text)
    if len(words) > _MOST_STEPS:
        raise QueryError(f"the field {text!r:.80} is over the limit of {_MOST_STEPS} steps")
    keyword = words.pop() if words[-1].startswith("@") else ""
    if keyword and keyword not in _KEYWORDS:
        hint = spelling_hint(keyword, _KEYWORDS) or f"; there are {', '.join(_KEYWORDS)}"
        raise QueryError(f'there is no field "{keyword}"{hint}')
    if keyword in _OF_PAGES and words:
        raise QueryError(f"{keyword} is of a record's page, so it cannot end a path")
    predicates: list[Predicate] = []
    prefixes: list[str] = []
    for at, word in enumerate(words, 1):
        if at < len(words) and vocabulary.is_prefix(word, prefixes, category):
            prefixes.append(word)
        else:
            predicates.append(vocabulary.relation(".".join([*prefixes, word]), category))
            prefixes = []
    is_list = "[]" in re.sub("<[^<>]*>", "", text)
    return Field(text, tuple(map(vocabulary.property_of, predicates)), keyword, is_list)


def explanation(row: Mapping[str, Any]) -> Iterator[str]:
    """An explained row as lines: each value, and where it came from."""
    for field, origins in row.get(EXPLAIN, {}).items():
        for each in origins:
            line = f", line {each['line']}" if each["line"] else ""
            what, how = each["path"], each["syntax"]
            if "words" in each:
                what, how = f'"{each["words"]}"', "the visible page"
            yield f"{field} = {each['value']}  from {what} ({how}{line} of {each['source']})"

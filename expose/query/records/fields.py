"""A field: its path, the type of its column, and the cell that it gives for a record."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, Literal, NamedTuple

from expose.page.values.ranges import Form
from expose.model.claims import Claim, Predicate
from expose.model.errors import QueryError
from expose.model.problems import spelling_hint
from expose.model.terms import Plain, plain
from expose.query.records.graph import Node
from expose.query.records.main.tags import tag_of
from expose.query.records.paths import Paths
from expose.query.records.subjects import Subject
from expose.query.records.vocabulary import Property, Vocabulary
from expose.reason.graph import reachable

ColumnType = Literal["text", "number", "integer", "boolean", "date", "duration"]

EXPLAIN = "@explain"
_KEYWORDS = ("@id", "@source", "@type")
_STEP = re.compile(r"<[^<>]*>|[^.<>\[\]\s]+")
_PATH = re.compile(rf"(?:{_STEP.pattern})(?:(?:\[\])?\.(?:{_STEP.pattern}))*(?:\[\])?")
_MOST_STEPS = 16
_MOST_JOINS = 100  # that one record's explanation shows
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

    @cached_property
    def column(self) -> Column:
        range = None if self.keyword else self.path[-1].range
        types = {_TYPES.get(form, "text") for form in range.forms} if range else set()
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


class Cell(NamedTuple):
    values: list[Plain]  # at most one, unless the field is a list
    nodes: list[Node]  # where each came from. The record's own key and page have none


class Cells:
    def __init__(self, paths: Paths) -> None:
        self._paths = paths
        self._graph = paths.graph

    def cell(self, subject: Subject, field: Field) -> Cell:
        if field.keyword:
            return self._about_things(subject, field)
        nodes = self.nodes(subject, field)
        if subject.others:
            further = (self.nodes(other, field) for other in subject.others)
            if field.is_list:
                nodes = list(chain(nodes, *further))
            else:
                nodes = self._paths.best([nodes], further, property=field.path[-1])
        nodes = nodes[: None if field.is_list else 1]
        values = [self._paths.value(node, field.path[-1]) for node in nodes]
        return _without_echoes(values, nodes) if len(nodes) > 1 else Cell(values, nodes)

    def nodes(self, subject: Subject, field: Field) -> list[Node]:
        return self._of_copy(subject.copies[0], field)

    def _of_copy(self, copy: Node, field: Field) -> list[Node]:
        follow = self._paths.follow if field.is_list else self._paths.at_least_first
        return follow(copy, field.path)

    def origins(self, cell: Cell) -> list[dict[str, Any]]:
        """Where each value came from."""
        found = []
        for value, node in zip(cell.values, cell.nodes, strict=False):
            statement = node.statement
            steps = [each.statement.predicate.local_name for each in node.trail()[1:]]
            found.append(
                {
                    "value": value,
                    "source": self._graph.page(statement.source).url or None,
                    "syntax": statement.syntax,
                    "line": statement.line or None,
                    "path": tag_of(statement.predicate) or ".".join(steps),
                }
            )
        return found

    def joins(self, subject: Subject) -> list[dict[str, Any]]:
        """The claims that made the record's thing one with others, in the form of origins."""
        merged = self._graph.merged
        thing, *others = merged.all_keys(subject.copies[0].statement.thing)
        joins = (join for other in others[:_MOST_JOINS] for join in merged.why(thing, other))
        reasons = (step.reason for step in reachable(joins, lambda step: step.premises))
        return [
            {
                "value": plain(claim.args[-1]),
                "source": claim.source,
                "syntax": claim.syntax,
                "line": claim.line or None,
                "path": claim.predicate.local_name,
            }
            for claim in dict.fromkeys(each for each in reasons if isinstance(each, Claim))
        ]

    def _other_pages(self, subject: Subject) -> list[str]:
        """Those that a merged record draws on, besides its own."""
        if self._graph.by_page:
            return [other.url for other in subject.others if other.url]
        keys = self._graph.merged.all_keys(subject.copies[0].statement.thing)
        return self._graph.store.urls_about(keys) if len(keys) > 1 else []

    def _about_things(self, subject: Subject, field: Field) -> Cell:
        nodes = subject.copies[:1]
        for copy in subject.all_copies() if field.path else ():
            nodes = [copy]
            for property in field.path:
                nodes = [
                    n for node in nodes for n in self._paths.step(node, property) if n.is_thing
                ]
            if nodes:
                break
        values: list[Plain]
        if field.keyword == "@id":
            values = [self._graph.key(node) for node in nodes]
        elif field.keyword == "@source":
            values = [url for n in nodes if (url := self._graph.page(n.statement.source).url)]
            if field.is_list and not field.path:
                values = list(dict.fromkeys([*values, *self._other_pages(subject)]))
        else:
            values = [p.local_name for node in nodes for p in self._graph.categories(node)]
        return Cell(values if field.is_list else values[:1], [])


def _without_echoes(values: list[Plain], nodes: list[Node]) -> Cell:
    """A list keeps its repeats, but another page, syntax or block adds only what is new."""
    first: dict[Plain, object] = {}
    cell = Cell([], [])
    for value, node in zip(values, nodes, strict=True):
        said = node.trail()[1].statement
        origin = (said.source, said.syntax, said.syntax == "jsonld" and said.line)
        if first.setdefault(value, origin) == origin:
            cell.values.append(value)
            cell.nodes.append(node)
    return cell


def explanation(row: Mapping[str, Any]) -> Iterator[str]:
    """An explained row as lines: each value, and where it came from."""
    for field, origins in row.get(EXPLAIN, {}).items():
        for each in origins:
            line = f", line {each['line']}" if each["line"] else ""
            place = f"{each['syntax']}{line} of {each['source']}"
            yield f"{field} = {each['value']}  from {each['path']} ({place})"

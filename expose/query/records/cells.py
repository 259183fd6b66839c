"""Work out a record's cells, and say where each value came from."""

from collections.abc import Sequence
from itertools import chain

from expose.model.claims import VISIBLE, Claim, Predicate
from expose.model.formats.units import write_time
from expose.model.formats.urls import host_of
from expose.model.terms import Plain, plain
from expose.page.cells import (
    SITE,
    Cell,
    Value,
    cell,
    measured,
    place_of,
    with_headings,
    without_echoes,
)
from expose.page.paths import Node
from expose.page.record import Json, category_of
from expose.page.tags import Tags, tag_of
from expose.query.records.fields import TEXT, Field
from expose.query.records.subjects import Subject
from expose.query.records.walk import INFERRED, Walk
from expose.reason.graph import reachable
from expose.store.records.texts import texts

_MOST_JOINS = 100  # that one record's explanation shows


class WorkedCells:
    def __init__(self, walk: Walk, category: Predicate) -> None:
        self.walk = walk
        self.category = category

    def start(self, subject: Subject) -> Node:
        url = subject.page.url
        return Node.of(subject.thing or self.walk.page(url).main[0].term, url)

    def cell(self, subject: Subject, field: Field) -> Cell:
        """All the values that a condition tries."""
        if field.keyword:
            return Cell(self._about_things(subject, field), [])
        cells = (self._of_one_page(each, field) for each in (subject, *subject.others))
        if not field.is_list:
            return next((found for found in cells if found.values), Cell([], []))
        values, nodes = zip(*cells, strict=True)
        return without_echoes(Cell(list(chain(*values)), list(chain(*nodes))))

    def measured(self, subject: Subject, field: Field) -> list[Value]:
        found = self.cell(subject, field)
        if field.keyword:
            return [Value(value, *place_of(value), "") for value in found.values]
        return measured(self.walk, found, field.path[-1])

    def origins(self, found: Cell) -> list[Json]:
        origins = []
        for value, node in zip(*found, strict=False):
            claim = node.claim
            syntax = "inferred" if claim.claimant == INFERRED else claim.syntax
            place = {"source": claim.source or None, "syntax": syntax, "line": claim.line or None}
            words = {"words": claim.args[-1].text} if syntax == VISIBLE else {}
            origins.append({"value": value, **place, "path": node.path(), **words})
        return origins

    def joins(self, subject: Subject) -> list[Json]:
        """The claims that made the record's thing one with others, in the form of origins."""
        merged = self.walk.vocabulary.contents.merged
        keys = self.walk.all_keys(self.start(subject).value)
        joins = (join for other in keys[1 : _MOST_JOINS + 1] for join in merged.why(keys[0], other))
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

    def _of_one_page(self, subject: Subject, field: Field) -> Cell:
        start, (url, first) = self.start(subject), (subject.page.url, field.path[0])
        if self.walk.by_page and tag_of(first.name) and not self.walk.claims(start, first):
            # The tags describe the page, and so its main thing, whatever their subject is.
            for tag in Tags(self.walk.page(url)).as_written.get(first.name, ())[:1]:
                start = Node.of(tag.args[0], url)
        found = cell(self.walk, start, field.path, is_list=field.is_list)
        if self.walk.by_page and field.is_list and field.path[-1].name == "recipeInstructions":
            return with_headings(self.walk, found)
        return found

    def _about_things(self, subject: Subject, field: Field) -> list[Plain]:
        page, walk = subject.page, self.walk
        if field.keyword == SITE:
            return [host_of(page.url)]
        if field.keyword == TEXT:
            return self.main_texts([subject])[0]
        if field.keyword in ("@seen", "@status"):
            known = write_time(page.seen) if field.keyword == "@seen" else page.status
            return [known] if known else []
        if field.keyword == "@source" and not field.path:
            others = self._other_pages(subject) if field.is_list else []
            return list(dict.fromkeys(filter(None, [page.url, *others])))
        for each in (subject, *subject.others):
            nodes = [self.start(each)]
            for property in field.path:
                nodes = [n for node in nodes for n in walk.step(node, property) if n.is_thing]
            if nodes:
                break
        if field.keyword == "@id":
            return [walk.key(node) for node in nodes]
        if field.keyword == "@source":
            return [node.claim.source for node in nodes if node.claim.source]
        return [category.local_name for node in nodes for category in self._categories(node)]

    def main_texts(self, subjects: Sequence[Subject]) -> list[list[Plain]]:
        """The cell `@text` of each."""
        vocabulary, sources = self.walk.vocabulary, [subject.page.id for subject in subjects]
        if vocabulary.view.as_of is not None:
            vocabulary.notes[f"{TEXT} has no history, so it is empty with --as-of"] = None
            return [[] for _ in sources]
        found = texts(vocabulary.reader, sources)
        return [[found[source]] if source in found else [] for source in sources]

    def _categories(self, node: Node) -> list[Predicate]:
        """Those that its page gives it, or else the one that it is a record of."""
        thing = self.walk.thing(node)
        if not thing.types:
            return [] if node.previous else [self.category]
        return list(
            dict.fromkeys([category_of(thing), *(c.predicate for c in thing.types.values())])
        )

    def _other_pages(self, subject: Subject) -> list[str]:
        """Those that a merged record draws on, besides its own."""
        if self.walk.by_page:
            return [other.page.url for other in subject.others]
        keys = self.walk.all_keys(self.start(subject).value)
        return self.walk.vocabulary.store.urls_about(keys) if len(keys) > 1 else []

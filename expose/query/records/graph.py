"""What the claims say of a thing, read for a batch of pages at a time.

A thing is looked up on the page that mentions it first, and on other pages only for what that page
leaves out. So a key that a whole site shares costs no more than any other. Whatever one record
needs from other pages or from rules is fetched at once for its like in the whole batch.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Rule, Variable
from expose.model.terms import Kind
from expose.query.answers.solver import solve
from expose.query.records.vocabulary import Property, Vocabulary
from expose.reason.planning.renaming import ADDRESSES
from expose.reason.query import internal
from expose.store.claims.statements import Description, Statement, Things

_Found = dict[int, list[Statement]]  # by subject

_NOTHING: Description = {}
_MOST_REMEMBERED = 20_000


class Page(NamedTuple):
    id: int
    url: str
    things: Things


class Node(NamedTuple):
    """A thing or a literal, and the way that led to it."""

    statement: Statement  # the last step. It has this node as its value
    previous: "Node | None" = None

    @property
    def is_thing(self) -> bool:
        return self.statement.value.kind <= Kind.BLANK

    def trail(self) -> list["Node"]:
        """The nodes from the record's own thing to this one."""
        nodes, node = [self], self
        while node.previous:
            nodes.append(node := node.previous)
        return nodes[::-1]


class Graph:
    """With `by_page`, a thing that its page describes takes nothing from any other page."""

    def __init__(self, vocabulary: Vocabulary, *, by_page: bool) -> None:
        self.vocabulary = vocabulary
        self.by_page = by_page
        self.store = vocabulary.store
        self.merged = vocabulary.contents.merged
        self._records: list[Statement] = []  # those that start the batch's records
        self._batch: dict[int, Page] = {}
        self._pages: dict[int, Page] = {}
        self._of_records: dict[Property, _Found] = {}
        self._of_others: dict[Property, _Found] = defaultdict(dict)
        self._derived: dict[Property, _Found] = defaultdict(dict)

    def load(self, urls: Mapping[int, str], records: list[Statement]) -> list[Page]:
        """Start a batch: these pages, and the things on them that records may be about."""
        self._pages.clear()
        self._of_records.clear()
        self._derived.clear()
        if sum(map(len, self._of_others.values())) > _MOST_REMEMBERED:
            self._of_others.clear()
        self._records = records
        self._batch.clear()
        self._batch.update((page.id, page) for page in self._read(urls))
        return list(self._batch.values())

    def page(self, source: int) -> Page:
        return self._pages.get(source) or self._read({source: self.store.url(source)})[0]

    def description(self, node: Node) -> Description:
        """What the page that mentions the thing says of it."""
        statement = node.statement
        page = self._pages.get(statement.source) or self.page(statement.source)
        return page.things.get(statement.thing, _NOTHING)

    def key(self, node: Node) -> str:
        """The key that a thing is printed as."""
        thing = self.merged.key_of(node.statement.thing)
        if thing == node.statement.thing:
            return node.statement.value.text
        return self.vocabulary.contents.terms([thing])[thing].text

    def is_shared(self, statement: Statement) -> bool:
        """Whether other pages can speak of its value."""
        is_merged = statement.thing in self.merged.keys or statement.thing in self.merged.others
        return is_merged or statement.value.kind == Kind.KEY

    def categories(self, node: Node) -> list[Predicate]:
        """Those that its page states, or else the one that it is a record of."""
        stated = [predicate for predicate in self.description(node) if predicate.arity == 1]
        return stated or ([] if node.previous else [node.statement.predicate])

    def own_values(self, node: Node, property: Property) -> list[Statement]:
        said = self.description(node)
        found: list[Statement] = []
        for predicate in property.stated:
            found += said.get(predicate, ())
        if self.by_page and len(found) > 1:  # a second syntax repeats what the first one said
            return [each for each in found if each.syntax == found[0].syntax]
        return found

    def values(self, node: Node, property: Property) -> list[Statement]:
        """In page order: those of its own page, then of other pages, then those of rules."""
        if not (property.stated or property.is_derived):
            return []
        found = self.own_values(node, property)
        is_record = node.previous is None
        if self.by_page and found:
            return found
        if self.is_shared(node.statement) and property.stated:
            if self.by_page:
                if not is_record and all(p.arity == 1 for p in self.description(node)):
                    found = self._elsewhere(node, property)
            elif is_record:
                found += self.beyond_home(node, property)
            elif not found:
                found = self._elsewhere(node, property)
        if property.is_derived:
            found = found + self._inferred(
                node, property, {self.merged.key_of(s.thing) for s in found}
            )
        return found

    def _read(self, urls: Mapping[int, str]) -> list[Page]:
        found = self.store.of_pages(list(urls))
        pages = {source: Page(source, url, found.get(source, {})) for source, url in urls.items()}
        self._pages.update(pages)
        return list(pages.values())

    def beyond_home(self, node: Node, property: Property) -> list[Statement]:
        """What other pages say of a record's own thing."""
        if property not in self._of_records:
            homes = {r.thing: r.source for r in self._records if self.is_shared(r)}
            self._of_records[property] = self._about(homes, property)
        return self._of_records[property].get(self.merged.key_of(node.statement.thing), [])

    def _about(self, things: Mapping[int, int], property: Property) -> _Found:
        """What is said of each thing under any of its keys, but not what the given source says."""
        distinct = set(map(self.merged.key_of, things))
        keys = {key: things.get(key, 0) for each in distinct for key in self.merged.all_keys(each)}
        first_said: dict[int, dict[tuple[Predicate, int], Statement]] = defaultdict(dict)
        found: _Found = defaultdict(list)
        for each in self.store.about(keys, property.stated):
            thing = self.merged.key_of(each.subject)
            value = each.thing if each.predicate in ADDRESSES else self.merged.key_of(each.thing)
            first = first_said[thing].setdefault((each.predicate, value), each)
            if (first.subject, first.thing) == (each.subject, each.thing):  # else it is an echo
                found[thing].append(each)
        return found

    def _elsewhere(self, node: Node, property: Property) -> list[Statement]:
        known, key_of = self._of_others[property], self.merged.key_of
        if key_of(node.statement.thing) not in known:
            wanted = {
                key_of(like.thing): 0
                for like in self._alike(node)
                if self.is_shared(like)
                and key_of(like.thing) not in known
                and not self.own_values(Node(like), property)
            }
            found = self._about(wanted, property)
            known.update({thing: found.get(thing, []) for thing in wanted})
        return known[key_of(node.statement.thing)]

    def _inferred(self, node: Node, property: Property, stated: set[int]) -> list[Statement]:
        known, key_of = self._derived[property], self.merged.key_of
        source, thing = node.statement.source, key_of(node.statement.thing)
        if thing not in known:
            wanted = {key_of(like.thing) for like in self._alike(node)} - known.keys()
            found = _by_subject(self._solve(property.predicate, wanted))
            known.update({each: found.get(each, []) for each in wanted})
        return [each._replace(source=source) for each in known[thing] if each.thing not in stated]

    def _solve(self, predicate: Predicate, things: set[int]) -> list[Statement]:
        contents, program = self.vocabulary.program(predicate)
        terms = contents.terms(things)
        x, y = Variable("x"), Variable("y")
        start = Atom(program.given([(terms[t],) for t in things if t in terms], 1), (x,))
        rule = Rule(Atom(internal("value", 2), (x, y)), (Atom(predicate, (x, y)),))
        rows = sorted(solve(contents, program, rule, start=start))
        ids = contents.ids(term for row in rows for term in row)
        return [Statement(0, ids[a], predicate, ids[b], b, "inferred") for a, b in rows]

    def _alike(self, node: Node) -> list[Statement]:
        """The node's statement, and those that lead the same way on the batch's pages."""
        if node.previous is None:
            return [node.statement, *self._records]
        predicate = node.statement.predicate
        if node.statement.source not in self._batch:
            return [node.statement]
        return [node.statement] + [
            each
            for page in self._batch.values()
            for said in page.things.values()
            for each in said.get(predicate, ())
        ]


def _by_subject(statements: Iterable[Statement]) -> _Found:
    found: _Found = {}
    for statement in statements:
        found.setdefault(statement.subject, []).append(statement)
    return found


def texts(said: Description, predicates: Sequence[Predicate]) -> list[str]:
    return [each.value.text for predicate in predicates for each in said.get(predicate, ())]

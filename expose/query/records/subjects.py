"""What each record is about, page by page in the order of their URLs."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Rule, Variable
from expose.model.terms import Term
from expose.query.answers.solver import solve
from expose.query.records.graph import Graph, Node, Page
from expose.query.records.main import tags
from expose.query.records.main.choice import PageThings
from expose.query.records.vocabulary import Vocabulary, schema
from expose.reason.graph import reachable
from expose.reason.query import internal
from expose.store.claims.rows import SYNTAXES
from expose.store.claims.statements import Members, Mention, Statement

_PAGES_AT_ONCE = 64
_RECORDS_AT_ONCE = 500


class Subject(NamedTuple):
    url: str | None  # of its page. A constant of an ontology may have none
    copies: list[Node]  # the thing, then whatever else describes it and fills its gaps
    others: Sequence["Subject"] = ()  # under `--main --merge`, the other pages about the thing

    def all_copies(self) -> list[Node]:
        return [copy for each in (self, *self.others) for copy in each.copies]


def members_of(
    vocabulary: Vocabulary, category: Predicate, *, listed: bool = False
) -> tuple[Members, dict[int, Term]]:
    """How to find the instances: in the places of claims, or else as the things that rules give."""
    contents, program = vocabulary.program(category)
    scans, constants, rules = program.definition(category)
    if not (constants or rules or listed):
        places = {
            place: [p for p in some if p in vocabulary.in_use] for (place,), some in scans.items()
        }
        return Members(places), {}
    x = Variable("x")
    rows = solve(
        contents, program, Rule(Atom(internal("member", 1), (x,)), (Atom(category, (x,)),))
    )
    ids = contents.ids(term for (term,) in rows)
    things = {ids[term]: term for (term,) in sorted(rows)}
    return Members({}, [key for thing in things for key in contents.merged.all_keys(thing)]), things


class Subjects:
    """Iterating moves the graph from batch to batch, so use each subject before the next."""

    def __init__(self, graph: Graph, category: Predicate, source: int | None = None) -> None:
        """With `source`, only the records on that page are given."""
        self.passed_over = 0  # pages with instances, though none is the main thing
        self._graph = graph
        self._category = category
        members, inferred = members_of(graph.vocabulary, category)
        self._tags = {p for p in graph.vocabulary.in_use if tags.tag_of(p)}
        self._is_work = any(self._is_wanted(schema(name, 1)) for name in ("Article", "Recipe"))
        self._members = members._replace(source=source)
        self._inferred = inferred if source is None else {}

    def __iter__(self) -> Generator[Subject, None, None]:
        self.passed_over = 0
        return self._main_things() if self._graph.by_page else self._instances()

    def _instances(self) -> Generator[Subject, None, None]:
        unseen = dict(self._inferred)
        found = self._graph.store.members(self._members, self._category)
        for page, members in self._pages(self._once_each(found)):
            for member in members:
                unseen.pop(self._graph.merged.key_of(member.thing), None)
                yield Subject(page.url, [Node(member)])
        rest = [
            Statement(0, id, self._category, id, term, "inferred") for id, term in unseen.items()
        ]
        self._graph.load({0: ""}, rest)
        yield from (Subject(None, [Node(member)]) for member in rest)

    def _once_each(self, found: Iterator[Mention]) -> Iterator[Mention]:
        """A merged thing has its record where it first comes, under whichever key."""
        merged, seen = self._graph.merged, set[int]()
        for source, url, member in found:
            if member and (thing := merged.key_of(member.thing)) in merged.others:
                if thing in seen:
                    continue
                seen.add(thing)
            yield source, url, member

    def _main_things(self) -> Generator[Subject, None, None]:
        alike = self._pages_alike if self._graph.vocabulary.merges else {}
        for page, members in self._candidates():
            pages = alike.get(page.id, [(page.id, members)])
            if pages[0][0] != page.id:
                continue
            if subject := self._main_thing(page, members):
                others = (self._main_thing(self._graph.page(s), some) for s, some in pages[1:])
                yield subject._replace(others=[other for other in others if other])
            elif members:
                self.passed_over += 1

    def _main_thing(self, page: Page, members: list[Statement]) -> Subject | None:
        choice = PageThings(page, tags.PageTags(page, self._tags))
        copies = choice.copies_of_main(members)
        if not copies and not any(map(self._is_wanted, choice.tags.kinds())):
            return None
        copies += choice.fillers(copies, self._category, is_work=self._is_work)
        return Subject(page.url, [Node(each) for each in copies])

    @cached_property
    def _pages_alike(self) -> dict[int, list[tuple[int, list[Statement]]]]:
        """For each page whose main thing is another page's too: all of them, with their members."""
        members_on: dict[int, list[Statement]] = {}
        things_of: dict[int, set[int]] = {}
        pages_of: dict[int, list[int]] = defaultdict(list)
        for page, members in self._candidates():
            choice = PageThings(page, tags.PageTags(page, self._tags))
            copies = filter(
                self._graph.is_shared, choice.copies_of_main(members, with_family=False)
            )
            if things := {self._graph.merged.key_of(copy.thing) for copy in copies}:
                members_on[page.id], things_of[page.id] = members, things
                for thing in things:
                    pages_of[thing].append(page.id)

        def sharing(source: int) -> list[int]:
            return [other for thing in things_of[source] for other in pages_of.pop(thing, ())]

        alike: dict[int, list[tuple[int, list[Statement]]]] = {}
        for source in members_on:
            if source not in alike and len(sources := reachable([source], sharing)) > 1:
                pages = [(each, members_on[each]) for each in sources]
                alike.update((each, pages) for each in sources)
        return alike

    def _candidates(self) -> Iterator[tuple[Page, list[Statement]]]:
        is_tagged = any(map(self._is_wanted, tags.KINDS))
        signs = [p for p in self._tags if is_tagged and tags.is_sign(p)]
        return self._pages(self._graph.store.mentions(self._members, self._category, signs))

    def _is_wanted(self, kind: Predicate) -> bool:
        return self._category in self._graph.vocabulary.glossary.ancestors(kind)

    def _pages(self, found: Iterator[Mention]) -> Iterator[tuple[Page, list[Statement]]]:
        """Each page with its instances, in page order."""
        urls: dict[int, str] = {}
        members: dict[int, list[Statement]] = {}

        def batch() -> Iterator[tuple[Page, list[Statement]]]:
            pages = self._graph.load(urls, [each for some in members.values() for each in some])
            for page in pages:
                yield page, _in_page_order(members[page.id], page)
            urls.clear()
            members.clear()

        for (source, url), rows in groupby(found, lambda row: row[:2]):
            urls[source], members[source] = url, [member for _, _, member in rows if member]
            if len(urls) >= _PAGES_AT_ONCE or sum(map(len, members.values())) >= _RECORDS_AT_ONCE:
                yield from batch()
        yield from batch()


def _in_page_order(members: list[Statement], page: Page) -> list[Statement]:
    """Things are stored in the order of their first visit, and a later one may move their lines."""
    if len(members) < 2:
        return members
    firsts = (next(iter(said.values()))[0] for said in page.things.values())
    order = {s.subject: (SYNTAXES.index(s.syntax), s.line, at) for at, s in enumerate(firsts)}
    return sorted(members, key=lambda member: order.get(member.thing, (len(SYNTAXES),)))

"""What each record is about, in batches, in the order of their pages' URLs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.graph import PageGraph, schema
from expose.model.terms import Term
from expose.query.explore.explorer import open_atom
from expose.query.records.vocabulary import Vocabulary
from expose.query.records.walk import Walk
from expose.reason.graph import reachable
from expose.store.claims.statements import Members, Mention
from expose.store.records import stored
from expose.store.records.stored import Page

ANY_PAGE = schema("WebPage", 1)  # as a main thing, it stands for whatever a page is about

_PAGES_AT_ONCE = 64
_RECORDS_AT_ONCE = 500

_Pages = list[tuple[Page, list[Term]]]  # each with its instances


class Subject(NamedTuple):
    page: Page
    thing: Term | None = None  # None: the page's main thing
    others: Sequence["Subject"] = ()  # under `--main --merge`, the other pages about the thing


def members_of(
    vocabulary: Vocabulary, category: Predicate, *, listed: bool = False
) -> tuple[Members, dict[int, Term]]:
    """How to find the instances: in the places of claims, or else as the things that rules give."""
    contents, reasoner = vocabulary.contents, vocabulary.reasoner(category)
    scans, constants, rules = reasoner.program.definition(category)
    if not (constants or rules or listed):
        return Members({place: some for (place,), some in scans.items()}), {}
    rows = reasoner.rows(open_atom(category, {}))
    ids = contents.ids(term for (term,) in rows)
    things = {ids[term]: term for (term,) in sorted(rows)}
    return Members({}, [key for thing in things for key in contents.merged.all_keys(thing)]), things


def of_pages(walk: Walk, sources: Sequence[int]) -> Iterator[list[Subject]]:
    """The main things of pages that are known to have one, in this order."""
    for start in range(0, len(sources), _PAGES_AT_ONCE):
        some = sources[start : start + _PAGES_AT_ONCE]
        pages = stored.pages(walk.vocabulary.reader, some)
        walk.start_batch([page.url for page in pages.values()])
        yield [Subject(pages[source]) for source in some]


class Subjects:
    """Found by the claims. Each batch moves the walk on, so use it before the next."""

    def __init__(self, walk: Walk, category: Predicate) -> None:
        self.passed_over = 0  # pages with instances, though none is the main thing
        self._walk, self._vocabulary = walk, walk.vocabulary
        if walk.by_page and category == ANY_PAGE:
            self._members = Members({0: [p for p in self._vocabulary.ids if p.arity == 1]})
            self._inferred: dict[int, Term] = {}
        else:
            self._members, self._inferred = members_of(self._vocabulary, category)

    def __iter__(self) -> Iterator[list[Subject]]:
        self.passed_over = 0
        return self._main_things() if self._walk.by_page else self._instances()

    def _instances(self) -> Iterator[list[Subject]]:
        merged, seen = self._vocabulary.contents.merged, set[int]()

        def once_each(found: Iterable[Mention]) -> Iterator[Mention]:
            """A merged thing has its record where it first comes, under whichever key."""
            for mention in found:
                if (thing := merged.key_of(mention.thing)) not in seen:
                    seen.update([thing] if thing in merged.others or self._inferred else ())
                    yield mention

        for pages in self._batches(once_each(self._vocabulary.store.members(self._members))):
            yield [
                Subject(page, thing)
                for page, things in pages
                for thing in _in_page_order(things, self._walk.page(page.url))
            ]
        rest = {term: 0 for id, term in self._inferred.items() if id not in seen}
        self._walk.start_batch((), rest)
        yield [Subject(Page(), term) for term in rest]

    def _main_things(self) -> Iterator[list[Subject]]:
        alike = self._pages_alike if self._vocabulary.merges else {}
        for pages in self._with_main_things():
            groups = (alike.get(page, [page]) for page in pages)
            yield [
                Subject(page, None, list(map(Subject, group[1:])))
                for page, group in zip(pages, groups, strict=True)
                if group[0] == page
            ]

    def _with_main_things(self) -> Iterator[list[Page]]:
        self.passed_over = 0
        for pages in self._batches(self._vocabulary.store.mentions(self._members)):
            found = [
                page
                for page, things in pages
                if any(thing.term in things for thing in self._walk.page(page.url).main)
            ]
            self.passed_over += len(pages) - len(found)
            yield found

    @cached_property
    def _pages_alike(self) -> dict[Page, list[Page]]:
        """For each page whose main thing is another page's too, all of those pages."""
        things_of: dict[Page, set[Term]] = {}
        pages_of: dict[Term, list[Page]] = defaultdict(list)
        for page in (page for pages in self._with_main_things() for page in pages):
            copies = (thing.term for thing in self._walk.page(page.url).main)
            shared = filter(self._walk.is_shared, copies)
            things_of[page] = set(map(self._vocabulary.contents.key_of, shared))
            for thing in things_of[page]:
                pages_of[thing].append(page)

        def sharing(page: Page) -> list[Page]:
            return [other for thing in things_of[page] for other in pages_of.pop(thing, ())]

        alike: dict[Page, list[Page]] = {}
        for page in things_of:
            if page not in alike and len(pages := reachable([page], sharing)) > 1:
                alike.update(dict.fromkeys(pages, pages))
        return alike

    def _batches(self, found: Iterable[Mention]) -> Iterator[_Pages]:
        things: dict[int, list[Term]] = {}

        def batch() -> _Pages:
            pages = stored.pages(self._vocabulary.reader, things)
            starts = {term: source for source, terms in things.items() for term in terms}
            self._walk.start_batch([page.url for page in pages.values()], starts)
            return [(pages[source], things.pop(source)) for source in list(things)]

        for source, mentions in groupby(found, lambda mention: mention.source):
            things[source] = [mention.term for mention in mentions]
            if len(things) >= _PAGES_AT_ONCE or sum(map(len, things.values())) >= _RECORDS_AT_ONCE:
                yield batch()
        yield batch()


def _in_page_order(things: list[Term], page: PageGraph) -> list[Term]:
    """Things are stored in the order of their first visit, and a later one may move their lines."""
    if len(things) < 2:
        return things
    order = {t.term: (*t.position()[:2], at) for at, t in enumerate(page.things.values())}
    return sorted(things, key=lambda thing: (thing not in order, order.get(thing, ())))

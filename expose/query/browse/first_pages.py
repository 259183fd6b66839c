"""Choosing a table's layout goes over its first records several times. They are read only once."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from functools import partial
from itertools import chain, islice

from expose.model.claims import Predicate
from expose.query.records.vocabulary import Vocabulary
from expose.store.claims.statements import Members, Mention, Statements, Things

_MOST_MENTIONS = 2_000
_MOST_PAGES = 400

_Read = Callable[[Members], Iterator[Mention]]


class FirstPages(Statements):
    """Statements that remember how each list of instances starts, and the first pages read.

    With `sources`, only the instances on those pages are listed, unless rules have listed them all.
    """

    def __init__(self, vocabulary: Vocabulary, sources: Sequence[int] = ()) -> None:
        super().__init__(vocabulary.reader, vocabulary.in_use, *vocabulary.view.condition())
        self.sources = sources
        self._starts: dict[Hashable, list[Mention]] = {}
        self._pages: dict[int, Things] = {}

    def of_pages(self, sources: Collection[int]) -> dict[int, Things]:
        found = {source: self._pages[source] for source in sources if source in self._pages}
        if others := [source for source in sources if source not in found]:
            found |= super().of_pages(others)
            if len(self._pages) < _MOST_PAGES:
                self._pages |= found
        # Finding a page's main thing adds to its things, so each reader gets a copy.
        return {source: dict(things) for source, things in found.items()}

    def members(self, members: Members, category: Predicate) -> Iterator[Mention]:
        read = partial(super().members, category=category)
        found = self._remembering(("members", category), members, read)
        return _once_each(found) if self.sources else found

    def mentions(
        self, members: Members, category: Predicate, signs: Collection[Predicate]
    ) -> Iterator[Mention]:
        read = partial(super().mentions, category=category, signs=signs)
        return self._remembering(("mentions", category), members, read)

    def _remembering(self, key: Hashable, members: Members, read: _Read) -> Iterator[Mention]:
        """The database sorts all the instances before it gives the first, so each start is dear."""

        def listed() -> Iterator[Mention]:
            if members.things or not self.sources:
                return read(members)
            return chain.from_iterable(read(members._replace(source=s)) for s in self.sources)

        key = key, *members.things
        if key not in self._starts:
            self._starts[key] = list(islice(listed(), _MOST_MENTIONS))
        yield from self._starts[key]
        if len(self._starts[key]) == _MOST_MENTIONS:
            yield from islice(listed(), _MOST_MENTIONS, None)


def _once_each(found: Iterator[Mention]) -> Iterator[Mention]:
    seen = set()
    for source, url, member in found:
        if member and member.thing not in seen:
            seen.add(member.thing)
            yield source, url, member

"""Paths that may leave their page: to what other pages and rules say of the same thing.

Pages are read and understood a batch at a time. A thing is looked up on the page that mentions it
first, and elsewhere only for what that page leaves out. Whatever one record needs from other pages
or from rules is fetched at once for its like in the whole batch.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from expose.model.claims import Claim, Predicate
from expose.model.graph import PageGraph
from expose.model.ontology import Atom, Variable
from expose.model.terms import Kind, Term, canonical
from expose.page.paths import Node, Paths, Property, own_claims
from expose.page.understand import understand
from expose.page.values.ranges import Range
from expose.query.records.vocabulary import Vocabulary
from expose.reason.planning.renaming import ADDRESSES

INFERRED = "urn:expose:derived"  # the claimant of a value that a rule gives

_MOST_REMEMBERED = 20_000
_X, _Y = Variable("x"), Variable("y")
_Found = dict[Term, list[Claim]]  # by the printed key of their subject


class Walk(Paths):
    """With `by_page`, a record takes nothing from any other page."""

    def __init__(self, vocabulary: Vocabulary, *, by_page: bool) -> None:
        super().__init__(PageGraph(""))
        self.vocabulary = vocabulary
        self.by_page = by_page
        self._contents = vocabulary.contents
        self._batch: set[str] = set()
        self._starts: dict[Term, int] = {}
        self._pages: dict[str, PageGraph] = {}
        self._of_starts: dict[Property, _Found] = {}
        self._of_others: dict[Property, _Found] = defaultdict(dict)
        self._derived: dict[Property, _Found] = defaultdict(dict)

    def start_batch(self, urls: Iterable[str], starts: Mapping[Term, int] = {}) -> None:
        """Take these pages, and the things that records are about, by the ids of their pages."""
        self._batch, self._starts = set(urls), dict(starts)
        for remembered in (self._pages, self._of_starts, self._derived):
            remembered.clear()
        if sum(map(len, self._of_others.values())) > _MOST_REMEMBERED:
            self._of_others.clear()

    def page(self, url: str) -> PageGraph:
        if url not in self._pages:
            urls = self._batch if url in self._batch else [url]
            found = self.vocabulary.store.of_pages(urls)
            self._pages |= {each: understand(PageGraph(each, found[each])) for each in urls}
        return self._pages[url]

    def key(self, node: Node) -> str:
        return self._contents.key_of(node.value).text

    def naming(self, names: tuple[str, ...]) -> Property:
        return self.vocabulary.any_named(names)

    def range(self, predicate: Predicate) -> Range | None:
        return self.vocabulary.range(predicate)

    def claims(self, node: Node, property: Property) -> Sequence[Claim]:
        """In page order: those of its own page, then of other pages, then those of rules."""
        if not node.is_thing:
            return ()
        if self.by_page:
            if found := super().claims(node, property):
                return found
        else:
            found = own_claims(self.thing(node), property)
            if self.is_shared(node.value) and (node.previous is None or not found):
                found = [*found, *self.elsewhere(node, property)]
        return [*found, *self._inferred(node, property, found)] if property.is_derived else found

    def is_shared(self, thing: Term) -> bool:
        """Whether other pages can speak of it."""
        return thing.kind == Kind.KEY or len(self.all_keys(thing)) > 1

    def all_keys(self, thing: Term) -> list[int]:
        """The ids of its keys, if things are merged."""
        contents = self._contents
        return contents.merged.all_keys(contents.ids([thing])[thing]) if contents.is_merged else []

    def elsewhere(self, node: Node, property: Property) -> list[Claim]:
        """What other pages say of the thing."""
        thing = self._contents.key_of(node.value)
        if node.previous is None:
            if property not in self._of_starts:
                shared = {term: s for term, s in self._starts.items() if self.is_shared(term)}
                self._of_starts[property] = self._about(shared, property)
            return self._of_starts[property].get(thing, [])
        known = self._of_others[property]
        if thing not in known:
            wanted = {self._contents.key_of(t) for t in self._alike(node) if self.is_shared(t)}
            wanted -= known.keys()
            found = self._about(dict.fromkeys(wanted, 0), property)
            known.update({each: found.get(each, []) for each in wanted})
        return known[thing]

    def _about(self, things: Mapping[Term, int], property: Property) -> _Found:
        """What is said of each thing under any of its keys, but not what the given source says."""
        contents, predicates = self._contents, self.vocabulary.predicates_of(property)
        if not predicates:
            return {}
        ids = contents.ids(things)
        homes = {ids[thing]: source for thing, source in things.items()}
        keys = {key: homes.get(key, 0) for each in homes for key in contents.merged.all_keys(each)}
        first_said: dict[tuple[Term, Predicate, Term], Claim] = {}
        found: _Found = defaultdict(list)
        for claim in self.vocabulary.store.about(keys, predicates):
            thing, value = contents.key_of(claim.args[0]), canonical(claim.value)
            value = value if claim.predicate in ADDRESSES else contents.key_of(value)
            if first_said.setdefault((thing, claim.predicate, value), claim) is claim:
                found[thing] += [claim] * len(claim.places)
        return found

    def _inferred(self, node: Node, property: Property, stated: Sequence[Claim]) -> list[Claim]:
        known, key_of = self._derived[property], self._contents.key_of
        if (thing := key_of(node.value)) not in known:
            wanted = set(map(key_of, self._alike(node))) - known.keys()
            known.update({each: [] for each in wanted})
            atom, reasoner = (
                Atom(property.predicate, (_X, _Y)),
                self.vocabulary.reasoner(property.predicate),
            )
            for args in sorted(reasoner.rows(atom, among=([_X], [(each,) for each in wanted]))):
                known[args[0]].append(Claim(property.predicate, args, INFERRED, "", "rdf"))
        values = {key_of(canonical(claim.value)) for claim in stated}
        return [c._replace(source=node.claim.source) for c in known[thing] if c.value not in values]

    def _alike(self, node: Node) -> list[Term]:
        """The node's thing, and those that are reached the same way on the batch's pages."""
        if node.previous is None:
            return [node.value, *self._starts]
        name = self.page(node.claim.source).predicates.get(node.claim.predicate, "")
        pages = map(self.page, self._batch if node.claim.source in self._batch else ())
        claims = (c for page in pages for t in page.things.values() for c in t.values(name))
        return [node.value, *(claim.value for claim in claims if claim.value.kind <= Kind.BLANK)]

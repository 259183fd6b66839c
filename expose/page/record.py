"""A whole record: a thing's values, with the things that its page describes nested inside."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from expose.model import schema_terms
from expose.model.claims import Claim, Predicate
from expose.model.graph import NOTHING, PageGraph, Thing
from expose.model.terms import SCHEMA, Kind
from expose.page.main_thing import kind_of
from expose.page.offers import shown_offer, single_offers
from expose.page.paths import FIRST, NIL, Node, Paths, plain_value
from expose.page.tags import tag_of

Json = dict[str, Any]

_DEEPEST = 24
_MOST_REPEATED = 100_000  # characters; a thing that many others hold could multiply a page's size


def page_record(graph: PageGraph) -> Json | None:
    """The record of an understood page, as it is stored."""
    if not graph.main:
        return None
    main = graph.main[0]
    return Nesting(Paths(graph), category_of(main)).record(Node.of(main.term, graph.url), main)


def with_source(record: Json, url: str | None, **more: str) -> Json:
    """What is said of its page comes after its key and its category."""
    return {"@id": record["@id"], "@type": record["@type"], "@source": url, **more} | record


def category_of(thing: Thing) -> Predicate:
    """Of its categories, the narrowest of those that make it the kind of thing that it is."""
    kind = kind_of(*thing.types)
    above = schema_terms.ancestors
    name = max(sorted(thing.types), key=lambda name: (kind in above(name), len(above(name))))
    return thing.types[name].predicate


def categories_of(graph: PageGraph) -> list[str]:
    """The classes of schema.org that the page puts its main thing in."""
    classes = schema_terms.classes()
    return sorted({name for thing in graph.main for name in thing.types if name in classes})


class Nesting:
    """Makes one record. Its keys are in sort order, so equal claims give equal text."""

    def __init__(self, paths: Paths, category: Predicate) -> None:
        self.is_cut = False  # something lay too deep, and is given by its key
        self._paths = paths
        self.category = category
        self._opened: set[str] = set()
        self._start = ""
        self._repeated = 0

    def record(self, start: Node, thing: Thing) -> Json:
        """`thing` is what is said of the start, which may be more than its own page says."""
        page, said = self._paths.page(start.claim.source), dict(thing.properties())
        if self.category.ontology == SCHEMA and thing.term.text == page.url:
            said = {name: claims for name, claims in said.items() if not tag_of(name)}
        if len(said.get("offers", ())) > 1:
            shown = shown_offer(self._paths, single_offers(self._paths, start))
            first = shown and shown.trail()[1].value
            said["offers"] = sorted(said["offers"], key=lambda claim: claim.value != first)
        copies = {each.term.text for each in page.main}
        self._opened = copies if start.value.text in copies else {start.value.text}
        self._start, self._repeated = start.value.text, 0
        head = {"@id": self._paths.key(start), "@type": self.key(self.category)}
        return head | self._describe(thing, said, 1)

    def key(self, predicate: Predicate) -> str:
        return _key(predicate, self.category.ontology)

    def leaf(self, claim: Claim) -> Any:
        return plain_value(claim, self._paths.range(claim.predicate))

    def members(self, values: list[Any]) -> Any:
        return values

    def _describe(self, thing: Thing, said: Mapping[str, Sequence[Claim]], depth: int) -> Json:
        found: Json = {}
        if types := [self.key(thing.types[name].predicate) for name in sorted(thing.types)]:
            found["@type"] = types if len(types) > 1 else types[0]
        blank = Kind.BLANK  # this runs for every claim of a record, and a member is slow to look up
        for name in sorted(said):
            values = []
            for claim in (claims := said[name]):
                is_thing = claim.args[1].kind <= blank
                values.append(self._thing(claim, name, depth) if is_thing else self.leaf(claim))
            found[self.key(claims[0].predicate)] = values if len(values) > 1 else values[0]
        return found

    def _thing(self, claim: Claim, name: str, depth: int) -> Any:
        node = Node(claim)
        thing, (kind, text, _, _) = self._paths.thing(node), node.value
        if text == NIL:
            return self.members([])
        if kind != Kind.BLANK and (thing is NOTHING or name in ("url", "sameAs")):
            return self.leaf(claim)
        self.is_cut |= depth > _DEEPEST
        if depth > _DEEPEST or (text in self._opened and not self._may_repeat(thing, claim.source)):
            return {"@id": self._paths.key(node)}
        self._opened.add(text)
        if FIRST in thing.stated:
            members = [each.claim for each in self._paths.opened([node])]
            return self.members(
                [
                    self._thing(c, name, depth + 1) if c.value.kind <= Kind.BLANK else self.leaf(c)
                    for c in members
                ]
            )
        key = self._paths.key(node)
        head = {"@id": key} if kind == Kind.KEY or key != text else {}
        return head | self._describe(thing, thing.properties(), depth + 1)

    def _may_repeat(self, thing: Thing, source: str) -> bool:
        """A thing with others inside it is nested once, so that cycles end."""
        if self._repeated > _MOST_REPEATED or thing.term.text == self._start:
            return False
        values = [claim.value for claims in thing.properties().values() for claim in claims]
        self._repeated += sum(len(value.text) + 10 for value in values)
        page = self._paths.page(source)
        return not any(v.kind == Kind.BLANK or page.thing(v) is not NOTHING for v in values)


@lru_cache(maxsize=4_096)
def _key(predicate: Predicate, own: str) -> str:
    is_near = predicate.ontology == own or not predicate.is_rdf
    return predicate.local_name if is_near else predicate.name

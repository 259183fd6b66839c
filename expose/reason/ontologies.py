"""All the known ontologies, indexed for queries. It never changes, so threads may share it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from expose.model.claims import Predicate
from expose.model.ontology import Ontology, Rule
from expose.model.terms import Term
from expose.reason.graph import reachable


def elements(ontology: Ontology) -> Iterator[tuple[str, Predicate]]:
    """Its categories and relations, by the names that it gives them."""
    yield from ((name, category.predicate) for name, category in ontology.categories.items())
    yield from ((name, relation.predicate) for name, relation in ontology.relations.items())


def elements_named(ontology: Ontology, name: str) -> list[Predicate]:
    found = (ontology.categories.get(name), ontology.relations.get(name))
    return [element.predicate for element in found if element]


def parents_in(ontologies: Iterable[Ontology]) -> defaultdict[Predicate, list[Predicate]]:
    """For each category, those that it is said to be a subcategory of."""
    parents = defaultdict(list)
    for rule in (rule for ontology in ontologies for rule in ontology.rules):
        if rule.origin == "subcategory":
            parents[rule.body[0].predicate].append(rule.head.predicate)
    return parents


class Ontologies(Mapping[str, Ontology]):
    def __init__(self, ontologies: Iterable[Ontology], markup: Iterable[str] = ()) -> None:
        self.markup = tuple(markup)  # the tags that define the SHOE ones
        self._by_name = {o.name: o for o in sorted(ontologies, key=lambda o: o.name)}

    # A Mapping is compared by its items and has no hash, but this one is the key of a cache.
    __eq__, __hash__ = object.__eq__, object.__hash__

    def __getitem__(self, name: str) -> Ontology:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def find(self, name: str) -> Ontology | None:
        """By name. A vocabulary's is met with and without the sign that ends its namespace."""
        stem = name.rstrip("#/")
        return next((self[n] for n in (name, stem + "#", stem + "/", stem) if n in self), None)

    def with_ancestors(self, names: Iterable[str]) -> list[Ontology]:
        def known(names: Iterable[str]) -> list[str]:
            return [ontology.name for name in names if (ontology := self.find(name))]

        return [self[name] for name in reachable(known(names), lambda n: known(self[n].parents))]

    def subsumed_by(self, ontology: Ontology) -> list[str]:
        """The earlier versions that it is compatible with, and those that they are."""
        versions = reachable(
            [ontology.name], lambda name: self[name].compatible_with if name in self else ()
        )
        return versions[1:]

    @cached_property
    def rules(self) -> Mapping[Predicate, list[tuple[Rule, Ontology]]]:
        """By the predicate that they conclude."""
        index = defaultdict(list)
        for ontology in self.values():
            for rule in ontology.rules:
                index[rule.head.predicate].append((rule, ontology))
        return dict(index)

    @cached_property
    def constants(self) -> Mapping[Predicate, list[tuple[Term, Ontology]]]:
        """By the category that they are put in."""
        index = defaultdict(list)
        for ontology in self.values():
            for term, category in ontology.constants.values():
                if category:
                    index[category].append((term, ontology))
        return dict(index)

"""The ontologies that an author can choose from, and how a page names what is in them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from expose.annotate import schema_org
from expose.crawl.operations.definitions import Definitions
from expose.extract import shoe
from expose.extract.rdf import vocabulary
from expose.model.claims import Predicate
from expose.model.extraction import Definition, Sort
from expose.model.ontology import BASE_ONTOLOGY, Argument, Category, Ontology, Relation
from expose.model.terms import SCHEMA, Kind
from expose.reason.graph import reachable
from expose.reason.ontologies import parents_in
from expose.shoe.names import Names

# SHOE leaves it to each ontology whether its categories are said to be under these.
_EVERYTHING = {Predicate(BASE_ONTOLOGY, name, 1) for name in ("Entity", "SHOEEntity")}


class Element(NamedTuple):
    """A category or a relation, under the name that one ontology gives it."""

    ontology: str
    name: str
    definition: Category | Relation

    @property
    def id(self) -> str:
        return f"{'category' if self.is_category else 'relation'}:{self.name}"

    @property
    def is_category(self) -> bool:
        return isinstance(self.definition, Category)

    @property
    def places(self) -> tuple[Argument, ...]:
        if isinstance(self.definition, Category):
            return (Argument(Kind.KEY),)
        return self.definition.arguments

    def fits(self, categories: set[Predicate]) -> bool:
        return self.is_category or self.place_for(categories) is not None

    def place_for(self, categories: set[Predicate] | None) -> int | None:
        """The first place that takes an instance of these categories; of any, if None.

        In JSON-LD a claim is written in its subject, so only that place counts.
        """
        places = self.places[:1] if self.definition.predicate.is_rdf else self.places
        for index, place in enumerate(places):
            if place.kind == Kind.KEY and (categories is None or takes(place, categories)):
                return index
        return None


def takes(place: Argument, categories: set[Predicate]) -> bool:
    return not place.categories or not (categories | _EVERYTHING).isdisjoint(place.categories)


class Choices:
    """`own` is what the page itself defines. As in a crawl, any other copy comes before it."""

    def __init__(self, definitions: Definitions, own: Iterable[Definition]) -> None:
        self._definitions = definitions
        self._own = {(each.sort, each.name): each.body for each in own}
        self.names = Names(shoe.finder(self.library))
        self.ontologies = {each.name: each for each in self._load()}
        self._parents = parents_in(self.ontologies.values())
        self._elements: dict[Predicate, Element] = {}
        for ontology in self.ontologies.values():
            for element in self.elements(ontology.name):
                if element.definition.predicate.ontology == ontology.name:
                    self._elements.setdefault(element.definition.predicate, element)

    def library(self, sort: Sort, name: str) -> str | None:
        return self._definitions.library(sort, name) or self._own.get((sort, name))

    def elements(self, name: str) -> list[Element]:
        ontology = self.ontologies.get(name) or Ontology(name)
        found = [Element(name, *each) for each in ontology.categories.items()]
        found += [Element(name, *each) for each in ontology.relations.items()]
        return sorted(found, key=lambda element: element.name.casefold())

    def defining(self, predicate: Predicate) -> Element:
        """An RDF term needs no vocabulary, so one that is unknown takes anything."""
        if predicate in self._elements:
            return self._elements[predicate]
        anything = Relation(predicate, (Argument(Kind.KEY), Argument()))
        definition = Category(predicate) if predicate.arity == 1 else anything
        return Element(predicate.ontology, predicate.local_name, definition)

    def with_parents(self, categories: Iterable[Predicate]) -> set[Predicate]:
        return set(reachable(categories, lambda category: self._parents.get(category, ())))

    def chains(self, prefixes: Mapping[str, str]) -> dict[str, str]:
        """The shortest chain of prefixes, such as `c.p.`, to each ontology that these lead to."""
        found: dict[str, str] = {}
        steps = [(f"{prefix}.", name) for prefix, name in prefixes.items()]
        for chain, name in steps:
            if name not in found and (chain.count(".") == 1 or name != BASE_ONTOLOGY):
                found[name] = chain
                onward = self.ontologies[name].prefixes if name in self.ontologies else {}
                steps += [(f"{chain}{prefix}.", each) for prefix, each in onward.items()]
        return {BASE_ONTOLOGY: "."} | found

    def home_of(self, name: str, prefixes: Mapping[str, str]) -> str:
        """The ontology that the prefixes of a written name lead to, or nothing."""
        home = BASE_ONTOLOGY
        for prefix in name.split(".")[:-1]:
            home = prefixes.get(prefix, "") if prefix else BASE_ONTOLOGY
            prefixes = self.ontologies[home].prefixes if home in self.ontologies else {}
        return home

    def _load(self) -> Iterator[Ontology]:
        own = [name for sort, name in self._own if sort == "ontology"]
        for name in dict.fromkeys([*own, *self._definitions.names("ontology"), BASE_ONTOLOGY]):
            if ontology := shoe.ontology(name, self.library):
                yield ontology
        loaded = {
            name: vocabulary.load(name, self.library("vocabulary", name) or "")
            for name in self._definitions.names("vocabulary")
        }
        yield schema_org.offered(loaded.pop(SCHEMA, None))
        yield from (each for each in loaded.values() if each.categories or each.relations)

"""The words for categories and relations, whether ontologies define them or claims use them."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

from expose.model.claims import Predicate
from expose.model.naming import LOWER_NAME_PROPERTIES
from expose.model.ontology import Argument, Atom, Category, Relation, Rule
from expose.reason.graph import reachable
from expose.reason.ontologies import Ontologies

OPERATORS = {
    "~": "contains",
    "=": "is",
    "!=": "is not",
    "<": "is under",
    "<=": "is at most",
    ">": "is over",
    ">=": "is at least",
}
_WORD_GAP = re.compile(r"(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|[_\s-]+")
_PREPOSITIONS = frozenset(["of", "to", "by", "in", "on", "at", "for", "from", "with", "as"])


def identifier(predicate: Predicate) -> str:
    """How addresses name a predicate: as a query does, without the brackets."""
    return predicate.name if predicate.is_rdf else f"{predicate.ontology}#{predicate.name}"


@lru_cache(maxsize=8192)
def in_words(name: str) -> str:
    """`ResearchGroup` gives `research group`, and `ISBN` stays."""
    words = filter(None, _WORD_GAP.split(name))
    return " ".join(word if word.isupper() else word.lower() for word in words) or name


class Glossary:
    """It never changes, so threads may share it. `in_use` gives the id of each stated predicate."""

    def __init__(self, ontologies: Ontologies, in_use: Mapping[Predicate, int]) -> None:
        self.ontologies = ontologies
        self.in_use = in_use
        self.by_id = {number: predicate for predicate, number in in_use.items()}
        self.definitions: dict[Predicate, Category | Relation] = {}
        for ontology in ontologies.values():
            elements: list[Category | Relation] = [*ontology.categories.values()]
            for element in (*elements, *ontology.relations.values()):
                is_own = element.predicate.ontology == ontology.name
                if is_own or element.predicate not in self.definitions:
                    self.definitions[element.predicate] = element
        self.predicates = sorted({*self.definitions, *in_use})
        self.naming = sorted(
            (p for p in in_use if p.arity == 2 and p.local_name.lower() in LOWER_NAME_PROPERTIES),
            key=lambda p: (LOWER_NAME_PROPERTIES.index(p.local_name.lower()), p),
        )

    def label(self, predicate: Predicate) -> str:
        definition = self.definitions.get(predicate)
        short = definition.short if definition else ""
        if short and not predicate.is_rdf:
            return short
        return in_words(short or predicate.local_name or predicate.name)

    def description(self, predicate: Predicate) -> str:
        return self.definitions[predicate].description if predicate in self.definitions else ""

    def phrase(self, predicate: Predicate) -> str:
        """The verb phrase of a sentence. SHOE's SHORT is one already; an RDF label needs a verb."""
        label = self.label(predicate)
        if predicate.arity == 1:
            return f"is {'an' if re.match('(?i)[aeio]|u(?!ni|s)', label) else 'a'} {label}"
        if label == "name":
            return "is named"
        definition = self.definitions.get(predicate)
        first, last = label.partition(" ")[0], label.rpartition(" ")[2]
        if (definition and definition.short and not predicate.is_rdf) or (
            first.endswith("s") and not first.endswith(("ss", "us"))
        ):
            return label
        return f"is {label}" if last in _PREPOSITIONS else f"has {label}"

    def sentence(self, predicate: Predicate, args: Sequence[str]) -> str:
        """Such as `Lee has graded Kim (grade: 3)`."""
        further = ", ".join(f"{self.role(predicate, at)}: {a}" for at, a in enumerate(args[2:], 2))
        words = " ".join([*args[:1], self.phrase(predicate), *args[1:2]])
        return f"{words} ({further})" if further else words

    def argument(self, predicate: Predicate, place: int) -> Argument:
        definition = self.definitions.get(predicate)
        arguments = definition.arguments if isinstance(definition, Relation) else ()
        return arguments[place] if place < len(arguments) else Argument()

    def role(self, predicate: Predicate, place: int) -> str:
        argument = self.argument(predicate, place)
        categories = map(self.label, argument.categories)
        return argument.short or next(categories, f"argument {place + 1}")

    def ancestors(self, category: Predicate) -> list[Predicate]:
        """Itself and the categories above it, nearest first."""
        return reachable([category], lambda below: self.parents.get(below, ()))

    @cached_property
    def parents(self) -> Mapping[Predicate, list[Predicate]]:
        """Each category's parents, by its own ontology only, so that no other can move it."""
        found = defaultdict(list)
        for ontology in self.ontologies.values():
            for rule in ontology.rules:
                below = rule.body[0].predicate if rule.origin == "subcategory" else None
                if below and self.ontologies.find(below.ontology) is ontology:
                    found[below].append(rule.head.predicate)
        return dict(found)

    @cached_property
    def premises(self) -> Mapping[Predicate, list[tuple[Atom, Rule]]]:
        """For each predicate, the rules that have it in their body, each with that atom."""
        found = defaultdict(list)
        for ontology in self.ontologies.values():
            for rule in ontology.rules:
                for atom in rule.body:
                    found[atom.predicate].append((atom, rule))
        return dict(found)

    @cached_property
    def live(self) -> frozenset[Predicate]:
        """The predicates that may hold of something."""
        starts = [*self.in_use, *self.ontologies.constants]
        fed = self.premises
        return frozenset(reachable(starts, lambda p: (r.head.predicate for _, r in fed.get(p, ()))))

    @cached_property
    def identified(self) -> Mapping[tuple[str, bool], Predicate]:
        """Each predicate, keyed by its identifier and by whether it is a category."""
        return {(identifier(p), p.arity == 1): p for p in self.predicates}

"""What can be added to a drawing. Only what the data has is offered."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Variable
from expose.model.terms import Term
from expose.query.drawing.drawing import Drawing
from expose.query.drawing.graph import Node
from expose.query.explore.explorer import Link, is_instance, open_atom
from expose.query.explore.form import places_in_use
from expose.query.explore.glossary import Glossary, identifier
from expose.reason.syntax import quote

_SAMPLED = 200
_SUGGESTED = 30
_LONGEST_SUGGESTED = 100  # characters

Place = tuple[Predicate, int]


class Choice(NamedTuple):
    value: str
    label: str
    instances: int | None = None


def by_ontology(
    glossary: Glossary, counts: Mapping[Predicate, int] | None
) -> dict[str, list[Choice]]:
    """The categories for a new node, the most used ontology first.

    Until they are counted, those that may have instances are listed.
    """
    known = counts or dict.fromkeys(
        p for p in glossary.predicates if p.arity == 1 and p in glossary.live
    )
    found, sizes = defaultdict(list), Counter[str]()
    for category, count in known.items():
        found[category.ontology].append(
            Choice(identifier(category), glossary.label(category), count)
        )
        sizes[category.ontology] += count or 1
    return {name: _sorted(found[name]) for name in sorted(found, key=lambda n: (-sizes[n], n))}


class NodeChoices:
    """What fits one node, judged from a sample of the things or values that it may stand for."""

    def __init__(self, drawing: Drawing, node: Node) -> None:
        self._drawing, self._node = drawing, node
        self._explorer, self._glossary = drawing.explorer, drawing.explorer.glossary
        numbers = [n for n in node.goals if n in drawing.atoms]
        # A category says most about a node, and a "not" says least.
        number = min(numbers, key=lambda n: (drawing.goals[n].mode == "not", len(drawing.ends(n))))
        self._atom = drawing.atoms[number]
        self._place = min(drawing.ends(number).index(node), len(self._atom.args) - 1)
        self._named = [atom.predicate.ontology for atom in drawing.atoms.values()]

    @cached_property
    def sample(self) -> list[Term]:
        if isinstance(constant := self._atom.args[self._place], Term):
            return [constant]
        predicate = self._atom.predicate
        reasoner = self._explorer.reasoner(self._named, [predicate])
        rows = reasoner.rows(open_atom(predicate, {}), limit=_SAMPLED)
        return [row[self._place] for row in rows]

    @cached_property
    def places(self) -> set[Place]:
        """Each relation that the node's instances are in, with the place that they have there."""
        found = self._explorer.places(self.sample)
        if (category := self._atom.predicate).arity == 1:  # This finds the rare relations too.
            found.update(places_in_use(self._explorer, category.ontology, category))
        return {place for place in (*found, *self._inferred_places()) if place[0].arity > 1}

    def arrows(self, to: "NodeChoices | None" = None) -> dict[str, list[Choice]]:
        """The arrows from the node and those to it; given another node, those that fit both."""
        links = [
            Link(relation, start, end)
            for relation, start in self.places
            for end in range(relation.arity)
            if end != start and (to is None or (relation, end) in to.places)
        ]
        labels = {link: self._label(link) for link in links}
        uses, title = Counter(labels.values()), self._drawing.title(self._node)
        found: dict[str, list[Choice]] = {f"From {title}": [], f"To {title}": []}
        for link, label in labels.items():
            # Vocabularies share words, such as "title", so the query's name tells them apart.
            which = f" ({self._drawing.spelled(link.predicate)})" if uses[label] > 1 else ""
            found[f"{'To' if link.start else 'From'} {title}"].append(
                Choice(str(link), label + which)
            )
        return {heading: _sorted(choices) for heading, choices in found.items() if choices}

    def categories(self) -> list[Choice]:
        """Those of the node's instances, apart from any that the drawing gives it already."""
        found = self._explorer.categories(self.sample)
        for number in self._node.goals:
            if number in self._drawing.atoms:
                found -= {*self._glossary.ancestors(self._drawing.atoms[number].predicate)}
        return _sorted(Choice(identifier(each), self._glossary.label(each)) for each in found)

    def values(self) -> list[Choice]:
        """The commonest, as they would be typed. An instance has its name as the label."""
        counts = Counter(term for term in self.sample if len(term.text) <= _LONGEST_SUGGESTED)
        things = self._explorer.things(common := [t for t, _ in counts.most_common(_SUGGESTED)])
        return [
            Choice(quote(term), things[term]["name"])
            if is_instance(term)
            else Choice(term.text, "")
            for term in common
        ]

    def _inferred_places(self) -> Iterator[Place]:
        """Where only SHOE's rules put the instances. In RDF that would be every wider property."""
        glossary, x = self._glossary, Variable("x")
        heads = {rule.head.predicate for uses in glossary.premises.values() for _, rule in uses}
        relations = [p for p in heads & glossary.live if p.arity > 1 and not p.is_rdf]
        reasoner = self._explorer.reasoner(self._named, relations)
        among = [x], [(term,) for term in set(self.sample) if is_instance(term)]
        for relation in relations:
            for place in range(relation.arity):
                if reasoner.rows(open_atom(relation, {place: x}), among=among, limit=1):
                    yield relation, place

    def _label(self, link: Link) -> str:
        relation, start, end = link
        label, role = self._glossary.label(relation), self._glossary.role
        if relation.arity > 2:
            return f"{label}: from {role(relation, start)} to {role(relation, end)}"
        return f"… {self._glossary.phrase(relation)} this" if start else label


def _sorted(choices: Iterable[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: (choice.label.casefold(), choice.value))

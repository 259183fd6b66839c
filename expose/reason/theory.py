"""Which rules and constants apply to one query.

All that the named ontologies and their ancestors say applies. From any other ontology, a rule
applies only if a variable of its head is bound by one of that ontology's own terms, so a stranger
cannot change what is concluded from claims that never mention it. A perspective admits no others.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from expose.model.claims import Predicate
from expose.model.ontology import Atom, Ontology, Rule, Variable
from expose.model.terms import Term
from expose.reason.ontologies import Ontologies, elements, elements_named
from expose.reason.query import variables

Inference = Literal["none", "taxonomy", "full"]


class Trust(NamedTuple):
    """Whose word counts, as URL prefixes. With no `trusted` ones, everyone's does."""

    trusted: tuple[str, ...] = ()
    distrusted: tuple[str, ...] = ()

    def admits(self, url: str) -> bool:
        wanted = not self.trusted or url.startswith(self.trusted)
        return wanted and not url.startswith(self.distrusted)


class Axiom(NamedTuple):
    rule: Rule
    ontology: Ontology
    bridges: bool = False  # it lets a version see what is said with an earlier one


class Theory:
    def __init__(
        self,
        ontologies: Ontologies,
        named: Iterable[str],
        *,
        trust: Trust,
        inference: Inference = "full",
        strict: bool = False,
    ) -> None:
        self._ontologies = ontologies
        self._inference = inference
        self._trust = trust
        self._strict = strict
        self._named = {ontology.name for ontology in ontologies.with_ancestors(named)}
        self._bridges: dict[Predicate, list[Axiom]] = defaultdict(list)
        for name in sorted(self._named):
            for axiom in bridges(ontologies[name], ontologies):
                self._bridges[axiom.rule.head.predicate].append(axiom)

    def axioms(self, predicate: Predicate) -> list[Axiom]:
        """Those that conclude this predicate."""
        rules = self._ontologies.rules.get(predicate, ()) if self._inference != "none" else ()
        own = [Axiom(rule, ontology) for rule, ontology in rules if self._applies(rule, ontology)]
        return own + self._bridges.get(predicate, [])

    def constants(self, category: Predicate) -> list[tuple[Term, Ontology]]:
        return [
            (term, ontology)
            for term, ontology in self._ontologies.constants.get(category, ())
            if ontology.name in self._named
            or (not self._strict and self._trust.admits(ontology.address))
        ]

    def _applies(self, rule: Rule, ontology: Ontology) -> bool:
        if self._inference == "taxonomy" and rule.origin != "subcategory":
            return False
        if ontology.name in self._named:
            return True
        if self._strict or ontology.address.startswith(self._trust.distrusted):
            return False
        return is_local(rule, ontology)


def is_local(rule: Rule, ontology: Ontology) -> bool:
    """Whether a variable of the head is bound by a term that the ontology itself defines."""
    concluded = set(variables(rule.head.args))
    return any(
        atom.predicate.ontology.rstrip("#/") == ontology.name.rstrip("#/")
        and not concluded.isdisjoint(atom.args)
        for atom in rule.body
    )


def bridges(ontology: Ontology, ontologies: Ontologies) -> Iterator[Axiom]:
    """Rules from each element of the versions that it subsumes, to its own of the same name."""
    for version in ontologies.subsumed_by(ontology):
        earlier = ontologies.get(version)
        for name, new in elements(ontology) if earlier else ():
            for old in elements_named(ontologies[version], name):
                if old != new and old.arity == new.arity:
                    args = tuple(Variable(f"x{place + 1}") for place in range(new.arity))
                    yield Axiom(Rule(Atom(new, args), (Atom(old, args),)), ontology, bridges=True)

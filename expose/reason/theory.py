"""Which rules and constants apply to one query.

All that the named ontologies and their ancestors say applies. From any other ontology, a rule
applies only if a variable of its head is bound by one of that ontology's own terms, so a stranger
cannot change what is concluded from claims that never mention it. A vocabulary that the
user gave is no stranger's, so all its rules apply. A perspective admits no other ontologies.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from expose.model.claims import FILLED, Predicate
from expose.model.ontology import Atom, Constraint, Key, Ontology, Rule, Variable
from expose.model.options import Inference
from expose.model.terms import SCHEMA, Term
from expose.reason.graph import reachable
from expose.reason.ontologies import Ontologies, elements, elements_named
from expose.reason.query import internal, mentions, variables
from expose.reason.schema_org import with_schema_org

_FILLING = Ontology(FILLED)  # its rules say that a filled statement holds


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
    bridges: bool = False  # it carries claims from an ontology's earlier version to this one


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
        """The axioms that conclude this predicate."""
        known = self._ontologies
        if predicate.ontology == SCHEMA:  # other queries should not pay for loading its terms
            known = with_schema_org(known)
        rules = known.rules.get(predicate, []) if self._inference != "none" else []
        own = [Axiom(rule, ontology) for rule, ontology in rules if self._applies(rule, ontology)]
        if predicate.ontology == SCHEMA and self._inference == "full":
            args = (Variable("x"), Variable("y"))[: predicate.arity]
            rule = Rule(Atom(predicate, args), (Atom(predicate.filled(), args),))
            own.insert(0, Axiom(rule, _FILLING))
        return own + self._bridges.get(predicate, [])

    def constraints(self) -> list[tuple[Constraint, Ontology]]:
        """Those that `check` goes by. A stranger's must have a term of its own in each part."""
        return [
            (constraint, ontology)
            for ontology in self._ontologies.values()
            for constraint in ontology.constraints
            if all(self._admits(rule, ontology) for rule in _parts(constraint.body))
        ]

    def constants(self, category: Predicate) -> list[tuple[Term, Ontology]]:
        return [
            (term, ontology)
            for term, ontology in self._ontologies.constants.get(category, ())
            if ontology.name in self._named
            or (not self._strict and self._trust.admits(ontology.address))
        ]

    def keys(self) -> list[tuple[Key, Ontology]]:
        """Those that merging goes by, whatever the inference. A key concludes about its thing."""
        return [
            (key, ontology)
            for ontology in self._ontologies.values()
            for key in ontology.keys
            if self._admits(Rule(Atom(internal("same", 1), (key.thing,)), key.body), ontology)
        ]

    def _applies(self, rule: Rule, ontology: Ontology) -> bool:
        if self._inference == "taxonomy" and rule.origin != "subcategory":
            return False
        return self._admits(rule, ontology)

    def _admits(self, rule: Rule, ontology: Ontology) -> bool:
        if ontology.name in self._named:
            return True
        if self._strict or ontology.address.startswith(self._trust.distrusted):
            return False
        return always_applies(rule, ontology)


def always_applies(rule: Rule, ontology: Ontology) -> bool:
    """Whether the rule applies to a query that does not name its ontology."""
    concluded = set(variables(rule.head.args))
    return ontology.is_users or any(
        atom.predicate.ontology.rstrip("#/") == ontology.name.rstrip("#/")
        and not concluded.isdisjoint(atom.args)
        for atom in rule.body
    )


def _parts(body: tuple[Atom, ...]) -> Iterator[Rule]:
    """A rule for each set of atoms that their variables connect, which concludes about them all."""

    def neighbours(atom: Atom) -> list[Atom]:
        return [other for other in body if not set(variables(atom.args)).isdisjoint(other.args)]

    for part in {frozenset(reachable([atom], neighbours)) for atom in body}:
        about = tuple(variables(mentions(part)))
        yield Rule(Atom(internal("false", len(about)), about), tuple(part))


def bridges(ontology: Ontology, ontologies: Ontologies) -> Iterator[Axiom]:
    """Rules from each element of the versions that it subsumes, to its own of the same name."""
    for version in ontologies.subsumed_by(ontology):
        earlier = ontologies.get(version)
        for name, new in elements(ontology) if earlier else ():
            for old in elements_named(ontologies[version], name):
                if old != new and old.arity == new.arity:
                    args = tuple(Variable(f"x{place + 1}") for place in range(new.arity))
                    yield Axiom(Rule(Atom(new, args), (Atom(old, args),)), ontology, bridges=True)

"""The rules that no ontology states: schema.org's superseded terms, and the members of RDF lists.

They say how claims are to be read, so they hold whatever inference or perspective is chosen.
"""

from collections.abc import Collection, Iterator

from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.ontology import Atom, Ontology, Rule, Variable
from expose.model.terms import RDF, SCHEMA
from expose.reason.theory import Axiom

FIRST, REST = (Predicate.of_iri(RDF + name, 2) for name in ("first", "rest"))
MEMBER = Predicate.of_iri("http://www.w3.org/2000/10/swap/list#member", 2)  # as in Notation3

_THING, _LIST, _REST, _MEMBER = map(Variable, ("thing", "list", "rest", "member"))


def axioms(predicate: Predicate, list_properties: Collection[Predicate]) -> Iterator[Axiom]:
    """Those that conclude this predicate."""
    if predicate.ontology == SCHEMA:
        args = (Variable("x1"), Variable("x2"))[: predicate.arity]
        for other in _other_names(predicate):
            rule = Rule(Atom(predicate, args), (Atom(other, args),))
            yield Axiom(rule, Ontology(SCHEMA), bridges=True)
    member = Atom(MEMBER, (_LIST, _MEMBER))
    if predicate == MEMBER:
        yield _of_lists(member, Atom(FIRST, member.args))
        yield _of_lists(member, Atom(REST, (_LIST, _REST)), Atom(MEMBER, (_REST, _MEMBER)))
    elif predicate in list_properties and predicate != FIRST:
        yield _of_lists(
            Atom(predicate, (_THING, _MEMBER)), Atom(predicate, (_THING, _LIST)), member
        )


def is_schema_term(iri: str) -> bool:
    """Such a term may have answers though no claim uses it: by an older name, or one below it."""
    return iri.startswith(SCHEMA) and schema_terms.is_term(iri.removeprefix(SCHEMA))


def _of_lists(head: Atom, *body: Atom) -> Axiom:
    return Axiom(Rule(head, body), Ontology(RDF))


def _other_names(predicate: Predicate) -> list[Predicate]:
    """A term's current name, if it has another; or else the terms that it superseded.

    Pages are stored under current names, but earlier releases stored the written ones. So the rules
    go both ways, and a query may use either name.
    """
    name = predicate.local_name
    current = schema_terms.current(name, predicate.arity)
    others = [current] if current != name else schema_terms.predecessors(name)
    return [Predicate.of_iri(SCHEMA + other, predicate.arity) for other in others]

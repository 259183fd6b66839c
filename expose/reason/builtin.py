"""The rules that no fetched ontology states.

Those for schema.org's superseded terms and for the members of RDF lists say how claims are to be
read, so they hold whatever inference or perspective is chosen. Its hierarchy is an ontology.
"""

from collections.abc import Collection, Iterator
from functools import cache

from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.graph import schema
from expose.model.ontology import Argument, Atom, Category, Ontology, Relation, Rule, Variable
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


@cache
def schema_org() -> Ontology:
    """The terms and hierarchies of schema.org, for a repository that has not fetched them."""
    x, y = Variable("x"), Variable("y")
    classes, properties = schema_terms.classes(), schema_terms.properties()
    rules = [
        Rule(Atom(schema(parent, 1), (x,)), (Atom(schema(name, 1), (x,)),), (), "subcategory")
        for name, parents in classes.items()
        for parent in parents
    ] + [
        Rule(Atom(schema(parent), (x, y)), (Atom(schema(name), (x, y)),))
        for name, parents in properties.items()
        for parent in parents
    ]
    anything = Argument(), Argument()
    return Ontology(
        SCHEMA,
        categories={name: Category(schema(name, 1)) for name in classes},
        relations={name: Relation(schema(name), anything) for name in properties},
        rules=tuple(rules),
    )


def is_superseded(iri: str) -> bool:
    return iri.startswith(SCHEMA) and bool(schema_terms.successor(iri.removeprefix(SCHEMA)))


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

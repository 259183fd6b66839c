"""The terms and hierarchies of schema.org, for a repository that has not fetched its vocabulary."""

from functools import cache, lru_cache

from expose.model import schema_terms
from expose.model.graph import schema
from expose.model.ontology import Argument, Atom, Category, Ontology, Relation, Rule, Variable
from expose.model.terms import SCHEMA
from expose.reason.ontologies import Ontologies


@cache
def built_in() -> Ontology:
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


@lru_cache(maxsize=2)  # for one catalog's ontologies, and for the result when it is passed back
def with_schema_org(ontologies: Ontologies) -> Ontologies:
    """The result is kept, so that its rules are indexed once and not for each question."""
    if SCHEMA in ontologies:
        return ontologies
    return Ontologies([*ontologies.values(), built_in()], ontologies.markup)

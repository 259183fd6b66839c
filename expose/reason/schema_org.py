"""The terms and hierarchies of schema.org, for a repository that has not fetched its vocabulary."""

from functools import cache

from expose.model import schema_terms
from expose.model.graph import schema
from expose.model.ontology import Argument, Atom, Category, Ontology, Relation, Rule, Variable
from expose.model.terms import SCHEMA
from expose.reason.ontologies import Ontologies


@cache
def built_in() -> Ontologies:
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
    ontology = Ontology(
        SCHEMA,
        categories={name: Category(schema(name, 1)) for name in classes},
        relations={name: Relation(schema(name), anything) for name in properties},
        rules=tuple(rules),
    )
    return Ontologies([ontology])


def with_schema_org(ontologies: Ontologies) -> Ontologies:
    if ontologies.find(SCHEMA):
        return ontologies
    return Ontologies([*ontologies.values(), *built_in().values()], ontologies.markup)

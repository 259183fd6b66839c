"""schema.org as the annotator offers it, whether or not its vocabulary has been loaded.

Its classes and ranges come from the table that values are read with. Only the annotator needs to
know which classes a property is for, so that is a table of its own: each line has some classes, a
colon, and their properties.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from expose.model import schema_terms
from expose.model.claims import Predicate
from expose.model.graph import schema
from expose.model.ontology import Argument, Ontology, Relation
from expose.model.terms import SCHEMA, Kind
from expose.owl.signature import SCHEMA_DATATYPES
from expose.reason import schema_org

DOMAINS = Path(__file__).with_name("schema_domains.txt")


def offered(loaded: Ontology | None) -> Ontology:
    """A loaded vocabulary has descriptions and may be newer, so it comes before the built-in one.

    Superseded terms are left out, since a crawl would read them as their successors.
    """
    whole = loaded if loaded and not loaded.in_passing else built_in()
    return replace(
        whole,
        categories={n: c for n, c in whole.categories.items() if not schema_terms.successor(n)},
        relations={
            name: _taking_text(relation)
            for name, relation in whole.relations.items()
            if not schema_terms.successor(name)
        },
    )


@cache
def built_in() -> Ontology:
    """The schema.org that queries have built in, with what fits in each place of its properties."""
    plain = schema_org.built_in()
    return replace(
        plain,
        description="Built in. A mirror of its vocabulary adds a description to each term.",
        categories={name: each for name, each in plain.categories.items() if _is_class(name)},
        relations={name: _relation(name, domain) for name, domain in _domains().items()},
    )


def members(place: Argument) -> list[str]:
    """The names that the enumerations in a place's range have, such as `InStock`."""
    enumerations = (each.local_name for each in place.categories if each.ontology == SCHEMA)
    return sorted({member for name in enumerations for member in schema_terms.members(name)})


def _taking_text(relation: Relation) -> Relation:
    """In schema.org's data model a text may stand for a thing, as a name does for an author."""
    subject, value = relation.arguments
    simple = schema_terms.ranges(relation.predicate.local_name)
    if value.kind != Kind.KEY or not value.categories or simple:
        return relation
    return relation._replace(arguments=(subject, value._replace(kind=None)))


def _relation(name: str, domain: Iterable[str]) -> Relation:
    range_ = [*schema_terms.ranges(name), *schema_terms.expected(name)]
    kinds = {SCHEMA_DATATYPES.get(each, Kind.KEY) for each in range_}
    value = Argument(kinds.pop() if len(kinds) == 1 else None, _categories(range_))
    subject = Argument(Kind.KEY, _categories(domain))
    return Relation(schema(name), (subject, value))


def _domains() -> dict[str, list[str]]:
    lines = (line for line in DOMAINS.read_text("utf-8").splitlines() if not line.startswith("#"))
    rows = (line.partition(":") for line in lines)
    return {name: classes.split() for classes, _, names in rows for name in names.split()}


def _is_class(name: str) -> bool:
    return name not in SCHEMA_DATATYPES and name != "DataType"


def _categories(names: Iterable[str]) -> tuple[Predicate, ...]:
    return tuple(sorted(schema(name, 1) for name in names if name not in SCHEMA_DATATYPES))

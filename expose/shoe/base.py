"""The base ontology, which every other extends. It is built in, and no page can replace it."""

from expose.model.ontology import BASE_ONTOLOGY
from expose.model.terms import Kind
from expose.shoe.tree import ArgDef, CategoryDef, OntologyDef, RelationDef, TypeDef

# CATEGORY and RELATION, whose values are names, are from 1997. INSTANCE is any key (section 4.4).
KINDS = {
    "STRING": Kind.STRING,
    "NUMBER": Kind.NUMBER,
    "DATE": Kind.DATE,
    "TRUTH": Kind.TRUTH,
    "INSTANCE": Kind.KEY,
    "CATEGORY": Kind.STRING,
    "RELATION": Kind.STRING,
}
PAGE_NAMES = frozenset(["Page", "PageSubinstance", "parentPage"])
# In 1997 there was no base ontology, and these were written with no prefix.
KEYWORDS = PAGE_NAMES.union(KINDS)


def _binary(name: str, domain: str, range_: str, short: str) -> RelationDef:
    return RelationDef(name, (ArgDef(1, domain), ArgDef(2, range_)), short)


_ID, _VERSION = BASE_ONTOLOGY.split("@")
BASE = OntologyDef(
    _ID,
    _VERSION,
    description="The ancestor of all SHOE ontologies",
    definitions=(
        *(TypeDef(name) for name in KINDS),
        CategoryDef("Entity", (), "entity"),
        CategoryDef("SHOEEntity", ("Entity",), "SHOE entity"),
        _binary("name", "Entity", "STRING", "is named"),
        _binary("description", "Entity", "STRING", "is described as"),
        CategoryDef("Page", ("SHOEEntity",), "page"),
        CategoryDef("PageSubinstance", ("SHOEEntity",), "part of a page"),
        _binary("parentPage", "PageSubinstance", "Page", "is part of the page"),
    ),
)

"""An ontology with every name resolved. SHOE, RDFS, OWL and DAML all compile to this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from expose.model.claims import Predicate
from expose.model.terms import Kind, Term

BASE_ONTOLOGY = "base-ontology@1.0"

Operator = Literal["=", "!=", "<", "<=", ">", ">=", "~"]
# "subcategory": C(x) gives D(x). "argument": a relation's argument is in its type's category.
Origin = Literal["subcategory", "argument", "inference"]
Contradiction = Literal[
    "disjoint-categories",
    "empty-category",
    "too-many-values",
    "wrong-datatype",
    "asymmetric",
    "irreflexive",
    "disjoint-properties",
    "same-and-different",
    "denied",
]


class Variable(NamedTuple):
    name: str


class Atom(NamedTuple):
    predicate: Predicate
    args: tuple[Term | Variable, ...]


class Comparison(NamedTuple):
    operator: Operator
    left: Term | Variable
    right: Term | Variable


class Rule(NamedTuple):
    """A safe Horn clause: the body binds every variable of the head and of the comparisons.

    An inference with several heads is one rule for each.
    """

    head: Atom
    body: tuple[Atom, ...]
    comparisons: tuple[Comparison, ...] = ()
    origin: Origin = "inference"
    description: str = ""
    classifier: str = ""  # the reasoner that found it, if the ontology only implies it


class Key(NamedTuple):
    """Values of `thing` that satisfy the body with the same values of `shared` are one thing.

    OWL's keys, functional and inverse-functional properties and cardinalities of one all say that.
    As a rule it would have to list every pair of such things, where this lists each thing once.
    """

    thing: Variable
    shared: tuple[Variable, ...]
    body: tuple[Atom, ...]
    description: str = ""


class Constraint(NamedTuple):
    """A rule with no head: nothing may satisfy its body. Only `check` looks at it.

    With a `value`, what is forbidden is narrower: one that is outside the `datatype`, or else more
    than `most` different literals for one `thing`.
    """

    kind: Contradiction
    body: tuple[Atom, ...] = ()
    comparisons: tuple[Comparison, ...] = ()
    description: str = ""
    thing: Term | Variable | None = None
    value: Variable | None = None
    most: int = 0
    datatype: str = ""  # its local name in XML Schema


class Category(NamedTuple):
    predicate: Predicate
    short: str = ""  # SHORT, or a label
    description: str = ""


class Argument(NamedTuple):
    """What fits in one place of a relation. It guides people and checks; only rules imply."""

    kind: Kind | None = None  # None: an RDF property that takes anything
    categories: tuple[Predicate, ...] = ()  # any one of these
    datatype: str = ""  # a type that an ontology defines, as `id@version.NAME`
    short: str = ""


class Relation(NamedTuple):
    predicate: Predicate
    arguments: tuple[Argument, ...]
    short: str = ""
    description: str = ""


class Constant(NamedTuple):
    term: Term
    category: Predicate | None = None


@dataclass(frozen=True, slots=True)
class Ontology:
    name: str  # `id@version`, or the namespace that it was fetched or mirrored for
    address: str = ""  # where it was read; empty for the one that is built in
    description: str = ""
    parents: tuple[str, ...] = ()  # the names of the ontologies that it uses or imports
    prefixes: Mapping[str, str] = field(default_factory=dict)  # SHOE: prefix to a parent's name
    compatible_with: tuple[str, ...] = ()  # the names of the earlier versions that it subsumes
    # By the name that this ontology gives them. A renamed element keeps its first predicate.
    categories: Mapping[str, Category] = field(default_factory=dict)
    relations: Mapping[str, Relation] = field(default_factory=dict)
    constants: Mapping[str, Constant] = field(default_factory=dict)
    rules: tuple[Rule, ...] = ()  # all of them: subcategories and argument types are here too
    keys: tuple[Key, ...] = ()  # they apply only where things are merged
    constraints: tuple[Constraint, ...] = ()
    not_applied: tuple[str, ...] = ()  # axioms beyond Horn logic, in words
    axioms: str = field(default="", repr=False)  # all that it says, as `owl/trees.py` stores it
    # Its document declares these terms, but neither its header nor its address is their namespace.
    in_passing: bool = False
    is_users: bool = False  # a vocabulary that the user ingested, seeded or mirrored

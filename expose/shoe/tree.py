"""The syntax tree: what a document says, with its names not yet resolved.

The tree is the same for SHOE 1.01, its XML form and the syntax of 1997. Two nodes are equal when
they say the same thing, wherever and however they were written.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from expose.model.ontology import Operator
from expose.model.problems import Problem


class Span(NamedTuple):
    """Where something stands: `text[start:end]`, end tag included. All 0 if that is not known."""

    line: int = 0
    column: int = 0
    start: int = 0
    end: int = 0


NOWHERE = Span()

OPERATORS: dict[str, Operator] = {
    "equal": "=",
    "notEqual": "!=",
    "lessThan": "<",
    "lessThanOrEqual": "<=",
    "greaterThan": ">",
    "greaterThanOrEqual": ">=",
}


@dataclass(frozen=True, slots=True)
class Node:
    span: Span = field(default=NOWHERE, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Use(Node):
    id: str
    version: str
    prefix: str
    url: str = ""

    @property
    def ontology(self) -> str:
        return f"{self.id}@{self.version}"


@dataclass(frozen=True, slots=True)
class Arg(Node):
    position: int  # from 1
    value: str
    variable: bool = False
    binary_form: bool = field(default=False, compare=False, repr=False)  # written FROM or TO


@dataclass(frozen=True, slots=True)
class CategoryClause(Node):
    """A claim if an instance holds it, and a subclause if an inference does."""

    name: str
    subject: str = ""  # FOR; empty for the enclosing instance
    variable: bool = False


@dataclass(frozen=True, slots=True)
class RelationClause(Node):
    name: str
    args: tuple[Arg, ...] = ()  # by position, each position once


@dataclass(frozen=True, slots=True)
class ComparisonClause(Node):
    operator: str  # a key of OPERATORS
    left: Arg
    right: Arg


Clause = CategoryClause | RelationClause


@dataclass(frozen=True, slots=True)
class CategoryDef(Node):
    name: str  # prefixed, if it only gives more parents to another ontology's category
    parents: tuple[str, ...] = ()
    short: str = ""
    description: str = ""


@dataclass(frozen=True, slots=True)
class ArgDef(Node):
    position: int
    type: str
    short: str = ""


@dataclass(frozen=True, slots=True)
class RelationDef(Node):
    name: str
    args: tuple[ArgDef, ...] = ()  # at positions 1, 2, 3...
    short: str = ""
    description: str = ""


@dataclass(frozen=True, slots=True)
class RenameDef(Node):
    name: str  # the new one
    original: str


@dataclass(frozen=True, slots=True)
class ConstantDef(Node):
    name: str
    category: str = ""


@dataclass(frozen=True, slots=True)
class TypeDef(Node):
    name: str
    short: str = ""
    description: str = ""


@dataclass(frozen=True, slots=True)
class InferenceDef(Node):
    body: tuple[Clause | ComparisonClause, ...]
    head: tuple[Clause, ...]
    description: str = ""


Def = CategoryDef | RelationDef | RenameDef | ConstantDef | TypeDef | InferenceDef


@dataclass(frozen=True, slots=True)
class OntologyDef(Node):
    id: str
    version: str
    uses: tuple[Use, ...] = ()
    definitions: tuple[Def, ...] = ()
    compatible_with: tuple[str, ...] = ()  # versions
    declarators: tuple[str, ...] = ()
    description: str = ""

    @property
    def name(self) -> str:
        return f"{self.id}@{self.version}"


@dataclass(frozen=True, slots=True)
class Instance(Node):
    key: str
    uses: tuple[Use, ...] = ()
    claims: tuple[Clause, ...] = ()
    instances: tuple["Instance", ...] = ()
    delegate_to: tuple[str, ...] = ()
    # The page instance of 1997. It has no INSTANCE tag: its span is that of its META tag, if any.
    is_page: bool = field(default=False, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Document:
    ontologies: tuple[OntologyDef, ...] = ()
    instances: tuple[Instance, ...] = ()
    uses: tuple[Use, ...] = ()  # those that stand outside every instance, and hold for them all
    url: str = field(default="", compare=False)
    problems: tuple[Problem, ...] = field(default=(), compare=False)  # of syntax alone

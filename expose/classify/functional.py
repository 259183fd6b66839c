"""Write the axioms of several ontologies as one, in OWL's functional syntax.

That syntax says of each property whether its values are things or data. Older ontologies do not,
so it is worked out from how each is used.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from expose.model.terms import OWL
from expose.owl.signature import Signature
from expose.owl.trees import LITERAL, THING, UNREADABLE, Axiom, Tree, in_words, leaves
from expose.reason.graph import reachable

ANONYMOUS = "urn:x-expose:anonymous:"  # a blank node is given a name of its own, and no row

_DATA_PROPERTIES = {f"<{OWL}topDataProperty>", f"<{OWL}bottomDataProperty>"}
# What each argument of a constructor is; the last letter stands for all that follow.
#   c: a class   i: an individual   o: an object property   =: itself
#   p: a property, which settles the `*`   f: a class or a data range   v: an individual or a value
_ARGUMENTS = {
    **dict.fromkeys(["SubClassOf", "EquivalentClasses", "DisjointClasses"], "c"),
    **dict.fromkeys(["*IntersectionOf", "*UnionOf", "*ComplementOf", "DataComplementOf"], "f"),
    **dict.fromkeys(["*SomeValuesFrom", "*AllValuesFrom", "*PropertyRange"], "pf"),
    **dict.fromkeys(["*MinCardinality", "*MaxCardinality", "*ExactCardinality"], "=pf"),
    **dict.fromkeys(["Sub*PropertyOf", "Equivalent*Properties", "Disjoint*Properties"], "p"),
    **dict.fromkeys(["*PropertyAssertion", "Negative*PropertyAssertion"], "piv"),
    **dict.fromkeys(["SameIndividual", "DifferentIndividuals"], "i"),
    "Functional*Property": "p",
    "*PropertyDomain": "pc",
    "*HasValue": "pv",
    "*OneOf": "v",
    "ClassAssertion": "ci",
    "DatatypeRestriction": "=",
    "DatatypeDefinition": "f",
    "HasKey": "cp",
}


@dataclass
class Document:
    axioms: dict[str, str] = field(default_factory=dict)  # each one's text, and its words
    classes: set[str] = field(default_factory=set)  # IRIs
    unusable: list[str] = field(default_factory=list)


class _MismatchError(Exception):
    """Things and data are mixed, which description logic does not allow."""


def write(axioms: list[Axiom]) -> Document:
    writer, document = _Writer(axioms), Document()
    for axiom in axioms:
        if axiom[0] == UNREADABLE:
            document.unusable.append(str(axiom[1]))
        elif not writer.is_annotation(axiom):
            try:
                document.axioms[writer.axiom(axiom)] = in_words(axiom)
            except _MismatchError as error:
                document.unusable.append(f"{in_words(axiom)}: {error}")
    document.classes = {leaf[1:-1] for leaf in writer.classes | writer.declared["Class"]}
    return document


def _arguments(tree: Axiom) -> Iterator[tuple[str, Tree]]:
    sorts = _ARGUMENTS.get(str(tree[0]), "o")
    return ((sorts[min(n, len(sorts) - 1)], part) for n, part in enumerate(tree[1:]))


def _subtrees(tree: Tree) -> Iterator[Axiom]:
    if not isinstance(tree, str):
        yield tree
        for part in tree[1:]:
            yield from _subtrees(part)


class _Writer:
    def __init__(self, axioms: list[Axiom]) -> None:
        self.classes: set[str] = set()
        signature = Signature(axioms)
        self.declared, self._holds_data = signature.declared, signature.is_data
        logical = (each for each in axioms if each[0] not in ("Declaration", "*PropertyAssertion"))
        self._in_axioms = {leaf for axiom in logical for leaf in leaves(axiom)}
        self._data_properties = self._find_data_properties(axioms)

    def is_annotation(self, axiom: Axiom) -> bool:
        """Also true of what cannot matter: a claim by a property that no axiom mentions."""
        if axiom[0] == "*PropertyAssertion" and axiom[1] not in self._in_axioms:
            return not str(axiom[1]).startswith(f"<{OWL}")
        properties = (part for sort, part in _arguments(axiom) if sort == "p")
        annotations = self.declared["AnnotationProperty"]
        return axiom[0] == "Declaration" or not annotations.isdisjoint(properties)

    def axiom(self, axiom: Axiom) -> str:
        if axiom[0] == "EquivalentClasses" and axiom[1] in self.declared["Datatype"]:
            return self._tree(("DatatypeDefinition", *axiom[1:]), True)
        if axiom[0] == "HasKey":
            objects, data = (
                " ".join(self._part("=", p, kind) for p in axiom[2:] if self._is_data(p) == kind)
                for kind in (False, True)
            )
            return f"HasKey({self._part('c', axiom[1], False)} ({objects}) ({data}))"
        return self._tree(axiom, False)

    def _find_data_properties(self, axioms: list[Axiom]) -> set[Tree]:
        found: set[Tree] = {*self.declared["DataProperty"], *_DATA_PROPERTIES}
        alike: dict[Tree, list[Tree]] = defaultdict(list)
        for tree in (tree for axiom in axioms for tree in _subtrees(axiom)):
            properties = [part for sort, part in _arguments(tree) if sort == "p"]
            for other in properties[1:] if tree[0] != "HasKey" else ():
                alike[properties[0]].append(other)
                alike[other].append(properties[0])
            if any(sort in "fv" and self._holds_data(part) for sort, part in _arguments(tree)):
                found.update(properties)
        things = self.declared["ObjectProperty"]
        related = reachable(found - things, lambda one: [p for p in alike[one] if p not in things])
        return {each for each in related if isinstance(each, str)}

    def _is_data(self, role: Tree) -> bool:
        return role in self._data_properties

    def _tree(self, tree: Axiom, is_data: bool) -> str:
        arguments = list(_arguments(tree))
        is_data = next((self._is_data(part) for sort, part in arguments if sort == "p"), is_data)
        parts = " ".join(self._part(sort, part, is_data) for sort, part in arguments)
        return f"{str(tree[0]).replace('*', 'Data' if is_data else 'Object')}({parts})"

    def _part(self, sort: str, part: Tree, is_data: bool) -> str:
        is_data = is_data and sort not in "cio"
        if is_data and sort == "f" and part == THING:
            return LITERAL
        if sort != "=" and is_data != (self._is_data if sort in "po" else self._holds_data)(part):
            found, wanted = ("things", "data") if is_data else ("data", "things")
            raise _MismatchError(f"{in_words(part)} is of {found}, where {wanted} must be")
        if not isinstance(part, str):
            return self._tree(part, is_data)
        if part.startswith("_:"):
            return f"<{ANONYMOUS}{part[2:]}>"
        if sort in "cf" and not is_data:
            self.classes.add(part)
        return part

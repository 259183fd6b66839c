"""What some axioms declare their names to be, and so which trees are data and not classes."""

from collections import defaultdict
from collections.abc import Iterable

from expose.model.terms import OWL, RDF, SCHEMA, XSD, Kind, literal
from expose.owl.trees import LITERAL, NOTHING, THING, Axiom, Tree

SCHEMA_DATATYPES = {
    **dict.fromkeys(["Text", "Time", "CssSelectorType", "XPathType"], Kind.STRING),
    **dict.fromkeys(["Number", "Integer", "Float"], Kind.NUMBER),
    **dict.fromkeys(["Date", "DateTime"], Kind.DATE),
    "Boolean": Kind.TRUTH,
    "URL": Kind.KEY,
}
# Rules take these for datatypes. To the classifier they are the classes that schema.org declares.
SCHEMA_LEAVES = {f"<{SCHEMA}{name}>": kind for name, kind in SCHEMA_DATATYPES.items()}
_BUILT_IN = {
    *(LITERAL, f"<{OWL}real>", f"<{OWL}rational>"),
    *(f"<{RDF}{name}>" for name in ("PlainLiteral", "XMLLiteral", "langString", "HTML", "JSON")),
}


class Signature:
    def __init__(self, axioms: Iterable[Axiom], more_datatypes: Iterable[str] = ()) -> None:
        self.declared: dict[Tree, set[str]] = defaultdict(set)  # by sort, such as "Class"
        for axiom in axioms:
            if axiom[0] == "Declaration":
                self.declared[axiom[1][0]].add(str(axiom[1][1]))
        self._datatypes = {*_BUILT_IN, *self.declared["Datatype"], *more_datatypes}

    def is_data(self, tree: Tree) -> bool:
        """Whether it is a value or a data range."""
        if isinstance(tree, str):
            return tree in self._datatypes or tree.startswith(('"', f"<{XSD}"))
        if tree[0] in ("*IntersectionOf", "*UnionOf", "*ComplementOf", "*OneOf"):
            return all(map(self.is_data, tree[1:]))
        return str(tree[0]).startswith("Data")

    def is_class(self, leaf: str) -> bool:
        """Whether it names a class, and not a blank node, a datatype, everything or nothing."""
        return leaf.startswith("<") and leaf not in (THING, NOTHING) and not self.is_data(leaf)


def kind_of(datatype: Tree) -> Kind | None:
    """The kind of a datatype's values, if it is a datatype that is known here."""
    if not isinstance(datatype, str):
        return None
    if datatype.startswith(f"<{XSD}"):
        # A sample number and a sample date show whether its literals are read as more than text.
        return max(literal(sample, datatype[1:-1]).kind for sample in ("1", "2000-01-01"))
    return Kind.STRING if datatype in _BUILT_IN else SCHEMA_LEAVES.get(datatype)

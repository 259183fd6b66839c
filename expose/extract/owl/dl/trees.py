"""An axiom as a tree, and the text in which a vocabulary's axioms are stored.

A tree is a tuple: a constructor of OWL's functional syntax, then its arguments. A leaf is spelt as
in that syntax. A constructor that starts with `*` is `Object…` or `Data…`; an import may be what
declares which, so that is settled only when the ontologies are put together.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from expose.model.terms import XSD

Tree = str | tuple["Tree", ...]
Axiom = tuple[Tree, ...]

THING = "<http://www.w3.org/2002/07/owl#Thing>"
NOTHING = "<http://www.w3.org/2002/07/owl#Nothing>"
LITERAL = "<http://www.w3.org/2000/01/rdf-schema#Literal>"
UNREADABLE = "Unreadable"  # in place of an axiom; its argument says which and why

_BLANK = re.compile(r'(?<!\\)"_:[^"]*"')
_IRI = re.compile(r"<(?:[^<>]*[#/](?=[^>]))?([^<>]*)>")


def leaves(tree: Tree) -> Iterator[str]:
    if isinstance(tree, str):
        yield tree
    else:
        for part in tree[1:]:
            yield from leaves(part)


def in_words(tree: Tree) -> str:
    """In the functional syntax, with local names."""
    if isinstance(tree, str):
        if tree.startswith('"'):
            return tree.partition(f"^^<{XSD}")[0]
        return "[]" if tree.startswith("_:") else _IRI.sub(r"\1", tree)
    return f"{str(tree[0]).lstrip('*')}({' '.join(map(in_words, tree[1:]))})"


def dump(axioms: Iterable[Axiom]) -> str:
    """The same text, whatever the order of the axioms and the labels of their blank nodes."""
    texts = {json.dumps(axiom, separators=(",", ":")) for axiom in axioms}
    ordered = ",".join(sorted(texts, key=lambda text: (_BLANK.sub("", text), text)))
    labels: dict[str, int] = {}
    renamed = _BLANK.sub(lambda blank: f'"_:{labels.setdefault(blank[0], len(labels))}"', ordered)
    return f"[{renamed}]"


def load(text: str, scope: int = 0) -> list[Axiom]:
    """Blank nodes of different scopes are kept apart."""

    def tree(stored: Any) -> Any:
        if isinstance(stored, list):
            return tuple(map(tree, stored))
        return f"{stored}-{scope}" if stored.startswith("_:") else stored

    return list(tree(json.loads(text)))

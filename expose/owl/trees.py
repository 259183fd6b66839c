"""An axiom as a tree, and the text in which a vocabulary's axioms are stored.

A tree is a tuple: a constructor of OWL's functional syntax, then its arguments. A leaf is spelt as
in that syntax. A constructor that starts with `*` is `Object…` or `Data…`; an import may be what
declares which, so that is settled only when the ontologies are put together.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from expose.model.terms import XSD, Kind, Term, key, literal
from expose.owl.graph import current_iri, is_named, word_of

Tree = str | tuple["Tree", ...]
Axiom = tuple[Tree, ...]

THING = "<http://www.w3.org/2002/07/owl#Thing>"
NOTHING = "<http://www.w3.org/2002/07/owl#Nothing>"
LITERAL = "<http://www.w3.org/2000/01/rdf-schema#Literal>"
UNREADABLE = "Unreadable"  # in place of an axiom; its argument says which and why
COUNTS = {"*MinCardinality": "min", "*MaxCardinality": "max", "*ExactCardinality": "exactly"}

_BUILT_IN = {"Thing": THING, "Resource": THING, "Nothing": NOTHING, "Literal": LITERAL}
_OF_NO_PARTS = {"*IntersectionOf": THING, "*UnionOf": NOTHING}
_LITERAL = re.compile(r'"((?:[^"\\]++|\\.)*+)"(?:@(.*)|\^\^<(.*)>)', re.DOTALL)
_BLANK = re.compile(r'(?<!\\)"_:[^"]*"')
_IRI = re.compile(r"<(?:[^<>]*[#/](?=[^>]))?([^<>]*)>")


def leaf_of(node: Term) -> str:
    if node.kind > Kind.BLANK:
        text = '"' + node.text.replace("\\", "\\\\").replace('"', '\\"') + '"'
        if node.language:
            return f"{text}@{node.language}"
        return f"{text}^^<{current_iri(node.datatype or XSD + 'string')}>"
    if not is_named(node):
        return "_:" + node.text
    return _BUILT_IN.get(word_of(node.text)) or f"<{current_iri(node.text)}>"


def term_of(leaf: str) -> Term:
    """The inverse of `leaf_of`."""
    if parts := _LITERAL.match(leaf):
        return literal(re.sub(r"\\(.)", r"\1", parts[1]), parts[3] or "", parts[2] or "")
    return key(leaf[1:-1]) if leaf.startswith("<") else Term(Kind.BLANK, leaf)


def joined(constructor: str, parts: Iterable[Tree]) -> Tree:
    """An intersection or a union, which OWL allows only of two or more."""
    distinct = sorted(set(parts), key=repr)
    if not distinct:
        return _OF_NO_PARTS[constructor]
    return distinct[0] if len(distinct) == 1 else (constructor, *distinct)


def operands(constructor: str, tree: Tree) -> list[Tree]:
    """The parts of an intersection or a union, however it is nested. Any other tree is one part."""
    if simplified(tree) == _OF_NO_PARTS.get(constructor):
        return []
    if isinstance(tree, str) or tree[0] != constructor:
        return [tree]
    return [each for part in tree[1:] for each in operands(constructor, part)]


def simplified(tree: Tree) -> Tree:
    """A cardinality with its class stated, or the simpler expression that means the same."""
    match tree:
        case (str(count), number, role) if count in COUNTS:
            return simplified((count, number, role, THING))
        case ("*MinCardinality", "0", _, _):
            return THING
        case ("*MinCardinality", "1", role, filler):
            return "*SomeValuesFrom", role, filler
    return tree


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

"""Make the node of one element from its attributes and the nodes inside it.

Each builder raises MarkupError for what is wrong whatever the ontologies say.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter
from typing import TypeVar

from expose.model.limits import ARGUMENTS, NAME_LENGTH, ONTOLOGY_SIZE, RULE_CLAUSES
from expose.shoe import tree
from expose.shoe.report import MarkupError, quoted
from expose.shoe.tree import Node, Span

Attributes = dict[str, str]
Placed = TypeVar("Placed", tree.Arg, tree.ArgDef)

_ENDS = {"from": 1, "to": 2}
_POSITIONS = {**_ENDS, **{str(number): number for number in range(1, ARGUMENTS.most + 1)}}
_OPERATORS = {name.lower(): name for name in tree.OPERATORS}
_TYPES_OF_1997 = frozenset(["STRING", "NUMBER", "DATE", "TRUTH", "CATEGORY", "RELATION"])
# Looser than the specification, whose own version "1.0" breaks its rule. Only what would make a
# name or an `id@version` ambiguous is refused.
_NAME = (re.compile(r"[^\s.@!]+"), "spaces, periods, @ or !")
_ID = (re.compile(r"\S+"), "spaces")
_VERSION = (re.compile(r"[^\s@]+"), "spaces or @")
_by_position = attrgetter("position")


@dataclass(frozen=True, slots=True)
class _IfOrThen(Node):
    """INF-IF or INF-THEN, on its way into an inference."""

    is_head: bool
    clauses: tuple[Node, ...]


def _checked(found: Attributes, attribute: str, rule: tuple[re.Pattern[str], str]) -> str:
    value = found[attribute].strip()
    if not rule[0].fullmatch(value):
        message = f"{attribute.upper()}={quoted(value)} may not hold {rule[1]}"
        raise MarkupError("bad-name", message)
    return value


def _id_and_version(found: Attributes) -> tuple[str, str]:
    """Each of an ontology's names repeats these, so they may not be long."""
    id_, version = _checked(found, "id", _ID), _checked(found, "version", _VERSION)
    NAME_LENGTH.check(len(f"{id_}@{version}".encode(errors="replace")))
    return id_, version


def _words(found: Attributes, attribute: str) -> tuple[str, ...]:
    return tuple(found.get(attribute, "").split())


def _labels(found: Attributes) -> tuple[str, str]:
    return found.get("short", ""), found.get("description", "")


def _position(text: str) -> int:
    if position := _POSITIONS.get(text.strip().lower().lstrip("0")):
        return position
    message = f"POS={quoted(text)} is not FROM, TO or a number from 1 to {ARGUMENTS.most}"
    raise MarkupError("bad-position", message, word=text, known=("FROM", "TO"))


def _is_variable(found: Attributes) -> bool:
    if "usage" not in found:
        return False
    usage = found["usage"].strip().upper()
    if usage not in ("VAR", "CONST"):
        message = f"USAGE={quoted(usage)} is neither VAR nor CONST"
        raise MarkupError("bad-usage", message, word=usage, known=("VAR", "CONST"))
    return usage == "VAR"


def _in_order(args: list[Placed]) -> tuple[Placed, ...]:
    if len(args) > 1:
        ARGUMENTS.check(len(args))
        args.sort(key=_by_position)
        for one, other in pairwise(args):
            if one.position == other.position:
                message = f"position {other.position} is given twice"
                raise MarkupError("duplicate-position", message, other.span)
    return tuple(args)


def _use(found: Attributes, _: Sequence[Node], span: Span) -> Node:
    return tree.Use(
        *_id_and_version(found),
        _checked(found, "prefix", _NAME),
        found.get("url", "").strip(),
        span=span,
    )


def _arg(found: Attributes, _: Sequence[Node], span: Span) -> Node:
    place = found["pos"]
    binary_form = place.lower() in _ENDS
    return tree.Arg(_position(place), found["value"], _is_variable(found), binary_form, span=span)


def _category(found: Attributes, _: Sequence[Node], span: Span) -> Node:
    subject = found.get("for", "").strip()
    if not subject and "for" in found:
        raise MarkupError("bad-key", "FOR is empty; leave it out to mean the enclosing instance")
    return tree.CategoryClause(found["name"].strip(), subject, _is_variable(found), span=span)


def _relation(found: Attributes, inside: Sequence[Node], span: Span) -> Node:
    args = [node for node in inside if isinstance(node, tree.Arg)]
    for end, position in _ENDS.items():
        if end in found:
            args.append(tree.Arg(position, found[end], binary_form=True, span=span))
    return tree.RelationClause(found["name"].strip(), _in_order(args), span=span)


def _comparison(found: Attributes, inside: Sequence[Node], span: Span) -> Node:
    written = found["op"].strip()
    operator = _OPERATORS.get(written.lower())
    if operator is None:
        message = f"{quoted(written)} is not a comparison"
        raise MarkupError("unknown-operator", message, word=written, known=tree.OPERATORS)
    args = _in_order([node for node in inside if isinstance(node, tree.Arg)])
    if [arg.position for arg in args] != [1, 2]:
        raise MarkupError("wrong-arity", "a comparison takes arguments 1 and 2, and no others")
    return tree.ComparisonClause(operator, args[0], args[1], span=span)


def _def_category(found: Attributes, _: Sequence[Node], span: Span) -> Node:
    name = _checked(found, "name", _ID if "." in found["name"] else _NAME)
    return tree.CategoryDef(name, _words(found, "isa"), *_labels(found), span=span)


def _def_arg(found: Attributes, _: Sequence[Node], span: Span) -> Node:
    position = _position(found["pos"])
    return tree.ArgDef(position, found["type"].strip(), found.get("short", ""), span=span)


def _def_relation(found: Attributes, inside: Sequence[Node], span: Span) -> Node:
    listed = [
        tree.ArgDef(position, f".{name}" if name in _TYPES_OF_1997 else name, span=span)
        for position, name in enumerate(_words(found, "args"), 1)
    ]
    args = _in_order(listed + [node for node in inside if isinstance(node, tree.ArgDef)])
    for position, arg in enumerate(args, 1):
        if arg.position != position:
            raise MarkupError("bad-position", f"position {position} is skipped", arg.span)
    return tree.RelationDef(_checked(found, "name", _NAME), args, *_labels(found), span=span)


def _def_rename(found: Attributes, _: Sequence[Node], span: Span) -> Node:
    # A constant may be named with or without its "!".
    ends = {end: found[end].strip().lstrip("!") for end in _ENDS}
    return tree.RenameDef(_checked(ends, "to", _NAME), _checked(ends, "from", _ID), span=span)


def _def_constant(found: Attributes, _: Sequence[Node], span: Span) -> Node:
    category = found.get("category", "").strip()
    return tree.ConstantDef(_checked(found, "name", _NAME), category, span=span)


def _def_type(found: Attributes, _: Sequence[Node], span: Span) -> Node:
    return tree.TypeDef(_checked(found, "name", _NAME), *_labels(found), span=span)


def _def_inference(found: Attributes, inside: Sequence[Node], span: Span) -> Node:
    halves = [node for node in inside if isinstance(node, _IfOrThen)]
    body = [node for half in halves if not half.is_head for node in half.clauses]
    head = [node for half in halves if half.is_head for node in half.clauses]
    RULE_CLAUSES.check(len(body) + len(head))
    if not body or not head:
        message = f"the inference has nothing in <{'INF-THEN' if body else 'INF-IF'}>"
        raise MarkupError("empty-inference", message)
    return tree.InferenceDef(
        tuple(node for node in body if isinstance(node, tree.Clause | tree.ComparisonClause)),
        tuple(node for node in head if isinstance(node, tree.Clause)),
        found.get("description", ""),
        span=span,
    )


def _ontology(found: Attributes, inside: Sequence[Node], span: Span) -> Node:
    ONTOLOGY_SIZE.check(len(inside))
    return tree.OntologyDef(
        *_id_and_version(found),
        tuple(node for node in inside if isinstance(node, tree.Use)),
        tuple(node for node in inside if isinstance(node, tree.Def)),
        _words(found, "backward-compatible-with"),
        _words(found, "declarators"),
        found.get("description", ""),
        span=span,
    )


def instance(found: Attributes, inside: Sequence[Node], span: Span) -> tree.Instance:
    return tree.Instance(
        found.get("key", "").strip(),
        tuple([node for node in inside if isinstance(node, tree.Use)]),
        tuple([node for node in inside if isinstance(node, tree.Clause)]),
        tuple([node for node in inside if isinstance(node, tree.Instance)]),
        _words(found, "delegate-to"),
        span=span,
    )


BUILDERS: dict[str, Callable[[Attributes, Sequence[Node], Span], Node]] = {
    "instance": instance,
    "category": _category,
    "relation": _relation,
    "arg": _arg,
    "use-ontology": _use,
    "ontology": _ontology,
    "def-category": _def_category,
    "def-relation": _def_relation,
    "def-arg": _def_arg,
    "def-rename": _def_rename,
    "def-constant": _def_constant,
    "def-type": _def_type,
    "def-inference": _def_inference,
    "inf-if": lambda _, inside, span: _IfOrThen(False, tuple(inside), span=span),
    "inf-then": lambda _, inside, span: _IfOrThen(True, tuple(inside), span=span),
    "comparison": _comparison,
}

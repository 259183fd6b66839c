"""Class expressions in words for people: much as the Manchester syntax has them, in local names."""

from expose.owl.graph import name_of
from expose.owl.trees import COUNTS, Tree, simplified, term_of

_LONGEST = 200
_JOINTS = {"*IntersectionOf": " and ", "*UnionOf": " or "}
_RESTRICTIONS = {"*SomeValuesFrom": "some", "*AllValuesFrom": "only", "*HasValue": "value"}


def describe(tree: Tree) -> str:
    """A class, a property or an individual. An expression of several words is in brackets."""
    match simplified(tree):
        case str(leaf):
            return name_of(term_of(leaf))
        case ("ObjectInverseOf", role):
            return f"inverse {describe(role)}"
        case ("*OneOf", *members):
            return "{" + ", ".join(map(describe, members)) + "}"
        case ("*ComplementOf", operand):
            return f"(not {describe(operand)})"
        case ("ObjectHasSelf", role):
            return f"({describe(role)} Self)"
        case (str(operator), *parts) if operator in _JOINTS:
            return f"({_JOINTS[operator].join(map(describe, parts))})"
        case (str(operator), role, filler) if operator in _RESTRICTIONS:
            return f"({describe(role)} {_RESTRICTIONS[operator]} {describe(filler)})"
        case (str(operator), number, role, filler) if operator in COUNTS:
            return f"({describe(role)} {COUNTS[operator]} {number} {describe(filler)})"
    return "a data range"


def shorten(words: str, most: int = _LONGEST) -> str:
    return words if len(words) <= most else words[: most - 1] + "…"

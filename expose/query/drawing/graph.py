"""A query as nodes and arrows.

A drawing has no state but its goals, which are read by the one parser and keep the names that
they were written with. So the text and the picture cannot disagree.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from expose.model.comparisons import MIRRORED
from expose.model.errors import QueryError
from expose.model.terms import Kind, Term
from expose.reason import syntax
from expose.reason.query import is_named
from expose.reason.syntax import Mention, Name, Written, WrittenComparison, WrittenGroup

_MOST_GOALS = 40


class UndrawableError(QueryError):
    """The query may be right, but no picture says the same."""


class Goal(NamedTuple):
    """An atom or a comparison, in query text."""

    name: str  # a predicate or an operator
    args: tuple[str, ...]
    mode: str = ""  # or "not", or "optional"

    @property
    def is_comparison(self) -> bool:
        return self.name in ("=", "!=", "~", *MIRRORED)

    @property
    def is_inside_node(self) -> bool:
        """Categories and comparisons with a constant are written in their node."""
        return not is_variable(self.args[1]) if self.is_comparison else len(self.args) == 1

    def __str__(self) -> str:
        if self.is_comparison:
            return f"{self.args[0]} {self.name} {self.args[1]}"
        return f"{self.mode} {self.name}({', '.join(self.args)})".lstrip()


@dataclass(slots=True)
class Node:
    id: str
    text: str  # the variable or the constant
    goals: list[int] = field(default_factory=list)  # the positions of those that mention it


def is_variable(text: str) -> bool:
    return text.startswith("?")


def is_shared(text: str) -> bool:
    """Whether it is a variable or an instance, which several goals can meet at."""
    return text[0] in "?<!" or (text[0].isalpha() and "." in text)


def read(text: str) -> list[Goal]:
    """Raises UndrawableError, with a caret under the part that cannot be drawn."""
    goals = [_goal(text, written) for written in syntax.parse(text)] if text.strip() else []
    if len(goals) > _MOST_GOALS:
        raise UndrawableError(f"a drawing has at most {_MOST_GOALS} atoms and comparisons")
    return goals


def write(goals: Sequence[Goal]) -> str:
    return ",\n".join(map(str, goals))


def ends(goals: Sequence[Goal], number: int) -> Iterator[str]:
    """The ids of a goal's nodes. An instance is drawn once, and a value wherever it is used."""
    goal = goals[number]
    for place, text in enumerate(goal.args[:1] if goal.is_inside_node else goal.args):
        yield text if is_shared(text) else f"{number}.{place}"


def nodes(goals: Sequence[Goal]) -> dict[str, Node]:
    found: dict[str, Node] = {}
    for number, goal in enumerate(goals):
        for id_, text in dict(zip(ends(goals, number), goal.args, strict=False)).items():
            found.setdefault(id_, Node(id_, text)).goals.append(number)
    return found


def _goal(text: str, written: syntax.WrittenGoal) -> Goal:
    def refusal(at: int, why: str) -> UndrawableError:
        return UndrawableError(str(syntax.mistake(text, at, why)))

    if isinstance(written, WrittenGroup):
        only, *others = written.goals
        if others or isinstance(only, WrittenGroup | WrittenComparison):
            why = (
                f'a drawing can put "{written.kind}" on one atom, and this has more or other goals'
            )
            raise refusal(written.at, why)
        return _goal(text, only)._replace(mode=written.kind)
    if isinstance(written, WrittenComparison):
        sign, left, right = written.operator, _value(written.left), _value(written.right)
        if is_variable(left):
            return Goal(sign, (left, right))
        if not is_variable(right) or sign == "~":
            raise refusal(written.at, "a comparison is drawn on the variable at its left")
        return Goal(MIRRORED.get(sign, sign), (right, left))
    name = written.name
    if written.claimant is not None or written.page is not None:
        word = "from" if written.claimant is None else "by"
        raise refusal(name.at, f'an arrow shows what is claimed, and has no place for "{word}"')
    if not written.args:
        raise refusal(name.at, "a relation with no arguments has no node to join")
    spelled = syntax.quote(Term(Kind.KEY, name.text)) if name.bracketed else name.text
    return Goal(spelled, tuple(map(_value, written.args)))


def _value(written: Written) -> str:
    if isinstance(written, Mention):
        return f"?{written.variable.name}" if is_named(written.variable) else "_"
    if isinstance(written, Name):
        return written.text if is_shared(written.text) else f"!{written.text}"
    return syntax.quote(written)

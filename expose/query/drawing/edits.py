"""Each change to a drawing. It gives the question with its new text, or raises QueryError."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from expose.model.errors import QueryError
from expose.model.options import Question
from expose.model.terms import Kind, Term
from expose.query.drawing import graph
from expose.query.drawing.drawing import Drawing
from expose.query.drawing.graph import Goal, Node, is_variable
from expose.query.explore.glossary import OPERATORS
from expose.query.explore.writing import new_variable
from expose.reason.syntax import quote

_AS_WRITTEN = re.compile(r"<[^\s<>]+>|\"(?:[^\"\\]|\\.)*\"|true|false")
_COLUMN = re.compile(r"\w+(?=\)?$)")  # the variable in `price`, `-price` or `avg(price)`


@dataclass(frozen=True, slots=True)
class Edit:
    do: Literal[
        "", "node", "category", "arrow", "compare", "rename", "column", "mode", "remove"
    ] = ""
    at: str = ""  # what is selected: a node's id, or the position of a goal
    pick: str = ""  # a category, a relation, an operator or a mode
    to: str = ""  # the node at an arrow's other end; by default a new one
    value: str = ""


def apply(drawing: Drawing, edit: Edit) -> tuple[Question, str]:
    """The new question, and what is selected in it."""
    editor = _Editor(drawing, edit)
    getattr(editor, edit.do)()
    goals = _without_loose_comparisons(editor.goals)
    text, known = graph.write(goals), _columns(goals)
    select, sort = _among(editor.select, known), _among(editor.sort, known)
    if goals:
        drawing.names.resolve(text, select, sort)
        graph.read(text)  # it may have grown too large
    return replace(drawing.question, text=text, select=select, sort=sort), editor.selected


class _Editor:
    """Each public method is one kind of edit."""

    def __init__(self, drawing: Drawing, edit: Edit) -> None:
        self._drawing, self._edit = drawing, edit
        self.goals, self.selected = list(drawing.goals), edit.at
        self.select, self.sort = list(drawing.question.select), list(drawing.question.sort)

    def node(self) -> None:
        category = self._drawing.explorer.predicate(self._pick(), {}, category=True)
        self.selected = self._new_variable(category.local_name)
        self._add(Goal(self._drawing.spelled(category), (self.selected,)))

    def category(self) -> None:
        category = self._drawing.explorer.predicate(self._pick(), {}, category=True)
        self._add(Goal(self._drawing.spelled(category), (self._node(self._edit.at).text,)))

    def arrow(self) -> None:
        edit, explorer = self._edit, self._drawing.explorer
        relation, start, end = explorer.link(self._pick(), {})
        if edit.to and edit.value.strip():
            raise QueryError("an arrow ends at a node or at a value: give just one")
        if edit.to:
            other = self._node(edit.to).text
        elif edit.value.strip():
            other = _constant(edit.value)
        else:
            is_forward = (start, end, relation.arity) == (0, 1, 2)
            role = explorer.glossary.role(relation, end).replace("argument 1", "thing")
            other = self._new_variable(relation.local_name if is_forward else role)
        args = {start: self._node(edit.at).text, end: other}
        places = range(relation.arity)
        self._add(Goal(self._drawing.spelled(relation), tuple(args.get(n, "_") for n in places)))

    def compare(self) -> None:
        sign, text = self._edit.pick, self._edit.value.strip()
        if sign not in OPERATORS or not text:
            raise QueryError("a condition needs an operator and a value")
        other = text if is_variable(text) and text in self._drawing.nodes else _constant(text)
        self._add(Goal(sign, (self._variable(), other)))

    def rename(self) -> None:
        old, new = self._variable(), "?" + self._edit.value.strip().removeprefix("?")
        if not re.fullmatch(r"\?\w+", new):
            raise QueryError("a node's name is made of letters, digits and _")
        if new != old and new in self._drawing.nodes:
            raise QueryError(f"there is a node {new} already")
        self.goals = [
            goal._replace(args=tuple(new if arg == old else arg for arg in goal.args))
            for goal in self.goals
        ]
        for columns in (self.select, self.sort):
            columns[:] = [
                _COLUMN.sub(lambda m: new[1:] if m[0] == old[1:] else m[0], c) for c in columns
            ]
        self.selected = new

    def column(self) -> None:
        """Show the node in the answers, or hide it."""
        name, every = self._variable()[1:], _columns(self.goals)
        shown = self.select or every
        shown = [each for each in shown if each != name] if name in shown else [*shown, name]
        if not shown:
            raise QueryError("the answers need at least one column")
        self.select = [] if sorted(shown) == sorted(every) else shown

    def mode(self) -> None:
        number = self._number()
        if self._edit.pick not in ("", "optional", "not") or self.goals[number].is_comparison:
            raise QueryError("an arrow is required, optional or absent")
        self.goals[number] = self.goals[number]._replace(mode=self._edit.pick)

    def remove(self) -> None:
        """Remove a goal, or a node with all that mentions it. A neighbour is selected next."""
        drawing = self._drawing
        node = drawing.nodes.get(self._edit.at)
        gone = node.goals if node else [self._number()]
        self.goals = [goal for number, goal in enumerate(self.goals) if number not in gone]
        left = graph.nodes(_without_loose_comparisons(self.goals))
        near = (end.text for number in gone for end in drawing.ends(number))
        self.selected = next((text for text in near if text in left), "")

    def _add(self, goal: Goal) -> None:
        if goal in self.goals:
            raise QueryError("the drawing has that already")
        self.goals.append(goal)

    def _pick(self) -> str:
        if not self._edit.pick:
            raise QueryError("choose a category or a relation")
        return self._edit.pick

    def _node(self, id_: str) -> Node:
        if id_ not in self._drawing.nodes:
            raise QueryError(f"the drawing has no node {id_!r}")
        return self._drawing.nodes[id_]

    def _variable(self) -> str:
        if not is_variable(text := self._node(self._edit.at).text):
            raise QueryError(f"{text} is not a variable")
        return text

    def _number(self) -> int:
        if self._edit.at not in map(str, range(len(self.goals))):
            raise QueryError(f"the drawing has no part {self._edit.at!r}")
        return int(self._edit.at)

    def _new_variable(self, word: str) -> str:
        name = new_variable(word, {id_[1:] for id_ in self._drawing.nodes if is_variable(id_)})
        if self.select:
            self.select.append(name)
        return f"?{name}"


def _constant(typed: str) -> str:
    """Query text for what was typed. It is a string unless it is plainly something else."""
    text = typed.strip()
    if _AS_WRITTEN.fullmatch(text):
        return text
    if re.fullmatch(r"https?://\S+", text):
        return quote(Term(Kind.KEY, text))
    if re.fullmatch(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?", text):
        return text
    return quote(Term(Kind.STRING, text))


def _without_loose_comparisons(goals: Sequence[Goal]) -> list[Goal]:
    """A comparison goes with the last atom that had its variable."""
    held = {arg for goal in goals if not goal.is_comparison for arg in goal.args}
    return [goal for goal in goals if all(a in held for a in goal.args if is_variable(a))]


def _columns(goals: Sequence[Goal]) -> list[str]:
    args = (arg for goal in goals if goal.mode != "not" for arg in goal.args)
    return list(dict.fromkeys(arg[1:] for arg in args if is_variable(arg)))


def _among(columns: Sequence[str], variables: Sequence[str]) -> list[str]:
    return [c for c in columns if not (match := _COLUMN.search(c)) or match[0] in variables]

"""The boxes and arrows of a graphical query, with their words and places."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from unicodedata import east_asian_width

from expose.query.drawing.drawing import Drawing
from expose.query.drawing.graph import is_shared, is_variable
from expose.web.figures.layers import Cell, Route, arrange

LINE_HEIGHT = 18
_LETTER_WIDTH = 7.9  # the server cannot measure text, so this suits a wide font
_LONGEST = 28  # characters


@dataclass(slots=True)
class Shape:
    """A box, or an arrow with its label."""

    at: str  # what selects it
    kind: str
    lines: Sequence[str]
    spoken: str
    path: str = ""
    cell: Cell = field(init=False)

    def __post_init__(self) -> None:
        self.lines = [t if len(t) <= _LONGEST else f"{t[: _LONGEST - 1]}…" for t in self.lines]
        letters = max(sum(1 + (east_asian_width(c) in "WF") for c in t) for t in self.lines)
        across, down = (8, 6) if self.kind.startswith("arrow") else (28, 16)
        width = round(letters * _LETTER_WIDTH) + across
        self.cell = Cell(width, len(self.lines) * LINE_HEIGHT + down)


@dataclass(frozen=True, slots=True)
class Picture:
    width: int
    height: int
    shapes: list[Shape]


def picture(drawing: Drawing) -> Picture:
    boxes = {}
    for id_, node in drawing.nodes.items():
        inside = [n for n in node.goals if drawing.goals[n].is_inside_node]
        lines = [drawing.title(node), *map(drawing.label, inside)]
        kind = "variable" if is_variable(id_) else "instance" if is_shared(id_) else "constant"
        boxes[id_] = Shape(id_, kind, lines, ", ".join(lines))
    arrows: list[tuple[Shape, Route]] = []

    def join(start: Shape, end: Shape, number: int, label: str) -> None:
        goal = drawing.goals[number]
        kind = f"arrow {'comparison' if goal.is_comparison else goal.mode}"
        arrow = Shape(str(number), kind, [label], f"{start.lines[0]}, {label}, {end.lines[0]}")
        arrows.append((arrow, (start.cell, arrow.cell, end.cell)))

    for number in range(len(drawing.goals)):
        ends, label = [boxes[node.id] for node in drawing.ends(number)], drawing.label(number)
        if len(ends) == 2:
            join(ends[0], ends[1], number, label)
        elif len(ends) > 2:  # the relation is a box too, with an arrow for each argument
            hub = boxes[str(number)] = Shape(str(number), "relation", [label], label)
            join(ends[0], hub, number, drawing.role(number, 0))
            for place, end in enumerate(ends[1:], 1):
                join(hub, end, number, drawing.role(number, place))
    width, height, paths = arrange([b.cell for b in boxes.values()], [r for _, r in arrows])
    for (arrow, _), path in zip(arrows, paths, strict=True):
        arrow.path = path
    return Picture(width, height, [*boxes.values(), *(arrow for arrow, _ in arrows)])

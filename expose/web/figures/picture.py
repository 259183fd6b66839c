"""The boxes and arrows of a graphical query, with their words and places."""

from dataclasses import dataclass

from expose.query.drawing.drawing import Drawing
from expose.query.drawing.graph import is_shared, is_variable
from expose.web.figures.layers import Cell, Route, arrange


@dataclass(slots=True)
class Shape:
    """A box, or an arrow with its label."""

    at: str  # what selects it
    kind: str
    cell: Cell
    spoken: str
    path: str = ""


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
        boxes[id_] = Shape(id_, kind, Cell.around(lines), ", ".join(lines))
    arrows: list[tuple[Shape, Route]] = []

    def join(start: Shape, end: Shape, number: int, label: str) -> None:
        goal = drawing.goals[number]
        kind = f"arrow {'comparison' if goal.is_comparison else goal.mode}"
        spoken = f"{start.cell.lines[0]}, {label}, {end.cell.lines[0]}"
        arrow = Shape(str(number), kind, Cell.around([label], is_label=True), spoken)
        arrows.append((arrow, (start.cell, arrow.cell, end.cell)))

    for number in range(len(drawing.goals)):
        ends, label = [boxes[node.id] for node in drawing.ends(number)], drawing.label(number)
        if len(ends) == 2:
            join(ends[0], ends[1], number, label)
        elif len(ends) > 2:  # the relation is a box too, with an arrow for each argument
            hub = boxes[str(number)] = Shape(str(number), "relation", Cell.around([label]), label)
            join(ends[0], hub, number, drawing.role(number, 0))
            for place, end in enumerate(ends[1:], 1):
                join(hub, end, number, drawing.role(number, place))
    width, height, paths = arrange([b.cell for b in boxes.values()], [r for _, r in arrows])
    for (arrow, _), path in zip(arrows, paths, strict=True):
        arrow.path = path
    return Picture(width, height, [*boxes.values(), *(arrow for arrow, _ in arrows)])

"""The boxes and arrows of the Path Analyzer's paths, with their words and places."""

from textwrap import wrap
from typing import NamedTuple

from expose.query.explore.explorer import Json
from expose.web.figures.layers import Cell, arrange

MOST_EDGES = 120


class Line(NamedTuple):
    curve: str  # SVG path data
    label: Cell
    is_back: bool  # it closes a cycle, and points up


class Diagram(NamedTuple):
    width: int
    height: int
    nodes: dict[int, Cell]  # by their numbers in the result
    edges: dict[int, Line]
    paths: int  # how many are drawn whole


def draw(found: Json) -> Diagram:
    """As many of the paths as fit in one readable picture."""
    edges: dict[int, Json] = {}
    drawn = 0
    for path in found["paths"]:
        if len(edges.keys() | path) > MOST_EDGES:
            break
        edges |= {number: found["edges"][number] for number in path}
        drawn += 1
    ends = (edge[end] for edge in edges.values() for end in ("from", "to"))
    nodes = {number: _box(found["nodes"][number]["name"]) for number in ends}
    routes = [
        (nodes[edge["from"]], Cell.around([edge["label"]], is_label=True), nodes[edge["to"]])
        for edge in edges.values()
    ]
    width, height, curves = arrange(list(nodes.values()), routes)
    lines = {
        number: Line(curve, label, start.row >= end.row)
        for number, curve, (start, label, end) in zip(edges, curves, routes, strict=True)
    }
    return Diagram(width, height, nodes, lines, drawn)


def _box(name: str) -> Cell:
    return Cell.around(wrap(name[:200], 22, max_lines=2, placeholder="…") or ["…"])

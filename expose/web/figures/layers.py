"""Lay out a small graph from top to bottom, so that no box, label or arrow lies on a box.

Boxes stand in the even rows. Each arrow has a cell of its own in every row that it crosses, and
the middle one holds its label. This is the method of Sugiyama, Tagawa and Toda (1981).
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean
from unicodedata import east_asian_width

from expose.reason.graph import reachable

_GAP_ACROSS, _GAP_DOWN, _MARGIN = 20, 32, 10
_SWEEPS = 8
_LINE_HEIGHT = 18
_LETTER_WIDTH = 7.9  # The server cannot measure text, so this suits a wide font.
_LONGEST_LINE = 28  # characters


@dataclass(eq=False, slots=True)
class Cell:
    """`x` and `y` are those of its centre."""

    width: float = 0
    height: float = 0
    lines: Sequence[str] = ()
    x: float = 0
    y: float = 0
    row: int = 0
    neighbours: list["Cell"] = field(default_factory=list, repr=False)

    @classmethod
    def around(cls, texts: Sequence[str], *, is_label: bool = False) -> "Cell":
        """A box, or an arrow's label, that is large enough for these lines."""
        lines = [t if len(t) <= _LONGEST_LINE else f"{t[: _LONGEST_LINE - 1]}…" for t in texts]
        letters = max(sum(1 + (east_asian_width(c) in "WF") for c in line) for line in lines)
        across, down = (8, 6) if is_label else (28, 16)
        return cls(round(letters * _LETTER_WIDTH) + across, len(lines) * _LINE_HEIGHT + down, lines)

    def line_y(self, number: int) -> float:
        return self.y + (number - (len(self.lines) - 1) / 2) * _LINE_HEIGHT


Route = tuple[Cell, Cell, Cell]  # from a box, through a label, to a box


def arrange(boxes: Sequence[Cell], arrows: Sequence[Route]) -> tuple[int, int, list[str]]:
    """Place the cells. Gives the picture's width and height, and each arrow's SVG path."""
    if not boxes:
        return 0, 0, []
    _choose_rows(boxes, arrows)
    routes = [_through_every_row(*arrow) for arrow in arrows]
    cells = list(dict.fromkeys([*boxes, *(cell for route in routes for cell in route)]))
    for one, other in (step for route in routes for step in pairwise(route)):
        one.neighbours.append(other)
        other.neighbours.append(one)
    rows = [[c for c in cells if c.row == n] for n in range(max(c.row for c in cells) + 1)]
    for row in rows:
        _spread(row, [0] * len(row))
    for sweep in range(_SWEEPS):
        for row in rows[:: -1 if sweep % 2 else 1]:
            _align(row, 0 if sweep >= _SWEEPS - 2 else 1 if sweep % 2 else -1)
    left, top = min(cell.x - cell.width / 2 for cell in cells), float(_MARGIN)
    for row in filter(None, rows):
        height = max(cell.height for cell in row)
        for cell in row:
            cell.x, cell.y = round(cell.x - left + _MARGIN), top + height / 2
            cell.height = cell.height or height  # an arrow runs straight past the row's boxes
        top += height + _GAP_DOWN
    width = max(cell.x + cell.width / 2 for cell in cells) + _MARGIN
    return round(width), round(top - _GAP_DOWN + _MARGIN), list(_paths(routes))


def _choose_rows(boxes: Sequence[Cell], arrows: Sequence[Route]) -> None:
    """Every arrow points down, except one that would close a cycle."""
    below: dict[Cell, list[Cell]] = defaultdict(list)

    for start, _, end in arrows:
        if start not in reachable([end], below.__getitem__):
            below[start].append(end)
    for _ in boxes:
        for box in boxes:
            for lower in below[box]:
                lower.row = max(lower.row, box.row + 2)
    for box in boxes:  # a box that nothing points to moves down to what it points to
        if box.row == 0 and below[box]:
            box.row = min(lower.row for lower in below[box]) - 2


def _through_every_row(start: Cell, label: Cell, end: Cell) -> list[Cell]:
    rows = range(start.row, end.row, 1 if end.row > start.row else -1)[1:] or [start.row + 1]
    label.row = rows[len(rows) // 4 * 2]
    return [start, *(label if row == label.row else Cell(row=row) for row in rows), end]


def _align(row: list[Cell], side: int) -> None:
    """Move each cell towards its neighbours: those above (-1), below (1) or both (0)."""
    wanted = {
        cell: fmean([n.x for n in cell.neighbours if side in (0, n.row - cell.row)] or [cell.x])
        for cell in row
    }
    row.sort(key=wanted.__getitem__)
    _spread(row, [wanted[cell] for cell in row])


def _spread(row: Sequence[Cell], wanted: Sequence[float]) -> None:
    """The nearest places at which the cells keep their order and do not touch."""
    offsets = [0.0]
    for one, other in pairwise(row):
        offsets.append(offsets[-1] + (one.width + other.width) / 2 + _GAP_ACROSS)
    blocks: list[list[float]] = []  # cells that would overlap move as one block
    for x, offset in zip(wanted, offsets, strict=False):
        blocks.append([x - offset])
        while len(blocks) > 1 and fmean(blocks[-2]) > fmean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    starts = (fmean(block) for block in blocks for _ in block)
    for cell, start, offset in zip(row, starts, offsets, strict=False):
        cell.x = start + offset


def _paths(routes: Sequence[list[Cell]]) -> Iterator[str]:
    """The arrows that meet one side of a box are spread along it, in an order with no crossing."""
    sides = defaultdict(list)
    for number, route in enumerate(routes):
        for step, (one, other) in enumerate(pairwise(route)):
            sides[one, other.row].append((other.x, number, step))
            sides[other, one.row].append((one.x, number, step))
    points = {}
    for (cell, towards), steps in sides.items():
        y = cell.y + (towards - cell.row) * cell.height / 2
        for order, (_, number, step) in enumerate(sorted(steps), 1):
            points[cell, number, step] = cell.x + cell.width * (order / (len(steps) + 1) - 0.5), y
    for number, route in enumerate(routes):
        path = ""
        for step, (one, other) in enumerate(pairwise(route)):
            (x1, y1), (x2, y2) = points[one, number, step], points[other, number, step]
            # The last piece is straight, so that the arrowhead lies along the line.
            bend = y2 - (other.row - one.row) * 7 * (other is route[-1])
            middle = (y1 + bend) / 2
            path += f"{'L' if path else 'M'}{x1:.0f} {y1:.0f}C{x1:.0f} {middle:.0f} "
            path += f"{x2:.0f} {middle:.0f} {x2:.0f} {bend:.0f}V{y2:.0f}"
        yield path

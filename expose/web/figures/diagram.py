"""Lay paths out in layers, from top to bottom (Sugiyama, Tagawa and Toda, 1981).

Nodes take the even layers. An edge has a box in every layer that it crosses, one of which holds
its label, so no line or label can cover a node or another label.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import accumulate, combinations, pairwise
from random import Random
from textwrap import wrap
from typing import NamedTuple
from unicodedata import east_asian_width

from expose.query.explore.explorer import Json
from expose.reason.graph import reachable

MOST_EDGES = 120
_LAYER = 50  # pixels, like the rest
_NODE_HEIGHT = 40
_GAP = 22
_MARGIN = 24
_LETTER = 7.6
_SWEEPS = 6


@dataclass(eq=False, slots=True)
class Box:
    layer: int
    lines: list[str] = field(default_factory=list)
    width: float = 0
    height: float = 0
    x: float = 0  # of its centre
    above: list["Box"] = field(default_factory=list, repr=False)
    below: list["Box"] = field(default_factory=list, repr=False)

    @property
    def y(self) -> float:
        return _MARGIN + _NODE_HEIGHT / 2 + self.layer * _LAYER


class Line(NamedTuple):
    curve: str  # SVG path data
    label: Box
    is_back: bool  # it closes a cycle, and points up


class Diagram(NamedTuple):
    width: int
    height: int
    nodes: dict[int, Box]  # by their numbers in the result
    edges: dict[int, Line]
    paths: int  # how many are drawn whole


def draw(found: Json) -> Diagram:
    """As many of the Path Analyzer's paths as fit in one readable picture."""
    ends: dict[int, tuple[int, int]] = {}
    drawn = 0
    for path in found["paths"]:
        if len(ends.keys() | path) > MOST_EDGES:
            break
        ends |= {n: (found["edges"][n]["from"], found["edges"][n]["to"]) for n in path}
        drawn += 1
    nodes = {
        node: _text_box(2 * rank, found["nodes"][node]["name"], 2, _NODE_HEIGHT, padding=26)
        for node, rank in _ranks(list(ends.values())).items()
    }
    chains = {
        n: _chain(nodes[a], nodes[b], found["edges"][n]["label"]) for n, (a, b) in ends.items()
    }
    layers = defaultdict(list)
    for box in dict.fromkeys(box for chain, _ in chains.values() for box in chain):
        layers[box.layer].append(box)
    width = _place([layers[number] for number in sorted(layers)])
    edges = {
        n: Line(_curve(chain), label, chain[0].layer >= chain[-1].layer)
        for n, (chain, label) in chains.items()
    }
    height = 2 * _MARGIN + _NODE_HEIGHT + _LAYER * max(layers, default=0)
    return Diagram(round(width), height, nodes, edges, drawn)


def _text_box(layer: int, text: str, lines: int, height: float, padding: float) -> Box:
    wrapped = wrap(text[:200], 22, max_lines=lines, placeholder="…") or ["…"]
    if wrapped == ["…"]:  # one long word
        wrapped = [text[:21] + "…"]
    letters = max(sum(1 + (east_asian_width(c) in "WF") for c in line) for line in wrapped)
    return Box(layer, wrapped, round(letters * _LETTER + padding), height)


def _ranks(edges: list[tuple[int, int]]) -> dict[int, int]:
    """Every edge leads to a higher rank, unless it would close a cycle with those before it."""
    before: dict[int, set[int]] = {node: set() for edge in edges for node in edge}
    after: dict[int, list[int]] = defaultdict(list)
    for start, end in edges:
        if start not in reachable([end], after.__getitem__):
            before[end].add(start)
            after[start].append(end)
    order = list(TopologicalSorter(before).static_order())
    ranks: dict[int, int] = {}
    for node in order:
        ranks[node] = 1 + max((ranks[earlier] for earlier in before[node]), default=-1)
    for node in order:  # a start moves down to just above what it leads to
        if not before[node] and after[node]:
            ranks[node] = min(ranks[later] for later in after[node]) - 1
    return ranks


def _chain(start: Box, end: Box, text: str) -> tuple[list[Box], Box]:
    """The boxes that an edge passes through, its ends included, and the one with its label."""
    way = 1 if end.layer >= start.layer else -1
    label = _text_box(start.layer + way, text, 1, 20, padding=8)
    chain = [start, label, *map(Box, range(label.layer + way, end.layer, way)), end]
    for pair in pairwise(chain):
        upper, lower = sorted(pair, key=lambda box: box.layer)
        upper.below.append(lower)
        lower.above.append(upper)
    return chain, label


def _place(layers: list[list[Box]]) -> float:
    """The best of a few attempts, as many as the size allows. Gives the width of the whole."""
    boxes = [box for layer in layers for box in layer]
    dice, attempts = Random(0), []
    for _ in range(max(1, min(12, 600 // (len(boxes) + 1)))):
        _conclude(layers)
        attempts.append((_crossings(layers), [box.x for box in boxes]))
        if not attempts[-1][0]:
            break
        for layer in layers:
            dice.shuffle(layer)
    _, best = min(attempts, key=lambda attempt: attempt[0])
    left = min((x - box.width / 2 for box, x in zip(boxes, best, strict=True)), default=0)
    for box, x in zip(boxes, best, strict=True):
        box.x = round(x - left + _MARGIN)
    return max((box.x + box.width / 2 for box in boxes), default=0) + _MARGIN


def _conclude(layers: list[list[Box]]) -> None:
    """Pulls each box towards those above it and those below it in turn, and then towards both."""
    for layer in layers:
        _pack(layer, [0.0] * len(layer))
    for sweep in range(2 * _SWEEPS):
        for layer in layers[:: -1 if sweep % 2 else 1]:
            wanted = {}
            for box in layer:
                near = box.below if sweep % 2 else box.above
                near = box.above + box.below if sweep > _SWEEPS else near
                wanted[box] = sum(other.x for other in near) / len(near) if near else box.x
            layer.sort(key=wanted.__getitem__)
            _pack(layer, [wanted[box] for box in layer])


def _crossings(layers: list[list[Box]]) -> int:
    gaps = ([(box.x, lower.x) for box in layer for lower in box.below] for layer in layers)
    return sum((a - c) * (b - d) < 0 for gap in gaps for (a, b), (c, d) in combinations(gap, 2))


def _pack(layer: list[Box], wanted: list[float]) -> None:
    """Place boxes near their targets, keeping their order (pool adjacent violators)."""
    offsets = list(
        accumulate(((a.width + b.width) / 2 + _GAP for a, b in pairwise(layer)), initial=0)
    )
    pools: list[tuple[float, int]] = []  # the sum and the number of shifts that must move as one
    for x, offset in zip(wanted, offsets, strict=True):
        total, count = x - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            total, count = total + pools[-1][0], count + pools.pop()[1]
        pools.append((total, count))
    shifts = (total / count for total, count in pools for _ in range(count))
    for box, offset, shift in zip(layer, offsets, shifts, strict=True):
        box.x = offset + shift


def _curve(chain: list[Box]) -> str:
    """An edge meets a node off centre, on the side that it comes from, so that edges fan out."""

    def port(box: Box, other: Box, lean: float) -> tuple[float, float]:
        reach = box.width / 2 - 12 if box.layer % 2 == 0 and box.width else 0
        x = box.x + max(-reach, min(reach, (other.x - box.x) / 5 + lean))
        return round(x), box.y + (box.height / 2 if other.layer > box.layer else -box.height / 2)

    # An edge keeps its slant through a box with no text, or a long edge would be wavy.
    slants = {
        box: (after.x - before.x) / 6
        for before, box, after in zip(chain, chain[1:], chain[2:], strict=False)
        if not box.width and (box.x - before.x) * (after.x - box.x) > 0
    }
    lean = 14 if chain[0] is chain[-1] else 0
    parts: list[str] = []
    for here, there in pairwise(chain):
        (x1, y1), (x2, y2) = port(here, there, -lean), port(there, here, lean)
        pull = (y2 - y1) * 0.4
        first = f"{x1 + slants.get(here, 0):.0f} {y1 + pull:.0f}"
        second = f"{x2 - slants.get(there, 0):.0f} {y2 - pull:.0f}"
        parts.append(f"{'L' if parts else 'M'}{x1} {y1}C{first} {second} {x2} {y2}")
    return "".join(parts)

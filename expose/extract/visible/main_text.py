"""Tell the blocks of a page's main text from its menus, footers, comments and advertisements.

A logistic regression gives each block its chance, from its own signs and from those of the boxes
around it. `make fit` makes the weights.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import accumulate, repeat, takewhile
from math import tanh
from operator import mul

from expose.extract.visible.layout import HEADINGS, Block, Box, Layout

WEIGHTS_FILE = "weights.json"

_WORD_OF_NAME = re.compile(r"[A-Z]?[a-z]{2,}")
_SHORTEST_PROSE = 30  # characters, which menus and labels seldom reach
_SENTENCE_ENDS = ".!?:。"
_WHOLES = "table", "ul", "ol", "dl", "pre"
_OF_PROSE = frozenset(("p", "blockquote", *_WHOLES, *HEADINGS))
_LEANING = 0.85  # towards keeping a block, which does better in cross-validation

Signs = tuple[frozenset[str], tuple[str, ...]]  # those of the boxes around a block, and its own


def main_blocks(
    layout: Layout, heading: Box | None, weights: dict[str, float] | None = None
) -> list[Block]:
    weight_of = (weights or _fitted()).get

    def total(some: Iterable[str]) -> float:
        return sum(map(weight_of, some, repeat(0.0)))

    of_boxes = cache(total)
    scores = (of_boxes(around) + total(own) for around, own in signs(layout, heading))
    chances = [0.5 + tanh(score / 2) / 2 for score in scores]  # as the logistic, with no overflow
    sizes = [len(block.text) for block in layout.blocks]
    least = _LEANING * _least_chance(chances, sizes)
    is_kept = _completed(layout, sizes, [chance >= least for chance in chances])
    return [block for block, keep in zip(layout.blocks, is_kept, strict=True) if keep]


@cache
def _fitted() -> dict[str, float]:
    return dict(json.loads((files(__package__) / WEIGHTS_FILE).read_bytes()))


def signs(layout: Layout, heading: Box | None) -> Iterator[Signs]:
    blocks = layout.blocks
    prose = _sums(max(0, len(b.text) - b.linked - _SHORTEST_PROSE) for b in blocks)
    total = prose[-1] or 1
    around, groups = _around(layout, prose), _groups(layout, prose)
    repeats = Counter([block.text for block in blocks])
    firsts = {block.text: block for block in reversed(blocks)}
    for at, block in enumerate(blocks):
        box, size = block.box, len(block.text)
        place = "before" if heading else "no heading"
        if heading and at >= heading.start:
            place = f"after {(prose[at] - prose[heading.start]).bit_length()}"
        yield around[box], (
            f"size {size.bit_length()}",
            f"links {-(-4 * block.linked // size)}",
            f"<{box.tag}>",
            "sentence" if block.text[-1] in _SENTENCE_ENDS else "phrase",
            f"times {min(repeats[block.text], 3)}" if firsts[block.text] is block else "again",
            f"tenth {10 * prose[at] // total}" if prose[at] else "first",
            place,
            *groups[box],
        )  # fmt: skip


def _around(layout: Layout, prose: list[int]) -> dict[Box | None, frozenset[str]]:
    """For each box, the tags and the words of the classes of all that hold it."""
    found: dict[Box | None, frozenset[str]] = {None: frozenset()}
    for box in reversed(layout.boxes):
        # A class such as `has-sidebar` means another thing on a box that holds most of the page.
        is_wide = 2 * (prose[box.end] - prose[box.start]) > prose[-1]
        own, outer = _names(box.tag, box.names, is_wide, box.is_hidden), found[box.parent]
        found[box] = outer if own <= outer else outer | own
    return found


@lru_cache(maxsize=8_192)
def _names(tag: str, names: str, is_wide: bool, is_hidden: bool) -> frozenset[str]:
    words = [f"<{tag}>", *map(str.lower, _WORD_OF_NAME.findall(names[:300]))]
    words += ["<hidden>"] * is_hidden
    return frozenset(f"{'wide' if is_wide else 'in'} {word}" for word in words)


def _groups(layout: Layout, prose: list[int]) -> dict[Box | None, tuple[str, ...]]:
    """For each box, how much prose the two smallest boxes around it with several blocks have."""
    size, total = _sums(len(block.text) for block in layout.blocks), prose[-1] or 1
    found: dict[Box | None, tuple[str, ...]] = {None: ()}
    spans: dict[Box | None, int] = {None: 0}
    for box in reversed(layout.boxes):
        spans[box] = span = box.end - box.start
        found[box] = outer = found[box.parent]
        if span not in (1, spans[box.parent]):
            own = prose[box.end] - prose[box.start]
            density = 5 * own // (size[box.end] - size[box.start])
            share = (32 * own // total).bit_length()
            found[box] = f"group {density} {share}", *(f"outer {sign}" for sign in outer[:1])
    return found


def _least_chance(chances: list[float], sizes: list[int]) -> float:
    """Half of the best F1 that can be expected, which is the cut that gives it (Lipton 2014).

    So a page with no clear article, such as a listing, still gives the best that it has.
    """
    expected = sum(map(mul, chances, sizes))
    best = right = taken = 0.0
    for chance, size in sorted(zip(chances, sizes, strict=True), reverse=True):
        right, taken = right + chance * size, taken + size
        best = max(best, right / (taken + expected))
    return best


def _completed(layout: Layout, sizes: list[int], is_kept: list[bool]) -> list[bool]:
    """A table, a list or a piece of code is kept whole if most of it is."""
    size, kept = _sums(sizes), _sums(map(mul, sizes, is_kept))
    for box in layout.boxes:
        start, end = box.start, box.end
        if box.tag in _WHOLES and 3 * (kept[end] - kept[start]) > 2 * (size[end] - size[start]):
            is_kept[start:end] = [True] * (end - start)
    # So is what stands between two kept paragraphs of one box, if it is an element of prose.
    last: dict[Box | None, int] = {}
    for at, block in enumerate(layout.blocks):
        if is_kept[at] and block.box.tag == "p":
            parent = block.box.parent
            for between in range(last.get(parent, at) + 1, at):
                is_kept[between] = is_kept[between] or _is_plain(layout.blocks[between].box, parent)
            last[parent] = at
    return is_kept


def _is_plain(box: Box, inside: Box | None) -> bool:
    around = list(takewhile(lambda each: each is not inside, box.lineage()))
    return not box.is_hidden and (not around or around[-1].tag in _OF_PROSE)


def _sums(values: Iterable[int]) -> list[int]:
    return list(accumulate(values, initial=0))

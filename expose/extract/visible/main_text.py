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
from itertools import accumulate, compress, repeat, takewhile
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

# A sign is a name and a value, such as ("in", "sidebar") or ("size", 6).
Sign = tuple[str, str | int]
Weights = dict[Sign, float]


def main_blocks(layout: Layout, heading: Box | None, weights: Weights | None = None) -> list[Block]:
    weight_of, zeros = (weights or _fitted()).get, repeat(0.0)
    scores: dict[Box | None, float] = {None: 0.0}
    prose = prose_before(layout)
    for box, signs in box_signs(layout, prose):
        scores[box] = scores[box.parent] + sum(map(weight_of, signs, zeros))
    chances = [
        # This is the logistic function, in a form that cannot overflow.
        0.5 + tanh((scores[block.box] + sum(map(weight_of, signs, zeros))) / 2) / 2
        for block, signs in zip(layout.blocks, block_signs(layout, prose, heading), strict=True)
    ]
    sizes = [len(block.text) for block in layout.blocks]
    least = _LEANING * _least_chance(chances, sizes)
    return list(compress(layout.blocks, _completed(layout, sizes, [c >= least for c in chances])))


@cache
def _fitted() -> Weights:
    rows = json.loads((files(__package__) / WEIGHTS_FILE).read_bytes())
    return {(name, value): weight for name, value, weight in rows}


def box_signs(layout: Layout, prose: list[int]) -> Iterator[tuple[Box, frozenset[Sign]]]:
    """From the outermost, each box with the tag and the words of classes that it adds."""
    around: dict[Box | None, frozenset[Sign]] = {None: frozenset()}
    for box in reversed(layout.boxes):
        # A class such as `has-sidebar` means another thing on a box that holds most of the page.
        is_wide = 2 * (prose[box.end] - prose[box.start]) > prose[-1]
        outer = around[box.parent]
        new = _names(box.tag, box.names, is_wide, box.is_hidden) - outer
        # A union is slow, so the wrappers of a single block may each count the same word.
        around[box] = outer | new if new and box.end - box.start > 1 else outer
        yield box, new


@lru_cache(maxsize=8_192)
def _names(tag: str, names: str, is_wide: bool, is_hidden: bool) -> frozenset[Sign]:
    words = [f"<{tag}>", *map(str.lower, _WORD_OF_NAME.findall(names[:300]))]
    return frozenset(zip(repeat("wide" if is_wide else "in"), words + ["<hidden>"] * is_hidden))


def block_signs(
    layout: Layout, prose: list[int], heading: Box | None
) -> Iterator[tuple[Sign, ...]]:
    blocks = layout.blocks
    total, groups = prose[-1] or 1, _groups(layout, prose)
    start = heading.start if heading else len(blocks)
    repeats = Counter([block.text for block in blocks])
    for at, block in enumerate(blocks):
        text, size = block.text, len(block.text)
        yield (
            ("size", size.bit_length()),
            ("quarters in links", -(-4 * block.linked // size)),
            ("tag", block.box.tag),
            ("is a sentence", text[-1] in _SENTENCE_ENDS),
            ("times", min(repeats.pop(text, 0), 3)),  # 0: it came before
            ("tenth", -(-10 * prose[at] // total)),
            ("after heading", (prose[at] - prose[start]).bit_length() if at >= start else -1),
            *groups[block.box],
        )


def _groups(layout: Layout, prose: list[int]) -> dict[Box | None, tuple[Sign, ...]]:
    """For each box, how much prose there is in the two smallest around it with several blocks."""
    size, total = _sums([len(block.text) for block in layout.blocks]), prose[-1] or 1
    found: dict[Box | None, tuple[Sign, ...]] = {None: ()}
    for box in reversed(layout.boxes):
        start, end, parent = box.start, box.end, box.parent
        found[box] = outer = found[parent]
        if end - start > 1 and not (parent and parent.end - parent.start == end - start):
            own = prose[end] - prose[start]
            kind = f"{5 * own // (size[end] - size[start])} {(32 * own // total).bit_length()}"
            found[box] = ("group", kind), ("outer group", outer[0][1] if outer else "")
    return found


def prose_before(layout: Layout) -> list[int]:
    """Before each block, how many characters seem to be in sentences."""
    return _sums([max(0, len(b.text) - b.linked - _SHORTEST_PROSE) for b in layout.blocks])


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
    """Chances are by the block, which would leave holes in a text."""
    # An element of prose between two kept paragraphs of one box is kept.
    last: dict[Box | None, int] = {}
    for at, block in enumerate(layout.blocks):
        if is_kept[at] and block.box.tag == "p":
            parent = block.box.parent
            for between in range(last.get(parent, at) + 1, at):
                is_kept[between] = is_kept[between] or _is_plain(layout.blocks[between].box, parent)
            last[parent] = at
    # So is a table or code beside a kept paragraph, and a whole list or table if most of it is.
    size, kept = _sums(sizes), _sums(map(mul, sizes, is_kept))
    for box in (box for box in layout.boxes if box.tag in _WHOLES):
        start, end = box.start, box.end
        holder = next((b for b in box.lineage() if b.end - b.start > end - start), None)
        is_beside = box.tag in ("table", "pre") and holder in last and not box.is_hidden
        if is_beside or 3 * (kept[end] - kept[start]) > 2 * (size[end] - size[start]):
            is_kept[start:end] = [True] * (end - start)
    return is_kept


def _is_plain(box: Box, inside: Box | None) -> bool:
    around = list(takewhile(lambda each: each is not inside, box.lineage()))
    return not box.is_hidden and (not around or around[-1].tag in _OF_PROSE)


def _sums(values: Iterable[int]) -> list[int]:
    return list(accumulate(values, initial=0))

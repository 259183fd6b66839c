"""What stands near a page's heading, and whether it is about that page or about another."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from selectolax.lexbor import LexborNode

from expose.extract.visible.layout import CODE, Block, Box, Layout
from expose.model.terms import Term

_DIGITS = re.compile(r"\d+")
_MOST_ON_A_CARD = 30  # blocks
_NEIGHBOURS = 6  # boxes on each side


class Finding(NamedTuple):
    """A value of a property of schema.org, and where the page has it."""

    name: str
    words: str
    value: Term | None = None  # None: it is those words
    at: int | None = None  # the index of its block. None: it is in an attribute


class Surroundings:
    def __init__(self, layout: Layout, heading: Box, url: str, language: str) -> None:
        self.layout, self.heading, self.url, self.language = layout, heading, url, language
        self.blocks = layout.blocks
        self._shown = [
            at
            for at, block in enumerate(self.blocks)
            if heading.is_hidden or not block.box.is_hidden
            if block.box.tag != "pre" and CODE not in block.raw  # code only quotes a price or a day
        ]
        self._around_heading = set(heading.lineage())
        self._children: dict[Box | None, list[Box]] = defaultdict(list)
        for box in layout.boxes:
            self._children[box.parent].append(box)

    def after(self, most: int, start: int | None = None) -> list[int]:
        """The indexes of the blocks that are shown after the heading, or from `start` on."""
        first = bisect_left(self._shown, self.heading.end if start is None else start)
        return self._shown[first : first + most]

    def before(self, most: int) -> list[int]:
        """The same before the heading, nearest first."""
        end = bisect_left(self._shown, self.heading.start)
        return self._shown[max(0, end - most) : end][::-1]

    def apart(self, at: int) -> Iterator[Box]:
        """The boxes around a block that do not also hold the heading."""
        return (box for box in self.blocks[at].box.lineage() if box not in self._around_heading)

    def is_inside(self, at: int, names: re.Pattern[str]) -> bool:
        return any(names.search(f"{box.tag} {box.names}") for box in self.apart(at))

    def is_on_a_card(self, at: int, has_one: Callable[[Block], object]) -> bool:
        """Whether it is in one of a row of like boxes that each have such a value.

        Two make a row if each has a link. Without links it takes four, as a list of filters has.
        """

        def has(box: Box, test: Callable[[Block], object]) -> bool:
            return any(
                map(test, self.blocks[box.start : min(box.end, box.start + _MOST_ON_A_CARD)])
            )

        for box in self.apart(at):
            like = [each for each in self._neighbours(box) if _is_like(each, box)]
            row = [each for each in like if has(each, has_one)] if like[1:] else []
            if box in row and (len(row) > 3 or sum(has(b, attrgetter("linked")) for b in row) > 1):
                return True
        return False

    def _neighbours(self, box: Box) -> list[Box]:
        """Itself and its nearest siblings, but for one that holds the heading."""
        siblings = self._children[box.parent]
        place = bisect_left(siblings, box.start, key=attrgetter("start"))
        near = siblings[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS]
        return [each for each in near if each not in self._around_heading]

    def is_under_another_title(self, at: int) -> bool:
        """Whether it shares a box with an earlier heading that links to another page."""
        return any(self._other_titles.get(box, at) < at for box in self.apart(at))

    @cached_property
    def _other_titles(self) -> dict[Box, int]:
        """For each box that holds such a heading, the block of its first."""
        own, found = self.layout.text_of(self.heading), dict[Box, int]()
        for at, block in enumerate(self.blocks[self.heading.end :], self.heading.end):
            is_title = block.box.tag in ("h2", "h3") and block.linked > 0.9 * len(block.text)
            for box in self.apart(at) if is_title and block.text != own else ():
                found.setdefault(box, at)
        return found


def inline_elements(node: LexborNode, box: Box) -> Iterator[LexborNode]:
    """Those around a piece of text, from the innermost to its box."""
    element = node.parent if node.is_text_node else node
    while element and element.mem_id != box.node.mem_id:
        yield element
        element = element.parent


def _is_like(one: Box, other: Box) -> bool:
    sizes = sorted(box.end - box.start for box in (one, other))
    if one.tag != other.tag or sizes[1] > 2 * sizes[0] + 1:
        return False
    firsts = (_DIGITS.sub("", box.node.attrs.sget("class")).split()[:1] for box in (one, other))
    return next(firsts) == next(firsts)

"""Lay rows out as a table of text, which can be made to fit a terminal."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice
from unicodedata import category, east_asian_width

_MEASURED = 1_000  # the rows that set the widths, so that a long listing can stream
_WIDEST = 72  # in a pipe, a wider cell pushes its own row out, rather than every row
# A column is left out rather than cut to less than this. The first one usually names the row.
_NARROWEST, _NARROWEST_FIRST, _NARROWEST_IN_LISTING = 16, 30, 6
_NARROWEST_WRAPPED = 30
_GAP = "  "
_INDENT = 4
_PATH = re.compile(r"[\w.]+(?:\[\])?")


class Table:
    """Iterating gives the lines. With no `width`, nothing is cut.

    `wrap_last` suits a listing that ends in a message or a claim: the last column continues on
    more lines, and the others are cut shorter to keep it in view. Where that would leave it a
    narrow strip, it stands under its row instead.
    """

    def __init__(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str]],
        width: int | None = None,
        *,
        wrap_last: bool = False,
    ) -> None:
        self._headings, self._rest = headings, iter(rows)
        self._first = list(islice(self._rest, _MEASURED))
        wanted = self._wanted()
        if width is not None and sum(wanted) + len(_GAP) * (len(wanted) - 1) > width:
            self._headings = _last_steps(headings)
            wanted = self._wanted()
        self._widths = [min(each, _WIDEST) for each in wanted]
        self._is_last_below = False
        if width is not None:
            least = [_NARROWEST_FIRST, *(max(_NARROWEST, _width(h)) for h in self._headings[1:])]
            least = [_NARROWEST_IN_LISTING] * len(least) if wrap_last else least
            least = list(map(min, wanted, least))
            self._widths = _fitted(wanted, least, width)
            if wrap_last and len(wanted) > 2 and len(self._widths) == len(wanted):
                last = self._widths[-1]
                self._is_last_below = last < _NARROWEST_WRAPPED and 2 * last < wanted[-1]
            if self._is_last_below:
                self._widths = _fitted(wanted[:-1], least[:-1], width)
        self._limit = width
        self.left_out = headings[len(self._widths) + self._is_last_below :]
        self._wraps = wrap_last and not (self.left_out or self._is_last_below)
        self.is_cut = False  # this is final only after the last line

    def __iter__(self) -> Iterator[str]:
        rule = ["-" * width for width in self._widths]
        for row in chain([self._headings, rule], self._first, self._rest) if rule else ():
            yield from self._lines(list(row[: len(rule)]))
            if self._is_last_below and self._limit and row is not rule:
                yield from (" " * _INDENT + line for line in _wrap(row[-1], self._limit - _INDENT))

    def _wanted(self) -> list[int]:
        return [max(map(_width, cells)) for cells in zip(self._headings, *self._first, strict=True)]

    def _lines(self, cells: list[str]) -> Iterator[str]:
        indent = sum(self._widths[:-1]) + len(_GAP) * (len(cells) - 1)
        continued: list[str] = []
        if self._limit is not None:
            widths = [*self._widths[:-1], max(1, self._limit - indent)]
            if self._wraps and _width(cells[-1]) > widths[-1]:
                cells[-1], *continued = _wrap(cells[-1], widths[-1]) or [""]
            whole, cells = cells, list(map(_cut, cells, widths))
            self.is_cut |= cells != whole
        padded = (c + " " * (w - _width(c)) for c, w in zip(cells, self._widths, strict=True))
        yield _GAP.join(padded).rstrip()
        yield from (" " * indent + line for line in continued)


def _last_steps(headings: Sequence[str]) -> list[str]:
    """`price` for the path `offers.price`, unless another heading ends the same way."""
    ends = [each.rpartition(".")[2] if _PATH.fullmatch(each) else each for each in headings]
    return [end if ends.count(end) == 1 else h for end, h in zip(ends, headings, strict=True)]


def _fitted(wanted: list[int], least: list[int], width: int) -> list[int]:
    """The widths of as many columns as fit. Spare room goes to the narrowest that wants it."""
    ends = accumulate(each + len(_GAP) for each in least)
    widths = [each for each, end in zip(least, ends, strict=True) if end <= width + len(_GAP)]
    for _ in range(width - sum(widths) - len(_GAP) * (len(widths) - 1)):
        if short := [at for at, each in enumerate(widths) if each < wanted[at]]:
            widths[min(short, key=widths.__getitem__)] += 1
    return widths or [width] * bool(wanted)


def _wrap(text: str, width: int) -> list[str]:
    """textwrap counts characters, so a wide one is given a NUL to stand for its second half."""
    padded = "".join(c + "\0" if _width(c) == 2 else c for c in text)
    room = width - (padded != text)  # a line may end between the two
    lines = (line.replace("\0", "") for line in textwrap.wrap(padded, max(1, room)))
    return list(filter(None, lines))


def _cut(text: str, width: int) -> str:
    """A URL loses its scheme and its middle, since its end tells it from its site's others."""
    if _width(text) <= width:
        return text
    if not text.startswith(("http://", "https://", "file://")):
        return _start(text, width - 1) + "…"
    text = text.partition("://")[2]
    if _width(text) <= width:
        return text
    start = _start(text, (width - 1) // 2)
    return f"{start}…{_start(text[::-1], width - 1 - _width(start))[::-1]}"


def _start(text: str, width: int) -> str:
    return text[: sum(total <= width for total in accumulate(map(_width, text[: 4 * width])))]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    # Marks and joiners take no room, except U+FE0F, which makes the sign before it a wide emoji.
    shown = (c for c in text if category(c) not in ("Mn", "Me", "Cf") or c in "\ufe0f\xad")
    return sum(2 if east_asian_width(c) in "WF" else 1 for c in shown)

"""JSON with the place of every value, and the splices that add or drop one."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from expose.annotate import layout
from expose.annotate.source import Splice
from expose.model.limits import NESTING

_DECODER = json.JSONDecoder(strict=False)
_SPACE = re.compile(r"[ \t\r\n]*")
_COLON = re.compile(r"[ \t\r\n]*:[ \t\r\n]*")
_COMMA = re.compile(r"[ \t\r\n]*,?[ \t\r\n]*")
_CLOSERS = {"{": "}", "[": "]"}


class Value(NamedTuple):
    lead: int  # where its key starts, if it is a member of an object; or else its `start`
    key: str
    start: int
    end: int
    opener: str = ""  # `{`, `[`, or nothing for a scalar
    inside: tuple["Value", ...] = ()
    scalar: object = None

    def walk(self) -> Iterator[tuple["Value", "Value"]]:
        """Each value under this one, after its parent, with its parent."""
        for value in self.inside:
            yield self, value
            yield from value.walk()


def read(text: str, start: int, lead: int | None = None, key: str = "", depth: int = 0) -> Value:
    """The value that starts here. Raises ValueError or LimitError."""
    lead = start if lead is None else lead
    opener = text[start : start + 1]
    if opener not in _CLOSERS:
        scalar, end = _DECODER.raw_decode(text, start)
        return Value(lead, key, start, end, scalar=scalar)
    NESTING.check(4 * depth)  # the walks over a value take a few frames for each level
    inside: list[Value] = []
    position = _past(_SPACE, text, start + 1)
    while not text.startswith(_CLOSERS[opener], position):
        name, at = "", position
        if opener == "{":
            name, at = _DECODER.raw_decode(text, position)
            at = _past(_COLON, text, at)
        inside.append(read(text, at, position, str(name), depth + 1))
        position = _past(_COMMA, text, inside[-1].end)
    return Value(lead, key, start, position + 1, opener, tuple(inside))


def _past(pattern: re.Pattern[str], text: str, position: int) -> int:
    if found := pattern.match(text, position):
        return found.end()
    raise ValueError("this is not JSON")


def append(text: str, parent: Value, entry: str) -> Splice:
    """Add a member to an object, or an item to an array, laid out like the last one."""
    if not parent.inside:
        return Splice(parent.start + 1, parent.start + 1, entry)
    last = parent.inside[-1]
    indent = layout.margin(text, last.lead)
    space = " " if indent is None else layout.line_end(text, last.lead) + indent
    return Splice(last.end, last.end, f",{space}{entry}")


def drop(parent: Value, value: Value) -> Splice:
    """Take a value out, with its key and one comma."""
    index = parent.inside.index(value)
    if index + 1 < len(parent.inside):
        return Splice(value.lead, parent.inside[index + 1].lead)
    return Splice(parent.inside[index - 1].end if index else value.lead, value.end)

"""The tokens of OIL's text, each with its place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from expose.model.formats.letters import LETTERS

_TOKEN = re.compile(
    rf"""(?P<space>(?:\s++|(?:%|//)[^\r\n]*+)++)
      | (?P<string>"(?:[^"\\]++|\\.)*+")
      | (?P<number>[+-]?[0-9]++(?![\w-]))
      | (?P<name>\w(?:[{LETTERS}-]|\.(?=\w))*+)
      | (?P<sign>[(),])
      | (?P<stray>".*|.)""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    kind: str  # a group of the pattern above, or "end"
    text: str
    line: int
    column: int

    @property
    def word(self) -> str:
        """How it is compared with keywords and signs. The papers write those in either case."""
        return self.text.lower() if self.kind in ("name", "sign") else ""

    @property
    def content(self) -> str:
        """A string's text, without its quotes and escapes."""
        return re.sub(r'\\(["\\])', r"\1", self.text[1:-1]) if self.kind == "string" else self.text

    def __str__(self) -> str:
        if self.kind == "end":
            return "the end of the text"
        if self.text.startswith('"'):
            return "a string" if self.kind == "string" else "a string that is never closed"
        return f'"{self.text:.60}"'


def scan(text: str) -> Iterator[Token]:
    """Any text can be scanned. The last token is of the kind "end"."""
    line, line_start = 1, 0
    for match in _TOKEN.finditer(text):
        if match.lastgroup != "space":
            yield Token(str(match.lastgroup), match[0], line, match.start() - line_start + 1)
        if breaks := match[0].count("\n"):
            line, line_start = line + breaks, match.start() + match[0].rindex("\n") + 1
    yield Token("end", "", line, len(text) - line_start + 1)

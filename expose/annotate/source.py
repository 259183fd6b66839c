"""A document's bytes and its text, kept in step.

An edit is worked out on the text and made on the bytes. What it does not replace is copied, never
encoded again, so bytes that the encoding cannot explain survive.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import NamedTuple

from expose.extract.document.encoding import decode, encode
from expose.model.errors import UsageError

_NOT_ASCII = re.compile(r"[^\0-\x7f]")
_SLACK = 8  # bytes: more than any character, or any escape sequence between two, takes


class EditError(UsageError):
    """An edit was refused, and nothing has changed."""


class Splice(NamedTuple):
    """Put `text` in the place of the characters from `start` up to `end`."""

    start: int
    end: int
    text: str = ""


class Source:
    def __init__(self, body: bytes, content_type: str = "") -> None:
        self.body, self.content_type = body, content_type
        self.text, self.encoding, self._bom, *_ = decode(body, content_type)

    def spell(self, text: str, escape: Callable[[str], str]) -> str:
        """New text, with an escape for each character that this file cannot be trusted to hold.

        A file of ASCII may be served in any encoding, so unless it is in UTF it stays ASCII.
        """
        stays_ascii = self.body.isascii() and not self.encoding.startswith("utf-")

        def spelled(found: re.Match[str]) -> str:
            character = found[0]
            fits = not stays_ascii and self._read(encode(character, self.encoding)) == character
            return character if fits else escape(character)

        return _NOT_ASCII.sub(spelled, text)

    def spliced(self, splices: Iterable[Splice]) -> "Source":
        """The splices may not overlap, and their text is `spell`ed already."""
        body, text = [self._bom], list[str]()
        byte, character = len(self._bom), 0
        for start, end, new in sorted(splices):
            kept = self._skip(byte, self.text[character:start])
            body += self.body[byte:kept], encode(new, self.encoding)
            text += self.text[character:start], new
            byte, character = self._skip(kept, self.text[start:end]), end
        result = Source(b"".join(body) + self.body[byte:], self.content_type)
        if result.text != "".join(text) + self.text[character:]:
            raise EditError(
                "this edit would change how other text is decoded: mend the bytes that are not "
                f"{self.encoding}, or declare the file's encoding"
            )
        return result

    def _read(self, piece: bytes) -> str:
        """Decode bytes from between two tags. Padding keeps them from being read as a BOM."""
        before, after = encode(">", self.encoding), encode("<", self.encoding)
        return decode(before + piece + after, f"charset={self.encoding}").text[1:].removesuffix("<")

    def _skip(self, start: int, text: str) -> int:
        """Where the bytes end that, from `start` on, were read as this text."""
        usual = encode(text, self.encoding)
        if self.body.startswith(usual, start):
            return start + len(usual)
        ends = range(start, min(len(self.body), start + _SLACK * (len(text) + 1)) + 1)
        near = bisect_right(ends, len(text), key=lambda end: len(self._read(self.body[start:end])))
        # Take the longest, since any part of a damaged character reads as the same U+FFFD.
        for end in reversed(ends[max(0, near - _SLACK) : near + _SLACK]):
            if self._read(self.body[start:end]) == text:
                return end
        raise EditError(f"the bytes here are not {self.encoding}, so they cannot be edited safely")

"""The record of anything that was dropped or repaired."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

Severity = Literal["error", "warning"]


class Problem(NamedTuple):
    """An error lost something; a warning did not. Codes are stable: users script against them."""

    source: str
    severity: Severity
    code: str
    message: str
    line: int = 0  # lines and columns count from 1; 0: not known
    column: int = 0
    syntax: str = ""  # empty for a problem of the page as a whole
    term: str = ""  # the category or property that it is about, if any

    def as_json(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "line": self.line or None,
            "column": self.column or None,
            "severity": self.severity,
            "code": self.code,
            "message": self.message,
        } | ({"term": self.term} if self.term else {})


def spelling_hint(word: str, known: Iterable[str], likeness: float = 0.7) -> str:
    """`; did you mean "x"?` for the nearest known word, or nothing. It ends a message."""
    near = nearest_word(word, known, likeness)
    return "" if near is None else f'; did you mean "{near}"?'


def nearest_word(word: str, known: Iterable[str], likeness: float = 0.7) -> str | None:
    from difflib import get_close_matches

    by_fold = {name.casefold(): name for name in sorted(known) if name != word}
    nearest = get_close_matches(word[:100].casefold(), by_fold, n=1, cutoff=likeness)
    return by_fold[nearest[0]] if nearest else None

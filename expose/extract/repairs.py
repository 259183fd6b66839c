"""Read the almost-JSON that templates write. Strict parsing is always tried first.

The repairs are few and ordered, each takes linear time, and none of them touches the inside of a
well-formed string.
"""

import html
import json
import re
from collections.abc import Callable
from typing import Any, NoReturn

from expose.model.limits import NESTING

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_WRAPPER = re.compile(rf"({_STRING})|(?:// ?)?(?:<!\[CDATA\[|\]\]>|<!--|-->)", re.DOTALL)
_COMMENT = re.compile(rf"({_STRING})|//[^\n]*+|/\*.*?(?:\*/|\Z)", re.DOTALL)
_SPARE_COMMA = re.compile(rf"({_STRING})|,(?=\s*+[\]}},])", re.DOTALL)
_ESCAPE = re.compile(r"""(\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})|\\'?""")
_ESCAPED_QUOTES = re.compile(r'[^"]*?&(?:quot|#0*34|#x22);')
_SEPARATOR = re.compile(r"[\s;,]*")


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is not a JSON value")


_STRICT = json.JSONDecoder(parse_constant=_refuse)
_LAX = json.JSONDecoder(parse_constant=_refuse, strict=False)  # takes raw newlines in strings


def _outside_strings(pattern: re.Pattern[str]) -> Callable[[str], str]:
    return lambda text: pattern.sub(lambda found: found[1] or " ", text)


def _unescape_quotes(text: str) -> str:
    return html.unescape(text) if _ESCAPED_QUOTES.match(text) else text


def _mend_escapes(text: str) -> str:
    return _ESCAPE.sub(lambda found: found[1] or found[0][1:] or r"\\", text)


_REPAIRS: list[tuple[str, Callable[[str], str]]] = [
    ("a byte-order mark", lambda text: text.removeprefix("\ufeff")),
    ("quotes written as &quot;", _unescape_quotes),
    ("a CDATA or comment wrapper", _outside_strings(_WRAPPER)),
    ("comments", _outside_strings(_COMMENT)),
    ("a comma too many", _outside_strings(_SPARE_COMMA)),
    ("a stray backslash", _mend_escapes),
]


def read_json(text: str, strict: bool) -> tuple[Any, list[str]]:
    """The value, and the faults that were repaired to get it.

    If there is none, raises the ValueError of the text as it was written, or LimitError.
    """
    try:
        try:
            return _STRICT.decode(text), []
        except ValueError:
            if strict or (repaired := _repair(text)) is None:
                raise
            return repaired
    except RecursionError:
        NESTING.check(NESTING.most + 1)
        raise


def _repair(text: str) -> tuple[Any, list[str]] | None:
    text = text.strip()
    faults: list[str] = []
    if read := _read_laxly(text, faults):
        return read
    for fault, repair in _REPAIRS:
        if (repaired := repair(text)) != text:
            text = repaired
            faults.append(fault)
            if read := _read_laxly(text, faults):
                return read
    return None


def _read_laxly(text: str, faults: list[str]) -> tuple[Any, list[str]] | None:
    text = text.strip()
    values, position, end = [], 0, 0
    try:
        while position < len(text):
            value, end = _LAX.raw_decode(text, position)
            values.append(value)
            position = separator.end() if (separator := _SEPARATOR.match(text, end)) else end
    except ValueError:
        return None
    if len(values) > 1:
        return values, [*faults, "several values in a row"]
    if end < len(text):
        faults = [*faults, f"a trailing {text[-1]!r}"]
    return (values[0], faults or ["a raw control character, such as a newline"]) if values else None

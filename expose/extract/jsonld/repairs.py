"""Read the almost-JSON that templates write. Strict parsing is always tried first.

A repair only changes punctuation, in one pass and in linear time. It never completes a text that
was cut short, since half a price is worse than none.
"""

import html
import json
import math
import re
from collections import defaultdict
from typing import Any, NoReturn

from expose.model.limits import NESTING

_ESCAPED_QUOTES = re.compile(r"""[^"']*?&(?:quot|#0*34|#x22);""")
_ENTITY = re.compile(r"&#?\w{1,32}+(?!\w);?")  # `html.unescape` raises for a very long number
_ESCAPE = re.compile(r"""(\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})|\\'?|\"""")
_SEPARATOR = re.compile(r"[\s;,]*")

_NAME = r"[A-Za-z_@$][\w@$-]*+"
_KEY = rf"""(?:"[^"\n]{{0,100}}+"|'[^'\n]{{0,100}}+'|{_NAME})\s*+:"""
_CONSTANT = "true|false|null|True|False|None|NaN|-?Infinity|undefined"
_VALUE = rf"""["'{{\[]|(?:[-$€£]?\.?\d[\d.eE+-]*+|{_CONSTANT})\s*+[,}}\]/"']"""
# A number as a page shows it. Its commas are its own where a key or a brace comes next.
_AMOUNT = rf"[$€£]?\.?\d[\d.]*+(?:(?:,\d[\d.]*+){{1,4}}(?=\s*+(?:}}|,\s*+{_KEY})))?(?![\w+@$-])"
_COMMENT = r"/[/*]|<!--"
# A quote ends its string only if JSON goes on after it. Otherwise it is text, as in `a 12" pan`.
_GOES_ON = (
    rf"""[ \t\r]*+\n\s*+["'{{\[]|"""
    rf"\s*+(?:\Z|{_COMMENT}|:\s*+(?:{_VALUE}|{_COMMENT}|[,}}])"
    rf"|,\s*+(?:{_VALUE}|{_KEY}|{_COMMENT}|[,}}\]]|\Z)"
    rf"""|[}}\]]\s*+(?:[,;{{}}\[\]/<]|-->|\Z|{_KEY})|(?=["']){_KEY}|(?<=\s)["'][^\s,:}}\]])"""
)
_TOKEN = re.compile(
    r"\s++|(?P<wrapper>(?:// ?|/\* ?)?(?:<!\[CDATA\[|\]\]>|<!--|-->)(?: ?\*/)?)"
    r"|(?P<comment>//[^\n]*+|/\*.*?(?:\*/|\Z))"
    rf"""|(?P<string>(?P<quote>["'])(?P<inside>(?:[^"'\\]++|\\.|(?!(?P=quote)(?:{_GOES_ON}))["'])*+)"""
    r"(?P<end>(?P=quote))?)"
    rf"|(?P<name>{_NAME})(?=\s*+:)|(?P<amount>{_AMOUNT})|(?P<word>[\w.+@$-]++)|(?P<mark>.)",
    re.DOTALL,
)
_NOT_VALUES = frozenset(("NaN", "Infinity", "-Infinity", "undefined"))
_OF_PYTHON = {"True": "true", "False": "false", "None": "null"}
_JSON_NUMBER = re.compile(r"(?:0|[1-9]\d*)(?:\.\d+)?", re.ASCII)
_CLOSERS = {"{": "}", "[": "]"}
_MORE_KEYS = re.compile(rf"\s*+,\s*+{_KEY}")


def read_json(text: str, strict: bool) -> tuple[Any, list[str]]:
    """The value, and the faults that were repaired to get it.

    If there is none, raises the ValueError of the text as it was written, or LimitError.
    """
    try:
        if strict:
            return json.loads(text, parse_constant=_refuse), []
        decoder = _Decoder()
        try:
            return decoder.decode(text), list(decoder.faults)
        except json.JSONDecodeError:
            if (repaired := _repair(text)) is None:
                raise
            return repaired
    except RecursionError:
        NESTING.check(NESTING.most + 1)
        raise


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is not a JSON value")


class _Repeated(list[Any]):
    """The values of a key that one object gives more than once."""


class _Decoder(json.JSONDecoder):
    """Keeps every value of a repeated key, and drops a number that no claim could hold."""

    def __init__(self, *, raw_newlines: bool = False) -> None:
        super().__init__(
            object_pairs_hook=self._object,
            parse_constant=self._float,
            parse_float=self._float,
            parse_int=lambda text: int(text) if len(text) < 300 else self._float(text),
            strict=not raw_newlines,
        )
        self.faults: dict[str, None] = {}

    def _float(self, text: str) -> float | None:
        if math.isfinite(number := float(text)):
            return number
        self.faults["a value such as NaN (it was dropped)"] = None
        return None

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        node = dict(pairs)
        if len(node) < len(pairs):
            self.faults["a repeated key"] = None
            given = defaultdict(list)
            for name, value in pairs:
                given[name].append(value)
            for name, values in given.items():
                takes_several = name in ("@type", "@graph") or not name.startswith("@")
                if takes_several and any(value != values[0] for value in values):
                    node[name] = _Repeated(values)
            if isinstance(node.get("@type"), _Repeated):  # types cannot be in nested arrays
                node["@type"] = [n for v in node["@type"] for n in (v if type(v) is list else [v])]
        if self.faults and "@context" in node:
            node["@context"] = _last_definitions(node["@context"])
        return node


def _last_definitions(context: Any) -> Any:
    """A term can have only one definition, so in a context the last one counts."""
    if isinstance(context, dict):
        return {term: v[-1] if isinstance(v, _Repeated) else v for term, v in context.items()}
    return list(map(_last_definitions, context)) if isinstance(context, list) else context


def _repair(text: str) -> tuple[Any, list[str]] | None:
    faults = []
    if (text := text.strip()).startswith("\ufeff"):
        text = text[1:]
        faults.append("a byte-order mark")
    if _ESCAPED_QUOTES.match(text):
        text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
        faults.append("quotes written as &quot;")
    if read := _read_laxly(text, faults):
        return read
    rewriter = _Rewriter(text)
    return _read_laxly(" ".join(rewriter.tokens), [*faults, *rewriter.faults])


class _Rewriter:
    """Writes a text again, token by token, with JSON's own punctuation."""

    def __init__(self, text: str) -> None:
        self.tokens: list[str] = []
        self.faults: dict[str, None] = {}
        self._open: list[str] = []  # the closing marks that are owed
        for token in _TOKEN.finditer(text):
            match token.lastgroup:
                case "wrapper":
                    self.faults["a CDATA or comment wrapper"] = None
                case "comment":
                    self.faults["comments"] = None
                case "string":
                    self._add(self._string(token))
                case "name":
                    self.faults["a key with no quotes"] = None
                    self._add(f'"{token[0]}"')
                case "word" if token[0] in _NOT_VALUES:
                    self.faults["a value such as NaN (it was dropped)"] = None
                    self._add("null")
                case "word" if token[0] in _OF_PYTHON:
                    self.faults["Python's True, False or None"] = None
                    self._add(_OF_PYTHON[token[0]])
                case "amount" if not _JSON_NUMBER.fullmatch(token[0]):
                    self.faults["a number such as 19,99 or 007 (it was read as text)"] = None
                    self._add(f'"{token[0]}"')
                case "word" | "amount":
                    self._add(token[0])
                case "mark":
                    self._mark(token)

    def _string(self, token: re.Match[str]) -> str:
        def mend(found: re.Match[str]) -> str:
            if not found[1] and token["quote"] == '"':
                self.faults["a quote inside a text" if found[0] == '"' else "a stray backslash"] = (
                    None
                )
            return found[1] or {'"': r"\"", r"\'": "'"}.get(found[0], r"\\")

        if token["quote"] == "'":
            self.faults["single quotes"] = None
        return '"' + _ESCAPE.sub(mend, token["inside"]) + '"' * bool(token["end"])

    def _add(self, start: str) -> None:
        """Add a key, a value, or the bracket that opens one."""
        last = self.tokens[-1] if self._open else ","
        if last[-1] in '"}]' or (start[0] in '"{[' and last[-1].isalnum()):
            self.faults["a missing comma"] = None
            self.tokens.append(",")
        self.tokens.append(start)

    def _mark(self, token: re.Match[str]) -> None:
        mark, last = token[0], self.tokens[-1] if self.tokens else ""
        if mark in _CLOSERS:
            self._add(mark)
            self._open.append(_CLOSERS[mark])
            return
        if mark in "}]":
            is_early = self._open == ["}"] and _MORE_KEYS.match(token.string, token.end())
            if is_early or self._open[-1:] != [mark]:
                self.faults["a stray brace or bracket"] = None
                return
            self._open.pop()
        if mark in ",}]" and last == ":":
            self.faults["a key with no value (it was dropped)"] = None
            self.tokens.append("null")
        elif mark in ",}]" and last == ",":
            self.faults["a comma too many"] = None
            self.tokens.pop()
        elif mark == "," and last in _CLOSERS:
            self.faults["a comma too many"] = None
            return
        self.tokens.append(mark)


def _read_laxly(text: str, faults: list[str]) -> tuple[Any, list[str]] | None:
    text, decoder = text.strip(), _Decoder(raw_newlines=True)
    values, position, end = [], 0, 0
    try:
        while position < len(text):
            value, end = decoder.raw_decode(text, position)
            values.append(value)
            position = separator.end() if (separator := _SEPARATOR.match(text, end)) else end
    except ValueError:
        return None
    faults = [*faults, *decoder.faults]
    if len(values) > 1:
        return values, [*faults, "several values in a row"]
    if end < len(text):
        faults = [*faults, f"a trailing {text[-1]!r}"]
    return (values[0], faults or ["a raw control character, such as a newline"]) if values else None

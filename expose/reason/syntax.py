"""The text of a query: reading it, and writing things so that they read back the same.

    query      = goal { "," goal }
    goal       = atom | value operator value | ( "not" | "optional" ) ( goal | "(" query ")" )
    atom       = predicate "(" [ value { "," value } ] ")" [ "by" value ] [ "from" value ]
    predicate  = name | "<" iri ">" | "<" id "@" version "#" name ">"
    value      = "?" variable | "_" | "<" key ">" | "!" name | name | string | number | truth

No word is reserved: `not(?x)` is an atom, since values and not goals are in its brackets.
Names are left as they were written, with their places: `names` gives them their meaning.
"""

import re
from contextlib import suppress
from typing import Literal, NamedTuple, cast

from expose.model.claims import Predicate
from expose.model.errors import QueryError
from expose.model.formats.letters import LETTERS
from expose.model.formats.values import read_date, read_number
from expose.model.ontology import Operator, Variable
from expose.model.terms import Kind, Term, canonical, key

MOST_GOALS = 100

_SPACE = re.compile(r"(?:\s|#[^\n]*)*")
_NAME = re.compile(rf"\w[{LETTERS}-]*(?:\.\w[{LETTERS}-]*)*")
_VARIABLE = re.compile(rf"\?(\w[{LETTERS}]*)")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?![\w.-])")
_KEY = re.compile(r"<((?:[^>\\]|\\.)*)>", re.DOTALL)
_STRING = re.compile(r""""((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'""", re.DOTALL)
_OPERATOR = re.compile(r"!=|<=|>=|[=<>~]")
_BY = re.compile(r"by(?![\w.-])")
_FROM = re.compile(r"from(?![\w.-])")
_GROUP = re.compile(r"(?:not|optional)(?![\w.-])")
_ESCAPE = re.compile(r"""\\(?:u([0-9a-fA-F]{4})|([nrt"'<>\\]))""")
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t"}
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_SHOWN = 60  # characters on each side of a mistake


class Name(NamedTuple):
    """A predicate, or a constant instance, as it was written."""

    text: str
    at: int
    bracketed: bool = False


class Mention(NamedTuple):
    """A variable where it was written. Each `_` has a name of its own that no user can write."""

    variable: Variable
    at: int


Written = Term | Name | Mention


class WrittenAtom(NamedTuple):
    name: Name
    args: tuple[Written, ...]
    claimant: Written | None
    page: Written | None


class WrittenComparison(NamedTuple):
    operator: Operator
    left: Written
    right: Written
    at: int


class WrittenGroup(NamedTuple):
    kind: Literal["not", "optional"]
    goals: list["WrittenGoal"]
    at: int


WrittenGoal = WrittenAtom | WrittenComparison | WrittenGroup


def parse(text: str) -> list[WrittenGoal]:
    return _Parser(text).query()


def mistake(text: str, at: int, message: str) -> QueryError:
    """An error that shows its line of the query, with a caret under the place."""
    from unicodedata import east_asian_width

    before = text[text.rfind("\n", 0, at) + 1 : at]
    after = text[at:].partition("\n")[0]
    before = _CONTROL.sub(" ", before if len(before) <= _SHOWN else "…" + before[-_SHOWN:])
    after = _CONTROL.sub(" ", after if len(after) <= _SHOWN else after[:_SHOWN] + "…")
    width = sum(2 if east_asian_width(letter) in "WF" else 1 for letter in before)
    return QueryError(f"{_CONTROL.sub(' ', message)}\n  {before}{after}\n  {' ' * width}^")


def quote(term: Term) -> str:
    """Query text for a term, whatever characters it holds."""
    if term.kind in (Kind.KEY, Kind.BLANK):
        return _enclose(term.text, "<", ">")
    if term.kind in (Kind.NUMBER, Kind.TRUTH):
        return canonical(term).text
    return "null" if term.kind == Kind.NULL else _enclose(term.text, '"', '"')


def quote_briefly(term: Term) -> str:
    """A term as a message shows it."""
    is_long = len(term.text) > _SHOWN and term.kind not in (Kind.NUMBER, Kind.DATE)
    return quote(term._replace(text=term.text[:_SHOWN] + "…") if is_long else term)


def quote_predicate(predicate: Predicate) -> str:
    """Query text for a predicate that needs no prefix."""
    name = predicate.name if predicate.is_rdf else f"{predicate.ontology}#{predicate.name}"
    return _enclose(name, "<", ">")


def _enclose(text: str, opening: str, closing: str) -> str:
    text = text.replace("\\", "\\\\").replace(closing, "\\" + closing)
    return opening + _CONTROL.sub(lambda match: f"\\u{ord(match[0]):04x}", text) + closing


def _unescape(text: str) -> str:
    """A backslash that starts no escape stands for itself."""
    return _ESCAPE.sub(lambda m: chr(int(m[1], 16)) if m[1] else _ESCAPED.get(m[2], m[2]), text)


class _Parser:
    """Whether `<` opens a key or compares depends on the place, so there is no separate lexer."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self._goals_read = 0
        self._advance(0)

    def query(self) -> list[WrittenGoal]:
        goals = self._goals()
        self._accept(".")
        if self.at < len(self.text):
            raise self._mistake('expected "," or the end of the query')
        return goals

    def _goals(self) -> list[WrittenGoal]:
        goals = [self._goal()]
        while self._accept(","):
            goals.append(self._goal())
        return goals

    def _goal(self) -> WrittenGoal:
        if self._goals_read == MOST_GOALS:
            raise self._mistake(f"over the limit of {MOST_GOALS} atoms and comparisons")
        self._goals_read += 1
        start = self.at
        if not (word := self._take(_GROUP)):
            return self._plain_goal()
        after_word = self.at
        if not (self._take(_KEY) and self._accept("(")):
            self.at = start
            with suppress(QueryError):  # the word may be the name of a predicate or a constant
                return self._plain_goal()
        self.at = after_word
        kind: Literal["not", "optional"] = "not" if word[0] == "not" else "optional"
        if not self._accept("("):
            return WrittenGroup(kind, [self._goal()], start)
        goals = self._goals()
        if not self._accept(")"):
            raise self._mistake(f'expected "," or the ")" that ends this "{kind}"')
        return WrittenGroup(kind, goals, start)

    def _plain_goal(self) -> WrittenAtom | WrittenComparison:
        start = self.at
        if (name := self._take(_KEY) or self._take(_NAME)) and self._accept("("):
            bracketed = name.re is _KEY
            return self._atom(Name(_unescape(name[1]) if bracketed else name[0], start, bracketed))
        after_name, self.at = self.at, start
        left = self._value("an atom such as Person(?x), or a comparison", bare_names=True)
        if operator := self._take(_OPERATOR):
            sign = cast(Operator, operator[0])
            return WrittenComparison(sign, left, self._value(), operator.start())
        if name:
            raise mistake(self.text, after_name, 'expected "(" and the arguments')
        raise self._mistake("expected one of = != < <= > >= ~")

    def _atom(self, name: Name) -> WrittenAtom:
        args: list[Written] = []
        while not self._accept(")"):
            if args and not self._accept(","):
                raise self._mistake('expected "," or ")"')
            args.append(self._value())
        claimant = self._value() if self._take(_BY) else None
        page = self._value() if self._take(_FROM) else None
        if claimant is None and self._take(_BY):
            claimant = self._value()
        return WrittenAtom(name, tuple(args), claimant, page)

    def _value(self, wanted: str = "", *, bare_names: bool = False) -> Written:
        at = self.at
        if match := self._take(_VARIABLE):
            return Mention(Variable(match[1]), at)
        if match := self._take(_KEY):
            text = _unescape(match[1])
            return Term(Kind.BLANK, text) if text.startswith("_:") else key(text)
        if match := self._take(_STRING):
            text = _unescape(match[1] or match[2] or "")
            return Term(Kind.DATE if read_date(text) else Kind.STRING, text)
        if match := self._take(_NUMBER):
            if read_number(match[0]) is None:
                raise mistake(self.text, at, "this number is too large")
            return Term(Kind.NUMBER, match[0])
        if (marked := self._accept("!")) or _NAME.match(self.text, at):
            return self._word(at, is_name=marked or bare_names)
        if closing := {"<": ">", '"': '"', "'": "'"}.get(self.text[at : at + 1]):
            raise self._mistake(f"this has no closing {closing}")
        raise self._mistake("expected " + (wanted or 'a ?variable, <key>, "string" or number'))

    def _word(self, at: int, *, is_name: bool) -> Written:
        if not (match := self._take(_NAME)):
            raise self._mistake("expected the name of a constant")
        word = match[0]
        if self.text[at] != "!" and word == "_":
            return Mention(Variable(f"_ {at}"), at)
        if self.text[at] != "!" and word in ("true", "false"):
            return Term(Kind.TRUTH, word)
        if is_name or "." in word:
            return Name(word, at)
        hint = f'write ?{word} for a variable, "{word}" for a string or <{word}> for a key'
        raise mistake(self.text, at, f"this is not a value; {hint}")

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.at):
            self._advance(match.end())
        return match

    def _accept(self, sign: str) -> bool:
        if found := self.text.startswith(sign, self.at):
            self._advance(self.at + len(sign))
        return found

    def _advance(self, to: int) -> None:
        space = _SPACE.match(self.text, to)
        self.at = space.end() if space else to

    def _mistake(self, message: str) -> QueryError:
        return mistake(self.text, self.at, message)

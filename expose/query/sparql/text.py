"""What is done with a query's text before Oxigraph runs it, and when Oxigraph refuses it."""

import re
from bisect import bisect_left
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta

import pyoxigraph as ox

from expose.model.errors import QueryError
from expose.model.formats.values import read_date, write_date
from expose.model.problems import spelling_hint
from expose.model.terms import RDF, XSD
from expose.query.sparql.messages import NO_SERVICE, NO_UPDATE

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\r\n]*)|(?P<string>("{3}|'{3}|"|')(?:\\.|(?!\3)[^\\])*+\3?)"""
    r"""|(?P<iri><[^<>"{}|^`\\\0- ]*>)|(?P<variable>[?$]\w+)|@[\w-]+"""
    r"""|(?P<name>(?:\w(?:[\w-]|\.(?=[\w.-]*:))*+)?:(?:\\.|[\w:%-]|\.(?=\w))*)"""
    r"""|(?P<number>[+-]?\d*\.?\d+(?:[eE][+-]?\d+)?)|(?P<word>\w+)|[<>!]=|\^\^|&&|\|\||\S""",
    re.DOTALL,
)
_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"}
_KEYWORDS = (
    "SELECT CONSTRUCT DESCRIBE PREFIX WHERE FILTER OPTIONAL UNION MINUS GRAPH VALUES DISTINCT "
    "ORDER GROUP HAVING LIMIT OFFSET BIND COUNT REGEX CONTAINS EXISTS"
)
_SERVICE = re.compile("(?<=s)e(?=rvice)", re.IGNORECASE)
_PLACE = re.compile(r"error at (\d+):(\d+)")
_DATES = XSD + "date", XSD + "dateTime"
_REST_OF_DAY, _LAST_MOMENT = timedelta(days=1, microseconds=-1), datetime.max.replace(tzinfo=UTC)
_OVERSHOOT = 32  # the parser blames a place as far ahead as the longest keyword that it tried
_REASONS = {
    "variable that is unbound": "each selected variable must be in GROUP BY, or in an aggregate",
    "overrides an existing": "AS needs a variable that has no value yet",
    "* is not authorized": "SELECT * cannot go with GROUP BY: name the variables",
}


class Text:
    def __init__(self, text: str, prefixes: Mapping[str, str]) -> None:
        self.text = text
        self.tokens = [token for token in _TOKEN.finditer(text) if not token["comment"]]
        self.declared = {
            name[0][:-1]: iri[0][1:-1]
            for word, name, iri in zip(self.tokens, self.tokens[1:], self.tokens[2:], strict=False)
            if word[0].upper() == "PREFIX" and name["name"] and iri["iri"]
        }
        self.prefixes = dict(prefixes)

    def iri(self, token: re.Match[str]) -> str | None:
        if token["iri"]:
            return token[0][1:-1]
        prefix, _, local = token[0].partition(":")
        namespace = self.declared.get(prefix, self.prefixes.get(prefix))
        return namespace + local.replace("\\", "") if token["name"] and namespace else None

    def categories(self) -> dict[re.Match[str], str]:
        """The names that stand after `a` or `rdf:type`, each with its IRI."""
        return {
            token: iri
            for verb, token in zip(self.tokens, self.tokens[1:], strict=False)
            if (verb[0] == "a" or self.iri(verb) == RDF + "type") and (iri := self.iri(token))
        }

    def refuse_early(self) -> None:
        """This is only for a clear message. `check` is what keeps a query from making requests."""
        words = {token[0].upper() for token in self.tokens if token["word"]}
        if "SERVICE" in words:
            raise QueryError(NO_SERVICE)
        if words & _UPDATES:
            raise QueryError(NO_UPDATE)

    def check(self) -> None:
        """Raise SyntaxError if the query uses SERVICE, by the word of Oxigraph's own parser.

        With that word misspelt, a query still parses only if it had it in a name or a string.
        """
        if _SERVICE.search(self.text):
            self._parse(self.text)

    def _parse(self, text: str) -> None:
        prefixes = {_masked(prefix): iri for prefix, iri in self.prefixes.items()}
        ox.Store().query(_masked(text), prefixes=prefixes)

    def with_moments(self) -> str:
        """The text with each date as a moment in UTC, which is how typed values have it.

        A day is its first moment, but its last where a range ends on it, as in queries.
        """
        pieces, done = list[str](), 0
        words = ["", *(token[0] for token in self.tokens), ""]
        triples = zip(self.tokens, self.tokens[1:], self.tokens[2:], strict=False)
        for at, (value, mark, kind) in enumerate(triples):
            datatype = self.iri(kind) if value["string"] and mark[0] == "^^" else None
            if datatype in _DATES and (moment := read_date(value[0].strip("\"'"))):
                if datatype == XSD + "date" and (words[at] == "<=" or words[at + 4] == ">="):
                    moment += min(_REST_OF_DAY, _LAST_MOMENT - moment)
                pieces += (
                    self.text[done : value.start()],
                    f'"{write_date(moment)}"^^<{XSD}dateTime>',
                )
                done = kind.end()
        return "".join([*pieces, self.text[done:]])

    def mistake(self, error: SyntaxError) -> QueryError:
        """The error in the query's own terms, with a caret."""
        from expose.reason.syntax import mistake

        at, message = self._explain(str(error))
        line, column = self.text.count("\n", 0, at) + 1, at - self.text.rfind("\n", 0, at)
        return mistake(self.text, at, f"line {line}, column {column}: {message}")

    def _explain(self, error: str) -> tuple[int, str]:
        known = {*self.prefixes, *self.declared, "_"}
        for token in self.tokens:
            if token["name"] and (prefix := token[0].partition(":")[0]) not in known:
                hint = spelling_hint(prefix, known) or ": declare it with PREFIX or --use"
                return token.start(), f'there is no prefix "{prefix}"{hint}'
        for words, reason in _REASONS.items():
            if words in error:
                select = (token for token in self.tokens if token[0].upper() == "SELECT")
                return next((token.start() for token in select), 0), reason
        if not (wrong := self._first_wrong()):
            return len(self.text.rstrip()), "the query ends too soon: is a bracket or quote open?"
        if wrong[0].upper().startswith("SERVICE"):
            return wrong.start(), NO_SERVICE
        if wrong["iri"] and ":" not in wrong[0]:
            return wrong.start(), f"{wrong[0]} is not a whole IRI, and there is no BASE"
        hint = spelling_hint(wrong[0].upper(), set(_KEYWORDS.split()) - {wrong[0].upper()})
        return wrong.start(), f'"{wrong[0][:40]}" cannot stand here{hint if wrong["word"] else ""}'

    def _first_wrong(self) -> re.Match[str] | None:
        """The first token after which the parser does not go on to read a long run of spaces."""

        def stops_parser(token: re.Match[str]) -> bool:
            start = self.text[: token.end()]
            try:
                self._parse(start + "\n" * _OVERSHOOT + "\0")
            except SyntaxError as error:
                if place := _PLACE.match(str(error)):
                    return int(place[1]) <= start.count("\n") + _OVERSHOOT
            return True

        at = bisect_left(self.tokens, True, key=stops_parser)
        return self.tokens[at] if at < len(self.tokens) else None


def _masked(text: str) -> str:
    return _SERVICE.sub("q", text)

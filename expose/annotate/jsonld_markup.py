"""Edit the JSON-LD of a page, one value at a time.

Only a JSON-LD processor knows what a piece of JSON says under its context. So each object is read
with a marker that tells which node it is, and an edit is found by trying the likely ones: the one
is taken after which the page says what it did, plus the edit.
"""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from expose.annotate import json_spans, layout
from expose.annotate.json_spans import Value
from expose.annotate.source import EditError, Source, Splice
from expose.extract import jsonld
from expose.extract.options import Options
from expose.model.claims import Predicate
from expose.model.extraction import Extraction, Library
from expose.model.limits import LimitError
from expose.model.terms import SCHEMA, Kind, Term, plain

_MARKER = "urn:expose:object"
_NOT_NODES = frozenset(["@value", "@list", "@set"])
_SCRIPT = re.compile(
    r"<!--.*?(?:-->|\Z)|<(textarea|title|style|xmp|template)\b.*?(?:</\1|\Z)|<script\b[^<>]*/>"
    r"|<script\b(?P<attributes>[^<>]*)>(?P<json>.*?)(?:</script[^<>]*>|\Z)",
    re.DOTALL | re.IGNORECASE,
)
_JSON_LD = re.compile(r"application/ld(?:\+|&#?\w+;)json", re.IGNORECASE)
_JSON_START = re.compile(r"\{|(?<!<!)(?<!CDATA)\[")
_UNSAFE = re.compile(r"[<>&\x7f-\x9f\u2028\u2029\ufffe\uffff]")  # in a script, in HTML or XML


class Statement(NamedTuple):
    predicate: Predicate
    args: tuple[Term, ...]


class _Statements(NamedTuple):
    statements: list[Statement]
    nodes: dict[int, Term]  # by where their objects start


class _Script(NamedTuple):
    span: tuple[int, int]
    root: Value | None  # None: it can be read, but not edited
    reading: _Statements


class JsonLdMarkup:
    def __init__(self, source: Source, base: str, library: Library) -> None:
        self.source = source
        self._base, self._library = base, library
        self._blanks: dict[tuple[int, int | str], Term] = {}
        self._scripts = [
            self._script(found)
            for found in _SCRIPT.finditer(source.text)
            if _JSON_LD.search(found["attributes"] or "")
        ]
        # For each statement, whether it can be edited.
        self.statements = {
            each: bool(script.root)
            for script in self._scripts
            for each in script.reading.statements
        }

    def add(self, new: Statement) -> "JsonLdMarkup":
        if new in self.statements:
            raise EditError("the page makes this claim already")
        return self._attempt(self._ways_to_add(new), {*self.statements, new})

    def change(self, old: Statement, new: Statement) -> "JsonLdMarkup":
        if (old.predicate.arity, old.args[0]) == (new.predicate.arity, new.args[0]):
            _, _, value = self._find(old)
            ways = ([Splice(value.start, value.end, self._json(v))] for v in _spellings(new))
            with suppress(EditError):
                return self._attempt(ways, {*self.statements, new} - {old})
        return self.add(new).remove(old)

    def remove(self, old: Statement) -> "JsonLdMarkup":
        """Remove a claim, with anything that is described inside its value."""
        script, parent, value = self._find(old)
        if script.root and not self._read(script.span[0], script.root, value).statements:
            return self._with(layout.erase(self.source.text, [script.span]))
        if parent.opener == "[" and len(parent.inside) == 1 and script.root:
            parent, value = next(pair for pair in script.root.walk() if pair[1] is parent)
        return self._with([json_spans.drop(parent, value)])

    def remove_node(self, node: Term) -> "JsonLdMarkup":
        """Remove all that is said of a node. References to a blank node are removed too."""
        if node.kind == Kind.BLANK:
            mentions = [each for each in self.statements if node in each.args[1:]]
            if mentions:
                return self.remove(mentions[0])
        result = self
        # These are counted first, because a removed blank node's number passes to another.
        for _ in range(sum(each.args[0] == node for each in self.statements)):
            if left := [each for each in result.statements if each.args[0] == node]:
                result = result.remove(left[-1])
        return result

    def rekey(self, old: Term, new: Term) -> "JsonLdMarkup":
        """Give a node another IRI, or its first."""
        splices = []
        for _, node in self._objects(old):
            given = [each for each in node.inside if each.key in ("@id", "id")]
            iri = self._json(new.text)
            splices += [Splice(each.start, each.end, iri) for each in given] or [
                json_spans.append(self.source.text, node, f'"@id": {iri}')
            ]
        result = self._with(splices)
        if len(result.statements) != len(self.statements):
            raise EditError("the page already says some of this about that key")
        return result

    def _with(self, splices: Iterable[Splice]) -> "JsonLdMarkup":
        return JsonLdMarkup(self.source.spliced(splices), self._base, self._library)

    def _attempt(self, ways: Iterable[list[Splice]], expected: set[Statement]) -> "JsonLdMarkup":
        for splices in ways:
            if (result := self._with(splices)).statements.keys() == expected:
                return result
        raise EditError("the page's JSON-LD would not read back with just this edit")

    def _ways_to_add(self, new: Statement) -> Iterator[list[Splice]]:
        text = self.source.text
        keys = [new.predicate.local_name, new.predicate.name] if new.args[1:] else ["@type", "type"]
        for _, node in list(self._objects(new.args[0]))[:1]:
            for key in keys:
                for spelling in _spellings(new):
                    yield self._with_member(node, key, self._json(spelling))
        namespace = new.predicate.ontology
        context = SCHEMA.rstrip("/") if namespace == SCHEMA else {"@vocab": namespace}
        for position in layout.body_ends(text):
            for key in keys:
                for spelling in _spellings(new):
                    members = {"@context": context, "@id": new.args[0].text, key: spelling}
                    lines = (f"  {self._json(k)}: {self._json(v)}" for k, v in members.items())
                    block = '<script type="application/ld+json">\n{{\n{}\n}}\n</script>'
                    yield [layout.before(text, position, block.format(",\n".join(lines)))]

    def _with_member(self, node: Value, key: str, value: str) -> list[Splice]:
        old = next((each for each in node.inside if each.key == key), None)
        if old is None:
            return [json_spans.append(self.source.text, node, f"{self._json(key)}: {value}")]
        if old.opener == "[":
            return [json_spans.append(self.source.text, old, value)]
        return [Splice(old.start, old.start, "["), Splice(old.end, old.end, f", {value}]")]

    def _json(self, value: object) -> str:
        text = _UNSAFE.sub(lambda found: _escape(found[0]), json.dumps(value, ensure_ascii=False))
        return self.source.spell(text, _escape)

    def _objects(self, subject: Term) -> Iterator[tuple[_Script, Value]]:
        """The JSON objects for a node, fullest first, since the others may only refer to it."""
        found = [
            (script, value)
            for script in self._scripts
            if script.root
            for value in (script.root, *(value for _, value in script.root.walk()))
            if script.reading.nodes.get(value.start) == subject
        ]
        return iter(sorted(found, key=lambda pair: -len(pair[1].inside)))

    def _find(self, wanted: Statement) -> tuple[_Script, Value, Value]:
        """The value, with its parent, without which the claim is not made."""
        if sum(wanted in script.reading.statements for script in self._scripts) == 1:
            for script, node in self._objects(wanted.args[0]):
                for parent, value in _values(node, wanted):
                    if script.root and wanted in script.reading.statements:
                        left = self._read(script.span[0], script.root, value).statements
                        if wanted not in left:
                            return script, parent, value
        raise EditError("no one value of the JSON-LD makes this claim: edit it in a text editor")

    def _script(self, found: re.Match[str]) -> _Script:
        at, text = found.start(), self.source.text
        as_written = self._statements(found["json"])
        with suppress(ValueError, LimitError):
            if start := _JSON_START.search(text, *found.span("json")):
                root = json_spans.read(text, start.start())
                reading = self._read(at, root)
                if root.end <= found.end("json") and len(reading.statements) == len(as_written):
                    return _Script(found.span(), root, reading)
        return _Script(found.span(), None, self._named(at, as_written))

    def _read(self, at: int, root: Value, without: Value | None = None) -> _Statements:
        return self._named(at, self._statements(json.dumps(_marked(root, without))))

    def _statements(self, text: str) -> list[Statement]:
        into = Extraction(self._base)
        blocks = jsonld.Source(self._base, [jsonld.Block(0, text)])
        jsonld.read(blocks, self._library, into, Options())
        return [Statement(claim.predicate, claim.args) for claim in into.claims]

    def _named(self, at: int, found: list[Statement]) -> _Statements:
        """Blank nodes are numbered in the order of the page, which most edits leave as it is."""
        markers = sorted((int(s.args[1].text), s.args[0]) for s in found if _is_marker(s))
        said = [each for each in found if not _is_marker(each)]
        used = {arg: None for each in said for arg in each.args if arg.kind == Kind.BLANK}
        places: dict[Term, int | str] = {term: start for start, term in markers if term in used}
        places |= {term: term.text for term in used if term not in places}
        names = {
            term: self._blanks.setdefault((at, place), Term(Kind.BLANK, f"_:b{len(self._blanks)}"))
            for term, place in places.items()
        }
        return _Statements(
            [each._replace(args=tuple(names.get(a, a) for a in each.args)) for each in said],
            {start: names.get(term, term) for start, term in markers},
        )


def _is_marker(statement: Statement) -> bool:
    return statement.predicate.name == _MARKER


def _marked(value: Value, without: Value | None, mark: bool = True) -> object:
    inside = [each for each in value.inside if each is not without]
    if value.opener == "[":
        return [_marked(each, without, mark) for each in inside]
    if not value.opener:
        return value.scalar
    members = {v.key: _marked(v, without, mark and v.key != "@context") for v in inside}
    is_node = mark and value.key != "@reverse" and _NOT_NODES.isdisjoint(members)
    return members | {_MARKER: str(value.start)} if is_node else members


def _values(node: Value, wanted: Statement) -> list[tuple[Value, Value]]:
    """The values of an object's properties, with their parents, the likeliest first."""
    pairs = [
        pair
        for member in node.inside
        if member.key not in ("@context", "@id", "id", "@graph")
        for pair in (
            [(member, v) for v in member.inside] if member.opener == "[" else [(node, member)]
        )
    ]
    texts = (wanted.args[-1].text, wanted.predicate.local_name)
    return sorted(pairs, key=lambda pair: pair[1].scalar not in texts and pair[1].key not in texts)


def _spellings(statement: Statement) -> list[object]:
    """The ways to write the claim's value, plainest first. Its context decides which are right."""
    if len(statement.args) == 1:
        return [statement.predicate.local_name, statement.predicate.name]
    term = statement.args[1]
    if term.kind in (Kind.KEY, Kind.BLANK):
        return [term.text, {"@id": term.text}]
    details = {"@type": term.datatype, "@language": term.language}
    return [plain(term), term.text, {"@value": term.text} | {k: v for k, v in details.items() if v}]


def _escape(character: str) -> str:
    units = character.encode("utf-16be", "surrogatepass")
    return "".join(f"\\u{units[at : at + 2].hex()}" for at in range(0, len(units), 2))

"""Read JSON-LD 1.1, from a page's scripts or as a whole document. A bad block costs only itself.

The meaning of a block can rest on a remote context. Then all of the page's blocks are kept, in the
form of `Source.dumps`, and read again when that context arrives or changes.
"""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox
from selectolax.lexbor import LexborHTMLParser

from expose.extract.contexts import Contexts, Json, Object, listed, survey
from expose.extract.options import Options
from expose.extract.repairs import read_json
from expose.extract.sniff import JSON_LD, media_type
from expose.extract.triples import add_blocks, escape_iri, from_oxigraph, is_iri
from expose.model.extraction import Extraction, Library, Need
from expose.model.limits import CLAIMS, LimitError
from expose.model.problems import Problem, Severity
from expose.model.terms import SCHEMA

_SCRIPT_TAG = re.compile(r"<script\s[^<>]*?ld(?:\+|&#?\w+;)json[^<>]*+>\s*", re.IGNORECASE)
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_COMPACT = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), allow_nan=False)


class Block(NamedTuple):
    line: int
    text: str


class Source(NamedTuple):
    """All of one page's JSON-LD."""

    base: str
    blocks: list[Block]
    whole: bool = False  # the one block is the whole document

    def dumps(self) -> str:
        """Repositories store this form, so its keys cannot change."""
        return _COMPACT.encode({"base": self.base, "blocks": self.blocks, "whole": self.whole})

    @classmethod
    def loads(cls, kept: str) -> "Source":
        fields = json.loads(kept)
        return cls(fields["base"], [Block(*block) for block in fields["blocks"]], fields["whole"])


def scripts(tree: LexborHTMLParser, text: str) -> list[Block]:
    """The tree has no positions, so each script's line is found by looking for it in the text."""
    blocks = []
    tags = _SCRIPT_TAG.finditer(text)
    line, position = 1, 0
    for script in tree.css('script[type*="ld+json" i]'):
        if media_type(script.attrs.sget("type")) != JSON_LD:
            continue
        content = script.text()
        start = content.lstrip()[:80].partition("\n")[0]
        if tag := next((tag for tag in tags if text.startswith(start, tag.end())), None):
            line += text.count("\n", position, tag.start())
            position = tag.start()
        blocks.append(Block(line if tag else 0, content))
    return blocks


def read(source: Source, library: Library, into: Extraction, options: Options) -> None:
    reader = Reader(source, library, into, options)
    blocks = ((block.line, from_oxigraph(reader.quads(block))) for block in source.blocks)
    add_blocks(blocks, "jsonld", into, options)
    if consulted := reader.contexts.consulted:
        into.needs.extend(Need("context", url, url) for url in consulted)
        into.kept["jsonld"] = source.dumps()


def in_context(text: str, url: str) -> str:
    """Plain JSON as JSON-LD, by the context that a Link header names (JSON-LD 1.1, section 6.1)."""
    return f'{{"@context": {json.dumps(url)}, "@graph": {text}}}'


def context_body(text: str, strict: bool) -> str | None:
    """The stored form of the context that a document holds, if it holds one."""
    try:
        document, _ = read_json(text, strict)
    except ValueError:
        return None
    if not isinstance(document, dict) or "@context" not in document:
        return None
    survey(document)
    return json.dumps({"@context": document["@context"]}, separators=(",", ":"), sort_keys=True)


class Reader:
    """Turns the blocks of one page into quads, and reports what stands in the way."""

    def __init__(self, source: Source, library: Library, into: Extraction, options: Options):
        self.contexts = Contexts(library, source.base, options.strict)
        self._whole, self._into, self._strict = source.whole, into, options.strict
        base = source.base if is_iri(source.base) else escape_iri(source.base)
        self._base = base if is_iri(base) else None

    def quads(self, block: Block) -> list[ox.Quad]:
        if not (self._whole or self._strict or block.text.strip()):
            return []
        try:
            return self._read(block)
        except json.JSONDecodeError as error:
            cause = error.msg.removesuffix(" at").removesuffix(" starting")
            line = block.line and block.line + error.lineno - 1
            self._report("error", "bad-json", f"the JSON-LD is not valid JSON: {cause}", line)
        except (SyntaxError, ValueError) as error:
            message = f"the JSON-LD cannot be read: {error!s:.300}"
            self._report("error", "bad-jsonld", message, block.line)
        except LimitError as error:
            self._report("error", "over-limit", f"the JSON-LD is {error}", block.line)
            self._into.complete = False
        if self._whole:
            self._into.complete = False
        return []

    def _read(self, block: Block) -> list[ox.Quad]:
        document, faults = read_json(block.text, self._strict)
        if not isinstance(document, dict | list):
            raise ValueError("it is neither an object nor an array")
        if not self._strict:
            faults.extend(dict.fromkeys(_supply_contexts(document)))
        objects, words = survey(document)
        if missing := self.contexts.inline(objects, words):
            self._into.waiting += 1
            message = f"the JSON-LD waits for its context {', '.join(missing):.500}"
            self._report("warning", "missing-context", message, block.line)
            return []
        try:
            quads = self._parse(document)
        except SyntaxError:
            if self._strict or not (mended := list(dict.fromkeys(_mend_keywords(objects)))):
                raise
            quads = self._parse(document)
            faults.extend(mended)
        if faults:
            message = f"the JSON-LD was repaired; it had {' and '.join(faults)}"
            self._report("warning", "repaired-jsonld", message, block.line)
        return quads

    def _parse(self, document: Json) -> list[ox.Quad]:
        text = _COMPACT.encode(document)
        try:
            data = text.encode()
        except UnicodeEncodeError:  # a template cut a string in the middle of an emoji
            data = _SURROGATE.sub("\ufffd", text).encode()
        # The standard drops an invalid IRI in silence. Lenient parsing hands it on, to be mended.
        lenient = not self._strict
        parser = ox.parse(data, ox.RdfFormat.JSON_LD, base_iri=self._base, lenient=lenient)
        quads = list(islice(parser, CLAIMS.most + 1))
        CLAIMS.check(len(quads))
        return quads

    def _report(self, severity: Severity, code: str, message: str, line: int) -> None:
        into = self._into
        into.problems.append(Problem(into.url, severity, code, message, line, syntax="jsonld"))


def _supply_contexts(document: Json) -> Iterator[str]:
    """A bare type with no context means nothing to JSON-LD, and schema.org's to its author."""
    for node in listed(document):
        if isinstance(node, dict) and "@context" not in node:
            members = [each for each in listed(node.get("@graph", node)) if isinstance(each, dict)]
            types = (name for each in members for name in listed(each.get("@type")))
            bare = any(isinstance(name, str) and name.isalnum() for name in types)
            if bare and not any("@context" in each for each in members):
                node["@context"] = SCHEMA
                yield "no @context (schema.org's was assumed)"


def _mend_keywords(objects: list[Object]) -> Iterator[str]:
    """Templates fill in `null` or a database's number where JSON-LD takes only a string."""
    for node in objects:
        for keyword in ("@id", "id", "@type", "type"):
            value = node.get(keyword, "")
            names = listed(value) if keyword.endswith("type") else [value]
            if not all(isinstance(name, str) for name in names):
                del node[keyword]
                if strings := [name for name in names if isinstance(name, str)]:
                    node[keyword] = strings
                yield f"a value of {keyword} that is not a string (it was dropped)"

"""Read JSON-LD 1.1, from a page's scripts or as a whole document. A bad block spoils no other.

The meaning of a block can rest on a remote context. Then all of the page's blocks are kept, in the
form of `Source.dumps`, and read again when that context arrives or changes.
"""

import json
import re
from itertools import islice
from typing import NamedTuple

import pyoxigraph as ox
from selectolax.lexbor import LexborHTMLParser

from expose.extract.document.sniff import JSON_LD, media_type
from expose.extract.jsonld.contexts import Contexts, Json, survey
from expose.extract.jsonld.keywords import drop_empty_contexts, mend_keywords, supply_contexts
from expose.extract.jsonld.plain import plain_triples
from expose.extract.jsonld.pushed import pushed_blocks
from expose.extract.jsonld.repairs import read_json
from expose.extract.options import Options
from expose.extract.rdf.triples import add_blocks, escape_iri, from_oxigraph, is_iri
from expose.model.extraction import Extraction, Library, Need
from expose.model.limits import CLAIMS, URL_LENGTH, Limit, LimitError
from expose.model.problems import Severity
from expose.model.terms import Triple

# The parser expands a whole block before it gives one quad, so its size is estimated beforehand.
EXPANDED = Limit(500_000_000, "bytes that a page's JSON-LD expands to")
_LEVEL = 100  # bytes that the parser holds for a value, at each level around it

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


def with_pushed(blocks: list[Block], tree: LexborHTMLParser, text: str) -> list[Block]:
    """The blocks, and those that only a script would add. Next.js often sends one in both ways."""
    known = {block.text.strip() for block in blocks}
    pushed = dict.fromkeys(map(str.strip, pushed_blocks(tree, text)))
    return blocks + [Block(0, block) for block in pushed if block not in known]


def read(source: Source, library: Library, into: Extraction, options: Options) -> None:
    reader = BlockReader(source, library, into, options)
    blocks = ((block.line, reader.triples(block)) for block in source.blocks)
    add_blocks(blocks, "jsonld", into, options)
    url = reader.contexts.misspelt
    if url and all(problem.code != "schema-spelling" for problem in into.problems):
        message = f"the context {url!r:.200} was read as schema.org's"
        into.report("warning", "schema-spelling", message, syntax="jsonld")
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


class BlockReader:
    """Turns the blocks of one page into triples, and reports what stands in the way."""

    def __init__(self, source: Source, library: Library, into: Extraction, options: Options):
        self.contexts = Contexts(library, source.base, options.strict)
        self._whole, self._into, self._strict = source.whole, into, options.strict
        base = source.base if is_iri(source.base) else escape_iri(source.base)
        self._base = base if is_iri(base) else None
        self._expanded = 0

    def triples(self, block: Block) -> list[Triple]:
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

    def _read(self, block: Block) -> list[Triple]:
        document, faults = read_json(block.text, self._strict)
        if not isinstance(document, dict | list):
            raise ValueError("it is neither an object nor an array")
        if not self._strict:
            faults.extend(dict.fromkeys(supply_contexts(document)))
        waiting = self._into.waiting
        found = None if self._strict else plain_triples(document, self._base)
        if found is None:
            found = from_oxigraph(self._quads(block, document, faults))
        if faults and self._into.waiting == waiting:
            message = f"the JSON-LD was repaired; it had {' and '.join(faults)}"
            self._report("warning", "repaired-jsonld", message, block.line)
        return found

    def _quads(self, block: Block, document: Json, faults: list[str]) -> list[ox.Quad]:
        """Read a block with the general processor. Adds to `faults` those that it mends."""
        objects, words = survey(document)
        if "" in words and not self._strict:
            faults.extend(dict.fromkeys(drop_empty_contexts(objects)))
        if missing := self.contexts.inline(objects, words):
            self._into.waiting += 1
            message = f"the JSON-LD waits for its context {', '.join(missing):.500}"
            self._report("warning", "missing-context", message, block.line)
            return []
        if len(block.text) > URL_LENGTH.most:  # a short block cannot expand to much
            expanded = self._expanded + _expanded_size(document, self.contexts.id_keys)
            EXPANDED.check(expanded)
            self._expanded = expanded
        try:
            return self._parse(document)
        except SyntaxError:
            if self._strict or not (mended := list(dict.fromkeys(mend_keywords(objects)))):
                raise
            faults.extend(mended)
            return self._parse(document)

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
        self._into.report(severity, code, message, line, "jsonld")


def _expanded_size(document: Json, id_keys: set[str]) -> int:
    """An upper estimate: the parser may copy, for each value, the keys and ids around it."""
    size, pending = 0, [(document, 0)]
    for value, around in pending:  # the loop also visits what it appends
        size += around
        if isinstance(value, list):
            pending += [(member, around + _LEVEL) for member in value]
        elif isinstance(value, dict):
            names = sum(len(str(value[key])) for key in value.keys() & id_keys)
            pending += [(value[key], around + _LEVEL + names + len(key)) for key in value]
    return size

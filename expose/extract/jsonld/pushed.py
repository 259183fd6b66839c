"""The JSON-LD that Next.js sends inside scripts, to be added to the page by a browser.

No script is run: the argument of each `push` is JSON. `__next_s` gets the attributes of one script.
`__next_f` gets the pieces of one stream of React's, whose rows are `ID:JSON` and a newline, or
`ID:TSIZE,TEXT` for a long text that other rows cite as `$ID`. Ids and sizes are hexadecimal.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from selectolax.lexbor import LexborHTMLParser

from expose.extract.document.sniff import JSON_LD
from expose.extract.jsonld.contexts import survey

_PUSH = re.compile(r"\s*\(?self\.__next_([fs])\b[^()]{0,40}\)?\.push\((?=\[)")
_SIGN = re.compile(r'ld\+json\\?"[,}]')  # the type as a value in JSON, and not as an attribute
_ROW = re.compile(rb"([0-9a-f]*+):(?:T([0-9a-f]{1,8}),|([^\n]*+)\n?)")
_DECODER = json.JSONDecoder()


def pushed_blocks(tree: LexborHTMLParser, text: str) -> Iterator[str]:
    if "self.__next_" not in text or not _SIGN.search(text):
        return
    stream, values = [], []
    for script in tree.css("script:not([src])"):
        if push := _PUSH.match(code := script.text()):
            with suppress(ValueError, RecursionError):
                match push[1], _DECODER.raw_decode(code, push.end())[0]:
                    case "f", [1, str(piece)]:
                        stream.append(piece)
                    case "s", [_, attributes]:
                        values.append(attributes)
    texts = _read_rows("".join(stream).encode(errors="replace"), values)
    for value in values:
        for attributes in survey(value)[0]:
            match attributes:
                case {"dangerouslySetInnerHTML": {"__html": str(block)}} | {"children": str(block)}:
                    if attributes.get("type") == JSON_LD and (block := texts.get(block, block)):
                        yield block


def _read_rows(stream: bytes, values: list[Any]) -> dict[str, str]:
    """Add the rows that mention JSON-LD to `values`, and give the long texts by their citation."""
    texts, position = {}, 0
    while row := _ROW.match(stream, position):
        position = row.end()
        if row[2]:
            position += int(row[2], 16)
            texts[f"${row[1].decode()}"] = stream[row.end() : position].decode(errors="replace")
        elif b"ld+json" in row[3]:
            with suppress(ValueError, RecursionError):
                values.append(json.loads(row[3]))
    return texts

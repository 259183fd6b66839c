"""A document's bytes as text, by turbohtml, which follows the HTML and Encoding Standards."""

import codecs
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import turbohtml
from turbohtml.detect import detect

_CHARSET = re.compile(r"""charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE | re.ASCII)
# A declaration that can be read as ASCII is wrong if it says UTF-16.
_XML_ENCODING = re.compile(
    rb"""\s*<\?xml\s[^>]{0,200}?encoding\s*=\s*["'](?!(?i:utf-?16))([\w.:-]+)"""
)
_PRESCAN = 1_024  # bytes in which `detect` looks for a <meta>
_BOMS = {"utf-8": codecs.BOM_UTF8, "utf-16le": codecs.BOM_UTF16_LE, "utf-16be": codecs.BOM_UTF16_BE}
# turbohtml only decodes. These are Python's encoders, where it knows them by other names.
_ENCODERS = {
    "big5": "big5hkscs",
    "euc-kr": "cp949",
    "gbk": "gb18030",
    "iso-8859-8-i": "iso-8859-8",
    "replacement": "utf-8",
    "shift_jis": "cp932",
    "windows-874": "cp874",
    "x-mac-cyrillic": "mac-cyrillic",
    "x-user-defined": "ascii",
}


class Decoded(NamedTuple):
    text: str  # without the byte-order mark
    encoding: str  # its name in the Encoding Standard
    bom: bytes = b""
    damaged: bool = False  # some bytes were not of this encoding, and became U+FFFD
    guessed: bool = False  # none is declared, and it is not UTF-8


def decode(body: bytes, content_type: str = "") -> Decoded:
    found = detect(body)
    has_meta = b"charset" in body[:_PRESCAN].lower()
    # `detect` reads no XML declaration. In a browser, a <meta> wins over one.
    header, xml = _CHARSET.search(content_type), None if has_meta else _XML_ENCODING.match(body)
    given = (header and _named(header[1])) or (xml and _named(xml[1].decode()))
    name = found.encoding if found.bom else given or found.encoding
    encoding = (name or "utf-8").lower().removesuffix("-sig")
    bom = _BOMS[encoding] if found.bom else b""
    text = body[len(bom) :].decode(f"whatwg-{encoding}")
    damaged = "\ufffd" in text and text.count("\ufffd") > body.count(encode("\ufffd", encoding))
    guessed = not (given or has_meta or encoding.startswith("utf") or body.isascii())
    return Decoded(text, encoding, bom, damaged, guessed)


def encode(text: str, encoding: str) -> bytes:
    """Markup in an encoding that `decode` named. What that lacks becomes a character reference."""
    return text.encode(_ENCODERS.get(encoding, encoding), "xmlcharrefreplace")


@lru_cache(maxsize=64)
def _named(label: str) -> str | None:
    with suppress(LookupError):
        return turbohtml.parse(b"", encoding=label).encoding
    return None

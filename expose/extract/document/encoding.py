"""Decode a document as a browser would (HTML, section 13.2.3; the Encoding Standard).

The order is: byte-order mark, Content-Type, the document's own declaration, and last its bytes.
"""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

import webencodings

_BOMS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16le", codecs.BOM_UTF16_BE: "utf-16be"}
# The standard gives the five bytes that Python's cp1252 leaves out to the C1 controls.
_WINDOWS_1252 = "".join(
    bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)
)
# A declaration that could be read as ASCII cannot be in UTF-16 (section 13.2.3.2).
_MISDECLARED = {"utf-16le": "utf-8", "utf-16be": "utf-8", "x-user-defined": "windows-1252"}

_CHARSET = re.compile(r"""charset\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s;"'][^\s;]*))""", re.IGNORECASE)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml\s(?:[^>]{0,200}?encoding\s*=\s*["']([^"'>]*)["'])?""")
_STARTS_AS_MARKUP = re.compile(rb"\s*<(?![a-z]+:[^\s>]*>\s*<[a-z]+://)")  # and not as N-Triples
_ATTRIBUTE = r"""[\s/]*+([^\s/>][^\s/>=]*+)(?:\s*+=\s*+(?:"([^"]*+)"?|'([^']*+)'?|([^\s>]*+)))?+"""
_ATTRIBUTES = re.compile(_ATTRIBUTE, re.ASCII)
_MARKUP = re.compile(
    rf"<(?:!(?=--).*?(?:-->|\Z)|(?P<tag>meta(?=[\s/])|/?[a-z][^\s>]*+)"
    rf"(?P<attributes>(?:{_ATTRIBUTE})*+)[\s/]*+(?P<end>>?)|[!/?][^>]*+)",
    re.ASCII | re.DOTALL,
)
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
# Letters that Windows-1252 lacks, as words have them: in a run, or a Latin one after a plain one.
_LACKED = rf"[^\W{re.escape(_WINDOWS_1252)}]"
_FOREIGN_LETTERS = re.compile(rf"{_LACKED}{{2,}}|(?<=[A-Za-z])(?=[\u0100-\u024f]){_LACKED}")
_SAMPLE = 500_000  # bytes to guess from
_PRESCAN = 1_024
_LATE_SCAN = 65_536  # browsers also obey a <meta> that comes after the prescan


class Decoded(NamedTuple):
    text: str  # without the byte-order mark
    encoding: str  # its name in the Encoding Standard
    bom: bytes = b""
    damaged: bool = False  # some bytes were not of this encoding, and became U+FFFD
    guessed: bool = False  # none is declared, and it is neither UTF-8 nor the default


def decode(body: bytes, content_type: str = "", *, guess: bool = True) -> Decoded:
    for bom, name in _BOMS.items():
        if body.startswith(bom):
            return _decode_as(body[len(bom) :], name)._replace(bom=bom)
    html = _may_be_html(body, content_type)
    if named := _charset_in(content_type) or _declared(body, html) or _unmarked_utf16(body):
        return _decode_as(body, named)
    if not (html and body.isascii()):
        decoded = _decode_as(body, "utf-8")
        if not decoded.damaged or _is_mostly_valid(decoded.text):
            return decoded
        if guess and (likely := _likely_encoding(body)) != "windows-1252":
            return _decode_as(body, likely)._replace(guessed=True)
    return _decode_as(body, "windows-1252")


def _likely_encoding(body: bytes) -> str:
    """The guess of Firefox's detector, if it gives words that Windows-1252 could not.

    Unchecked, it takes the `½` and `¼` of an English recipe for Czech letters.
    """
    from chardetng_py import EncodingDetector

    first = _NOT_ASCII.search(body)
    sample = body[max(0, first.start() - 100) :][:_SAMPLE] if first else b""
    detector = EncodingDetector()
    detector.feed(sample, last=False)
    guess = _named(detector.guess(tld=None, allow_utf8=False)) or "windows-1252"
    text = _decode_as(sample, guess).text
    foreign = sum(map(len, _FOREIGN_LETTERS.findall(text)))
    not_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return guess if foreign >= max(2, not_ascii / 10) else "windows-1252"


def _is_mostly_valid(text: str) -> bool:
    """Other encodings seldom give valid UTF-8 by chance, so a stray byte proves little."""
    invalid = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return valid > 2 * invalid


def encode(text: str, encoding: str) -> bytes:
    """Markup in an encoding that `decode` named. What that lacks becomes a character reference."""
    if encoding == "windows-1252":
        table = codecs.charmap_build(_WINDOWS_1252)
        return codecs.charmap_encode(text, "xmlcharrefreplace", table)[0]
    return _codec(encoding).encode(text, "xmlcharrefreplace")[0]


def _decode_as(body: bytes, encoding: str) -> Decoded:
    if encoding == "windows-1252":
        return Decoded(codecs.charmap_decode(body, "strict", _WINDOWS_1252)[0], encoding)
    if encoding == "replacement":  # the standard's name for encodings that are unsafe to read
        return Decoded("\ufffd", encoding, damaged=True)
    try:
        return Decoded(_codec(encoding).decode(body, "strict")[0], encoding)
    except UnicodeDecodeError:
        return Decoded(_codec(encoding).decode(body, "replace")[0], encoding, damaged=True)


def _codec(encoding: str) -> codecs.CodecInfo:
    codec: codecs.CodecInfo = webencodings.lookup(encoding).codec_info
    return codecs.lookup("gb18030") if encoding == "gbk" else codec  # Encoding, section 10.1.1


def _named(label: str) -> str | None:
    encoding = webencodings.lookup(label) if label.isascii() else None
    return encoding.name if encoding else None


def _charset_in(content_type: str) -> str | None:
    charset = _CHARSET.search(content_type)
    return _named("".join(charset.groups(""))) if charset else None


def _may_be_html(body: bytes, content_type: str) -> bool:
    media_type = content_type.partition(";")[0].lower()
    if "html" in media_type:
        return True
    is_xml = "xml" in media_type or _XML_DECLARATION.match(body)
    return not is_xml and bool(_STARTS_AS_MARKUP.match(body))


def _declared(body: bytes, html: bool) -> str | None:
    name = None
    if html:
        name = _prescan(body[:_PRESCAN]) or _prescan(body[:_LATE_SCAN])
    if not name and (declaration := _XML_DECLARATION.match(body)) and declaration[1]:
        name = _named(declaration[1].decode("latin-1"))
    return _MISDECLARED.get(name, name) if name else None


def _prescan(start: bytes) -> str | None:
    for meta in _meta_tags(start.lower().decode("latin-1")):
        if "charset" in meta:
            name = _named(meta["charset"])
        elif meta.get("http-equiv") == "content-type":
            name = _charset_in(meta.get("content", ""))
        else:
            continue
        if name:
            return name
    return None


def _meta_tags(text: str) -> Iterator[dict[str, str]]:
    """The attributes of each whole <meta> tag that could name a charset. The first of two wins."""
    last = text.rfind("charset")
    for markup in _MARKUP.finditer(text):
        if markup.start() > last:
            return
        if markup["tag"] == "meta" and markup["end"]:
            attributes = reversed(_ATTRIBUTES.findall(markup["attributes"]))
            yield {name: "".join(value) for name, *value in attributes}


def _unmarked_utf16(body: bytes) -> str | None:
    """Every syntax that is read here starts with ASCII, so in UTF-16 every other byte is zero."""
    even, odd = body[0:8:2], body[1:8:2]
    if odd and all(even) and not any(odd):
        return "utf-16le"
    return "utf-16be" if odd and all(odd) and not any(even) else None

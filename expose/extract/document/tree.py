"""Parse HTML, once for all the readers, and sample its visible text."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser, LexborNode

from expose.model.limits import Limit
from expose.page.values.text import BLOCKS, SMALL_TYPE, in_lines, is_small_type, joined

COPIES = Limit(
    500_000_000, "bytes of unclosed formatting tags, copied into the elements after them"
)
# At many tags the parser searches all the open elements. This much takes it about two seconds.
DEPTH_WORK = Limit(1_000_000_000, "for its tags times its levels of nesting")

_VOID = "area|base|br|col|embed|frame|hr|img|input|link|meta|param|source|track|wbr"
_NEVER_OPEN = frozenset(_VOID.split("|"))
_TAG = re.compile(r"<(/?[A-Za-z][\w:-]*)", re.ASCII)
_SELF_CLOSED = re.compile(
    rf"""<(?!(?:{_VOID})\b)([a-z][\w:-]*+)((?:[^<>"'/]++|"[^<"]*+"|'[^<']*+')*+)/>"""
)
_UNUSUALLY_DEEP = ">".join("*" * 40)  # A selector rules out a deep tree sooner than a walk does.
_WINDOW = 16_384

# HTML's formatting elements (section 13.2.4.3), and the table cells that end their effect.
_NAME = r"(a|b(?:ig)?|i|s(?:mall|trike|trong)?|u|em|t[tdh]|code|font|nobr)(?=[\s/>])"
_ATTRIBUTES = r"""((?:[^>=]++|=(?:"[^"]*+"|'[^']*+')?)*+)"""
_FORMATTING = re.compile(
    rf"<(/)?{_NAME}{_ATTRIBUTES}(?(1)|(?P<closed>>[^<]*+</\2>)?)", re.ASCII | re.IGNORECASE
)
_FORMATTING_START = re.compile(  # the look at its first letter rules most tags out sooner
    rf"<(?=(?-i:[abcefinstuABCEFINSTU])){_NAME}{_ATTRIBUTES}", re.ASCII | re.IGNORECASE
)
_NODE_SIZE = 150  # bytes that the parser holds for an element, or for one attribute

_NOT_TEXT = frozenset(("script", "style", "noscript", "template", "iframe", "-comment"))
# These stand around elements until a text is laid out. To `str.split`, each is white space.
_ITEM, _LINE, _PARAGRAPH, _CODE = "\u2029", "\x1d", "\u2028", "\x1c"
_GAPS = dict.fromkeys(BLOCKS.split("|"), _PARAGRAPH) | {"li": _ITEM, "pre": _CODE}
_GAPS |= dict.fromkeys(("br", "tr", "dt", "dd"), _LINE) | dict.fromkeys(("td", "th", "img"), " ")
_AS_SPACED = str.maketrans({_ITEM: "\n", _LINE: " ", _PARAGRAPH: " ", _CODE: " "})
_IN_CODE = str.maketrans({_ITEM: "\n", _LINE: "", _PARAGRAPH: ""})

_PROSE = re.compile(
    r"\b(?:articleBody|description|recipeInstructions|reviewBody|text|transcript)(?!\S)"
)
_HAS_POINT = re.compile(r".{0,40}\d\.\d{3}(?!\d).{0,40}")
_HIDING = re.compile(r"(?i)display:\s*none|\b(?:hidden|hide|d-none|sr-only)\b")
_ELEMENT_COST = 20  # Each element that is walked counts as this many characters towards a limit.

_UNSEEN = "script, style, noscript, iframe, nav"
_SAMPLES = 8
_SAMPLE_LENGTH = 500


def parse(text: str, xhtml: bool = False, utf8: bytes | None = None) -> LexborHTMLParser:
    """Raises LimitError for markup that is nested too deeply, or that parsing would multiply.

    The parser reads UTF-8, so a caller that has the text in that form saves it the encoding.
    """
    if xhtml:  # to an HTML parser, `<script/>` only opens an element
        text, utf8 = _SELF_CLOSED.sub(r"<\1\2></\1>", text), None
    tags = text.count("<")
    if tags * len(text) * _NODE_SIZE > COPIES.most and tags * _most_open(text) > COPIES.most:
        _check_copies(text)
    if tags * tags > DEPTH_WORK.most:
        for end in _places_to_check(text, DEPTH_WORK.most // tags):
            DEPTH_WORK.check(tags * _depth(_parse(text[:end])))
    return _parse(utf8 or text)


def _parse(text: str | bytes) -> LexborHTMLParser:
    # With events, each <option> of a <select> costs as much as all those before it.
    return LexborHTMLParser(text, options=LexborDocumentOptions.WO_EVENTS)


def _depth(tree: LexborHTMLParser) -> int:
    """The levels of elements, or 0 if they are no more than usual."""
    depth, level = 0, [tree.root] if tree.root and tree.css_first(_UNUSUALLY_DEEP) else []
    while level:
        depth, level = depth + 1, [child for element in level for child in element.iter()]
    return depth


def _size_of(attributes: str) -> int:
    return len(attributes) + _NODE_SIZE * (1 + attributes.count(" "))


def _most_open(text: str) -> int:
    """The size of the formatting tags if none were closed, but for links, which close each other.

    This is far quicker than `_check_copies`, and clears nearly every real page.
    """
    found = _FORMATTING_START.findall(text)
    links = {attributes for name, attributes in found if name in "aA"}
    others = [attributes for name, attributes in found if name not in "aA"]
    return max(map(_size_of, links), default=0) + _size_of(" ".join(others))


def _check_copies(text: str) -> None:
    """Estimate, before parsing, the memory that unclosed tags such as `<b>` will take.

    The parser copies each of them, with its attributes, into every paragraph that follows.
    """
    unclosed: list[tuple[str, str]] = []  # names and attributes
    size = copied = position = 0
    before_cell: int | None = None  # how many were open when the last table cell began
    for tag in _FORMATTING.finditer(text):
        if tag["closed"]:
            continue
        if size:
            copied += size * text.count("<", position, tag.start())
            COPIES.check(copied := copied + size)
        position, name = tag.end(), tag[2].lower()
        if name in ("td", "th"):
            unclosed = unclosed[:before_cell]
            before_cell = len(unclosed)
        else:
            closes = tag[1] or name == "a"  # a link also closes the link before it
            if closes and (same := [each for each in unclosed if each[0] == name]):
                unclosed.remove(same[-1])
            if not tag[1] and unclosed.count((name, tag[3])) < 3:  # the parser keeps three alike
                unclosed.append((name, tag[3]))
        size = sum(_size_of(attributes) for _, attributes in unclosed)
    COPIES.check(copied + size * text.count("<", position))


def _places_to_check(text: str, threshold: int) -> Iterator[int]:
    """Where the unclosed tags first outnumber the threshold, and then each time that they double.

    HTML parsing is quadratic in depth, so a large page cannot be parsed first and checked later.
    Nor can counting refuse it: sloppy pages leave thousands of tags for the parser to close.
    """
    unclosed: dict[str, int] = {}
    depth = start = 0
    while (end := text.find("<", start + _WINDOW)) > 0:
        tags = Counter(_TAG.findall(text, start, end))
        for name in {tag.lstrip("/") for tag in tags} - _NEVER_OPEN:
            before = unclosed.get(name, 0)
            unclosed[name] = max(0, before + tags[name] - tags["/" + name])
            depth += unclosed[name] - before
        if depth > threshold:
            yield end
            threshold = 2 * depth
        start = end


class _Open(NamedTuple):
    """An element that a walk is inside."""

    element: LexborNode
    children: Iterator[LexborNode]  # those that are still to come
    start: int  # the index of its first piece of text


def _opens_small_type(stack: list[_Open], index: int) -> bool:
    """Whether the piece of text at this index is the first of an element in small type."""
    opened = takewhile(lambda each: each.start == index, reversed(stack))
    return any(is_small_type(e.tag or "", e.attrs.sget("class")) for e, _, _ in opened)


class SeenText:
    """The text of elements as a browser shows it: blocks stand apart, and scripts are left out."""

    def __init__(self, most: Limit) -> None:
        self.shown: set[str] = set()  # those of its texts that are visible, and are like 1.299
        self._most, self._size = most, 0
        self._pieces: list[str] = []
        # Each element's stretch of the pieces, so that nested properties are not walked again.
        self._spans: dict[int, slice] = {}

    def _text(self, element: LexborNode) -> str:
        if element.mem_id not in self._spans:
            self._walk(element)
        text = "".join(self._pieces[self._spans[element.mem_id]])
        self._size += len(text)
        self._most.check(self._size)
        return text

    def _walk(self, root: LexborNode) -> None:
        """This keeps a stack of its own, since unclosed tags can nest thousands deep."""
        pieces = self._pieces
        stack = [_Open(root, root.iter(include_text=True), len(pieces))]
        while stack:
            element, children, start = stack[-1]
            for child in children:
                if child.is_text_node:
                    text = child.text_content or ""
                    if text[:1].isdigit() and _opens_small_type(stack, len(pieces)):
                        pieces.append(SMALL_TYPE)
                    pieces.append(text)
                elif (tag := child.tag) not in _NOT_TEXT:
                    pieces += _GAPS.get(tag or "", "")
                    stack.append(_Open(child, child.iter(include_text=True), len(pieces)))
                    self._size += _ELEMENT_COST
                    break
            else:
                stack.pop()
                self._spans[element.mem_id] = slice(start, len(pieces))
                pieces += _GAPS.get(element.tag or "", "")

    def tidy(self, element: LexborNode) -> str:
        """With white space collapsed, and each item of a list on a line of its own."""
        if _is_prose(element, "itemprop"):
            return self._prose(element)
        return self._noted(in_lines(joined(self._text(element)), _ITEM), element)

    def _prose(self, element: LexborNode) -> str:
        """With an empty line between paragraphs, and with code as it is written."""
        text = _CODE * (element.tag == "pre") + joined(self._text(element))
        paragraphs: list[str] = []
        for number, part in enumerate(text.split(_CODE)):
            if number % 2:
                code = part.replace(_LINE * 2, "\n").translate(_IN_CODE)
                paragraphs.append(code.strip("\n").rstrip())
            else:
                parts = part.replace(_LINE, _ITEM).split(_PARAGRAPH)
                paragraphs += (in_lines(each, _ITEM) for each in parts)
        return "\n\n".join(filter(None, paragraphs))

    def as_spaced(self, element: LexborNode) -> str:
        """With the page's own white space."""
        if _is_prose(element, "property") and element.css_first("p, li, br, pre"):
            return self._prose(element)
        return self._noted(joined(self._text(element)).translate(_AS_SPACED), element)

    def _noted(self, text: str, element: LexborNode) -> str:
        if _HAS_POINT.fullmatch(text.strip()) and not _is_hidden(element):
            self.shown.add(text.strip())
        return text


def _is_prose(element: LexborNode, attribute: str) -> bool:
    return _PROSE.search(element.attrs.sget(attribute)) is not None


def _is_hidden(element: LexborNode) -> bool:
    """Pages keep values for programs in an element that is hidden, or whose parent is."""
    near = (each.attributes for each in (element, element.parent) if each is not None)
    return any(
        "hidden" in found or _HIDING.search(f"{found.get('class')} {found.get('style')}")
        for found in near
    )


def take_text(tree: LexborHTMLParser) -> str:
    """Stretches from all over the visible text. This prunes the tree, so it must come last."""
    body = tree.body
    if body is None:
        return ""
    for element in reversed(body.css(_UNSEEN)):
        element.decompose(recursive=False)
    text = body.text(separator=" ", skip_empty=True)
    if len(text) > _SAMPLES * _SAMPLE_LENGTH:
        starts = (n * (len(text) - _SAMPLE_LENGTH) // (_SAMPLES - 1) for n in range(_SAMPLES))
        text = " ".join(text[start : start + _SAMPLE_LENGTH] for start in starts)
    return text

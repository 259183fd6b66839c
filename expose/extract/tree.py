"""Parse HTML, once for all the readers, and sample its visible text."""

import re
from collections import Counter
from collections.abc import Iterator

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser

from expose.model.limits import NESTING

_VOID = "area|base|br|col|embed|frame|hr|img|input|link|meta|param|source|track|wbr"
_NEVER_OPEN = frozenset(_VOID.split("|"))
_TAG = re.compile(r"<(/?[A-Za-z][\w:-]*)", re.ASCII)
_SELF_CLOSED = re.compile(
    rf"""<(?!(?:{_VOID})\b)([a-z][\w:-]*+)((?:[^<>"'/]++|"[^<"]*+"|'[^<']*+')*+)/>"""
)
_TOO_DEEP = ">".join("*" * (NESTING.most + 1))
_UNUSUALLY_DEEP = ">".join("*" * 40)  # a short selector is quicker to rule out
_QUICK_AT_ANY_DEPTH = 3_000  # tags
_WINDOW = 16_384

_UNSEEN = "script, style, noscript, iframe, nav"
_SAMPLES = 8
_SAMPLE_LENGTH = 500


def parse(text: str, xhtml: bool = False) -> LexborHTMLParser:
    """Raises LimitError for markup that is nested too deeply."""
    if xhtml:  # to an HTML parser, `<script/>` only opens an element
        text = _SELF_CLOSED.sub(r"<\1\2></\1>", text)
    tags = text.count("<")
    if tags > _QUICK_AT_ANY_DEPTH:
        for end in _suspect_places(text):
            _check_depth(_parse(text[:end]))
    tree = _parse(text)
    if tags > NESTING.most // 2:
        _check_depth(tree)
    return tree


def _parse(text: str) -> LexborHTMLParser:
    # With events, each <option> of a <select> costs as much as all those before it.
    return LexborHTMLParser(text, options=LexborDocumentOptions.WO_EVENTS)


def _check_depth(tree: LexborHTMLParser) -> None:
    if tree.css_first(_UNUSUALLY_DEEP) and tree.css_first(_TOO_DEEP):
        NESTING.check(NESTING.most + 1)


def _suspect_places(text: str) -> Iterator[int]:
    """Where the unclosed tags first outnumber the limit, and then each time that they double.

    HTML parsing is quadratic in depth, so a large page cannot be parsed first and checked later.
    Nor can counting refuse it: sloppy pages leave thousands of tags for the parser to close.
    """
    unclosed: dict[str, int] = {}
    depth, alarm, start = 0, NESTING.most, 0
    while (end := text.find("<", start + _WINDOW)) > 0:
        tags = Counter(_TAG.findall(text, start, end))
        for name in {tag.lstrip("/") for tag in tags} - _NEVER_OPEN:
            before = unclosed.get(name, 0)
            unclosed[name] = max(0, before + tags[name] - tags["/" + name])
            depth += unclosed[name] - before
        if depth > alarm:
            yield end
            alarm = 2 * depth
        start = end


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

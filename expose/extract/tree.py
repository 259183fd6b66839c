"""Parse HTML, once for all the readers, and sample its visible text."""

import re
from collections import defaultdict

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser

from expose.model.limits import NESTING

_VOID = "area|base|br|col|embed|frame|hr|img|input|link|meta|param|source|track|wbr"
_CLOSED_BY_THE_NEXT = "p|li|dd|dt|option|tr|td|th"
_NEVER_PILE_UP = frozenset(f"{_VOID}|{_CLOSED_BY_THE_NEXT}".split("|"))
_TAG = re.compile(r"<(/?)([A-Za-z][^\s/<>]*)")
_SELF_CLOSED = re.compile(
    rf"""<(?!(?:{_VOID})\b)([a-z][\w:-]*+)((?:[^<>"'/]++|"[^<"]*+"|'[^<']*+')*+)/>"""
)
_TOO_DEEP = ">".join("*" * (NESTING.most + 1))
_WINDOW = 8_192

_UNSEEN = ["script", "style", "noscript", "template", "iframe", "nav"]
_SAMPLES = 8
_SAMPLE_LENGTH = 500


def parse(text: str, xhtml: bool = False) -> LexborHTMLParser:
    """Raises LimitError for markup that is nested too deeply."""
    if xhtml:  # to an HTML parser, `<script/>` only opens an element
        text = _SELF_CLOSED.sub(r"<\1\2></\1>", text)
    if text.count("<") > NESTING.most and _looks_deep(text):
        return _parse_unless_deep(text)
    return _parse(text)


def _parse(text: str) -> LexborHTMLParser:
    # With events, each <option> of a <select> costs as much as all those before it.
    return LexborHTMLParser(text, options=LexborDocumentOptions.WO_EVENTS)


def _parse_unless_deep(text: str) -> LexborHTMLParser:
    tree = _parse(text)
    if tree.css_first(_TOO_DEEP):
        NESTING.check(NESTING.most + 1)
    return tree


def _looks_deep(text: str) -> bool:
    """Whether unclosed tags ever outnumber the limit.

    HTML parsing is quadratic in depth, so the check cannot wait for the tree. But sloppy pages
    leave many tags for the parser to close, so counting cannot refuse a page either: each time the
    count doubles, the text so far is parsed, and its real depth decides.
    """
    unclosed: defaultdict[str, int] = defaultdict(int)
    depth = deepest = start = 0
    alarm = NESTING.most - 2  # <html> and <body> need no tags
    looks_deep = False
    while start < len(text):
        end = text.find("<", start + _WINDOW) % (len(text) + 1)  # not found: the end
        for closes, name in _TAG.findall(text, start, end):
            if closes:
                if unclosed[name]:
                    unclosed[name] -= 1
                    depth -= 1
            elif name not in _NEVER_PILE_UP:
                unclosed[name] += 1
                depth += 1
                if depth > deepest:
                    deepest = depth
        if deepest > alarm:
            _parse_unless_deep(text[:end])
            alarm, looks_deep = 2 * deepest, True
        start = end
    return looks_deep


def take_text(tree: LexborHTMLParser) -> str:
    """Stretches from all over the visible text. This prunes the tree, so it must come last."""
    body = tree.body
    if body is None:
        return ""
    body.strip_tags(_UNSEEN)
    text = body.text(separator=" ", skip_empty=True)
    if len(text) > _SAMPLES * _SAMPLE_LENGTH:
        step = (len(text) - _SAMPLE_LENGTH) // (_SAMPLES - 1)
        text = " ".join(text[n * step : n * step + _SAMPLE_LENGTH] for n in range(_SAMPLES))
    return " ".join(text.split())

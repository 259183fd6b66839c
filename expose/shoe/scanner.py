"""Find the SHOE tags in a text. An HTML5 parser would ruin them: it folds the case of
`<CATEGORY "our.Person">`, nests the empty tags, and moves claims out of their instance.

The markup between SHOE tags is stepped over by one regular expression, and only as far as the
last of them. No pattern backtracks, and the scan never steps back, so time is linear.
"""

import re
from dataclasses import dataclass, field
from functools import cache
from html import unescape
from html.entities import html5
from typing import Literal, NamedTuple

from expose.model.shoe_signs import META, bound_prefixes, may_hold_shoe
from expose.shoe.tree import Span

Ending = Literal["", "/", "?"]  # plain; closes itself; cut short, or has a quote that never ends


@dataclass(slots=True)
class Tag:
    name: str  # in lower case; an end tag's starts with "/"
    # Names in lower case, values with entities decoded. A value that stands alone has the name "".
    attributes: list[tuple[str, str]]
    ending: Ending
    span: Span = field(compare=False)


_FLAGS = re.ASCII | re.IGNORECASE | re.DOTALL
_XML_DECLARATION = re.compile(r"\ufeff?\s*<\?xml")

# Wider than SHOE's own names, so that a misspelt tag can be reported.
_NAME = (
    r"(?=[acdimoru])(?!a\b|div)"  # which only turns the commonest HTML away early
    r"(?:arg[a-z]*+|a[rg]{1,3}+|rel[a-z]{3,}+|r[a-z]{4,7}n|cat[a-z]{3,}+"
    r"|c[a-z]{4,7}y|compar[a-z]++|ins[a-z]{3,}+|ont[a-z_-]++|use[_-]?ont[a-z]*+|def[a-z_-]{3,}+"
    rf"""|inf[_-]?(?:if|then)|{META})(?![^\s/<>"'])"""
)
# A quote that follows `=` or a space, and runs into a word, opens the next value: this one was
# never closed. Browsers would read on, and lose the tags in between.
_QUOTED = r"""(?:"[^"]*+"|'[^']*+')(?:(?=\s|/?(?:>|\Z))|(?<![=\s].))"""
_WORD = r"""[^\s<>="']++"""
_VALUE = rf"""{_QUOTED}|(?!["'])[^\s<>]*+"""
_ATTRIBUTE = re.compile(rf"({_WORD})\s*+=\s*+({_VALUE})|({_QUOTED}|{_WORD})", re.A | re.S)
# Loops are written `(?>...)*+`: before Python 3.11.5, `(?:...)*+` can end in the wrong place.
_ATTRIBUTES = rf"(?>\s*+(?:{_WORD}(?:\s*+=\s*+(?:{_VALUE})|(?!\s*+=))|{_QUOTED}))*+"
_REST_OF_TAG = rf"[^<>=]*+(?>=\s*+(?:{_QUOTED})?[^<>=]*+)*+"
_REFERENCE = re.compile(r"&(?:#[0-9]{1,8};?|#[xX][0-9a-fA-F]{1,8};?|([A-Za-z0-9]++[;=]?))")

_ONLY_SHOE = frozenset(
    ["meta", "use-ontology", "ontology-extends", "ontdef", "def-category", "def-relation"]
)


class _Patterns(NamedTuple):
    next_tag: re.Pattern[str]  # plain text, then a SHOE tag
    opening: re.Pattern[str]  # what may be the start of a SHOE tag
    other_markup: re.Pattern[str]  # all that can stand before the next SHOE tag


@cache
def _patterns(xml: bool) -> _Patterns:
    prefix = r"(?:[\w.-]++:)?" if xml else ""
    not_empty = "(?<!/)" if xml else ""
    raw_text = "|".join(
        rf"{name}(?![^\s/>]){_REST_OF_TAG}{not_empty}[^<]*+(?><(?!/{name}[\s/>])[^<]*+)*+"
        for name in ("script", "style", "textarea", "xmp")
    )
    other = (
        rf"(?=[stx])(?:{raw_text}|title>[^<]*+(?><(?!/title)[^<]*+){{0,8}}+(?=</title))"
        rf"|(?!/?{prefix}{_NAME})(?:[a-z/]{_REST_OF_TAG}"
        r"|!--(?:-?>|.*?(?:--!?>|\Z))"
        r"|!\[CDATA\[.*?(?:\]\]>|\Z)"
        r"|!DOCTYPE[^<>\[]*+\[.*?(?:\]\s*+>|\Z)"
        r"|[!?][^>]*+|)"
    )
    return _Patterns(
        re.compile(
            rf"([^<]*+)<(/?{prefix}{_NAME})({_ATTRIBUTES})\s*+(?:>|(?=<)|([^<>]*+>?))", _FLAGS
        ),
        re.compile(rf"</?{prefix}{_NAME}", _FLAGS),
        re.compile(rf"[^<]*+(?><(?:{other})[^<]*+)*+", _FLAGS),
    )


def scan(text: str) -> list[Tag]:
    """The SHOE tags of a text; none, if it only has other languages' tags of the same names."""
    if not may_hold_shoe(text):
        return []
    bindings = bound_prefixes(text)
    tags = _tags(text, xml=bool(bindings or _XML_DECLARATION.match(text)))
    prefixes = {prefix.lower() for prefix in bindings}
    tags = [tag for tag in tags if ":" not in tag.name or _drop_prefix(tag, prefixes)]
    return tags if any(map(_proves_shoe, tags)) else []


def _tags(text: str, xml: bool) -> list[Tag]:
    next_tag, opening, other_markup = _patterns(xml)
    newline = "\n" if "\n" in text else "\r"
    tags: list[Tag] = []
    position = counted = line_start = 0
    line = 1
    while True:
        match = next_tag.match(text, position)
        if not match:
            # The next apparent tag may be in a comment or a script, so step over the markup first.
            skipped = opening.search(text, position) and other_markup.match(text, position)
            match = next_tag.match(text, skipped.end()) if skipped else None
            if not match:
                return tags
        start, position = match.end(1), match.end()
        if lines := text.count(newline, counted, start):
            line += lines
            line_start = text.rfind(newline, counted, start) + 1
        counted = start
        _, name, inside, unparsed = match.groups()
        span = Span(line, start - line_start + 1, start, position)
        tag = Tag(name.lower(), [], "" if unparsed is None else "?", span)
        if inside:
            _add_attributes(tag, inside)
        tags.append(tag)


def _add_attributes(tag: Tag, inside: str) -> None:
    attributes = tag.attributes
    for name, value, alone in _ATTRIBUTE.findall(inside):
        value = value or alone
        attributes.append((name.lower(), value[1:-1] if value[:1] in "\"'" else value))
    # As in HTML, the slash in `KEY=http://a.test/>` belongs to the value.
    if inside[-1] == "/" and not attributes[-1][0]:
        tag.ending = tag.ending or "/"
        if word := attributes.pop()[1][:-1]:
            attributes.append(("", word))
    if "&" in inside or "\r" in inside or "\0" in inside:
        attributes[:] = [(name.replace("\0", "\ufffd"), _decode(v)) for name, v in attributes]


def _decode(value: str) -> str:
    value = value.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "\ufffd")
    return _REFERENCE.sub(_character, value)


def _character(reference: re.Match[str]) -> str:
    """HTML's rule for attributes: `&copy=1` and `&copyright` in a URL stay as they are."""
    name = reference[1]
    return html5.get(name, reference[0]) if name else unescape(reference[0])


def _drop_prefix(tag: Tag, prefixes: set[str]) -> bool:
    """Take the XML prefix off a tag's name, and tell whether it was one of SHOE's."""
    prefix, _, name = tag.name.partition(":")
    tag.name = "/" + name if prefix[0] == "/" else name
    return prefix.removeprefix("/") in prefixes


def _proves_shoe(tag: Tag) -> bool:
    """XForms has an `<instance>` too, and OWL an `<Ontology>`, but not with these attributes."""
    if tag.name in _ONLY_SHOE:
        return True
    names = {name for name, _ in tag.attributes}
    if tag.name == "ontology":
        return "version" in names and not names.isdisjoint(("id", ""))
    return tag.name == "instance" and not names.isdisjoint(("key", ""))

"""Text without the entities and tags that a template left in it."""

import html
import re
from html.entities import html5

BLOCKS = (  # the elements that start a new line, or otherwise stand between words
    "address|article|aside|blockquote|br|center|dd|div|dl|dt|figcaption|figure|footer|h1|h2|h3|h4"
    "|h5|h6|header|hr|iframe|img|li|ol|p|pre|section|table|tbody|td|tfoot|th|thead|tr|ul"
)
SMALL_TYPE = "\0"  # stands for the start of an element in small type, until `joined` takes it out

_CENTS_OR_FRACTION = re.compile(r"(?<=\d)\0++(?=\d\d(?!\d)|\d{1,2}[/⁄])")
_CLASS_OF_CENTS = re.compile(r"(?i)(?<![a-z])(?:cents?|decimals?|fraction)(?![a-z])")
_BREAK = "\u2029"  # stands around a paragraph or an item of a list
_INLINE = (
    "a|abbr|b|big|button|cite|code|del|em|font|i|ins|label|link|mark|meta|o:p|picture|q|s|small"
    "|source|span|strike|strong|sub|sup|time|u|wbr|script|style"
)
# An attribute needs a value here, so that "a<b and c>d" holds no tag.
_ATTRIBUTES = r"""(?:\s[^<>=]*+=[^<>]*+)?\s*+/?"""
_TAG = re.compile(rf"</?(?:({BLOCKS})|{_INLINE}){_ATTRIBUTES}>", re.IGNORECASE)
# A lone "<div>" is more likely spoken of than used.
_SURELY_MARKUP = re.compile(r"^\s*<(?:p|li)>|</\w|<[bh]r\b|<\w++\s[^<>=]*+=|<!--", re.IGNORECASE)
# So is an end tag that stands alone between words.
_LONE_END_TAG = re.compile(r"[^<]*\s</\w+>\s+[^<\s][^<]*")
_UNSEEN = re.compile(r"<(script|style)\b[^<>]*+>.*?(?:</\1\s*>|\Z)|<!--.*?(?:-->|\Z)", re.I | re.S)
# The semicolon is required, so that "?a=1&copy=2" keeps its parameter.
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|(\w{2,32}));|&amp(?=\s|$)", re.ASCII)
_URL = re.compile(r"\s*(?:https?:)?//\S+\s*")
_MOST_ESCAPINGS = 4


def clean(text: str) -> str:
    """The text as a reader would see it. One with no entities or tags is returned as it is."""
    if ("&" not in text and "<" not in text) or _URL.fullmatch(text):
        return text
    for _ in range(_MOST_ESCAPINGS):
        seen = _ENTITY.sub(_character, _without_tags(text))
        if seen == text:
            break
        text = seen
    return text


def is_small_type(tag: str, classes: str) -> bool:
    return tag in ("sup", "small") or bool(_CLASS_OF_CENTS.search(classes))


def joined(text: str) -> str:
    """Inline elements run on, but `19<sup>99</sup>` and `1<sup>1</sup>/2` are not one number."""
    if SMALL_TYPE not in text:
        return text
    return _CENTS_OR_FRACTION.sub(" ", text).replace(SMALL_TYPE, "")


def in_lines(text: str, mark: str) -> str:
    """With a new line at each mark, and with all other white space collapsed."""
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.split(mark))))


def _without_tags(text: str) -> str:
    if "<" not in text or not _SURELY_MARKUP.search(text) or _LONE_END_TAG.fullmatch(text):
        return text
    bare = _TAG.sub(_gap, _UNSEEN.sub(" ", text))
    return text if bare == text else in_lines(joined(bare), _BREAK)


def _gap(tag: re.Match[str]) -> str:
    name, _, attributes = tag[0][1:-1].lower().partition(" ")
    if tag[1]:
        return _BREAK if tag[1].lower() in ("p", "li") else " "
    return SMALL_TYPE if is_small_type(name, attributes) else ""


def _character(entity: re.Match[str]) -> str:
    if entity[1] and entity[1] + ";" not in html5:
        return entity[0]
    return html.unescape(entity[0]).replace("\xa0", " ")

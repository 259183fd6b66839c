"""Read the names of an article's authors from its byline."""

import re

from expose.extract.visible import words
from expose.extract.visible.layout import Block
from expose.extract.visible.surroundings import Finding, Surroundings, inline_elements
from expose.page.values.locales import fold

_AUTHOR_NAMES = re.compile(r"(?i)aut(?:h?or|eur)(?!it|i[sz])|by-?line|writer|creator")
_NOT_A_NAME = re.compile(r"(?i)bio|desc|role|job|position|info$|avatar|date|social|review|label")
_BETWEEN_NAMES = re.compile(r"\s*(?:,|&|/|\band\b|\bund\b|\bet\b|\by\b|\boch\b|\bog\b)\s*")
_AFTER_NAMES = re.compile(r"[|·•(–—\d]| - | (?i:on|in|at|am|le|el|updated|published|posted|last)\b")
_NAME = re.compile(r"[^\W\d_][\w.'’-]*(?: [^\W\d_][\w.'’-]*){0,3}")


def has_date(block: Block) -> bool:
    return words.DAY.search(block.text[:200]) is not None


def authors_in(page: Surroundings, lines: list[int]) -> list[Finding]:
    """Those of the first line that says "by", or else of the first that a class names so."""
    for read in (_after_by, _by_class):
        for at in lines:
            if (found := read(page, at)) and not page.is_on_a_card(at, has_date):
                box = page.blocks[at].box
                # Each further author may have a box of their own, like the first.
                more = [n for n in page.after(4, at + 1) if page.blocks[n].box.names == box.names]
                found += [each for n in more if box.names.strip() for each in _by_class(page, n)]
                return list({each.words: each for each in reversed(found)}.values())[::-1]
    return []


def _after_by(page: Surroundings, at: int) -> list[Finding]:
    block = page.blocks[at]
    text = block.spaced()
    # Folding keeps the places of the letters, unless it spells one such as "…" out.
    if (by := words.BY.search(folded := fold(text))) and len(folded) == len(text):
        return _names(text[by.end() :], at, is_sure=bool(block.linked or _marked_names(block)))
    is_next = words.BY.fullmatch(f"{fold(page.blocks[at - 1].text[:30])} ")
    return _names(text, at, is_sure=True) if is_next else []


def _by_class(page: Surroundings, at: int) -> list[Finding]:
    block, before = page.blocks[at], fold(page.blocks[at - 1].text[:30])
    text, marked = block.spaced(), _marked_names(block)
    label = fold(text.partition(marked[0])[0]) if marked else ""
    if words.NOT_AN_AUTHOR.search(label or before * before.endswith(("by", "by:"))):
        return []
    if marked:
        return _names(", ".join(marked), at, is_sure=True)
    return _names(text, at, is_sure=False) if _is_named_as_author(page, at) else []


def _names(text: str, at: int, *, is_sure: bool) -> list[Finding]:
    """As far as they look like names. One word, such as a blogger's login, takes a sure sign."""
    text = _AFTER_NAMES.split(words.DAY.split(text)[0])[0].strip(" .:")
    found: list[Finding] = []
    for name in filter(None, _BETWEEN_NAMES.split(text)):
        first, *rest = name.split()
        is_like_one = (
            first[0].isupper() and rest[-1][0].isupper() if rest else is_sure and not found
        )
        is_label = words.NOT_AN_AUTHOR.search(fold(name)) or words.BY.match(f"{fold(name)} ")
        if is_label or not (is_like_one and _NAME.fullmatch(name)):
            break
        found.append(Finding("author", name, None, at))
    return found


def _marked_names(block: Block) -> list[str]:
    """The texts of the links and other inline elements that are marked as an author's."""
    names = []
    for node in block.nodes:
        for element in inline_elements(node, block.box):
            labels = " ".join(map(element.attrs.sget, ("class", "rel", "itemprop")))
            if _NOT_A_NAME.search(labels):
                break
            if _AUTHOR_NAMES.search(labels) or re.search("/auth?ors?/", element.attrs.sget("href")):
                names.append(" ".join((node.text_content or "").split()).strip(","))
                break
    return list(dict.fromkeys(filter(None, names)))


def _is_named_as_author(page: Surroundings, at: int) -> bool:
    boxes = [box for box in page.apart(at) if box.end - box.start <= 6]
    if _NOT_A_NAME.search(page.blocks[at].box.names):
        return False
    return any(_AUTHOR_NAMES.search(box.names) for box in boxes[:4])

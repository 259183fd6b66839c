"""Read an article's authors and date, from the lines around its heading or at its end."""

import re
from collections.abc import Iterator

from expose.extract.visible import words
from expose.extract.visible.layout import HEADINGS, Block
from expose.extract.visible.surroundings import Finding, Surroundings, inline_elements
from expose.model.terms import Kind, Term
from expose.page.values import dates
from expose.page.values.locales import fold

_WORD = r"[^\W\d_]{3,12}\.?"
_DAY = re.compile(
    rf"(?<![\d/.-])(?:\d{{4}} ?[-/.年년] ?\d\d? ?[-/.月월] ?\d\d?|\d\d?[./-] ?\d\d?[./-] ?\d{{4}}"
    rf"|\d\d?(?:st|nd|rd|th|er|\.)?[ -](?:de |of )?{_WORD},?[ -](?:de )?\d{{4}}"
    rf"|(?:[A-Z][a-z]{{2,8}}|[A-Z]{{3,9}})\.? \d\d?(?:st|nd|rd|th)?,? \d{{4}})"
)
_DAY_IN_URL = re.compile(r"/((?:19|20)\d\d)[/-](\d\d)[/-](\d\d)[/-]")
_DATE_TAGS = (
    "[name*=pub i][name*=date i], [name*=published i], [itemprop=datePublished], [name=date i]"
)
_AUTHOR_NAMES = re.compile(r"(?i)aut(?:h?or|eur)(?!it|i[sz])|by-?line|writer")
_NOT_A_NAME = re.compile(r"(?i)bio|desc|role|job|position|avatar|date|social|review|label")
_OF_OTHERS = re.compile(
    r"(?i)(?<![a-z])(?:comments?|related|recent|popular|latest|aside|sidebar|figcaption|caption"
    r"|testimonials?|blockquote|site-footer)(?![a-z])"
)
_BETWEEN_NAMES = re.compile(r"\s*(?:,|&|/|\band\b|\bund\b|\bet\b|\by\b|\boch\b|\bog\b)\s*")
_AFTER_NAMES = re.compile(r"[|·•(–—\d]| - | (?i:on|in|at|am|le|el|updated|published|posted|last)\b")
_NAME = re.compile(r"[^\W\d_][\w.'’-]*(?: [^\W\d_][\w.'’-]*){0,3}")
_LONGEST_LINE = 160
_LONGEST_DATE_LINE = 70  # without the date. A longer one is a sentence that names a day
_LONG_ARTICLE = 1_500  # characters


def read(page: Surroundings, text: list[Block]) -> tuple[bool, list[Finding]]:
    """Whether the page shows that it is an article, and what it would then say of it."""
    prose = [block for block in text if len(block.text) > 60 and 2 * block.linked < len(block.text)]
    lines = _lines(page, prose)
    shown = [date for at in lines for date in _dates(page, at)]
    is_dated = lambda block: _DAY.search(block.text[:_LONGEST_LINE])
    shown = [d for d in shown if not page.is_on_a_card(d.at or 0, is_dated)]
    published = [date for date in shown if date.name == "datePublished"]
    tagged = list(_dates_not_shown(page))
    authors = next(filter(None, (_authors(page, at, is_dated) for at in lines)), [])
    modified = [date for date in shown if date.name == "dateModified"]
    size = sum(len(block.text) for block in prose)
    is_post = any(box.tag in ("article", "main") for box in page.heading.lineage())
    signs = (
        bool(published or tagged)
        + bool(authors)
        + (size > _LONG_ARTICLE and bool(published or is_post or modified))
    )
    return bool(text) and signs >= 2, [*(published + tagged)[:1], *modified[:1], *authors]


def _lines(page: Surroundings, prose: list[Block]) -> list[int]:
    """Where a byline may be, likeliest first: under the heading, above it, and after the text."""
    under, paragraphs = [], 0
    for at in page.after(25):
        paragraphs += len(page.blocks[at].text) > _LONGEST_LINE
        under += [at] if paragraphs < 3 else []
    end = page.blocks.index(prose[-1]) if prose else page.heading.end
    found = under[:6] + page.before(5) + under[6:] + page.after(12, max(end - 2, page.heading.end))
    return [
        at
        for at in dict.fromkeys(found)
        if len(page.blocks[at].text) <= _LONGEST_LINE
        and not page.is_inside(at, _OF_OTHERS)
        and not page.is_under_another_title(at)
    ]


def _dates(page: Surroundings, at: int) -> Iterator[Finding]:
    block, start = page.blocks[at], 0
    stamps = {
        " ".join(element.text().split()): element.attrs.sget("datetime")
        for node in block.nodes
        for element in inline_elements(node, block.box)
        if element.tag == "time"
    }
    spaced = " ".join(" ".join(node.text_content or "" for node in block.nodes).split())
    written = _DAY.findall(spaced) or [shown for shown in stamps if shown in spaced]
    before = page.blocks[at - 1].text if len(page.blocks[at - 1].text) < 20 else ""
    for each in written:
        end = spaced.find(each, start)
        label = fold(spaced[start:end] or before)
        start = end + len(each)
        stamp = next((stamp for shown, stamp in stamps.items() if each in shown), "")
        value = _moment(stamp, page) or _moment(each, page)
        is_update = words.UPDATED.search(label) and not words.PUBLISHED.search(label[-16:])
        if (
            value
            and len(label) < _LONGEST_DATE_LINE
            and (block.box.tag not in HEADINGS or len(spaced) < 60)
        ):
            yield Finding("dateModified" if is_update else "datePublished", each, value, at)


def _dates_not_shown(page: Surroundings) -> Iterator[Finding]:
    if value := _moment(written := page.layout.meta(_DATE_TAGS), page):
        yield Finding("datePublished", written, value)
    if (day := _DAY_IN_URL.search(page.url)) and (value := _moment("-".join(day.groups()), page)):
        yield Finding("datePublished", day[0], value)


def _moment(text: str, page: Surroundings) -> Term | None:
    meant = dates.parse(text[:60], page.language) if text else None
    return Term(Kind.DATE, meant) if isinstance(meant, str) and meant.count("-") > 1 else None


def _authors(page: Surroundings, at: int, is_dated) -> list[Finding]:
    block = page.blocks[at]
    before = fold(page.blocks[at - 1].text)
    if len(before) < 30 and words.NOT_AN_AUTHOR.search(before) and before.endswith(("by", "by:")):
        return []
    spaced = " ".join(" ".join(node.text_content or "" for node in block.nodes).split())
    spaced = spaced.replace(" ,", ",")
    folded = fold(spaced)
    by = words.BY.search(folded) if len(folded) == len(spaced) else None
    marked = _marked_names(block)
    if by:
        names, is_sure = spaced[by.end() :], bool(marked or block.linked)
    elif words.BY.fullmatch(before + " "):
        names, is_sure = spaced, True
    elif marked:
        names, is_sure = ", ".join(marked), True
    elif _is_named_as_author(page, at):
        names, is_sure = spaced, False
    else:
        return []
    if not by and words.NOT_AN_AUTHOR.search(folded[: max(0, spaced.find(names[:10]))]):
        return []
    parts = filter(
        None, _BETWEEN_NAMES.split(_AFTER_NAMES.split(_DAY.split(names)[0])[0].strip(" .:"))
    )
    found = []
    for name in parts:
        is_full = " " in name and name[0].isupper() and name.split()[-1][0].isupper()
        is_name = (
            _NAME.fullmatch(name)
            and not words.NOT_AN_AUTHOR.search(fold(name))
            and not words.BY.fullmatch(fold(name) + " ")
            and fold(name) != "author"
        )
        if not (is_name and (is_full or (is_sure and not found and " " not in name))):
            break
        found.append(Finding("author", name, None, at))
    return [] if found and page.is_on_a_card(at, is_dated) else found


def _marked_names(block: Block) -> list[str]:
    """The texts of the links and other inline elements that are marked as an author's."""
    names = []
    for node in block.nodes:
        for element in inline_elements(node, block.box):
            marks = " ".join(map(element.attrs.sget, ("class", "rel", "itemprop")))
            if _NOT_A_NAME.search(marks):
                break
            if _AUTHOR_NAMES.search(marks) or re.search("/auth?ors?/", element.attrs.sget("href")):
                names.append(" ".join((node.text_content or "").split()).strip(","))
                break
    return list(dict.fromkeys(filter(None, names)))


def _is_named_as_author(page: Surroundings, at: int) -> bool:
    boxes = [box for box in page.apart(at) if box.end - box.start <= 6]
    if _NOT_A_NAME.search(page.blocks[at].box.names):
        return False
    return any(_AUTHOR_NAMES.search(box.names) for box in boxes[:4])

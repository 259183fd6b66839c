"""Read an article's authors and date, from the lines around its heading or at its end."""

import re
from collections.abc import Iterator

from expose.extract.visible import words
from expose.extract.visible.bylines import authors_in, has_date
from expose.extract.visible.layout import HEADINGS, Block
from expose.extract.visible.surroundings import Finding, Surroundings, inline_elements
from expose.model.terms import Kind, Term
from expose.page.values import dates
from expose.page.values.locales import fold

_DATES = "datePublished", "dateModified"
_DAY_IN_URL = re.compile(r"/((?:19|20)\d\d)[/-](\d\d)[/-](\d\d)[/-]")
_DATE_TAGS = (
    "[name*=pub i][name*=date i], [name*=published i], [itemprop=datePublished], [name=date i]"
)
_OF_OTHERS = re.compile(
    r"(?i)(?<![a-z])(?:comments?|related|recent|popular|latest|aside|sidebar|figcaption|caption"
    r"|testimonials?|blockquote|site-footer)(?![a-z])"
)
_LONGEST_LINE = 160  # characters
_LONGEST_LABEL, _LONGEST_LEAD = 20, 70  # before a date: in a box of its own, and on its line
_LONG_ARTICLE = 1_500


def read(page: Surroundings, text: list[Block]) -> tuple[bool, list[Finding]]:
    """Whether the page shows that it is an article, and what it would then say of it."""
    prose = [block for block in text if len(block.text) > 60 and 2 * block.linked < len(block.text)]
    lines = _lines(page, prose)
    shown = [day for at in lines for day in _dates(page, at) if not page.is_on_a_card(at, has_date)]
    published, modified = ([day for day in shown if day.name == name] for name in _DATES)
    is_dated = bool(published)
    published += _dates_not_shown(page)
    authors = authors_in(page, lines)
    is_long = sum(len(block.text) for block in prose) > _LONG_ARTICLE
    is_post = any(box.tag in ("article", "main") for box in page.heading.lineage())
    signs = [published, authors, is_long and (is_dated or is_post or modified)]
    return sum(map(bool, signs)) > 1, [*published[:1], *modified[:1], *authors]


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
    block, before = page.blocks[at], page.blocks[at - 1].text
    stamps = {
        " ".join(element.text().split()): element.attrs.sget("datetime")
        for node in block.nodes
        for element in inline_elements(node, block.box)
        if element.tag == "time"
    }
    rest = text = block.spaced()
    # A sentence or a heading may name a day that is not the article's.
    is_prose = text.endswith((".", ":")) or block.box.tag in HEADINGS
    if is_prose and not stamps and len(text.split()) > 8 and not words.PUBLISHED.match(fold(text)):
        return
    for written in words.DAY.findall(text) or [
        shown for shown in stamps if shown and shown in text
    ]:
        lead, _, rest = rest.partition(written)
        label = fold(lead or before * (len(before) < _LONGEST_LABEL))
        stamp = next((stamp for shown, stamp in stamps.items() if written in shown), "")
        is_update = words.UPDATED.search(label) and not words.PUBLISHED.search(
            label[-_LONGEST_LABEL:]
        )
        if len(label) < _LONGEST_LEAD and (value := _moment(stamp, page) or _moment(written, page)):
            yield Finding(_DATES[bool(is_update)], written, value, at)


def _dates_not_shown(page: Surroundings) -> Iterator[Finding]:
    if value := _moment(written := page.layout.meta(_DATE_TAGS), page):
        yield Finding("datePublished", written, value)
    if (day := _DAY_IN_URL.search(page.url)) and (value := _moment("-".join(day.groups()), page)):
        yield Finding("datePublished", day[0], value)


def _moment(text: str, page: Surroundings) -> Term | None:
    meant = dates.parse(text[:60], page.language) if text else None
    return Term(Kind.DATE, meant) if isinstance(meant, str) and meant.count("-") > 1 else None

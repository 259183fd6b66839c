"""Find the heading that names a page. Its title, authors and price are all sought from there."""

import re
from itertools import islice
from typing import NamedTuple

from expose.extract.visible.layout import Box, Layout
from expose.page.main_thing import likeness, words_of

_BETWEEN_PARTS = re.compile(r"\s+[-–—|·•»/]+\s+|\s*[|｜]\s*|\s+::\s+")
_RANKS = {"h1": 1.0, "h2": 0.45, "h3": 0.3}
_NAMED_AS_ONE = re.compile(r"(?i)title|headline|name")
_OF_THE_SITE = re.compile(r"(?i)logo|site[-_]?(?:title|name)|brand(?:ing)?\b")
_SURE = 1.65  # the rank that only an `<h1>` can pass
_LONGEST = 300
_MOST_CANDIDATES = 100


class Heading(NamedTuple):
    text: str  # the page's title, less its site's name. Empty if it has none
    box: Box | None  # where the page shows that, if it does


def find(layout: Layout) -> Heading:
    """The heading that is most like the `<title>`, or else the first `<h1>`, or else that title."""
    site = layout.meta('[property="og:site_name"]')
    whole, tagged = layout.title(), layout.meta('[property="og:title"], [name="og:title"]')
    parts = [part for part in _BETWEEN_PARTS.split(whole) if part and part != site]
    titles = [words_of(title) for title in (whole, tagged, *parts[:1]) if title]

    paragraphs = (at for at, block in enumerate(layout.blocks) if len(block.text) > _LONGEST)
    late = next(islice(paragraphs, 2, None), len(layout.blocks))  # a heading there is a section's

    def rank(box: Box) -> float:
        text = layout.text_of(box)
        words, first = words_of(text), layout.blocks[box.start]
        if not words or len(text) > _LONGEST:
            return 0
        alike = max((likeness(words, title) for title in titles), default=0)
        is_sites = text == site or any(
            _OF_THE_SITE.search(each.names) for each in (box, box.parent) if each and each.parent
        )
        drawbacks = 1.5 * is_sites + 0.7 * box.is_hidden + 0.45 * (first.linked > 0)
        drawbacks += 0.5 * (box.start > late)
        return _RANKS.get(box.tag, 0.1) + 1.2 * alike - drawbacks

    def may_be_one(box: Box) -> bool:
        is_line = box.end - box.start == 1
        return box.tag in _RANKS or (
            is_line and bool(_NAMED_AS_ONE.search(box.names) or layout.text_of(box) in parts[:1])
        )

    candidates = [box for box in layout.boxes if box.tag == "h1"]
    if max(map(rank, candidates[:_MOST_CANDIDATES]), default=0) < _SURE:
        candidates += (box for box in layout.boxes if box.tag != "h1" and may_be_one(box))
    best = max(candidates[:_MOST_CANDIDATES], key=rank, default=None)
    if best and rank(best) >= 1:
        return Heading(layout.text_of(best), best)
    return Heading(_without_site(whole, parts)[:_LONGEST], None)


def _without_site(title: str, parts: list[str]) -> str:
    """Nothing shows which part is a site's name, so only a title's far longest stands for it."""
    longest = max(parts, key=len, default=title)
    return longest if len(parts) == 1 or len(longest) > 0.6 * len(title) else title

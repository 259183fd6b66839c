"""Read a parsed page's title and main text, and what it shows that its markup may have left out."""

from collections import Counter

from selectolax.lexbor import LexborHTMLParser

from expose.extract.visible import article, heading, main_text, markdown, product
from expose.extract.visible.layout import Block, Layout
from expose.extract.visible.lines import Lines
from expose.extract.visible.surroundings import Finding, Surroundings
from expose.model.claims import VISIBLE, Claim
from expose.model.graph import schema
from expose.model.terms import Kind, Term, key
from expose.page.main_thing import Marked

_LONGEST_TEXT = 1_000_000  # characters
_LOOKED_FOR = "Product", "Article", "WebPage"


def read(
    tree: LexborHTMLParser, source: str, url: str, language: str, marked: Marked
) -> tuple[str, list[Claim]]:
    """Each statement has the words that were read, and as its `meant`, the value that they give."""
    layout = Layout(tree)
    title, box = heading.find(layout)
    blocks = main_text.main_blocks(layout, box)
    titled = set(layout.blocks[box.start : box.end] if box else ())
    text = markdown.write(title, [block for block in blocks if block not in titled])[:_LONGEST_TEXT]
    if not text or (marked.is_firm and marked.kind not in _LOOKED_FOR):
        return text, []

    category, found = "WebPage", list[Finding]()
    if box:
        category, found = _main_thing(Surroundings(layout, box, url, language), blocks, marked)
    if title:
        found.append(Finding("name", title, None, box.start if box else None))
    lines, places = Lines(source, layout, box), Counter[str]()
    claims = [Claim(schema(category, 1), (key(url),), url, url, VISIBLE)]
    for name, words, value, at in found:
        claim = Claim(schema(name), (key(url), Term(Kind.STRING, words)), url, url, VISIBLE)
        claims.append(claim._replace(line=lines.of(words, at), places=(places[name],), meant=value))
        places[name] += 1
    return text, claims


def _main_thing(page: Surroundings, text: list[Block], marked: Marked) -> tuple[str, list[Finding]]:
    """The category that the page shows, with the values for that one or else for the markup's."""
    if marked.kind == "Product" or not marked.is_firm:
        is_one, found = product.read(page)
        if is_one or marked.kind == "Product":
            return "Product" if is_one else "WebPage", found
    is_one, found = article.read(page, text)
    return "Article" if is_one else "WebPage", found if is_one or marked.kind == "Article" else []

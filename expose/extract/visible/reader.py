"""Read a parsed page's title and main text, and what it shows that its markup may have left out."""

from collections import Counter

from selectolax.lexbor import LexborHTMLParser

from expose.extract.visible import article, heading, main_text, markdown, product
from expose.extract.visible.layout import Layout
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
    text = markdown.write(
        [b for b in blocks if not box or b not in layout.blocks[box.start : box.end]]
    )
    shown = (f"{markdown.heading(title)}\n\n{text}" if title else text)[:_LONGEST_TEXT].rstrip()
    if marked.is_firm and marked.kind not in _LOOKED_FOR:
        return shown, []

    category, found = "WebPage", list[Finding]()
    if box:
        page = Surroundings(layout, box, url, language)
        if marked.kind == "Product" or not marked.is_firm:
            is_one, said = product.read(page)
            category = "Product" if is_one else category
            found = said if is_one or marked.kind == "Product" else []
        if "Product" not in (category, marked.kind):
            is_one, said = article.read(page, blocks)
            category = "Article" if is_one else category
            found = said if is_one or marked.kind == "Article" else []
    found += [Finding("name", title, None, box.start if box else None)] if title else []

    lines, subject, places = Lines(source, layout, box), key(url), Counter[str]()
    claims = [Claim(schema(category, 1), (subject,), url, url, VISIBLE)]
    for name, words, value, at in found:
        args, line = (subject, Term(Kind.STRING, words)), lines.of(words, at)
        claims.append(
            Claim(schema(name), args, url, url, VISIBLE, line, True, (places[name],), value)
        )
        places[name] += 1
    return shown, claims

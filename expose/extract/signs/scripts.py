"""Judge, without running them, whether a page's scripts may hold back some of its data."""

import re

from selectolax.lexbor import LexborHTMLParser

from expose.extract.document.tree import take_text
from expose.model.extraction import Document, Extraction, Lack
from expose.page.own_data import has_own_data

NEEDS_SCRIPTS = (
    "its data seems to come from scripts, which were not run: [render] would help, with "
    'when = "needed" or "always"'
)

_RUNNABLE = 'script:not([type]), script[type=""], script[type=module], script[type*=script i]'
# The names that frameworks and their tutorials give to the element that they fill.
_MOUNT = re.compile(r"(?:^|[\W_])(?:root|app|application|next|nuxt|gatsby|svelte|mount)$", re.I)
_PLACEHOLDER = 40  # characters: enough for "Loading, please wait"
_LITTLE_TEXT = 400  # characters: enough for a header and a footer


def take_text_and_lack(tree: LexborHTMLParser, found: Extraction) -> tuple[str, Lack | None]:
    """Call it once the claims are read. Like `take_text`, it prunes the tree."""
    if has_own_data(found) or not tree.css_first(_RUNNABLE):
        return take_text(tree), None
    # These signs are looked for first, since the elements that show them are pruned.
    asks_for_scripts = any("javascript" in each.text().lower() for each in tree.css("noscript"))
    has_links = tree.css_first("a[href], frame, iframe, form, img") is not None
    text = take_text(tree)
    length = len(" ".join(text.split()))
    is_shell = length < _LITTLE_TEXT and (
        asks_for_scripts or _has_empty_mount(tree) or not (length or has_links)
    )
    return text, "content" if is_shell else "markup"


def report(document: Document, found: Extraction) -> None:
    """A page that has its text and lacks only markup is too common to warn of."""
    if document.render_trouble:
        found.report("warning", "partial-render", document.render_trouble)
    elif found.lack == "content" and not document.is_rendered:
        found.report("warning", "needs-scripts", NEEDS_SCRIPTS)


def _has_empty_mount(tree: LexborHTMLParser) -> bool:
    return any(
        (element.tag == "main" or _MOUNT.search(element.id or element.tag or ""))
        and len(element.text(strip=True)) < _PLACEHOLDER
        and not element.css_first("a[href], img, h1, form")
        for element in tree.css("body *")[:500]
    )

"""A page as its reader sees it: blocks of text, in order, inside nested boxes."""

import re
from collections.abc import Iterator

from selectolax.lexbor import LexborHTMLParser, LexborNode

# These stand in a block's raw text for a line break and for the ends of inline code. To
# `str.split` each is white space, so they vanish from its plain text.
BREAK, CODE = "\x1d", "\x1c"
HEADINGS = frozenset(("h1", "h2", "h3", "h4", "h5", "h6"))

_INLINE = frozenset((
    "a", "abbr", "acronym", "b", "bdi", "bdo", "big", "cite", "code", "data", "del", "dfn", "em",
    "font", "i", "ins", "kbd", "label", "mark", "nobr", "q", "ruby", "s", "samp", "small", "span",
    "strike", "strong", "sub", "sup", "time", "tt", "u", "var",
))  # fmt: skip
_UNSEEN = frozenset((
    "-comment", "area", "audio", "base", "canvas", "datalist", "dialog", "embed", "head", "iframe",
    "img", "input", "link", "map", "meta", "nav", "object", "picture", "rp", "rt", "script",
    "select", "source", "style", "svg", "template", "textarea", "title", "video", "wbr",
))  # fmt: skip
# What is plainly marked as navigation, a footer or a blog's comments, is not worth walking through.
_ASIDE = """:is(
    [role=navigation], [role=contentinfo], ul.menu, ul.sub-menu, .site-footer, .comments-area,
    .comment-list, .commentlist, .wp-block-comments, footer:not(main *, article *)
):not(:has(h1, main))"""
_HIDDEN = '[hidden], [style*="display:none" i], [style*="display: none" i]'
# Those whose words are in an attribute.
_BUTTONS = "input:is([type=submit], [type=button], [type=image]), img:is([id*=button i], .button)"
_CONTROLS = re.compile("[\x00-\x08\x0b\x0e-\x1b\x1e\x1f\x7f-\x9f\xad\u200b\u200e\u200f\ufeff]")
_PERMALINKS = frozenset("¶#§🔗\uf0c1")  # the whole text of a heading's link to itself
_DEEPEST = 200  # Elements below this are part of the box at this depth.


class Box:
    """An element that starts a new line. It holds the blocks from `start` to before `end`."""

    __slots__ = ("end", "is_hidden", "names", "node", "parent", "start", "tag")

    def __init__(
        self, node: LexborNode, tag: str, parent: "Box | None", start: int, is_hidden: bool
    ) -> None:
        self.node, self.tag, self.parent = node, tag, parent
        # A hidden body is only waiting for a script to show it.
        self.is_hidden: bool = parent is not None and (is_hidden or parent.is_hidden)
        self.start = self.end = start
        self.names = ""  # its classes, id and role, if it holds any text

    def lineage(self) -> Iterator["Box"]:
        """Itself, and then each box around it."""
        box: Box | None = self
        while box:
            yield box
            box = box.parent


class Block:
    """A run of text that no box interrupts."""

    __slots__ = ("box", "linked", "nodes", "raw", "text")

    def __init__(self, box: Box, nodes: list[LexborNode], raw: str, text: str, linked: int) -> None:
        self.box, self.raw, self.text = box, raw, text
        self.nodes = nodes  # of text, without those that are only white space
        self.linked = linked  # how many of its characters are in links

    def spaced(self) -> str:
        """Its text with a space between elements, which a style sheet may well set apart."""
        texts = " ".join(node.text_content or "" for node in self.nodes)
        return " ".join(_CONTROLS.sub("", texts).split()).replace(" ,", ",") or self.text


class Layout:
    def __init__(self, tree: LexborHTMLParser) -> None:
        self.tree = tree
        self.blocks: list[Block] = []
        self.boxes: list[Box] = []  # those that hold text, each after all that are inside it
        self._hidden, self._asides, self._buttons = set[int](), set[int](), set[int]()
        for element in tree.css(
            f"{_HIDDEN}, {_ASIDE}, {_BUTTONS}"
        ):  # each pass over a tree is slow
            if "hidden" in element.attrs or "none" in element.attrs.sget("style").lower():
                self._hidden.add(element.mem_id)
            else:
                (self._buttons if element.tag in _UNSEEN else self._asides).add(element.mem_id)
        self._pieces: list[str] = []
        self._nodes: list[LexborNode] = []
        self._linked = 0
        if tree.body:
            self._add_box(tree.body, "body", None, is_link=False, depth=0)

    def text_of(self, box: Box) -> str:
        return " ".join(block.text for block in self.blocks[box.start : box.end])

    def meta(self, selector: str) -> str:
        """The content of the first such `<meta>` tag."""
        tag = self.tree.css_first(f"meta:is({selector})")
        return " ".join(_CONTROLS.sub("", tag.attrs.sget("content")).split()) if tag else ""

    def title(self) -> str:
        tag = self.tree.css_first("title:not(svg title)")
        return " ".join(_CONTROLS.sub("", tag.text()).split()) if tag else ""

    def _add_box(
        self, element: LexborNode, tag: str, parent: Box | None, is_link: bool, depth: int
    ) -> None:
        if self._nodes and parent:
            self._end_block(parent)
        if (identity := element.mem_id) in self._asides:
            return
        self._pieces.clear()
        box = Box(element, tag, parent, len(self.blocks), identity in self._hidden)
        if identity in self._buttons:
            self._pieces.append(element.attrs.sget("value") or element.attrs.sget("alt"))
            self._nodes.append(element)
        self._add_content(element, box, is_link, depth)
        if self._nodes:
            self._end_block(box)
        box.end = len(self.blocks)
        if box.end > box.start:
            named = element.attrs.sget
            box.names = f"{named('class')} {named('id')} {named('role')}"
            self.boxes.append(box)

    def _add_content(self, element: LexborNode, box: Box, is_link: bool, depth: int) -> None:
        """This runs for every element of a crawl, so it is written for speed."""
        pieces = self._pieces
        for child in element.iter(include_text=True):
            tag = child.tag
            if tag == "-text" or (depth > _DEEPEST and tag not in _UNSEEN):
                text = (child.text_content or "") if tag == "-text" else _all_text(child)
                if not (bare := text.strip()):
                    pieces.append(text)
                elif not (is_link and bare in _PERMALINKS):
                    pieces.append(text)
                    self._nodes.append(child)
                    self._linked += len(bare) if is_link else 0
            elif tag in _INLINE:
                if child.mem_id not in self._hidden:
                    pieces += CODE * (tag == "code")
                    self._add_content(child, box, is_link or tag == "a", depth + 1)
                    pieces += CODE * (tag == "code")
            elif tag == "br":
                pieces.append(BREAK)
            elif tag and (tag not in _UNSEEN or child.mem_id in self._buttons):
                self._add_box(child, tag, box, is_link, depth + 1)

    def _end_block(self, box: Box) -> None:
        raw = "".join(self._pieces)
        text = raw.strip()
        if "  " in text or not text.isprintable():  # most need neither step, and both are slow
            text = " ".join(text.replace(CODE, "").split())
            if not text.isprintable():
                raw = _CONTROLS.sub("", raw)
                text = " ".join(_CONTROLS.sub("", text).split())
        if text:
            self.blocks.append(Block(box, self._nodes, raw, text, min(self._linked, len(text))))
        self._pieces.clear()
        self._nodes, self._linked = [], 0


def _all_text(element: LexborNode) -> str:
    """Unclosed tags can nest thousands deep, and Python's stack cannot follow them."""
    nodes = element.traverse(include_text=True)
    texts = (n for n in nodes if n.is_text_node and n.parent and n.parent.tag not in _UNSEEN)
    return BREAK.join(node.text_content or "" for node in texts)

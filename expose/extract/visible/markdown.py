"""Write blocks as Markdown: headings, paragraphs, lists, tables and code. Links are their words."""

import re
from collections.abc import Iterator
from itertools import groupby

from expose.extract.visible.layout import BREAK, CODE, HEADINGS, Block, Box

# What a reader of Markdown would take for markup or HTML, anywhere and at the start of a line.
_MARKUP = re.compile(r"[\\`*]|<(?=[\w/!?])|&(?=#?\w+;)|\](?=[(\[:])|_(?<!\w_)|~(?=~)")
_MAY_BE_MARKUP = "\\`*<&]_~"  # to look for each of these is many times quicker than that search
_STARTS_MARKUP = re.compile(r"(?:\d{1,9}(?=[.)](?: |$))|(?=#{1,6}(?: |$)|>|[-+](?: |$)|[-=| :]+$))")
_TICKS = re.compile("`+")
_STRUCTURE = frozenset(("li", "blockquote", "pre", "table", *HEADINGS))
_LONGEST_CELL = 600  # characters. A table with longer ones only lays out its page
_DEEPEST = 12  # lists and quotations inside each other

# A block, after the items, tables and so on that are around it, from the outermost.
_Placed = tuple[list[Box], Block]


def write(title: str, blocks: list[Block]) -> str:
    known: dict[Box | None, list[Box]] = {None: []}
    paragraphs = _paragraphs([(_structure(block.box, known), block) for block in blocks], 0)
    return "\n\n".join([_heading(1, _escaped(title)), *paragraphs] if title else paragraphs)


def _structure(box: Box | None, known: dict[Box | None, list[Box]]) -> list[Box]:
    if box and box not in known:
        outer = _structure(box.parent, known)
        known[box] = [*outer, box] if box.tag in _STRUCTURE and len(outer) < _DEEPEST else outer
    return known[box]


def _paragraphs(placed: list[_Placed], level: int) -> list[str]:
    found: list[str] = []
    last_list, number = None, 0
    for box, group in groupby(placed, lambda each: each[0][level] if each[0][level:] else None):
        inside = list(group)
        blocks = [block for _, block in inside]
        if box is None:
            found += ("\n".join(_lines(block)) for block in blocks)
        elif box.tag == "li":
            is_next = box.parent is last_list
            number = number + 1 if is_next else 1
            marker = f"{number}. " if box.parent and box.parent.tag == "ol" else "- "
            text = "\n\n".join(_paragraphs(inside, level + 1)).replace("\n\n- ", "\n- ")
            item = marker + re.sub(r"\n(?=.)", "\n" + " " * len(marker), text)
            found.append(f"{found.pop()}\n{item}" if is_next else item)
        elif box.tag == "blockquote":
            found.append(re.sub("(?m)^", "> ", "\n\n".join(_paragraphs(inside, level + 1))))
        elif box.tag == "pre":
            found.append(_code_block(blocks))
        elif box.tag == "table":
            is_plain = not any(around[level + 1 :] for around, _ in inside)
            found += (is_plain and _table(blocks)) or _paragraphs(inside, level + 1)
        else:
            found.append(_heading(int(box.tag[1]), _line(blocks)))
        last_list = box.parent if box and box.tag == "li" else None
    return found


def _heading(level: int, line: str) -> str:
    return "#" * level + " " + re.sub(r"(?<!\S)(?=#+$)", r"\\", line)  # or they would only close it


def _code_block(blocks: list[Block]) -> str:
    lines = (block.raw.replace(CODE, "").replace(BREAK, "\n").strip("\n") for block in blocks)
    code = "\n".join(lines).replace("\r", "").rstrip()
    fence = "`" * max(3, _most_ticks(code) + 1)
    return f"{fence}\n{code}\n{fence}"


def _table(blocks: list[Block]) -> list[str]:
    """Nothing, if it is no table of data. An empty cell keeps its place."""
    cells: dict[int, list[Block]] = {}
    rows: dict[Box, None] = {}
    caption = [block for block in blocks if block.box.tag == "caption"]
    for block in blocks:
        cell = next((box for box in block.box.lineage() if box.tag in ("td", "th")), None)
        if cell and cell.parent and block not in caption:
            cells.setdefault(cell.node.mem_id, []).append(block)
            rows[cell.parent] = None
    table = [
        [
            _line(cells.get(cell.mem_id, [])).replace("|", r"\|")
            for cell in row.node.iter()
            if cell.tag in ("td", "th")
        ]
        for row in rows
    ]
    width = max(map(len, table), default=0)
    if (
        width < 2
        or len(table) < 2
        or any(len(cell) > _LONGEST_CELL for row in table for cell in row)
    ):
        return []
    table[0] += [""] * (width - len(table[0]))
    table.insert(1, ["---"] * width)
    return [*filter(None, [_line(caption)]), "\n".join(f"| {' | '.join(row)} |" for row in table)]


def _line(blocks: list[Block]) -> str:
    return " ".join(line for block in blocks for line in _lines(block))


def _lines(block: Block) -> Iterator[str]:
    is_plain = BREAK not in block.raw and CODE not in block.raw
    for line in [_escaped(block.text)] if is_plain else map(_with_code, block.raw.split(BREAK)):
        if start := _STARTS_MARKUP.match(line):
            yield f"{start[0]}\\{line[start.end() :]}"
        elif line:
            yield line


def _with_code(raw: str) -> str:
    parts = [_code(part) if at % 2 else _escaped(part) for at, part in enumerate(raw.split(CODE))]
    return " ".join("".join(parts).split())


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text) if any(map(text.__contains__, _MAY_BE_MARKUP)) else text


def _code(text: str) -> str:
    ticks = "`" * (_most_ticks(text) + 1)
    gap = " " * ("`" in text)
    return f"{ticks}{gap}{text}{gap}{ticks}" if text.strip() else text


def _most_ticks(text: str) -> int:
    return max(map(len, _TICKS.findall(text)), default=0)

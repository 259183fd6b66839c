"""Where new markup goes among the old, and with what white space.

Markup beside tags that have their own lines gets its own lines, with the file's indent and line
ends. Markup in running text gets no white space at all, since a browser would show it.
"""

import re
from collections.abc import Iterable, Iterator

from expose.annotate.source import Splice

_LINE_END = re.compile(r"\r\n|\r|\n")
_REST_OF_LINE = re.compile(r"([ \t]*)(\r\n|\r|\n)")
_BLANKS = re.compile(r"[ \t]*")
_TRIES = 8  # end tags of one name; all but one are in comments or scripts


def line_end(text: str, position: int) -> str:
    """The line ending used on this line, or else on the first. A file may mix them."""
    found = _LINE_END.search(text, position) or _LINE_END.search(text)
    return found[0] if found else "\n"


def margin(text: str, position: int) -> str | None:
    """The blanks before a position, if nothing else stands before it on its line."""
    start = position
    while start and text[start - 1] in " \t":
        start -= 1
    return text[start:position] if not start or text[start - 1] in "\r\n" else None


def after(text: str, start: int, end: int, markup: str, deeper: str = "") -> Splice:
    """Put markup after `text[start:end]`, and line it up with that."""
    rest = _REST_OF_LINE.match(text, end)
    if not rest:
        return Splice(end, end, _inline(markup))
    lead = rest[2] + (margin(text, start) or "") + deeper
    return Splice(rest.end(1), rest.end(1), "".join(lead + line for line in _lines(markup)))


def before(text: str, position: int, markup: str) -> Splice:
    indent = margin(text, position)
    if indent is None:
        return Splice(position, position, _inline(markup))
    start, ending = position - len(indent), line_end(text, position)
    return Splice(start, start, "".join(indent + line + ending for line in _lines(markup)))


def instead(text: str, start: int, end: int, markup: str) -> Splice:
    """Put markup in the place of `text[start:end]`, on one line if that was on one."""
    indent = margin(text, start)
    if indent is None or not _LINE_END.search(text, start, end):
        return Splice(start, end, _inline(markup))
    return Splice(start, end, (line_end(text, start) + indent).join(_lines(markup)))


def erase(text: str, spans: Iterable[tuple[int, int]]) -> Iterator[Splice]:
    """Take the spans out, and with them each line that held nothing else."""
    runs: list[list[tuple[int, int]]] = []
    for start, end in sorted(set(spans)):
        if not runs or not _BLANKS.fullmatch(text, runs[-1][-1][1], start):
            runs.append([])
        runs[-1].append((start, end))
    for run in runs:
        indent, rest = margin(text, run[0][0]), _REST_OF_LINE.match(text, run[-1][1])
        if indent is not None and rest:
            yield Splice(run[0][0] - len(indent), rest.end())
        else:
            yield from (Splice(start, end) for start, end in run)


def end_tags(text: str, name: str) -> list[int]:
    """Where an element seems to end, last first. The caller must try each."""
    pattern = rf"</(?:[\w.-]{{1,99}}:)?{name}\s*>"
    return [tag.start() for tag in re.finditer(pattern, text, re.IGNORECASE)][::-1][:_TRIES]


def body_ends(text: str) -> list[int]:
    """The places for a new block in an HTML page, best first."""
    opened = re.search(r"<body\b[^<>]*>", text, re.IGNORECASE)
    ends = [*end_tags(text, "body"), *end_tags(text, "html"), len(text)]
    return [*ends, opened.end()] if opened else ends


def _lines(markup: str) -> list[str]:
    return markup.removesuffix("\n").split("\n")


def _inline(markup: str) -> str:
    return "".join(line.lstrip(" ") for line in _lines(markup))

"""The line of a page's source on which some shown words stand. The parser keeps no positions."""

import re

from expose.extract.visible.layout import Box, Layout

_PLAIN_RUN = re.compile(r"[A-Za-z\d][A-Za-z\d.,:/-]*|\w+")  # no entity is likely to be inside one
_MOST_TRIES = 200


class Lines:
    def __init__(self, source: str, layout: Layout, heading: Box | None) -> None:
        self._source, self._blocks = source, layout.blocks
        self._body = max(0, source.find("<body"))
        # Menus repeat a page's words, so the count of those before a value starts at the heading.
        self._first, self._start = 0, self._body
        if heading and heading.tag == "h1" and source.count("<h1") == 1:
            self._first, self._start = heading.start, source.find("<h1")

    def of(self, words: str, at: int | None) -> int:
        """0 if they are not found. `at` is their block, or None for words in an attribute."""
        if at is None:
            place = self._source.find(_longest_run([words]))
        else:
            texts = (node.text_content or "" for node in self._blocks[at].nodes)
            runs = [run for text in texts for run in _PLAIN_RUN.findall(text) if run in words]
            run = _longest_run(runs or [words])
            first, start = (self._first, self._start) if at >= self._first else (0, self._body)
            earlier = sum(block.text.count(run) for block in self._blocks[first:at])
            place = self._in_text(run, start, earlier) if runs else self._source.find(run, start)
        return self._source.count("\n", 0, place) + 1 if place >= 0 else 0

    def _in_text(self, run: str, start: int, earlier: int) -> int:
        """Where it stands outside tags and scripts, after so many such places."""
        source, place = self._source, start - 1
        for _ in range(_MOST_TRIES):
            if (place := source.find(run, place + 1)) < 0:
                break
            tag = source.rfind("<", 0, place)
            is_script = source.rfind("<script", start, place) > source.rfind(
                "</script", start, place
            )
            if source.find(">", tag, place) >= 0 and not is_script and (earlier := earlier - 1) < 0:
                return place
        return -1


def _longest_run(texts: list[str]) -> str:
    return max((run for text in texts for run in _PLAIN_RUN.findall(text)), key=len, default="\0")

"""The pages of the main-text suite with their labels, and which sites are held out."""

import gzip
import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit


class Labelled(NamedTuple):
    name: str
    url: str
    body: bytes
    label: dict[str, Any]

    @property
    def site(self) -> str:
        return (urlsplit(self.url).hostname or "").removeprefix("www.")

    @property
    def is_held_out(self) -> bool:
        """A quarter of the sites. No weight was fitted to their pages, and no rule written."""
        return hashlib.sha256(self.site.encode()).digest()[0] % 4 == 0


def labelled_pages(suites: Path) -> Iterator[Labelled]:
    folder = suites / "main-text"
    labels = json.loads(gzip.decompress((folder / "labels.json.gz").read_bytes()))
    for name, label in labels.items():
        body = gzip.decompress((folder / "html" / f"{name}.html.gz").read_bytes())
        yield Labelled(name, label["url"], body, label)


def words(text: str) -> list[str]:
    return re.findall(r"\w+", text.lower())


def text_f1(found: str, wanted: str) -> float:
    """The suite's own measure, on bags of words."""
    ours, theirs = Counter(words(found)), Counter(words(wanted))
    return 2 * (ours & theirs).total() / (ours.total() + theirs.total()) if ours or theirs else 1

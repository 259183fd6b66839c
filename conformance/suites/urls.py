"""URLs: the web platform's tests of parsing and of international host names."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from conformance.suite import Case, Suite, expect
from expose.model.formats.urls import fetchable, resolve


def _cases(file: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    cases = (case for case in json.loads(file.read_text("utf-8")) if isinstance(case, dict))
    return ((str(number), case) for number, case in enumerate(cases))


def parsing(folder: Path) -> Iterator[Case]:
    for name, case in _cases(folder / "url-wpt" / "urltestdata.json"):
        yield expect(name, resolve(case["input"], case["base"]), case.get("href"))


def to_fetch(folder: Path) -> Iterator[Case]:
    """What the crawler makes of a link: http(s) only, less the fragment and any credentials."""
    for name, case in _cases(folder / "url-wpt" / "urltestdata.json"):
        wanted = None
        if case.get("protocol") in ("http:", "https:"):
            query = case["search"] or "?" * case["href"].partition("#")[0].endswith("?")
            wanted = f"{case['protocol']}//{case['host']}{case['pathname']}{query}"
        yield expect(name, fetchable(case["input"], case["base"]), wanted)


def host_names(folder: Path) -> Iterator[Case]:
    for name, case in _cases(folder / "url-wpt" / "toascii.json"):
        wanted = case["output"] and f"https://{case['output']}/x"
        yield expect(name, resolve(f"https://{case['input']}/x"), wanted)


SUITES = [
    Suite("URL parsing (WPT)", parsing, size=891),
    Suite("URLs to fetch (WPT)", to_fetch, size=891),
    Suite("International host names (WPT)", host_names, size=87),
]

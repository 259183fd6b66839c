"""robots.txt: Google's test cases for the standard, and a hundred files from real sites."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from protego import Protego

from conformance.suite import Case, Suite, expect
from expose.crawl.politeness import robots
from expose.model.formats.urls import fetchable


def standard(folder: Path) -> Iterator[Case]:
    lines = (folder / "robots-google" / "standard-cases.jsonl").read_text("utf-8").split("\n")
    for number, case in enumerate(map(json.loads, filter(None, lines))):
        rules = robots.parse(robots.decode(case["robots_latin1"].encode("latin-1")), case["agent"])
        name = f"{Path(case['file']).stem}-{number}"
        yield expect(name, rules.allows(case["url"]), case["allowed"])


def real(folder: Path) -> Iterator[Case | str]:
    """They come with no expected results, so Protego reads each one too, and must agree."""
    verdicts: Counter[bool] = Counter()
    for file in sorted((folder / "robots-real" / "files").iterdir()):
        text = robots.decode(file.read_bytes())
        peer = Protego.parse(text)
        urls = _urls_near_rules(text)
        differences = []
        for agent in (robots.TOKEN, "googlebot"):
            rules = robots.parse(text, agent)
            for url in urls:
                verdicts[allowed := rules.allows(url)] += 1
                if allowed != peer.can_fetch(url, agent):
                    differences.append((agent, url, allowed))
        yield expect(file.name, differences, [])
    yield f"{verdicts.total():,} verdicts, of which {verdicts[False]:,} forbid"


def _urls_near_rules(text: str) -> list[str]:
    """For each rule: a URL that it just matches, a longer one, and a shorter one."""
    paths = {"/"}
    for pattern in re.findall(r"(?i)allow\s*:\s*([/*][^\s#]*)", text):
        path = "/" + pattern.removeprefix("/").removesuffix("$").replace("*", "x")
        paths |= {path, f"{path}x", path[:-1]}
    return sorted(filter(None, {fetchable(f"http://a.test{path}") for path in paths}))


EXEMPTIONS = {
    **dict.fromkeys(
        ["non-ascii-paths-102", "non-ascii-paths-104", "non-ascii-paths-105"],
        "they expect the URL's escapes to be left alone, but RFC 9309 (2.2.2) normalises them",
    ),
    **dict.fromkeys(
        ["327748-171", "369883-177", "369883-181", "860237-322"],
        "they expect /robots.txt itself to be disallowed, but RFC 9309 (2.2.2) always allows it",
    ),
}

SUITES = [
    Suite("robots.txt (Google, standard cases)", standard, EXEMPTIONS, size=378),
    Suite("robots.txt (real files)", real, size=100),
]

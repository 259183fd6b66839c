"""robots.txt: Google's test cases for the standard, and a hundred files from real sites."""

import json
from collections.abc import Iterator
from pathlib import Path

from conformance.suite import Case, Suite, expect
from expose.crawl import robots


def standard(folder: Path) -> Iterator[Case]:
    lines = (folder / "robots-google" / "standard-cases.jsonl").read_text("utf-8").split("\n")
    for number, case in enumerate(map(json.loads, filter(None, lines))):
        rules = robots.parse(robots.decode(case["robots_latin1"].encode("latin-1")), case["agent"])
        name = f"{Path(case['file']).stem}-{number}"
        yield expect(name, rules.allows(case["url"]), case["allowed"])


def real(folder: Path) -> Iterator[Case]:
    """They come with no expected results, so this checks that a rule added to each one holds."""
    for file in sorted((folder / "robots-real" / "files").iterdir()):
        text = robots.decode(file.read_bytes())
        robots.parse(text).allows("http://a.test/")
        rules = robots.parse(f"{text}\nDisallow:\nUser-agent: expose\nDisallow: /ours")
        yield expect(
            file.name, [rules.allows(f"http://a.test/{p}") for p in ("ours", "")], [False, True]
        )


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
    Suite("robots.txt (Google, standard cases)", standard, EXEMPTIONS),
    Suite("robots.txt (real files)", real),
]

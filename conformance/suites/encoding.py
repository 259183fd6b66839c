"""html5lib's tests of how a page's encoding is chosen."""

from collections.abc import Iterator
from pathlib import Path

import turbohtml

from conformance.suite import Case, Suite, expect
from expose.extract.document.encoding import decode


def run(folder: Path) -> Iterator[Case]:
    for path in sorted((folder / "encoding-html5lib").glob("*.dat")):
        for number, case in enumerate(path.read_bytes().split(b"#data\n")[1:], 1):
            page, _, label = case.partition(b"\n#encoding\n")
            wanted = turbohtml.parse(b"", encoding=label.decode().strip()).encoding.lower()
            yield expect(f"{path.stem}/{number}", decode(page, "text/html").encoding, wanted)


_LATE = "Its <meta> comes after the first 1,024 bytes, where turbohtml's `detect` stops looking"
_EXEMPT = {f"tests1/{number}": _LATE for number in range(48, 55)}

SUITES = [Suite("Encodings (html5lib)", run, _EXEMPT, size=82)]

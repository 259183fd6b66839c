"""html5lib's tests of how a page's encoding is chosen."""

from collections.abc import Iterator
from pathlib import Path

import webencodings

from conformance.suite import Case, Suite, expect
from expose.extract.document.encoding import decode


def run(folder: Path) -> Iterator[Case]:
    for path in sorted((folder / "encoding-html5lib").glob("*.dat")):
        for number, case in enumerate(path.read_bytes().split(b"#data\n")[1:], 1):
            page, _, label = case.partition(b"\n#encoding\n")
            wanted = webencodings.lookup(label.decode()).name
            yield expect(f"{path.stem}/{number}", decode(page, "text/html").encoding, wanted)


SUITES = [Suite("Encodings (html5lib)", run, size=82)]

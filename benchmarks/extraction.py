"""python -m benchmarks.extraction SUITES: time extraction against extruct, on real pages.

Both read JSON-LD, Microdata, RDFa and Open Graph from the same bytes. Exposé also looks for SHOE,
resolves the links and samples the text, as it does in a crawl.
"""

import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import extruct

from conformance.suites.pages import real_pages
from expose.extract.page import extract
from expose.model.extraction import Document

ROUNDS = 5


def with_expose(document: Document) -> object:
    return extract(document, lambda sort, name: None)


def with_extruct(document: Document) -> object:
    syntaxes = ["json-ld", "microdata", "rdfa", "opengraph"]
    return extruct.extract(document.body, document.url, syntaxes=syntaxes, errors="ignore")


def seconds(read: Callable[[Document], object], documents: list[Document]) -> float:
    start = time.process_time()
    for document in documents:
        read(document)
    return time.process_time() - start


def main(suites: Path) -> None:
    logging.disable()  # extruct's RDFa reader logs each odd IRI
    documents = [document for _, document in real_pages(suites)]
    rounds = [
        (seconds(with_expose, documents), seconds(with_extruct, documents)) for _ in range(ROUNDS)
    ]
    ours, theirs = map(median, zip(*rounds, strict=True))
    size = sum(len(document.body) for document in documents) / 1e6
    print(f"{len(documents)} pages, {size:.0f} MB; CPU time, median of {ROUNDS} rounds in turn")
    print(f"Exposé {ours:.2f} s, extruct {theirs:.2f} s: {theirs / ours:.1f} times as fast")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

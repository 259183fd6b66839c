"""python -m benchmarks.extraction SUITES: the CPU for real recipe pages, against extruct's.

extruct reads only JSON-LD, Microdata and Open Graph, since RDFa would take nearly all of its time.
trafilatura gives only the plain text, with no title, author or date. Exposé reads every syntax and
the visible page, and resolves the links, as it does in a crawl. Its ingest is the whole command: it
starts, reads the gzipped files, and stores and indexes the claims, the records and the texts.
"""

import gzip
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import extruct
import trafilatura
from selectolax.lexbor import LexborHTMLParser

import expose
from benchmarks.checks import require
from benchmarks.report import Measure
from benchmarks.timer import EXPOSE, timed
from expose.extract.options import Options
from expose.extract.page import extract
from expose.model.extraction import Document

ROUNDS = 5


def with_expose(document: Document) -> object:
    return extract(document, lambda sort, name: None)


def with_extruct(document: Document) -> object:
    syntaxes = ["json-ld", "microdata", "opengraph"]
    return extruct.extract(document.body, document.url, syntaxes=syntaxes, errors="ignore")


def with_markup_only(document: Document) -> object:
    return extract(document, lambda sort, name: None, Options(visible=False))


def with_trafilatura(document: Document) -> object:
    return trafilatura.extract(document.body)


def with_lexbor(document: Document) -> object:
    return LexborHTMLParser(document.body)


def reading(read: Callable[[Document], object], documents: list[Document]) -> float:
    start = time.process_time()
    for document in documents:
        read(document)
    return time.process_time() - start


def ingesting(pages: Path) -> float:
    with TemporaryDirectory() as folder:
        path = Path(folder, "recipes.db")
        run = timed([EXPOSE, "ingest", pages, "--offline", "--repo", path])
        with expose.open(path) as repository:
            require(bool(repository.search("butter", limit=1)), "the ingest indexed no recipe")
    return run.cpu


def main(suites: Path, rounds: int = ROUNDS) -> None:
    pages = suites.absolute() / "pages-recipes" / "html"
    documents = [
        Document(
            f"http://a.test/{file.name}",
            gzip.decompress(file.read_bytes()),
            "text/html; charset=utf-8",
        )
        for file in sorted(pages.iterdir())
    ]
    readers = with_expose, with_markup_only, with_extruct, with_trafilatura, with_lexbor
    times = [
        [*(reading(read, documents) for read in readers), ingesting(pages)] for _ in range(rounds)
    ]
    ours, markup, theirs, text, parse, ingest = map(median, zip(*times, strict=True))
    size = sum(len(document.body) for document in documents) / 1e6
    print(f"{len(documents)} pages, {size:.0f} MB; CPU time, median of {rounds} rounds in turn")
    print(f"  extruct {theirs:.2f} s; trafilatura {text:.2f} s; Lexbor's parse alone {parse:.2f} s")
    print(
        f"  Exposé: extraction {ours:.2f} s, of markup alone {markup:.2f} s; ingest {ingest:.2f} s"
    )
    print(Measure("Speed of reading markup against extruct", theirs / markup, at_least=1.5))
    print(Measure("Speed of reading the visible page against trafilatura", text / (ours - markup)))
    print(Measure("CPU of the ingest against extruct", ingest / theirs, at_most=3.5))
    both = theirs + text
    print(Measure("CPU of the ingest against extruct with trafilatura", ingest / both, at_most=0.5))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

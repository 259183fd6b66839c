"""The sample sitemaps and feeds of crawler-commons. They come with no results, so the numbers of
pages, of further sitemaps and of dates below were model-labelled from the files."""

from collections.abc import Iterator
from pathlib import Path

from conformance.suite import Case, Suite, expect
from expose.extract.page import extract
from expose.model.extraction import Document

COUNTS = {
    "atom.xml": (1, 0, 1),
    "feed.rss": (4, 0, 1),
    "hebdenbridgetimes-articles-sitemap.xml": (74, 0, 74),
    "pagemaps-sitemap.xml": (2, 0, 0),
    "shinpaideshou-news-sitemap.xml": (3, 0, 0),
    "sitemap-images.xml": (1, 0, 0),
    "sitemap-links.xml": (3, 0, 0),
    "sitemap-mobile.xml": (3, 0, 0),
    "sitemap-news.xml": (2, 0, 0),
    "sitemap-videos-tvshow.xml": (1, 0, 0),
    "sitemap-videos.xml": (3, 0, 0),
    "sitemap-with-bom.txt": (2, 0, 0),
    "sitemap.badns.xml": (2, 0, 0),
    "sitemap.index.xml": (0, 15, 0),
    "sitemap.ns.xml": (2, 0, 0),
    "sitemap.txt": (2, 0, 0),
    "sitemap.txt.gz": (5, 0, 0),
    "xmlRss_pubDate.xml": (7, 0, 5),
    "xmlSitemap.gz": (5, 0, 4),
}


def run(folder: Path) -> Iterator[Case]:
    for path in sorted((folder / "sitemaps" / "files").rglob("*.*")):
        document = Document("http://a.test/map", path.read_bytes())  # the bytes alone must tell
        found = extract(document, lambda sort, name: None)
        counts = len(found.links), len(found.sitemaps), len(found.modified)
        yield expect(path.name, (counts, found.problems), (COUNTS[path.name], []))


SUITES = [Suite("Sitemaps (crawler-commons)", run, size=19)]

"""No real page may be taken for a bot check, an error or a soft 404, or for a copy of another."""

import gzip
from collections.abc import Iterator
from pathlib import Path

from conformance.suite import Case, Suite
from expose.crawl.response import Response
from expose.extract.page import extract
from expose.model.extraction import Document
from expose.page.fingerprint import fingerprint_of

_FOLDERS = ("pages-news", "pages-products", "pages-readability", "pages-recipes")
_VENDORS = (b"captcha", b"/cdn-cgi/challenge-platform", b"datadome", b"_incapsula_", b"perimeterx")


def run(folder: Path) -> Iterator[Case | str]:
    embedding = 0
    fingerprints: dict[int | None, str] = {}
    for suite in _FOLDERS:
        for file in sorted((folder / suite / "html").iterdir()):
            name, body = f"{suite}/{file.name}", gzip.decompress(file.read_bytes())
            document = Document("http://a.test/page", body, "text/html; charset=utf-8")
            found = extract(document, lambda sort, name: None)
            embedding += any(vendor in body.lower() for vendor in _VENDORS)
            fingerprint = fingerprint_of(found)
            first = name if fingerprint is None else fingerprints.setdefault(fingerprint, name)
            copy = None if first == name else f"the same as {first}"
            response = Response(document.url, 200, body=body)
            failure = response.bot_check or response.error_page
            yield Case(name, failure.message if failure else found.not_found or copy)
    yield f"{embedding} of them embed or name a captcha, or a vendor's script"


SUITES = [Suite("Real pages are known as pages", run, size=511)]

"""The real recipes, products and articles as one repository, each page under its own site's URL."""

import html
import io
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from conformance.suites.records import pages

_OWN_ADDRESS = re.compile(rb"<(?:link|meta)\s[^>]*(?:canonical|og:url)\b[^>]*>", re.IGNORECASE)
_URL = re.compile(rb"https?://[^\s\"'<>#]+")


def addressed(suites: Path) -> Iterator[tuple[str, str, bytes]]:
    """Each page's name, URL and body. The URL is its label's, or else the one that it states."""
    taken: set[str] = set()
    for kind in ("recipes", "products", "news"):
        folder = suites / f"pages-{kind}"
        labels = json.loads((folder / "labels.json").read_bytes())
        for name, body in pages(folder):
            host = name.rpartition("-")[0] if kind == "recipes" else f"{name.lower()}.test"
            stated = (url for tag in _OWN_ADDRESS.findall(body) for url in _URL.findall(tag))
            url = labels[name].get("url") or html.unescape(next(stated, b"").decode())
            if not urlsplit(url).path.strip("/") or url in taken:
                url = f"https://{host}/{name}"
            taken.add(url)
            yield name, url, body


def ingest(suites: Path, scratch: Path) -> Path:
    """Make the repository in this folder, offline, with schema.org's vocabulary from a mirror."""
    headers = StatusAndHeaders("200 OK", [("Content-Type", "text/html; charset=utf-8")], "HTTP/1.1")
    with (scratch / "pages.warc").open("wb") as file:
        warc = WARCWriter(file, gzip=False)
        for _, url, body in addressed(suites):
            record = warc.create_warc_record(
                url, "response", io.BytesIO(body), len(body), http_headers=headers
            )
            warc.write_record(record)
    vocabulary = json.dumps(str(suites.resolve() / "schemaorg" / "schemaorg-current-https.ttl"))
    (scratch / "crawler_config.toml").write_text(
        f'repository = "real.db"\n[ontologies.mirrors]\n"https://schema.org/" = {vocabulary}\n'
    )
    command = [sys.executable, "-m", "expose", "ingest", "pages.warc", "--offline"]
    subprocess.run([*command, "--keep-noindex"], cwd=scratch, capture_output=True, check=True)
    return scratch / "real.db"

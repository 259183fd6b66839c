"""The suites' real recipe, product and news pages, dealt out to loopback hosts.

Each page keeps all its own markup and links. It gains an advert, a token, and links to the pages of
its host and to a few on others. Only those added links are in scope.
"""

import gzip
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from benchmarks.web import FORBIDDEN, Web

_SUITES = "pages-recipes", "pages-products", "pages-news"
_BODY = re.compile(rb"<body\b[^>]*>", re.IGNORECASE)


def real_pages(suites: Path) -> tuple[Path, ...]:
    return tuple(file for name in _SUITES for file in sorted((suites / name / "html").iterdir()))


@dataclass(frozen=True)
class RealWeb(Web):
    files: tuple[Path, ...] = ()
    edition: int = 0  # each has other adverts and tokens
    advert_lines: int = 1

    @property
    def size(self) -> int:
        return len(self.files)

    @property
    def scope(self) -> str:
        return f"http://127.77.0.*:{self.port}/saved/*.saved.html"

    def places(self) -> Iterator[tuple[int, int]]:
        return ((number % self.hosts, number // self.hosts) for number in range(self.size))

    def file(self, host: int, page: int) -> Path:
        return self.files[page * self.hosts + host]

    def path(self, host: int, page: int) -> str:
        return f"/saved/{self.file(host, page).name.removesuffix('.html.gz')}.saved.html"

    def body(self, host: int, page: int) -> bytes:
        html, places = gzip.decompress(self.file(host, page).read_bytes()), list(self.places())
        others = Random(f"links {host} {page}").choices(places, k=7)
        linked = [place for place in places if place[0] == host] + others
        links = "".join(f'<a href="{self.url(*place)}">More</a>' for place in linked)
        token = f"{Random(f'{host} {page} {self.edition}').getrandbits(128):x}"
        offer = f'<a href="https://adverts.test/{token}">Offer {self.edition}</a>\n'
        added = (
            f'<aside>{offer * self.advert_lines}</aside><input type="hidden" value="{token}">'
            f"<nav>{links}</nav>"
        )
        html = html.replace(b"<script ", f'<script data-nonce="{token}" '.encode(), 1)
        at = body.end() if (body := _BODY.search(html)) else len(html)
        return html[:at] + added.encode() + html[at:]

    def write(self, folder: Path) -> None:
        """Compressed beforehand, so that the server takes no CPU from the crawler."""
        for host, page in self.places():
            root = folder / self.address(host)
            (root / "saved").mkdir(parents=True, exist_ok=True)
            (root / "robots.txt").write_text(f"User-agent: *\nDisallow: {FORBIDDEN}\n")
            packed = gzip.compress(self.body(host, page), 6)
            (root / f"{self.path(host, page)[1:]}.gz").write_bytes(packed)

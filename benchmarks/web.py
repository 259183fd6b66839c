"""A seeded web of shops, which knows the truth about itself.

A page is about 36 KB, with 70 links and 17 claims. It depends only on the web's fields and its own
place, so the truth can be worked out again without keeping the pages.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from html import escape
from itertools import accumulate, product
from pathlib import Path
from random import Random
from typing import Any

Item = dict[str, Any]

FORBIDDEN = "/private/"
ONTOLOGY = "/shop-ont.html"
CLAIMS_A_PAGE = 17

_SYLLABLES = [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]
_chance = Random(0)
_WORDS = ["".join(_chance.choices(_SYLLABLES, k=_chance.randint(1, 4))) for _ in range(5_000)]
_ZIPF = list(accumulate(1 / rank for rank in range(5, len(_WORDS) + 5)))
_LINKS = {"url", "image", "availability"}
_SHOE_TYPES = {"price": "NUMBER", "releaseDate": "DATE"} | dict.fromkeys(
    [*_LINKS, "brand", "offers"], "INSTANCE"
)
_SECTIONS, _SHARED_SECTIONS = 8, 500


@dataclass(frozen=True)
class Web:
    hosts: int
    pages: int  # on each host
    port: int
    shoe: bool = False  # or else JSON-LD and Microdata in turn
    compact: bool = False  # nginx includes most of a page's prose from a shared pool

    @property
    def size(self) -> int:
        return self.hosts * self.pages

    @property
    def seeds(self) -> list[str]:
        return [self.url(host, 0) for host in range(self.hosts)]

    @property
    def scope(self) -> str:
        """A glob that covers its pages. Empty: all that its hosts have."""
        return ""

    def address(self, host: int) -> str:
        return f"127.77.{host // 250}.{host % 250 + 1}"

    def origin(self, host: int) -> str:
        return f"http://{self.address(host)}:{self.port}"

    def path(self, host: int, page: int) -> str:
        return f"/shop/{_WORDS[(host * 61 + page) % len(_WORDS)]}-{page}.html" if page else "/"

    def url(self, host: int, page: int) -> str:
        return self.origin(host) + self.path(host, page)

    def places(self) -> Iterator[tuple[int, int]]:
        return product(range(self.hosts), range(self.pages))

    def item(self, host: int, page: int) -> Item:
        """What the page claims."""
        chance, url = Random(f"item {host} {page}"), self.url(host, page)
        stock = chance.choice(["InStock", "OutOfStock", "PreOrder"])
        year, month, day = chance.randint(2005, 2024), chance.randint(1, 12), chance.randint(1, 28)
        return {
            "@type": "Product",
            "name": _words(chance, 3).title(),
            "description": _words(chance, 14).capitalize() + ".",
            "url": url,
            "image": f"{self.origin(host)}/images/{chance.getrandbits(40):x}.jpg",
            "sku": f"SKU-{chance.getrandbits(32):08X}",
            "category": chance.choice(_WORDS[:40]).title(),
            "releaseDate": f"{year}-{month:02}-{day:02}",
            "brand": {"@type": "Brand", "name": chance.choice(_WORDS[:300]).title()},
            "offers": {
                "@type": "Offer",
                "price": f"{chance.randint(2, 900)}.{chance.choice([25, 49, 95, 99])}",
                "priceCurrency": chance.choice(["EUR", "USD", "GBP"]),
                "availability": f"https://schema.org/{stock}",
                "url": f"{url}#buy",
            },
        }

    def write(self, folder: Path) -> None:
        """A folder for each address, and one of what they share."""
        for host in range(self.hosts):
            root = folder / self.address(host)
            (root / "shop").mkdir(parents=True)
            (root / "robots.txt").write_text(f"User-agent: *\nDisallow: {FORBIDDEN}\n")
            for page in range(self.pages):
                file = root / (self.path(host, page)[1:] or "index.html")
                file.write_text(self.html(host, page))
        if self.shoe:
            (folder / self.address(0) / ONTOLOGY[1:]).write_text(_ontology(self.item(0, 0)))
        if self.compact:
            (folder / "shared").mkdir()
            for number in range(_SHARED_SECTIONS):
                (folder / "shared" / f"{number}.txt").write_text(_section(Random(number)))

    def html(self, host: int, page: int) -> str:
        chance, item = Random(f"page {host} {page}"), self.item(host, page)
        sections = [
            f'<!--# include virtual="/shared/{chance.randrange(_SHARED_SECTIONS)}.txt" -->'
            if self.compact and number
            else _section(chance)
            for number in range(_SECTIONS)
        ]
        links = [
            f'<li class="nav-item"><a href="{href}">{_words(chance, 2)}</a></li>\n'
            for href in self._links(chance, host, page)
        ]
        return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{item["name"]}</title>
<meta name="viewport" content="width=device-width, initial-scale=1"></head>
<body><header><nav><ul>{"".join(links[:40])}</ul></nav></header>
<main><h1>{item["name"]}</h1>
{self._markup(host, page, item)}
{"".join(sections)}</main>
<footer><ul>{"".join(links[40:])}</ul></footer></body></html>
"""

    def _links(self, chance: Random, host: int, page: int) -> list[str]:
        """The link to the next page makes every page reachable."""
        near = [(page + 1) % self.pages, *chance.choices(range(self.pages), k=61)]
        far = [(chance.randrange(self.hosts), chance.randrange(self.pages)) for _ in range(7)]
        return [
            *(self.path(host, other) for other in near),
            *(self.url(*place) for place in far),
            f"{FORBIDDEN}account.html",
        ]

    def _markup(self, host: int, page: int, item: Item) -> str:
        if self.shoe:
            address = self.origin(0) + ONTOLOGY
            use = f'<USE-ONTOLOGY ID="shop-ont" VERSION="1.0" PREFIX="s" URL="{address}">'
            return _shoe(item, self.url(host, page), use)
        if page % 2:
            return _microdata(item)
        block = json.dumps({"@context": "https://schema.org", **item}, indent=1)
        return f'<script type="application/ld+json">{block}</script>'


def _words(chance: Random, count: int) -> str:
    return " ".join(chance.choices(_WORDS, cum_weights=_ZIPF, k=count))


def _section(chance: Random) -> str:
    paragraphs = "".join(
        f'<div class="row"><p class="copy">{_words(chance, 50).capitalize()} '
        f"<em>{_words(chance, 3)}</em>, {_words(chance, 40)}.</p></div>\n"
        for _ in range(6)
    )
    return f"<section><h2>{_words(chance, 4).title()}</h2>\n{paragraphs}</section>\n"


def _properties(item: Item) -> Iterator[tuple[str, Any]]:
    return ((name, value) for name, value in item.items() if name != "@type")


def _microdata(item: Item, attribute: str = "") -> str:
    lines = [f'<div{attribute} itemscope itemtype="https://schema.org/{item["@type"]}">']
    for name, value in _properties(item):
        if isinstance(value, dict):
            lines.append(_microdata(value, f' itemprop="{name}"'))
        elif name in _LINKS:
            lines.append(f'<link itemprop="{name}" href="{value}">')
        elif name == "releaseDate":
            lines.append(f'<time itemprop="{name}" datetime="{value}">{value}</time>')
        else:
            lines.append(f'<span itemprop="{name}">{escape(value)}</span>')
    return "\n".join([*lines, "</div>"])


def _shoe(item: Item, key: str, use: str = "") -> str:
    lines = [f'<INSTANCE KEY="{key}">{use}', f'<CATEGORY NAME="s.{item["@type"]}">']
    for name, value in _properties(item):
        if isinstance(value, dict):
            lines.append(_shoe(value, f"{key}#{name}"))
        elif name == "releaseDate":
            value = f"{date.fromisoformat(value):%a, %d %b %Y} 00:00:00 GMT"  # SHOE's form
        text = f"{key}#{name}" if isinstance(value, dict) else escape(value)
        lines.append(f'<RELATION NAME="s.{name}"><ARG POS=TO VALUE="{text}"></RELATION>')
    return "\n".join([*lines, "</INSTANCE>"])


def _ontology(example: Item) -> str:
    items = [example, example["brand"], example["offers"]]
    relations = sorted({name for item in items for name, _ in _properties(item)})
    return "\n".join(
        [
            '<html><body><ONTOLOGY ID="shop-ont" VERSION="1.0">',
            '<USE-ONTOLOGY ID="base-ontology" VERSION="1.0" PREFIX="b">',
            *(f'<DEF-CATEGORY NAME="{item["@type"]}" ISA="b.SHOEEntity">' for item in items),
            *(
                f'<DEF-RELATION NAME="{name}"><DEF-ARG POS=1 TYPE="b.INSTANCE">'
                f'<DEF-ARG POS=2 TYPE="b.{_SHOE_TYPES.get(name, "STRING")}"></DEF-RELATION>'
                for name in relations
            ),
            "</ONTOLOGY></body></html>",
        ]
    )

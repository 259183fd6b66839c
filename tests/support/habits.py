"""A seeded shop and a seeded newspaper, each with all the bad habits of real sites at once.

    shop = Shop(web.site(), 60)
    lab.crawl(shop.site.url())
    assert shop.found(lab.claims()) == shop.expected()

Both have filters, sorts, an endless calendar, soft 404s, tracking and session parameters, copies
with a canonical link, wrong canonical links, a sitemap that robots.txt does not name, a cookie
bounce, a sloppy header and translations. Some entries are only in the sitemap, and some only in
the listings.
"""

import json
import random
from abc import ABC, abstractmethod
from collections import Counter
from datetime import date, timedelta
from html import escape
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

from tests.support.web import Hit, Reply, Site, redirect

BOT_CHECK = """<!doctype html><html><head><title>Making sure you're not a bot!</title>
<script id="anubis_challenge" type="application/json">{"challenge": "5f1c"}</script>
<script src="/.within.website/x/cmd/anubis/static/js/main.mjs"></script></head>
<body><h1>Making sure you're not a bot!</h1><p>Loading...</p></body></html>"""

_ON_A_PAGE = 12
_TODAY = date(2026, 6, 1)
_SYLLABLES = [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]


class Entry(NamedTuple):
    number: int
    name: str
    text: str
    facets: dict[str, str]
    day: date

    @property
    def slug(self) -> str:
        return self.name.lower().replace(" ", "-")

    def has(self, habit: str) -> bool:
        """Each of these is true of one entry in ten, and of no entry that has another."""
        habits = ["translation", "wrong canonical", "bounce", "no listing", "no sitemap", "copy"]
        return self.number % 10 == habits.index(habit) + 1


def _links(*targets: str) -> str:
    return "".join(f'<a href="{escape(target)}">More</a> ' for target in targets)


class _Publisher(ABC):
    """Answers every request to `site`. `has_bot_check` and `removed` may be changed at any time."""

    category: str
    listing: str
    filters: dict[str, list[str]]

    def __init__(self, site: Site, size: int, seed: int = 0) -> None:
        self.site = site
        self.has_bot_check = False  # on every page, but not on robots.txt
        self.removed: set[int] = set()  # the numbers of the entries that now answer 404
        self._random = random.Random(seed)
        self.entries = [self._entry(number) for number in range(size)]
        self._by_slug = {entry.slug: entry for entry in self.entries}
        site.pages["/robots.txt"] = Reply("User-agent: *\nDisallow: /basket\n")
        site.fallback = self._answer

    @abstractmethod
    def path(self, entry: Entry) -> str: ...

    @abstractmethod
    def _listing_path(self, choices: dict[str, str]) -> str: ...

    @abstractmethod
    def _choices(self, path: str, query: dict[str, str]) -> dict[str, str]: ...

    def expected(self) -> Counter[str]:
        """The identifier of each entry and of each translation, once."""
        entries = [entry for entry in self.entries if entry.number not in self.removed]
        translated = [f"{entry.number}-de" for entry in entries if entry.has("translation")]
        return Counter([f"{entry.number}-en" for entry in entries] + translated)

    @staticmethod
    def found(claims: list[dict[str, Any]]) -> Counter[str]:
        return Counter(c["args"][-1] for c in claims if c["predicate"].endswith("/identifier"))

    def _words(self, count: int) -> str:
        return " ".join("".join(self._random.choices(_SYLLABLES, k=3)) for _ in range(count))

    def _entry(self, number: int) -> Entry:
        facets = {name: self._random.choice(values) for name, values in self.filters.items()}
        day = _TODAY - timedelta(days=number // 3)
        return Entry(number, self._words(2).title(), self._words(40), facets, day)

    def _listed(self) -> list[Entry]:
        return [e for e in self.entries if e.number not in self.removed and not e.has("no listing")]

    def _answer(self, hit: Hit) -> Reply:
        if self.has_bot_check:
            return Reply(BOT_CHECK)
        parts = urlsplit(hit.path)
        path, query = parts.path, dict(parse_qsl(parts.query))
        if path == "/":
            body = _links(self.listing, f"/calendar/{_TODAY:%Y/%m/%d}", "/help/old/", "/basket")
            return self._page("Welcome", body + self._teasers(self._listed()[:4]), canonical="/")
        if path == "/sitemap.xml":
            return self._sitemap()
        if path == "/sso":
            return redirect(query.get("back", "/"), **{"Set-Cookie": "visitor=1; Path=/"})
        if entry := self._by_slug.get(path.rpartition("/")[2]):
            return self._entry_page(entry, path, hit)
        try:
            if path.startswith(self.listing):
                return self._listing_page(self._choices(path, query), hit)
            if path.startswith("/calendar/"):
                return self._calendar(date(*map(int, path.split("/")[2:])), hit)
        except (ValueError, TypeError, KeyError):
            pass
        return self._page("Not found", _links("docs/", "help/", "search/", "contact/"))

    def _page(
        self, title: str, body: str, *things: dict[str, Any], canonical: str = "", head: str = ""
    ) -> Reply:
        owner = {"@type": "Organization", "@id": self.site.url("/#owner"), "name": "Example"}
        data = json.dumps({"@context": "https://schema.org", "@graph": [owner, *things]})
        if canonical:
            head += f'<link rel="canonical" href="{self.site.url(canonical)}">'
        session = f"{self._random.getrandbits(128):032x}"
        return Reply(
            f'<!doctype html><html><head><meta charset="utf-8"><title>{title}</title>{head}'
            f'<script type="application/ld+json">{data}</script></head><body>'
            f"<nav>{_links('/', f'{self.listing}?PHPSESSID={session}')}</nav>"
            f"<main><h1>{title}</h1>{body}</main></body></html>",
            headers={"Cache-Control ": "none"},  # the space makes it a malformed header
        )

    def _teasers(self, entries: list[Entry], query: str = "") -> str:
        return "".join(f'<p><a href="{self.path(e)}{query}">{e.name}</a></p>' for e in entries)

    def _entry_page(self, entry: Entry, path: str, hit: Hit) -> Reply:
        if entry.number in self.removed:
            return Reply(status=404)
        if entry.has("bounce") and "visitor=1" not in hit.headers.get("Cookie", ""):
            return redirect("/sso?" + urlencode({"back": hit.path}))
        own = self.path(entry)
        language = "de" if path.startswith("/de/") else "en"
        name, text = entry.name, entry.text
        if language == "de":
            name, text, own = f"Das {name}", text[::-1], f"/de{own}"
        thing = {"@type": self.category, "identifier": f"{entry.number}-{language}", "name": name}
        thing |= {"description": text, **self._details(entry)}
        related = [e for e in self.entries[entry.number + 10 :][:1] if e.number not in self.removed]
        body = f"<p>{text}</p>"
        if not (entry.has("no listing") or entry.has("no sitemap")):
            body += self._teasers(related, f"?utm_source=related&amp;utm_content={entry.number}")
        if entry.has("copy"):
            body += _links(f"/featured/{entry.slug}")
        head = ""
        if entry.has("translation"):
            head = f'<link rel="alternate" hreflang="de" href="/de{self.path(entry)}">'
        canonical = "/" if entry.has("wrong canonical") else own
        return self._page(name, body, thing, canonical=canonical, head=head)

    @abstractmethod
    def _details(self, entry: Entry) -> dict[str, Any]: ...

    def _listing_page(self, choices: dict[str, str], hit: Hit) -> Reply:
        page = int(choices.pop("page", 1))
        wanted = {name: value for name, value in choices.items() if name != "sort"}
        entries = [e for e in self._listed() if all(e.facets[n] == v for n, v in wanted.items())]
        if "sort" in choices:
            random.Random(choices["sort"]).shuffle(entries)
        shown = entries[(page - 1) * _ON_A_PAGE : page * _ON_A_PAGE]
        # A choice is added at the end, so the same choices come in every order.
        options = {**self.filters, "sort": ["name", "newest", "popular"]}
        targets = [{**choices, name: value} for name in options for value in options[name]]
        if page * _ON_A_PAGE < len(entries):
            targets.append({**choices, "page": str(page + 1)})
        title = f"{' '.join(choices.values()) or 'Everything'}, page {page}"
        items = [
            {"@type": "ListItem", "position": place, "url": self.site.url(self.path(entry))}
            for place, entry in enumerate(shown, 1)
        ]
        about = self._collection(title, hit)
        about["mainEntity"] = {"@type": "ItemList", "name": title, "itemListElement": items}
        body = self._teasers(shown) + _links(*map(self._listing_path, targets))
        return self._page(title, f"<p>{len(entries)} results</p>{body}", about)

    def _collection(self, title: str, hit: Hit) -> dict[str, Any]:
        url = self.site.url(hit.path)
        return {"@type": "CollectionPage", "@id": url, "url": url, "name": title}

    def _calendar(self, day: date, hit: Hit) -> Reply:
        days = [day + timedelta(days=step) for step in (-1, 1, -30, 30)]
        body = self._teasers([entry for entry in self._listed() if entry.day == day])
        title = f"New on {day:%A, %d %B %Y}"
        body += _links(*(f"/calendar/{other:%Y/%m/%d}" for other in days))
        return self._page(title, body, self._collection(title, hit))

    def _sitemap(self) -> Reply:
        entries = [e for e in self.entries if not (e.number in self.removed or e.has("no sitemap"))]
        urls = "".join(f"<url><loc>{self.site.url(self.path(e))}</loc></url>" for e in entries)
        return Reply(
            f'<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">{urls}</urlset>',
            headers={"Content-Type": "application/xml"},
        )


class Shop(_Publisher):
    """Its filters are query parameters."""

    category, listing = "Product", "/shop"
    filters = {  # noqa: RUF012 (never changed)
        "colour": ["red", "green", "blue", "black", "white"],
        "size": ["xs", "s", "m", "l", "xl"],
        "material": ["steel", "glass", "wood", "clay", "wool"],
        "brand": ["1", "2", "3", "4", "5"],
        "price": ["0-10", "10-20", "20-50", "50-100", "100-500"],
    }

    def path(self, entry: Entry) -> str:
        return f"/product/{entry.slug}"

    def _listing_path(self, choices: dict[str, str]) -> str:
        return f"/shop?{urlencode(choices)}"

    def _choices(self, path: str, query: dict[str, str]) -> dict[str, str]:
        if path != self.listing:
            raise KeyError(path)
        return {n: v for n, v in query.items() if n in (*self.filters, "sort", "page")}

    def _details(self, entry: Entry) -> dict[str, Any]:
        price = f"{5 + entry.number % 90}.00"
        return {"offers": {"@type": "Offer", "price": price, "priceCurrency": "EUR"}}


class Newspaper(_Publisher):
    """Its filters are path segments, and its articles stand under their dates."""

    category, listing = "NewsArticle", "/news"
    filters = {  # noqa: RUF012 (never changed)
        "section": ["world", "business", "science", "sport", "arts"],
        "region": ["north", "south", "east", "west", "centre"],
        "format": ["report", "comment", "interview", "review", "letter"],
        "desk": ["day", "night", "weekend", "foreign", "local"],
        "length": ["brief", "short", "medium", "long", "epic"],
    }

    def path(self, entry: Entry) -> str:
        return f"/{entry.day:%Y/%m/%d}/{entry.slug}"

    def _listing_path(self, choices: dict[str, str]) -> str:
        return "/news" + "".join(f"/{name}/{value}" for name, value in choices.items())

    def _choices(self, path: str, query: dict[str, str]) -> dict[str, str]:
        segments = path.split("/")[2:]
        return dict(zip(segments[::2], segments[1::2], strict=True))

    def _details(self, entry: Entry) -> dict[str, Any]:
        author = {"@type": "Person", "name": f"The {entry.facets['desk']} desk"}
        return {"datePublished": entry.day.isoformat(), "author": author}

"""Seeded sites for `simulate`: entries, the listings that lead to them, and traps if asked for."""

import random
from datetime import date, timedelta
from html import escape
from urllib.parse import parse_qsl, urlencode

from tests.support.pages import script

_SYLLABLES = [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]
_ON_A_PAGE = 6
_FILTERS = {
    name: [f"{name[0]}{v}" for v in "aeiou"] for name in ("hue", "size", "make", "cut", "use")
}


def _words(seed, count):
    choose = random.Random(seed).choices
    return " ".join("".join(choose(_SYLLABLES, k=3)) for _ in range(count))


def _day(number):
    return date(2025, 1, 1) - timedelta(days=number)


def _markup(category, name, **more):
    return script({"@context": "https://schema.org", "@type": category, "name": name, **more})


ADDRESSES = {
    "slugs": lambda n: f"/product/{_words(n, 2).replace(' ', '-')}",
    "slugs among the filters": lambda n: f"/shop/all/{_words(n, 2).replace(' ', '-')}",
    "ids": lambda n: f"/?p={n}",
    "titles": lambda n: f"/index.php?title={_words(n, 2).replace(' ', '_')}",
    "routes": lambda n: f"/index.php?option=content&view=article&id={n}",
    "dates": lambda n: f"/{_day(n):%Y/%m/%d}/{_words(n, 1)}",
    "a grid": lambda n: f"/cars/{_words(n % 13, 1)}/{_words(100 + n // 13, 1)}",
    "a grid of numbers": lambda n: f"/book/{n % 13}/verse/{n // 13}",
}
CONTENTS = {
    "markup": lambda n: _markup("Product", _words(n, 2)),
    "markup that looks alike": lambda n: _markup("Product", f"Part {n}") + f"Part {n}",
    "Open Graph": lambda n: f'<meta property="og:title" content="{_words(n, 2)}">',
    "prose": lambda n: ". ".join(_words(n * 9 + k, 9) for k in range(6)),
    "a few words": lambda n: _words(n, 3),
    "only a number": lambda n: f"Entry {n}",
}
PAGINGS = {
    "a query": lambda group, page: f"/list/{group}?page={page}",
    "a path": lambda group, page: f"/list/{group}/page/{page}",
    "an unknown name": lambda group, page: f"/list/{group}?o={page * _ON_A_PAGE}",
    "a script": lambda group, page: f"/index.php?cat={group}&start={page * _ON_A_PAGE}",
    "a cursor": lambda group, page: f"/list/{group}?after={_words(group + str(page), 1)}{page}",
}
FILTERINGS = {
    "a query in any order": lambda chosen: f"/shop?{urlencode(chosen)}",
    "a sorted query": lambda chosen: f"/shop?{urlencode(sorted(chosen.items()))}",
    "one parameter": lambda chosen: f"/shop?f={','.join(chosen.values())}",
    "segments": lambda chosen: "/shop/" + "/".join(chosen.values()),
    "named segments": lambda chosen: "/shop" + "".join(f"/{n}/{v}" for n, v in chosen.items()),
}


class Catalogue:
    """`stretch` pages in the middle of a listing show only entries that came before.

    With `filtering`, there is also a shop that shows the first entries under five filters.
    """

    def __init__(
        self, size, address="slugs", content="markup", paging="a query", *, groups=2, stretch=0,
        filtering=None, has_calendar=False, declares_listings=True,
    ):  # fmt: skip
        self.entries = [ADDRESSES[address](number) for number in range(size)]
        self._declares_listings = declares_listings
        self._filtering = FILTERINGS.get(filtering)
        self._has_calendar = has_calendar
        self.pages = {path: CONTENTS[content](n) for n, path in enumerate(self.entries)}
        self._facets = [
            {name: random.Random(f"{n}{name}").choice(values) for name, values in _FILTERS.items()}
            for n in range(size)
        ]
        starts = ["/shop"] * bool(filtering) + ["/events/2026/06"] * has_calendar
        for group in range(groups):
            ours = range(group, size, groups)
            lists = [ours[at : at + _ON_A_PAGE] for at in range(0, len(ours), _ON_A_PAGE)]
            middle, choose = len(lists) // 2, random.Random(group).sample
            again = [choose(ours[: middle * _ON_A_PAGE], _ON_A_PAGE) for _ in range(stretch)]
            lists[middle:middle] = again if group == 0 else []
            paths = [PAGINGS[paging](f"g{'abcdefgh'[group]}", page) for page in range(len(lists))]
            for page, shown in enumerate(lists):
                onward = paths[page + 1 : page + 2]
                self.pages[paths[page]] = self._listing(paths[page], f"Page {page}", shown, onward)
            starts.append(paths[0])
        self.pages["/"] = "Welcome" + self._links(starts)

    def __call__(self, path):
        if path in self.pages:
            return self.pages[path] + self._links(["/"])
        if self._filtering and path.startswith("/shop"):
            return self._filtered(path)
        if self._has_calendar and path.startswith("/events/"):
            year, month = map(int, path.split("/")[2:4])
            months = (divmod(year * 12 + month - 1 + step, 12) for step in (-1, 1))
            onward = [f"/events/{y}/{m + 1:02}" for y, m in months]
            return self._listing(path, f"{date(year, month, 1):%B %Y}", [], onward)
        return None

    def _filtered(self, path):
        values = [v for _, several in parse_qsl(path.partition("?")[2]) for v in several.split(",")]
        values += path.split("/")
        chosen = {name: v for v in values for name in _FILTERS if v in _FILTERS[name]}
        shown = [n for n, facets in enumerate(self._facets) if chosen.items() <= facets.items()]
        onward = [self._filtering({**chosen, n: v}) for n in _FILTERS for v in _FILTERS[n]]
        return self._listing(path, " ".join(chosen.values()).upper(), shown[:12], onward)

    def _listing(self, path, title, shown, onward):
        about = _markup("CollectionPage", title, url=path) if self._declares_listings else ""
        teasers = "".join(f'<a href="{escape(self.entries[n])}">Entry {n}</a>' for n in shown)
        return f"{about}<h1>{title}</h1>{teasers}{self._links(onward)}"

    @staticmethod
    def _links(paths):
        return "".join(f'<a href="{escape(path)}">More</a>' for path in paths)

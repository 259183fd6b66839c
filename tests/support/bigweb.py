"""A web of many linked SHOE pages whose claims are known, for crawls that get interrupted."""

import random

from tests.support.markup import PEOPLE, instance, is_a, links, says, use
from tests.support.web import Reply


class BigWeb:
    def __init__(self, web, hosts, pages, delay=0.0):
        self.library = web.site({"/ont": PEOPLE})
        self.sites = [web.site() for _ in range(hosts)]
        self.seeds = [site.url("/0") for site in self.sites]
        self.edition = 0
        self._pages, self._delay = pages, delay
        for site in self.sites:
            site.etags = True
            site.pages = {f"/{n}": lambda hit, s=site, n=n: self._page(s, n) for n in range(pages)}

    def _friend(self, site, number):
        chance = random.Random(f"{site.host} {number}")
        return chance.choice(self.sites).url(f"/{chance.randrange(self._pages)}")

    def _age(self, number):
        return number + (self.edition * 1_000 if number % 3 else 0)

    def _page(self, site, number):
        claims = instance(
            site.url(f"/{number}"),
            use("people", self.library.url("/ont")),
            is_a("Person"),
            says("age", "me", self._age(number)),
            says("met", "me", self._friend(site, number), "here"),
        )
        children = [n for n in range(3 * number + 1, 3 * number + 4) if n < self._pages]
        return Reply(claims + links(*children), delay=self._delay)

    @property
    def truth(self):
        return sorted(
            (url, predicate, [url, *args])
            for site in self.sites
            for number in range(self._pages)
            for url in [site.url(f"/{number}")]
            for predicate, *args in (
                ["Person"],
                ["age", self._age(number)],
                ["met", self._friend(site, number), "here"],
            )
        )

    @property
    def requests(self):
        return sum(len(site.hits) for site in self.sites)


def found(lab):
    """In the form of `truth`."""
    return sorted((claim["source"], claim["predicate"], claim["args"]) for claim in lab.claims())

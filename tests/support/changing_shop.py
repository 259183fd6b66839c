"""A seeded shop that changes from day to day, and keeps its own list of what it changed.

Its reviews and related products rotate at every request, and so does the order of its variants.
"""

import random
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from tests.support.markup import links
from tests.support.non_pages import page
from tests.support.pages import script
from tests.support.shops import CHALLENGE, REMOVALS, TEMPLATE
from tests.support.web import Reply

SIZES = "S", "M", "L", "XL"
FEED = '<link rel="alternate" type="application/atom+xml" href="/feed">'


@dataclass
class Offer:
    price: float
    regular: float | None = None  # during a sale
    stock: str = "InStock"

    def markup(self):
        offer = {"@type": "Offer", "availability": f"https://schema.org/{self.stock}"}
        if self.regular is None:
            return offer | {"price": f"{self.price:.2f}", "priceCurrency": "EUR"}
        kind = {"@type": "UnitPriceSpecification", "priceCurrency": "EUR"}
        struck = {"price": self.regular, "priceType": "https://schema.org/StrikethroughPrice"}
        return offer | {"priceSpecification": [kind | struck, kind | {"price": self.price}]}

    def fields(self):
        return {
            "offers.availability": self.stock,
            "offers.price": self.price,
            "offers.priceCurrency": "EUR",
        }


@dataclass
class Product:
    name: str
    sku: str
    brand: str
    style: str  # plain, offers or variants
    offers: dict = field(default_factory=dict)  # by SKU
    removal: object = None  # what its page answers once it has gone

    def markup(self, chance):
        own = {"name": self.name, "brand": {"@type": "Brand", "name": self.brand}}
        offers = list(self.offers.items())
        chance.shuffle(offers)
        if self.style == "plain":
            return own | {"@type": "Product", "sku": self.sku, "offers": offers[0][1].markup()}
        if self.style == "offers":
            listed = [offer.markup() | {"sku": sku} for sku, offer in offers]
            return own | {"@type": "Product", "sku": self.sku, "offers": listed}
        variants = [
            {"@type": "Product", "name": f"{self.name} {sku}", "sku": sku, "offers": offer.markup()}
            for sku, offer in offers
        ]
        return own | {"@type": "ProductGroup", "hasVariant": variants}


class ChangingShop:
    def __init__(self, web, size, seed):
        self.chance, self._noise = random.Random(seed), random.Random(seed)
        self.site = web.site({"/": self._home, "/feed": self._feed})
        self.site.fallback = self._product
        self.products = {}
        self.is_guarded = False  # an unknown bot check stands in for every page
        self._news, self._touched, self._listed = [], set(), {}
        for _ in range(size):
            self._add()

    def take_news(self):
        """The changes since it was last asked, as `brief` gives rows."""
        news, self._news, self._touched = self._news, [], set()
        return sorted(news, key=repr)

    def pass_a_day(self):
        """No product changes twice before `take_news`, since nobody would have seen it between."""
        paths = [path for path in self.products if path not in self._touched]
        steps = [self._reprice] * 3 + [self._sale, self._restock, self._resize] * 2
        for path in self.chance.sample(paths, max(8, len(paths) // 15)):
            self._touched.add(path)
            if self.products[path].removal:
                self._bring_back(path)
            else:
                self.chance.choice([*steps, self._rename, self._remove, self._remove])(path)
        self._add()

    def _note(self, path, change, part=None, name=None, old=None, new=None):
        percent = round((new - old) / old * 100, 2) if name == "offers.price" else None
        product = self.products[path].name
        self._news.append((self.site.url(path), change, product, part, name, old, new, percent))

    def _price(self):
        return self.chance.randrange(1_000, 9_000) / 100

    def _add(self):
        number = len(self.products)
        style = self.chance.choice(["plain", "plain", "offers", "variants"])
        product = Product(f"Kettle {number}", f"K{number}", self.chance.choice("AB") * 4, style)
        skus = [product.sku] if style == "plain" else [f"K{number}-{size}" for size in SIZES[:3]]
        product.offers = {sku: Offer(self._price()) for sku in skus}
        self.products[path := f"/p/{number}"] = product
        self._bring_back(path)

    def _bring_back(self, path):
        self.products[path].removal = None
        self._touched.add(path)
        self._listed[path] = datetime.now(UTC) + timedelta(seconds=1)
        self._note(path, "added", new=self.products[path].brand)

    def _remove(self, path):
        self.products[path].removal = self.chance.choice(list(REMOVALS.values()))
        self._listed.pop(path)
        self._note(path, "removed", old=self.products[path].brand)

    def _rename(self, path):
        product = self.products[path]
        old, product.name = product.name, f"{product.name}b"
        self._note(path, "changed", None, "name", old, product.name)

    def _an_offer(self, path):
        offers = self.products[path].offers
        sku = self.chance.choice(sorted(offers))
        return sku if len(offers) > 1 else None, offers[sku]

    def _reprice(self, path):
        part, offer = self._an_offer(path)
        old, offer.price = offer.price, round(offer.price + self.chance.choice([-1, 2.5]), 2)
        self._note(path, "changed", part, "offers.price", old, offer.price)

    def _sale(self, path):
        part, offer = self._an_offer(path)
        old = offer.price
        if offer.regular is None:
            offer.price, offer.regular = round(old * 0.8, 2), old
        else:
            offer.price, offer.regular = offer.regular, None
        self._note(path, "changed", part, "offers.price", old, offer.price)

    def _restock(self, path):
        part, offer = self._an_offer(path)
        old, offer.stock = offer.stock, "OutOfStock" if offer.stock == "InStock" else "InStock"
        self._note(path, "changed", part, "offers.availability", old, offer.stock)

    def _resize(self, path):
        """A size is taken off the page, or put on it."""
        product = self.products[path]
        sku = f"{product.sku}-{self.chance.choice(SIZES)}"
        if product.style == "plain" or [*product.offers] == [sku]:
            self._reprice(path)
        elif sku in product.offers:
            self._note(path, "removed", sku, old=product.offers.pop(sku).fields())
        else:
            product.offers[sku] = Offer(self._price())
            self._note(path, "added", sku, new=product.offers[sku].fields())

    def _home(self, hit):
        return CHALLENGE if self.is_guarded else page("Acme", links(*self._listed), FEED + TEMPLATE)

    def _feed(self, hit):
        entries = "".join(
            f'<entry><link href="{path}"/><updated>{time.isoformat()}</updated></entry>'
            for path, time in list(self._listed.items())[-20:]
        )
        feed = f'<feed xmlns="http://www.w3.org/2005/Atom">{entries}</feed>'
        return (
            CHALLENGE
            if self.is_guarded
            else Reply(feed, headers={"Content-Type": "application/atom+xml"})
        )

    def _card(self, path):
        product = self.products[path]
        offer = next(iter(product.offers.values())).markup()
        return {"@type": "Product", "name": product.name, "url": path, "offers": offer}

    def _product(self, hit):
        product, noise = self.products.get(hit.path), self._noise
        if product is None:
            return Reply(status=404)
        if self.is_guarded or product.removal:
            return CHALLENGE if self.is_guarded else product.removal
        reviews = [
            {"@type": "Review", "author": f"Buyer {n}", "reviewBody": f"Boils in {n} seconds."}
            for n in noise.sample(range(100), 2)
        ]
        related = [
            self._card(path) for path in noise.sample(list(self.products), 3) if path != hit.path
        ]
        said = product.markup(noise) | {"review": reviews}
        things = noise.choice(
            [
                [said | {"isRelatedTo": related}],
                [*related, said],
                [said, {"@type": "ItemList", "itemListElement": related}],
            ]
        )
        markup = "".join(script({"@context": "https://schema.org", **each}) for each in things)
        return page(product.name, f"<h1>{product.name}</h1>", FEED + TEMPLATE + markup)


def brief(rows):
    """Each row but for its cursor and time. A record that came or went is given by its brand."""

    def value(row, side):
        is_record = row["field"] is None and row["part"] is None and row[side]
        return row[side]["brand"] if is_record else row[side]

    names = "source", "change", "name", "part", "field"
    found = [
        (*(row[name] for name in names), value(row, "old"), value(row, "new"), row["percent"])
        for row in rows
    ]
    return sorted(found, key=lambda row: repr(tuple(map(_as_float, row))))


def _as_float(value):
    return float(value) if isinstance(value, int) else value

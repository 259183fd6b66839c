"""A small shop whose products can be taken away, and which can get into trouble."""

from expose.store.database import open_writer
from expose.store.db.blocking import run_blocking
from tests.support.markup import links
from tests.support.non_pages import page
from tests.support.pages import script
from tests.support.web import Reply, redirect

DAY = 86_400_000


def thing(category, name, **more):
    return script({"@context": "https://schema.org", "@type": category, "name": name, **more})


TEMPLATE = thing("Store", "Acme") + thing("WebSite", "Acme's shop")
CHALLENGE = "<title>Bitte warten</title><p>Bitte bestätigen Sie, dass Sie ein Mensch sind."
_RELATED = "".join(thing("Product", f"Related {n}") for n in range(3))

TROUBLES = {
    "challenge": CHALLENGE,
    "challenge with noindex": '<meta name="robots" content="noindex, nofollow">' + CHALLENGE,
    "template": page("Acme", "<main></main>", TEMPLATE),
    "template with related products": page("Acme", _RELATED, TEMPLATE),
    "not found": page("Page not found", "<h1>Page not found</h1>", TEMPLATE),
    "redirect": redirect("/closed"),
    "403": Reply(status=403),
    "empty": "",
}
REMOVALS = {
    "404": Reply(status=404),
    "not found": page("Acme", "<h1>Product not found</h1>", TEMPLATE),
    "not found, in Welsh": page("Acme", "<h1>Heb ei ganfod</h1>" + _RELATED, TEMPLATE),
    "redirect home": redirect("/"),
}


def product(name, *targets):
    offer = {"@type": "Offer", "price": "12.00", "priceCurrency": "EUR"}
    return page(name, links(*targets), TEMPLATE + thing("Product", name, sku=name, offers=offer))


def shop(web, size):
    """A site with a home page that lists so many products, each with its path as its SKU."""
    paths = [f"/{n}" for n in range(size)]
    pages = {path: product(path) for path in paths}
    return web.site({"/": page("Acme", links(*paths), TEMPLATE), **pages})


def skus(claims):
    return sorted(claim["args"][1] for claim in claims if claim["predicate"].endswith("/sku"))


def let_pass(lab, days):
    """Move all that the frontier remembers so many days into the past."""
    times = ", ".join(
        f"{column} = {column} - :time"
        for column in ("due", "fetched", "answered", "unconfirmed", "missing")
    )

    async def shift():
        async with open_writer(lab.location) as db, db.transaction():
            await db.execute(f"UPDATE urls SET {times}", time=round(days * DAY))

    run_blocking(shift())


def priced(name, price):
    offer = {"@type": "Offer", "price": price, "priceCurrency": "EUR"}
    return page(name, f"<h1>{name}</h1>", thing("Product", name, offers=offer))

"""Two more shops, from format 2 on, whose pages were left in doubt or are copies of each other.

The second release judged lost claims only on a host of 24 pages or more, and held them only when
24 pages lost theirs together. The shops are no larger than that needs.
"""

from tests.release.sites import MARKET, OUTLET, links, page, script

HELD = [f"{OUTLET}/{number}" for number in range(1, 25)]
UNDECIDED = [f"{MARKET}/cup", f"{MARKET}/plate"]
SOFT_404, ERROR_PAGE = f"{MARKET}/fork", f"{MARKET}/spoon"
SAVED = f"{MARKET}/saved/"

# Each copy has a canonical link to its original. The names are those of the states in format 2.
COPY, OUTDATED_COPY, WAITING_COPY = (
    f"{MARKET}/mug-copy",
    f"{MARKET}/jug-copy",
    f"{OUTLET}/bowl-copy",
)
MUG, JUG, BOWL = f"{MARKET}/mug", f"{MARKET}/jug", f"{OUTLET}/bowl"

# A page that has lost its product is either bare, or still has the claims of the site's template.
_TEMPLATE = script(**{"@type": "WebSite"})
_WITH_TEMPLATE = {*HELD[:2], UNDECIDED[0]}


def _product(name, canonical=None, **more):
    link = f'<link rel="canonical" href="{canonical}">' if canonical else ""
    return link + script(**{"@type": "Product", "name": name, **more})


def name_at(url):
    return f"Item {url.rpartition('/')[2]}"


def without_product(url):
    return page(_TEMPLATE * (url in _WITH_TEMPLATE) + "<h1>Bitte warten</h1>")


def first_pages():
    offer = {"@type": "Offer", "price": "6.00", "priceCurrency": "GBP"}
    pages = {
        url: _TEMPLATE * (url in _WITH_TEMPLATE) + _product(name_at(url))
        for url in (*HELD, *UNDECIDED, SOFT_404, ERROR_PAGE)
    }
    pages |= dict.fromkeys([MUG, COPY], _product("Mug", MUG, offers=offer))
    pages |= dict.fromkeys([JUG, OUTDATED_COPY], _product("Jug", JUG))
    pages |= {f"{MARKET}/{letter}": f"<p>Aisle {letter}" for letter in "abcdefghijklmnop"}
    homes = {
        f"{shop}/": links(*(url for url in pages if url.startswith(shop)))
        for shop in (OUTLET, MARKET)
    }
    return {url: page(text) for url, text in (homes | pages).items()}


def later_pages():
    """The jug's page has another product, so its copy is none any more. The bowl is new."""
    bowls = dict.fromkeys([BOWL, WAITING_COPY], page(_product("Bowl", BOWL)))
    return first_pages() | bowls | {JUG: page(_product("Pitcher", JUG))}


def troubled_pages():
    return (
        later_pages()
        | {url: without_product(url) for url in (*HELD, *UNDECIDED)}
        | {SOFT_404: page("<title>Not found</title>"), ERROR_PAGE: page("<h1>Database error</h1>")}
    )


def save_pages(folder, **names):
    """Write a file for each product name given. Each names vase.html as canonical."""
    folder.mkdir(exist_ok=True)
    for stem, name in names.items():
        (folder / f"{stem}.html").write_text(_product(name, f"{SAVED}vase.html"))
    return folder

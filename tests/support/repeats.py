"""A shop whose pages all repeat one Organization and WebSite, and a count of a reader's work."""

from contextlib import contextmanager

from expose.model.claims import Claim, Predicate
from expose.model.terms import SCHEMA, key, literal

SHOP = "http://shop.test/"
ORGANIZATION, WEBSITE = SHOP + "#organization", SHOP + "#website"

_ROWS_READ = """SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class
                WHERE relname LIKE 'claims%' OR relname LIKE 'problems%'"""


def page_claims(number, name="Acme", *, has_product=True):
    url = f"{SHOP}p/{number}"
    product = url + "#product"
    said = [
        ("Organization", ORGANIZATION),
        ("name", ORGANIZATION, name),
        ("url", ORGANIZATION, SHOP),
        ("logo", ORGANIZATION, SHOP + "logo.png"),
        ("sameAs", ORGANIZATION, "http://social.test/acme"),
        ("WebSite", WEBSITE),
        ("name", WEBSITE, "The shop"),
        ("url", WEBSITE, SHOP),
        ("publisher", WEBSITE, ORGANIZATION),
    ]
    if has_product:
        said += [
            ("Product", product),
            ("name", product, f"Kettle {number}"),
            ("url", product, url),
            ("brand", product, ORGANIZATION),
        ]
    return [
        Claim(
            Predicate.of_iri(SCHEMA + term, len(args)),
            tuple(key(arg) if "://" in arg else literal(arg) for arg in args),
            url,
            url,
            "jsonld",
        )
        for term, *args in said
    ]


def shop_claims(pages, name="Acme", *, has_product=True):
    return [each for n in pages for each in page_claims(n, name, has_product=has_product)]


@contextmanager
def counted(reader):
    """One snapshot, and a list that gets its work: SQLite's steps, or claims read by PostgreSQL."""
    work, steps = [], []
    with reader.snapshot():
        if reader.dialect == "sqlite":
            reader._db.set_progress_handler(lambda: steps.append(None), 10)
            yield work
            work.append(10 * len(steps))
        else:
            before = reader.value(_ROWS_READ)
            yield work
            work.append(int(reader.value(_ROWS_READ) - before))

"""Tell what a page says of its own from what its site's template says on every page."""

from enum import IntEnum
from functools import lru_cache

from expose.model.claims import Predicate, Syntax
from expose.model.extraction import Extraction
from expose.model.schema_terms import ancestors, classes

SITE_WIDE = frozenset(
    (
        "BreadcrumbList", "ContactPoint", "Corporation", "EntryPoint", "ImageObject", "ListItem",
        "NewsMediaOrganization", "OnlineStore", "Organization", "PostalAddress",
        "PropertyValueSpecification", "ReadAction", "SearchAction", "SiteNavigationElement",
        "WPFooter", "WPHeader", "WPSideBar", "WebPage", "WebSite",
    )
)  # fmt: skip
# With all that is below them, what a template may say of a site's owner, or a page of its subject.
_OF_OWNERS = frozenset(
    (
        "Blog", "Brand", "GeoCoordinates", "OpeningHoursSpecification", "Organization", "Person",
        "Place",
    )
)  # fmt: skip


class Data(IntEnum):
    """How surely a page's claims are its own."""

    TEMPLATE = 0  # or it has none
    EITHER = 1  # such as a Store or a Person
    OWN = 2


@lru_cache(maxsize=4_096)
def data_of(predicate: Predicate, syntax: Syntax = "rdf") -> Data:
    if syntax in ("shoe", "pattern") or not predicate.is_rdf:
        return Data.OWN
    if predicate.arity != 1 or predicate.local_name in SITE_WIDE:
        return Data.TEMPLATE
    return Data.OWN if _OF_OWNERS.isdisjoint(_above(predicate.local_name)) else Data.EITHER


def _above(name: str) -> frozenset[str]:
    return ancestors(name) if name in classes() else frozenset()


def data_in(found: Extraction) -> Data:
    if found.waiting or found.definitions:
        return Data.OWN
    most = Data.TEMPLATE
    for claim in found.claims:
        if (most := max(most, data_of(claim.predicate, claim.syntax))) is Data.OWN:
            break
    return most


def has_own_data(found: Extraction) -> bool:
    """Whether it may have. That is enough for a page to be worth keeping as it is."""
    return data_in(found) > Data.TEMPLATE

"""Tell what a page says of its own from what its site's template says on every page."""

from expose.model.claims import Predicate, Syntax
from expose.model.extraction import Extraction

_SITE_WIDE = frozenset(
    (
        "BreadcrumbList", "ContactPoint", "Corporation", "EntryPoint", "ImageObject", "ListItem",
        "NewsMediaOrganization", "OnlineStore", "Organization", "PostalAddress",
        "PropertyValueSpecification", "ReadAction", "SearchAction", "SiteNavigationElement",
        "WPFooter", "WPHeader", "WPSideBar", "WebPage", "WebSite",
    )
)  # fmt: skip


def is_site_wide(category: Predicate) -> bool:
    return category.local_name in _SITE_WIDE and category.is_rdf


def is_own(syntax: Syntax, predicate: Predicate) -> bool:
    return (predicate.arity == 1 and not is_site_wide(predicate)) or syntax in ("shoe", "pattern")


def has_own_data(found: Extraction) -> bool:
    return bool(found.waiting or found.definitions) or any(
        is_own(claim.syntax, claim.predicate) for claim in found.claims
    )

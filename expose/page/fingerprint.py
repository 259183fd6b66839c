"""A page's fingerprint: a digest of what it says, which is the same at any of its addresses."""

import re

from expose.model.claims import Claim
from expose.model.digest import digest
from expose.model.extraction import Extraction
from expose.model.formats.urls import target_of
from expose.model.graph import PageGraph
from expose.model.terms import SCHEMA, XHTML, Kind, Term
from expose.page.own_data import has_own_data

# These say where in its site a page stands, which differs between the addresses of one product.
_PLACES = frozenset(("BreadcrumbList", "WebPage", "ItemPage", "SiteNavigationElement"))
_STEPS = _PLACES | {"ListItem"}
# Templates often make these from the clock, so they differ at each request.
CLOCK_MADE = frozenset(
    SCHEMA + name for name in ("priceValidUntil", "validThrough", "dateModified")
)
_DESCRIBING = frozenset(
    SCHEMA + name for name in ("name", "headline", "sku", "price", "priceSpecification", "lowPrice")
)
_URL = SCHEMA + "url"
_SCHEME = re.compile(r"https?://(?:www\.)?")


def fingerprint_of(found: Extraction) -> int | None:
    """None if it says nothing, or if its meaning rests on its address, as in SHOE."""
    claims = found.claims
    if not (claims or found.visible) or found.waiting or found.definitions:
        return None
    if any(claim.syntax == "shoe" or len(claim.args) > 2 for claim in claims):
        return None
    addresses = {found.url, found.canonical or found.url}
    own = sorted((_without_scheme(url) for url in addresses), key=len, reverse=True)
    # Many sites name the home page as the canonical address of every page, so there the text must
    # agree too. It must also agree on a page that has no data of its own.
    is_strict = any(target_of(url) == "/" for url in addresses) or not has_own_data(found)
    spellings = _Spellings(own)
    if not is_strict:
        claims = _without_places(claims, found.graph)
    # An offer's address may be that of the copy, and not of the original. So a thing that has a
    # name or a price is known by what is said of it, and not by its key or its `url`.
    described = {claim.args[0] for claim in claims if claim.predicate.name in _DESCRIBING}
    spellings.update(dict.fromkeys(described, ""))
    lines = [
        "\x1f".join([claim.predicate.name, *map(spellings.__getitem__, claim.args)])
        for claim in claims
        if claim.predicate.name not in CLOCK_MADE
        and not (claim.predicate.name == _URL and claim.args[0] in described)
    ]
    texts = [found.text, found.main_text] if is_strict else [""]
    return digest("\x1e".join([*sorted(lines), *texts]))


class _Spellings(dict[Term, str]):
    """Each term's spelling. Most terms stand in several claims."""

    def __init__(self, own: list[str]) -> None:
        self._own = own

    def __missing__(self, term: Term) -> str:
        return self.setdefault(term, _spelling(term, self._own))


def _without_scheme(text: str) -> str:
    return text[scheme.end() :] if (scheme := _SCHEME.match(text)) else text


def _spelling(term: Term, own: list[str]) -> str:
    """The text of a term, less all that depends on the address at which the page was read."""
    if term.kind == Kind.BLANK:
        return ""
    if not term.text.startswith("http"):
        return term.text
    text = _without_scheme(term.text)
    for address in own:
        if text.startswith(address) and text[len(address) : len(address) + 1] in "#?":
            return f"<{text[len(address) :]}"
    return text


def _without_places(claims: list[Claim], graph: PageGraph) -> list[Claim]:
    places = [
        t for t in graph.things.values() if t.types.keys() <= _STEPS and _PLACES & t.types.keys()
    ]
    for name in ("itemListElement", "item"):  # a trail has steps, and each step has an item
        parts = [graph.thing(claim.value) for place in places for claim in place.values(name)]
        places += (part for part in parts if part.types.keys() <= _STEPS)
    keys = {place.term for place in places}
    return [
        claim
        for claim in claims
        if claim.predicate.ontology != XHTML  # RDFa makes such claims of `role` attributes
        # Open Graph's tags have the same subject as a WebPage, and they describe what is on it.
        and not (claim.args[0] in keys and "schema.org" in claim.predicate.ontology)
    ]

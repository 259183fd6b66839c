"""What a page's Open Graph, Twitter, Dublin Core and `author` tags say, in schema.org's words."""

from functools import lru_cache
from urllib.parse import urlsplit

from expose.model.claims import Claim
from expose.model.graph import PageGraph
from expose.model.terms import XHTML
from expose.page.values.ranges import tag_name

# The tags that stand in for each property of the main thing, best first.
OF_THING = {
    "name": "og:title twitter:title dc:title",
    "description": "og:description twitter:description dc:description dc:abstract",
    "image": "og:image og:image:url og:image:secure_url twitter:image twitter:image:src",
    "url": "og:url twitter:url",
    "author": "og:author dc:creator meta:author",
    "publisher": "dc:publisher og:site_name",
    "datePublished": "og:published_time dc:issued dc:date.issued dc:date dc:created "
    "dc:date.created og:release_date",
    "dateModified": "og:modified_time og:updated_time dc:modified dc:date.modified",
    "articleSection": "og:section",
    "keywords": "og:tag dc:subject",
    "inLanguage": "dc:language og:locale",
    "brand": "og:brand",
    "category": "og:category",
    "sku": "og:sku og:retailer_item_id og:retailer_part_no",
    "gtin": "og:gtin og:ean og:upc",
    "mpn": "og:mfr_part_no",
    "isbn": "og:isbn",
}
OF_OFFER = {
    "price": "og:sale_price:amount og:price:amount og:price",
    "priceCurrency": "og:sale_price:currency og:price:currency",
    "availability": "og:availability",
    "itemCondition": "og:condition",
}
_FAMILIES = {"ogp.me": "og", "purl.org/dc": "dc", "twitter": "twitter", XHTML: "meta"}
# By the `og:type`, without any application's prefix.
_TYPES = {
    **dict.fromkeys(["article", "news", "newsarticle", "blogposting", "post", "story"], "Article"),
    **dict.fromkeys(["product", "product.item", "item"], "Product"),
    **dict.fromkeys(["video", "video.other"], "VideoObject"),
    "video.movie": "Movie",
    "video.episode": "Episode",
    "video.tv_show": "TVSeries",
    "music.song": "MusicRecording",
    "music.album": "MusicAlbum",
    "book": "Book",
    "profile": "Person",
    "recipe": "Recipe",
    "event": "Event",
    "place": "Place",
}


@lru_cache(maxsize=4096)
def tag_of(iri: str) -> str:
    """Such as `og:title` or `dc:creator`. Empty for a property that is no tag."""
    name = tag_name(iri)
    family = next((short for mark, short in _FAMILIES.items() if mark in iri), "")
    return name and f"{family}:{name.removeprefix('article:')}"


class Tags:
    def __init__(self, graph: PageGraph) -> None:
        self._graph = graph
        self._tags: dict[str, list[Claim]] = {}
        self.as_written: dict[str, list[Claim]] = {}  # by IRI
        used = {p.name for p in graph.predicates if p.arity == 2 and tag_of(p.name)}
        tagged = [t for t in graph.things.values() if not used.isdisjoint(t.stated)] if used else []
        for thing in sorted(tagged, key=lambda t: (t.term.text != graph.url, t.term.text)):
            for iri in sorted(used.intersection(thing.stated)):
                # A typed thing's own Dublin Core title is not the page's.
                if not ((tag := tag_of(iri)).startswith("dc:") and thing.types):
                    claims = self.as_written.setdefault(iri, thing.stated[iri])
                    if given := [claim for claim in claims if claim.value.text.strip()]:
                        self._tags.setdefault(tag, given)
        self.titles = self.texts(OF_THING["name"])
        self.site_names = self.texts("og:site_name")

    def texts(self, tags: str) -> list[str]:
        return [claim.value.text.strip() for claims in self.choices(tags) for claim in claims]

    def choices(self, tags: str) -> list[list[Claim]]:
        """The values of each of these tags that the page has."""
        return [self._tags[tag] for tag in tags.split() if tag in self._tags] if self._tags else []

    def category(self) -> tuple[str, Claim] | None:
        """What the tags alone say that the page is about, and the tag that says so."""
        if prices := self.choices(OF_OFFER["price"]):
            return "Product", prices[0][0]
        types = self._tags.get("og:type", [])
        for claim in types:
            if name := _TYPES.get(claim.value.text.strip().lower().rpartition(":")[2]):
                return name, claim
        if not (signs := self.choices(f"og:type {OF_THING['name']}")):
            return None
        address = urlsplit(self._graph.url)
        is_home = address.path == "/" and not address.query
        is_bare = not types and not any(p.arity == 1 for p in self._graph.predicates)
        is_dated = self.choices(OF_THING["datePublished"]) and not (is_home and types)
        return "Article" if is_bare or is_dated else "WebPage", signs[0][0]

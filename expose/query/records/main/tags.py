"""What a page's Open Graph, Twitter and Dublin Core tags say, in schema.org's words."""

from collections.abc import Iterable, Set
from functools import lru_cache
from urllib.parse import urlsplit

from expose.model.claims import Predicate
from expose.model.terms import Kind, Term
from expose.page.values.ranges import tag_name
from expose.query.records.fallbacks import TAGS_OF_OFFER, TAGS_OF_THING
from expose.query.records.graph import Page
from expose.query.records.vocabulary import schema
from expose.store.claims.statements import Description, Statement

_FAMILIES = {"ogp.me": "og", "purl.org/dc": "dc", "twitter": "twitter"}
_SITE_NAME = Predicate.of_iri("http://ogp.me/ns#site_name", 2)

_TITLES = TAGS_OF_THING["name"].split()
_SIGNS = {"og:type", "og:title", "twitter:title", "dc:title", "og:price:amount"}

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
KINDS = [schema(name, 1) for name in {*_TYPES.values(), "WebPage"}]

# No stored term has these ids.
_THING, _OFFER = -(2**62), -(2**62) - 1


@lru_cache(maxsize=4096)
def tag_of(predicate: Predicate) -> str:
    """Such as `og:title` or `dc:creator`. Empty for a predicate that is no tag."""
    iri = predicate.name
    name = tag_name(iri)
    family = next((short for mark, short in _FAMILIES.items() if mark in iri), "")
    return f"{family}:{name.removeprefix('article:')}" if name and predicate.arity == 2 else ""


def is_sign(predicate: Predicate) -> bool:
    """Whether a page with this tag may have a main thing, though it has no other markup."""
    return tag_of(predicate) in _SIGNS


def hint(in_use: Iterable[Predicate], category: str = "schema.WebPage") -> str:
    """What to add to a note that nothing was found, if pages have such tags."""
    command = f"`expose records {category} --main`"
    return f"; {command} also reads tags such as Open Graph" if any(map(is_sign, in_use)) else ""


def site_names(page: Page) -> list[str]:
    tags = (said[_SITE_NAME] for said in page.things.values() if _SITE_NAME in said)
    return [each.value.text.strip() for some in tags for each in some]


class PageTags:
    def __init__(self, page: Page, tags: Set[Predicate]) -> None:
        """`tags` holds the predicates of the repository that are tags."""
        self._page = page
        self._tags: dict[str, list[Statement]] = {}
        self._as_written: Description = {}
        for said in page.things.values():
            for predicate, statements in () if tags.isdisjoint(said) else said.items():
                # A typed thing's own Dublin Core title is not the page's.
                if (tag := tag_of(predicate)) and not (
                    tag.startswith("dc:") and any(p.arity == 1 for p in said)
                ):
                    self._as_written.setdefault(predicate, statements)
                    if filled := [each for each in statements if each.value.text.strip()]:
                        self._tags.setdefault(tag, filled)

    def titles(self) -> list[str]:
        return self._texts(*_TITLES)

    def addresses(self) -> list[str]:
        """Where the page was found, and where it says that it lives."""
        return [self._page.url, *self._texts("og:url")]

    def kinds(self) -> list[Predicate]:
        """The categories that the tags put the page's main thing in."""
        written = [text.strip().lower().rpartition(":")[2] for text in self._texts("og:type")]
        names = [_TYPES[each] for each in written if each in _TYPES]
        if self._texts(*TAGS_OF_OFFER["price"].split()):
            names.append("Product")
        if not self._tags.keys().isdisjoint(_SIGNS):
            is_dated = self._texts(*TAGS_OF_THING["datePublished"].split())
            is_bare = not any(p.arity == 1 for said in self._page.things.values() for p in said)
            is_home = urlsplit(self._page.url).path == "/" and "?" not in self._page.url
            if not names and (is_dated or (is_bare and not written)) and not (is_home and written):
                names.append("Article")
            names.append("WebPage")
        return [schema(name, 1) for name in names]

    def as_thing(self, category: Predicate) -> list[Statement]:
        """Add the thing that the tags describe to the page, and give the way to it."""
        if not self._tags:
            return []
        page = self._page
        thing = page.things[_THING] = self._described(TAGS_OF_THING)
        if offer := self._described(TAGS_OF_OFFER):
            page.things[_OFFER] = offer
            link = Statement(page.id, _THING, schema("offers"), _OFFER, Term(Kind.BLANK, "_:"), "")
            thing[link.predicate] = [link]
        thing.update(self._as_written)
        return [Statement(page.id, _THING, category, _THING, Term(Kind.KEY, page.url), "")]

    def _described(self, table: dict[str, str]) -> Description:
        said = {}
        for name, tags in table.items():
            choices = [self._tags[tag] for tag in tags.split() if tag in self._tags]
            if name == "author":
                choices.sort(key=self._is_no_byline)
            if choices:
                said[schema(name)] = choices[0]
        return said

    def _is_no_byline(self, authors: list[Statement]) -> bool:
        """Sites also put a profile's address, a number or their own name in these tags."""
        text = authors[0].value.text.strip()
        return "://" in text or text.isdigit() or text in self._texts("og:site_name")

    def _texts(self, *tags: str) -> list[str]:
        return [each.value.text for tag in tags for each in self._tags.get(tag, ())]

"""Where a document leads, and whether it lets a robot go there."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote_from_bytes

from selectolax.lexbor import LexborHTMLParser

from expose.extract.encoding import encode
from expose.extract.sniff import RDF_TYPES, media_type
from expose.model import limits
from expose.model.extraction import Extraction
from expose.model.problems import Problem
from expose.model.urls import fetchable, origin_of, resolve

_FOLLOWED = frozenset(("next", "prev", "previous", "sitemap"))
_DESCRIBING = frozenset(("alternate", "meta", "describedby"))

# A reference that the URL Standard would leave as it is: nothing to escape, and no dot segment.
_SEGMENT = r"(?!\.|%2[eE])[-\w.~%+,;=&!$()*]*+"
_PLAIN = re.compile(
    rf"(?:(https?://[-\w.:]{{1,200}}+)(?=/)|(?!//)(?=[^?#]))"
    rf"({_SEGMENT}(?:/{_SEGMENT})*+(?:\?[-\w.~%+,;=&!$()*/:@?]*+)?)(?:#.*)?",
    re.ASCII,
)
_NOT_ASCII = re.compile(r"[^\0-\x7f]+")
_OTHER_SCHEME = re.compile(r"\s*(?!https?:)[a-z][-+.a-z0-9]*:", re.IGNORECASE)
_REFRESH = re.compile(  # HTML, section 4.2.5.3
    r"""\s*[\d.]++(?=[\s;,])\s*+[;,]?\s*+(?:url\s*=\s*)?(?:"([^"]*)|'([^']*)|(.+))""",
    re.IGNORECASE | re.DOTALL,
)
_HEADER_LINK = re.compile(r'<([^<>]*+)>((?:[^,"<]++|"[^"]*+")*+)')  # RFC 8288, section 3
_HEADER_PARAMETER = re.compile(r';\s*+([\w*-]++)\s*+=\s*+(?:"([^"]*+)"|([^\s;]*+))')

_AGENT = "expose"
_TAKE_A_VALUE = ("unavailable_after", "max-snippet", "max-image-preview", "max-video-preview")


class Relationship(NamedTuple):
    """A <link> element, or one link of a Link header."""

    reference: str
    rels: frozenset[str]
    media_type: str

    @classmethod
    def of(cls, reference: str, rel: str | None, content_type: str | None) -> "Relationship":
        return cls(
            reference, frozenset((rel or "").lower().split()), media_type(content_type or "")
        )

    @property
    def is_rdf(self) -> bool:
        return self.media_type in RDF_TYPES and not self.rels.isdisjoint(_DESCRIBING)

    @property
    def is_followed(self) -> bool:
        return "nofollow" not in self.rels and (self.is_rdf or not self.rels.isdisjoint(_FOLLOWED))


class Resolver:
    """`fetchable` against one base. Most references are plain, and need no URL parser."""

    def __init__(self, base: str, encoding: str = "utf-8") -> None:
        self._base = base
        self._encoding = "utf-8" if encoding.startswith("utf-16") else encoding
        self._directory = fetchable(".", base) or ""
        self._origin = origin_of(self._directory)

    def __call__(self, reference: str) -> str | None:
        if plain := _PLAIN.fullmatch(reference):
            origin, target = plain.groups()
            if origin:
                start = _normal_origin(origin)
            else:
                start = self._origin if target[0] == "/" else self._directory
            if start and len(url := start + target) <= limits.URL_LENGTH.most:
                return url
        elif self._encoding != "utf-8" and not reference.isascii():
            # A query is sent in its page's encoding (URL Standard, "query state").
            path, mark, query = reference.partition("#")[0].partition("?")
            reference = path + mark + _NOT_ASCII.sub(self._escape, query)
        return fetchable(reference, self._base)

    def is_for_the_web(self, reference: str) -> bool:
        """False for `mailto:` and the like, and for what is relative to a local file."""
        if self._origin:
            return not _OTHER_SCHEME.match(reference)
        return reference.lstrip().lower().startswith(("http:", "https:"))

    def _escape(self, characters: re.Match[str]) -> str:
        return quote_from_bytes(encode(characters[0], self._encoding))


@lru_cache(maxsize=4_096)
def _normal_origin(origin: str) -> str:
    return origin_of(fetchable(origin) or "")


def base_of(tree: LexborHTMLParser, url: str) -> str:
    element = tree.css_first("base[href]")
    base = resolve(element.attrs.sget("href"), url) if element else None
    return base if base and not base.startswith(("data:", "javascript:")) else url


def header_relationships(header: str) -> list[Relationship]:
    found = []
    for reference, rest in _HEADER_LINK.findall(header):
        pairs = reversed(_HEADER_PARAMETER.findall(rest))
        parameters = {name.lower(): quoted or bare for name, quoted, bare in pairs}
        found.append(Relationship.of(reference, parameters.get("rel"), parameters.get("type")))
    return found


def relationships(tree: LexborHTMLParser) -> list[Relationship]:
    links = (element.attrs for element in tree.css("link[href][rel]"))
    return [Relationship.of(link.sget("href"), link["rel"], link.get("type")) for link in links]


class Outline(NamedTuple):
    """What a page says to a robot."""

    references: list[str]  # as written, in the order of the page
    barred: list[str]  # those marked rel=nofollow
    robots: list[str]  # the content of each robots <meta> that is meant for Exposé


def outline(tree: LexborHTMLParser) -> Outline:
    found = Outline([], [], [])
    for element in tree.css("a[href], area[href], link[href], frame[src], iframe[src]"):
        tag, attributes = element.tag, element.attrs
        reference = attributes.sget("src" if tag in ("frame", "iframe") else "href")
        rel = attributes.get("rel")
        if tag == "link":
            if Relationship.of(reference, rel, attributes.get("type")).is_followed:
                found.references.append(reference)
        elif rel and "nofollow" in rel.lower().replace(",", " ").split():
            found.barred.append(reference)
        else:
            found.references.append(reference)
    for element in tree.css("meta[content]"):
        attributes = element.attrs
        if attributes.sget("name").strip().lower() in ("robots", _AGENT):
            found.robots.append(attributes.sget("content"))
        elif attributes.sget("http-equiv").lower() == "refresh":
            refresh = _REFRESH.match(attributes.sget("content"))
            found.references.extend(filter(None, refresh.groups() if refresh else ()))
    return found


def directives(metas: Iterable[str], headers: Iterable[str]) -> set[str]:
    """The words of robots <meta> tags, and of the X-Robots-Tag headers that are for Exposé."""
    words = set(re.findall(r"[^\s,;:]+(?::\s*[^\s,;]*)?", " ".join(metas).lower()))
    for header in headers:
        agent = _AGENT
        for directive in header.lower().split(","):
            name, colon, rest = (part.strip() for part in directive.partition(":"))
            if colon and (name in _TAKE_A_VALUE or " " in name):  # a space: the rest of a date
                continue
            if colon:
                agent = name
            if agent in (_AGENT, "*", "robots") and ":" not in rest:
                words.update((rest if colon else name).split())
    return words | {"noindex", "nofollow"} if "none" in words else words


def resolve_all(references: Iterable[str], resolver: Resolver, into: Extraction) -> list[str]:
    """The fetchable URL of each. Those that are no URLs are counted in one problem."""
    distinct = dict.fromkeys(references)
    limits.LINKS.check(len(distinct))
    urls, bad = [], []
    for reference in distinct:
        if url := resolver(reference):
            urls.append(url)
        elif resolver.is_for_the_web(reference):
            bad.append(reference)
    if bad:
        count = "1 link that is" if len(bad) == 1 else f"{len(bad):,} links that are"
        message = f"skipped {count} malformed or too long, such as {bad[0]!r:.200}"
        into.problems.append(Problem(into.url, "warning", "bad-link", message))
    return urls

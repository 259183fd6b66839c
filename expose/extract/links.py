"""Where a document leads, and whether it lets a robot go there."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote_from_bytes

from selectolax.lexbor import LexborHTMLParser

from expose.extract.document.encoding import encode
from expose.extract.document.sniff import RDF_TYPES, media_type
from expose.model import limits
from expose.model.extraction import Extraction
from expose.model.formats.urls import fetchable, origin_of, resolve

_FOLLOWED = frozenset(("next", "prev", "previous", "sitemap"))
_PARAMETERS = "rel", "type", "hreflang", "title"
_DESCRIBING = frozenset(("alternate", "meta", "describedby"))

# A reference that the URL Standard would leave as it is: nothing to escape, and no dot segment.
_SEGMENT = r"(?!\.|%2[eE])[-\w.~%+,;=&!$()*]*+"
_PLAIN = re.compile(
    rf"(?:(https?://[-\w.:]{{1,200}}+)(?=/)|(?!//)(?=[^?#]))"
    rf"({_SEGMENT}(?:/{_SEGMENT})*+(?:\?[-\w.~%+,;=&!$()*/:@?]*+)?)(?:#.*)?",
    re.ASCII,
)
_LONGEST_PLAIN = 300
_NOT_ASCII = re.compile(r"[^\0-\x7f]+")
_OTHER_SCHEME = re.compile(r"\s*(?!https?:)[a-z][-+.a-z0-9]*:", re.IGNORECASE)
_REFRESH = re.compile(  # HTML, section 4.2.5.3
    r"""\s*[\d.]++(?=[\s;,])\s*+[;,]?\s*+(?:url\s*=\s*)?(?:"([^"]*)|'([^']*)|(.+))""",
    re.IGNORECASE | re.DOTALL,
)
_HEADER_LINK = re.compile(r'<([^<>]*+)>((?:[^,"<]++|"[^"]*+")*+)')  # RFC 8288, section 3
_HEADER_PARAMETER = re.compile(r';\s*+([\w*-]++)\s*+=\s*+(?:"([^"]*+)"|([^\s;]*+))')

_WITHOUT_ANCHORS = "base[href], link[href][rel*=canonical i], link[href][type], meta[name]"
_NOFOLLOW = re.compile(r"\bnofollow\b", re.IGNORECASE)
_AGENT = "expose"
_TAKE_A_VALUE = ("unavailable_after", "max-snippet", "max-image-preview", "max-video-preview")


class Relationship(NamedTuple):
    """A <link> element, or one link of a Link header."""

    reference: str
    rels: frozenset[str]
    media_type: str
    language: str = ""  # its hreflang
    title: str = ""

    @classmethod
    def of(
        cls,
        reference: str,
        rel: str | None,
        content_type: str | None,
        language: str | None = None,
        title: str | None = None,
    ) -> "Relationship":
        rels = frozenset((rel or "").lower().split())
        return cls(reference, rels, media_type(content_type or ""), language or "", title or "")

    @property
    def is_rdf(self) -> bool:
        return self.media_type in RDF_TYPES and not self.rels.isdisjoint(_DESCRIBING)

    @property
    def is_followed(self) -> bool:
        is_translation = self.language and "alternate" in self.rels
        leads_on = is_translation or self.is_rdf or not self.rels.isdisjoint(_FOLLOWED)
        return bool(leads_on) and "nofollow" not in self.rels


class Resolver:
    """Turns references into URLs to fetch. Most are so plain that they can skip the URL parser."""

    def __init__(self, base: str, encoding: str = "utf-8") -> None:
        self._base = base
        self._encoding = "utf-8" if encoding.startswith("utf-16") else encoding
        self._directory = fetchable(".", base) or ""
        self._origin = origin_of(self._directory)

    def __call__(self, reference: str) -> str | None:
        if len(reference) <= _LONGEST_PLAIN and (plain := _split_plain(reference)):
            start, target = plain
            if start is None:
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


@lru_cache(maxsize=16_384)  # the pages of a site share most of their links
def _split_plain(reference: str) -> tuple[str | None, str] | None:
    """The origin of a plain reference, if it has one, and its path and query."""
    plain = _PLAIN.fullmatch(reference)
    return plain and (plain[1] and _normal_origin(plain[1]), plain[2])


@lru_cache(maxsize=4_096)
def _normal_origin(origin: str) -> str:
    return origin_of(fetchable(origin) or "")


def header_relationships(header: str) -> list[Relationship]:
    found = []
    for reference, rest in _HEADER_LINK.findall(header):
        pairs = reversed(_HEADER_PARAMETER.findall(rest))
        parameters = {name.lower(): quoted or bare for name, quoted, bare in pairs}
        found.append(Relationship.of(reference, *map(parameters.get, _PARAMETERS)))
    return found


def _is_usable_base(url: str) -> bool:
    return len(url) <= limits.URL_LENGTH.most and not url.startswith(("data:", "javascript:"))


class Outline:
    """What a page says to a robot. References are as written, in the order of the page."""

    def __init__(
        self, url: str, tree: LexborHTMLParser | None = None, *, anchors: bool = True
    ) -> None:
        self.references: list[str] = []
        self.nofollowed: list[str] = []  # the references that are marked rel=nofollow
        self.relationships: list[Relationship] = []
        self.robots: list[str] = []  # the content of each robots <meta> that is meant for Exposé
        self._bases: list[str] = []
        root = tree.root.attributes if tree and tree.root else {}
        self.language = root.get("lang") or root.get("xml:lang") or ""
        # Each CSS search walks the whole tree, so one search finds all these elements.
        wanted = "[href], frame, iframe, meta" if anchors else _WITHOUT_ANCHORS
        for element in tree.css(wanted) if tree else ():
            tag, attributes = element.tag, element.attributes
            if tag not in ("a", "area"):
                self._note(tag, attributes)
            elif (rel := attributes.get("rel")) and _NOFOLLOW.search(rel):
                self.nofollowed.append(attributes["href"] or "")
            else:
                self.references.append(attributes["href"] or "")
        base = resolve(self._bases[0], url) if self._bases else None
        self.base = base if base and _is_usable_base(base) else url

    def _note(self, tag: str | None, attributes: dict[str, str | None]) -> None:
        def get(name: str) -> str:
            return attributes.get(name) or ""

        if tag == "link":
            link = Relationship.of(get("href"), *map(get, _PARAMETERS))
            self.relationships.append(link)
            if link.is_followed:
                self.references.append(link.reference)
        elif tag == "base":
            self._bases.append(get("href"))
        elif tag in ("frame", "iframe") and get("src"):
            self.references.append(get("src"))
        elif tag == "meta" and get("name").strip().lower() in ("robots", _AGENT):
            self.robots.append(get("content"))
        elif tag == "meta" and get("http-equiv").lower() == "refresh":
            refresh = _REFRESH.match(get("content"))
            self.references.extend(filter(None, refresh.groups() if refresh else ()))


def canonical(offered: Iterable[tuple[Relationship, str]]) -> str:
    """The first canonical link (RFC 6596). Each link comes with its base."""
    for link, base in offered:
        if "canonical" in link.rels and (target := fetchable(link.reference, base)):
            return target
    return ""


def directives(metas: Iterable[str], headers: Iterable[str]) -> set[str]:
    """The words of robots <meta> tags, and of the X-Robots-Tag headers that are for Exposé."""
    words = set(re.findall(r"[^\s,;:]+(?::\s*[^\s,;]*)?", " ".join(metas).lower()))
    for header in headers:
        agent = _AGENT
        for directive in header.lower().split(","):
            name, colon, rest = (part.strip() for part in directive.partition(":"))
            if colon and (name in _TAKE_A_VALUE or " " in name):  # a date was split at ","
                continue
            if colon:
                agent = name
            if agent in (_AGENT, "*", "robots") and ":" not in rest:
                words.update((rest if colon else name).split())
    return words | {"noindex", "nofollow"} if "none" in words else words


def resolve_all(
    references: Iterable[str],
    resolver: Resolver,
    into: Extraction,
    limit: limits.Limit = limits.LINKS,
) -> list[str]:
    """The fetchable URL of each. Those that are no URLs are counted in one problem."""
    distinct = dict.fromkeys(references)
    limit.check(len(distinct))
    urls, bad = [], []
    for reference in distinct:
        if url := resolver(reference):
            urls.append(url)
        elif resolver.is_for_the_web(reference):
            bad.append(reference)
    if bad:
        count = "1 link that is" if len(bad) == 1 else f"{len(bad):,} links that are"
        message = f"skipped {count} malformed or too long, such as {bad[0]!r:.200}"
        into.report("warning", "bad-link", message)
    return urls

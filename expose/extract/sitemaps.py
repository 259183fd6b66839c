"""Read sitemaps (sitemaps.org): XML, indexes, plain text, RSS and Atom.

Namespaces are not checked, since sites get them wrong. An entry's own children are all that is
read of it, so the <image:loc> of an extension is not taken for a page.
"""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from expose.extract.document import sniff, xml
from expose.extract.links import Resolver, resolve_all
from expose.extract.options import Options
from expose.model.extraction import Document, Extraction
from expose.model.formats.urls import resolve
from expose.model.formats.values import read_date
from expose.model.limits import SITEMAP_URLS, URL_LENGTH, LimitError

_ENTRIES = ("url", "sitemap", "item", "entry")
_DATES = ("lastmod", "updated", "pubdate", "published", "date")
_YEAR_OR_MONTH = re.compile(r"\d{4}(-\d\d)?")  # the W3C's profile of ISO 8601 allows both
_DAY = re.compile(r"\d{4}-\d\d-\d\d(Z|[+-]\d\d:\d\d)?")
_ABSOLUTE = re.compile(r"https?://", re.IGNORECASE)
_INDEX = re.compile(r"<(?:\w+:)?sitemapindex\b")
_LOCATION = re.compile(
    r"<(?:loc|link)>\s*+(?:<!\[CDATA\[([^<>]*?)\]\]>\s*+|([^<]*+))</(?:loc|link)>"
    r"(?:\s*+<lastmod>([^<]*+)<)?"
)
_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_ENTITY = re.compile(r"&#?\w{1,32};")

_Entry = tuple[str, str]  # a location and a date, as they are written


def inflate(document: Document, into: Extraction) -> bytes:
    """As `sniff.inflate`. But a sitemap makes no claims, so the start of one is worth having."""
    try:
        return sniff.inflate(document.body)
    except (ValueError, LimitError) as error:
        if not sniff.is_sitemap(document.body, document.content_type):
            raise
        into.report("error", "bad-sitemap", f"only the sitemap's start is read: {error}")
        return sniff.without_broken_end(document.body)


def read_text(text: str, into: Extraction) -> None:
    lines = [line for line in map(str.strip, text.splitlines()) if line and line[0] != "#"]
    urls = [line for line in lines if _ABSOLUTE.match(line)]
    if len(urls) < len(lines):
        message = f"skipped lines that are not http(s) URLs: {len(lines) - len(urls):,}"
        into.report("warning", "bad-link", message)
    _add([(url, "") for url in urls], False, into)


def read_xml(text: str, into: Extraction, options: Options) -> None:
    start = sniff.SITEMAP_ROOT.search(text)
    into.is_feed = bool(start and start[1] in ("rss", "feed"))
    try:
        root = xml.parse(text) if options.strict else _parse_among_warnings(text, into)
    except ValueError as error:
        _read_malformed("" if options.strict else text, error, into)
    else:
        _add(list(_entries(root, into.url)), _name(root) == "sitemapindex", into)


def _parse_among_warnings(text: str, into: Extraction) -> Element:
    """The script that makes a sitemap may print its warnings before or after the XML."""
    try:
        return xml.parse(text)
    except ValueError:
        start = sniff.SITEMAP_ROOT.search(text)
        if start and (end := text.rfind(f"</{start[1]}>")) > 0:
            with suppress(ValueError):
                root = xml.parse(f"{text[start.start() : end]}</{start[1]}>")
                into.report("warning", "bad-sitemap", "the text around its XML was passed over")
                return root
        raise


def _read_malformed(text: str, error: ValueError, into: Extraction) -> None:
    """One bare `&`, or a file that is cut short, should not hide a whole site."""
    entries = [
        (verbatim or _ENTITY.sub(lambda entity: html.unescape(entity[0]), escaped), date)
        for verbatim, escaped, date in _LOCATION.findall(text)
    ]
    message = f"the sitemap is not well-formed ({error}); locations picked out: {len(entries):,}"
    into.report("error", "bad-sitemap", message)
    into.complete = bool(entries)
    _add(entries, bool(_INDEX.search(text)), into)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _entries(root: Element, url: str) -> Iterator[_Entry]:
    for parent in (root, *(child for child in root if _name(child) == "channel")):
        outer = (root,) if parent is root else (root, parent)
        for entry in parent:
            if _name(entry) in _ENTRIES:
                fields = _fields(entry)
                date = next((_value(fields[name]) for name in _DATES if name in fields), "")
                if (link := fields.get("loc", fields.get("link"))) is not None:
                    yield _with_base(_value(link), url, (*outer, entry, link)), date
                # A guid, or text straight inside the entry, counts only if it is plainly a URL.
                elif _ABSOLUTE.match(other := _value(fields.get("guid", entry))):
                    yield other, date
                # A translation may be named only here, as <xhtml:link hreflang>.
                for link in entry:
                    if link.get("hreflang"):
                        yield _with_base(link.get("href", ""), url, (*outer, entry, link)), ""


def _fields(entry: Element) -> dict[str, Element]:
    fields: dict[str, Element] = {}
    for child in entry:
        if _value(child) and child.get("rel", "alternate") == "alternate":
            fields.setdefault(_name(child), child)
    return fields


def _value(element: Element) -> str:
    return (element.get("href") or element.text or "").strip()


def _with_base(reference: str, url: str, elements: tuple[Element, ...]) -> str:
    """Each `xml:base` is relative to the one around it, and the first to the URL (RFC 4287, 2)."""
    if not reference or _ABSOLUTE.match(reference):
        return reference
    for element in elements:
        if _BASE in element.attrib:
            url = resolve(element.attrib[_BASE][: URL_LENGTH.most], url) or url
    return resolve(reference, url) or reference


def _add(entries: list[_Entry], is_index: bool, into: Extraction) -> None:
    into.is_sitemap = True
    resolver = Resolver(into.url)
    locations = list(dict.fromkeys(location for location, _ in entries if location))
    if len(locations) > SITEMAP_URLS.most:
        message = f"only its first {SITEMAP_URLS.most:,} URLs are used, of {len(locations):,}"
        into.report("error", "bad-sitemap", message)
    urls = resolve_all(locations[: SITEMAP_URLS.most], resolver, into, SITEMAP_URLS)
    (into.sitemaps if is_index else into.links).extend(dict.fromkeys(urls))
    for location, date in entries:
        time = _time_of(date.strip())
        if location and time is not None and (url := resolver(location)):
            into.modified[url] = max(time, into.modified.get(url, time))


def _time_of(date: str) -> float | None:
    """Unix time. A bare day counts as its end, in the last time zone (UTC-12) if it names none."""
    moment = read_date(f"{date}-01-01"[:10] if _YEAR_OR_MONTH.fullmatch(date) else date)
    day = _DAY.fullmatch(date)
    hours = 0 if day is None else 24 if day[1] else 36
    return moment.timestamp() + hours * 3_600 if moment else None

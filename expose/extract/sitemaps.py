"""Read sitemaps (sitemaps.org): XML, indexes, plain text, RSS and Atom.

Namespaces are not checked, since sites get them wrong. An entry's own children are all that is
read of it, so the <image:loc> of an extension is not taken for a page.
"""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from expose.extract import xml
from expose.extract.links import Resolver, resolve_all
from expose.extract.options import Options
from expose.model.extraction import Extraction
from expose.model.problems import Problem
from expose.model.values import read_date

_ENTRIES = ("url", "sitemap", "item", "entry")
_DATES = ("lastmod", "updated", "pubdate", "published", "date")
_YEAR_OR_MONTH = re.compile(r"\d{4}(-\d\d)?")  # the W3C's profile of ISO 8601 allows both
_ABSOLUTE = re.compile(r"https?://", re.IGNORECASE)
_INDEX = re.compile(r"<(?:\w+:)?sitemapindex\b")
_LOCATION = re.compile(
    r"<loc>\s*+(?:<!\[CDATA\[([^<>]*?)\]\]>\s*+|([^<]*+))</loc>(?:\s*+<lastmod>([^<]*+)<)?"
)
_ENTITY = re.compile(r"&#?\w+;")

_Entry = tuple[str, str]  # a location and a date, as they are written


def read_text(text: str, into: Extraction) -> None:
    lines = [line for line in map(str.strip, text.splitlines()) if line and line[0] != "#"]
    urls = [line for line in lines if _ABSOLUTE.match(line)]
    if len(urls) < len(lines):
        message = f"skipped lines that are not http(s) URLs: {len(lines) - len(urls):,}"
        into.problems.append(Problem(into.url, "warning", "bad-link", message))
    _add([(url, "") for url in urls], False, into)


def read_xml(text: str, into: Extraction, options: Options) -> None:
    try:
        root = xml.parse(text)
    except ValueError as error:
        _salvage("" if options.strict else text, error, into)
    else:
        _add(list(_entries(root)), _name(root) == "sitemapindex", into)


def _salvage(text: str, error: ValueError, into: Extraction) -> None:
    """One bare `&`, or a file that is cut short, should not hide a whole site."""
    entries = [
        (verbatim or _ENTITY.sub(lambda entity: html.unescape(entity[0]), escaped), date)
        for verbatim, escaped, date in _LOCATION.findall(text)
    ]
    message = f"the sitemap is not well-formed ({error}); locations picked out: {len(entries):,}"
    into.problems.append(Problem(into.url, "error", "bad-sitemap", message))
    into.complete = bool(entries)
    _add(entries, bool(_INDEX.search(text)), into)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _entries(root: Element) -> Iterator[_Entry]:
    for parent in (root, *(child for child in root if _name(child) == "channel")):
        for entry in parent:
            if _name(entry) in _ENTRIES:
                fields = _fields(entry)
                location = fields.get("loc") or fields.get("link")
                date = next((fields[name] for name in _DATES if name in fields), "")
                # A guid, or text straight inside the entry, counts only if it is plainly a URL.
                other = fields.get("guid") or (entry.text or "").strip()
                if location or _ABSOLUTE.match(other):
                    yield location or other, date


def _fields(entry: Element) -> dict[str, str]:
    fields: dict[str, str] = {}
    for child in entry:
        name, value = _name(child), (child.get("href") or child.text or "").strip()
        if value and child.get("rel", "alternate") == "alternate":
            fields.setdefault(name, value)
    return fields


def _add(entries: list[_Entry], is_index: bool, into: Extraction) -> None:
    into.is_sitemap = True
    resolver = Resolver(into.url)
    urls = resolve_all((location for location, _ in entries if location), resolver, into)
    (into.sitemaps if is_index else into.links).extend(dict.fromkeys(urls))
    for location, date in entries:
        if (
            location
            and (time := _time_of(date.strip())) is not None
            and (url := resolver(location))
        ):
            into.modified[url] = max(time, into.modified.get(url, time))


def _time_of(date: str) -> float | None:
    moment = read_date(f"{date}-01-01"[:10] if _YEAR_OR_MONTH.fullmatch(date) else date)
    return moment.timestamp() if moment else None

"""Changes as an Atom feed (RFC 4287)."""

import time
import uuid
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from expose.model.formats.text import NOT_IN_XML
from expose.model.formats.units import write_time
from expose.query.changes.wording import line
from expose.store.records.changes import Logged


def atom_feed(changes: Sequence[Logged], title: str, url: str, notes: Sequence[str]) -> bytes:
    """The changes come newest first. `url` is the feed's own."""
    feed = Element("feed", xmlns="http://www.w3.org/2005/Atom")
    updated = changes[0].at if changes else time.time_ns() // 1_000_000
    _describe(feed, url, title, updated)
    SubElement(feed, "link", rel="self", href=_as_text(url))
    SubElement(SubElement(feed, "author"), "name").text = "Exposé"
    if notes:
        SubElement(feed, "subtitle").text = _as_text("; ".join(notes))
    for change in changes:
        entry = SubElement(feed, "entry")
        _describe(entry, f"{change.cursor} {change.at} {change.source}", line(change), change.at)
        SubElement(entry, "content").text = _as_text(f"{line(change)}\n{change.source}")
        if change.source.startswith(("http://", "https://")):
            SubElement(entry, "link", href=change.source)
    return bytes(tostring(feed, encoding="utf-8", xml_declaration=True))


def _describe(element: Element, identity: str, title: str, at: int) -> None:
    SubElement(element, "id").text = uuid.uuid5(uuid.NAMESPACE_URL, _as_text(identity)).urn
    SubElement(element, "title").text = _as_text(title)
    SubElement(element, "updated").text = write_time(at)


def _as_text(text: str) -> str:
    return NOT_IN_XML.sub("\ufffd", text)

"""What a robots.txt allows (RFC 9309): its text, and the group in it that is meant for us."""

import codecs
import re
from typing import NamedTuple

from expose.crawl.politeness.robots_patterns import Rule, is_allowed, rule
from expose.model.formats.urls import target_of

TOKEN = "expose"
LONGEST = 512 * 1024  # bytes that are read; section 2.5 asks for 500 KiB at least

_LONGEST_DELAY = 7 * 86_400
_LINE = re.compile(r"\s*(user[- ]?agent|crawl[- ]delay|[a-z-]+)(?:\s*:|\s)\s*(.*)", re.IGNORECASE)
_RULE = re.compile(r"allow|di[as]+l+[ao]w|crawl.delay")  # with the usual misspellings
_PRODUCT = re.compile(r"\*(?!\S)|[a-z_-]*")
_SECONDS = re.compile(r"[0-9]+(\.[0-9]*)?|\.[0-9]+")


class Rules(NamedTuple):
    ranked: tuple[Rule, ...]  # the longest first, and of two as long, the one that allows
    delay: float
    sitemaps: tuple[str, ...]

    def allows(self, url: str) -> bool:
        target = target_of(url) or "/"
        return target == "/robots.txt" or is_allowed(target, self.ranked)


def decode(body: bytes) -> str:
    """A byte that is not UTF-8 is percent-encoded, as it would be in a URL."""
    start = body[:LONGEST]
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = start.decode("utf-16", "replace")
    else:  # it may begin with a byte-order mark, or with what is left of one
        text = re.sub(rb"\A\xef(\xbb\xbf?)?", b"", start).decode("utf-8", "surrogateescape")
    if len(body) > LONGEST:  # half a rule could allow more than the whole one
        text = text[: max(text.rfind("\n"), text.rfind("\r")) + 1]
    return re.sub("[\udc80-\udcff]", lambda byte: f"%{ord(byte[0]) & 0xFF:02X}", text)


def parse(text: str, token: str = TOKEN) -> Rules:
    groups: dict[str, list[tuple[str, str]]] = {}
    agents: set[str] = set()
    has_rules = False
    sitemaps = []
    for line in re.split("[\r\n]+", text):
        if not (match := _LINE.match(line.partition("#")[0])):
            continue
        name, value = match[1].lower(), match[2].strip()
        if name.startswith("user") and name.endswith("agent"):
            if has_rules:
                agents, has_rules = set(), False
            product = _PRODUCT.findall(value.lower())[0]
            if product in (token.lower(), "*"):
                agents.add(product)
                groups.setdefault(product, [])
        elif _RULE.fullmatch(name):
            has_rules = True
            for agent in agents:
                groups[agent].append((name, value))
        elif name in ("sitemap", "site-map"):
            sitemaps.append(value)
    ours = groups.get(token.lower(), groups.get("*", []))
    rules, delay = set(), 0.0
    for name, value in ours:
        if name.startswith("crawl"):
            seconds = _SECONDS.match(value)
            delay = max(delay, float(seconds[0]) if seconds else 0)
        elif value:
            rules.add(rule(value, allows=name == "allow"))
    return Rules(tuple(sorted(rules, reverse=True)), min(delay, _LONGEST_DELAY), tuple(sitemaps))

"""What a robots.txt allows (RFC 9309).

Protego matches the rules. The groups are chosen here, because it takes `ex` for our token
`expose`, does not take `expose/1.0`, and lets a stray line split a group.
"""

import codecs
import re
from typing import NamedTuple

from protego import Protego

TOKEN = "expose"

_LONGEST = 512 * 1024  # section 2.5 asks for 500 KiB at least
_LONGEST_DELAY = 7 * 86_400
_LINE = re.compile(r"\s*(user[- ]?agent|crawl[- ]delay|[a-z-]+)(?:\s*:|\s)\s*(.*)", re.IGNORECASE)
_RULE = re.compile(r"allow|di[as]+l+[ao]w|crawl.delay")  # with the usual misspellings
_PRODUCT = re.compile(r"\*(?!\S)|[a-z_-]*")


class Rules(NamedTuple):
    matcher: Protego
    delay: float
    sitemaps: tuple[str, ...]

    def allows(self, url: str) -> bool:
        return self.matcher.can_fetch(url, "*")


def decode(body: bytes) -> str:
    if len(body) > _LONGEST:  # half a rule could allow more than the whole one
        body = body[: body.rfind(b"\n", 0, _LONGEST) + 1]
    if body.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return body.decode("utf-16", "replace")
    body = re.sub(rb"\A\xef(\xbb\xbf?)?", b"", body)  # a byte-order mark, or what is left of one
    text = body.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda byte: f"%{ord(byte[0]) & 0xFF:02X}", text)


def parse(text: str, token: str = TOKEN) -> Rules:
    groups: dict[str, list[str]] = {}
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
                groups[agent].append(f"{name}: {value}")
        elif name in ("sitemap", "site-map"):
            sitemaps.append(value)
    ours = groups.get(token.lower(), groups.get("*", []))
    matcher = Protego.parse("\n".join(["User-agent: *", *ours]))
    return Rules(matcher, min(matcher.crawl_delay("*") or 0, _LONGEST_DELAY), tuple(sitemaps))

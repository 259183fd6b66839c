"""Match a URL's path and query against the rules of a robots.txt (RFC 9309, section 2.2.2).

Protego, the usual library for this, escapes characters such as `=` before it ranks rules by their
length, and takes all octets that are not UTF-8 for the same one. Either can allow what a site
forbids.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import unquote_to_bytes

_PLAIN = rb"A-Za-z0-9._~:@!$&'()*+,;=\[\]-"
_ONE_PLAIN = re.compile(b"[%b]" % _PLAIN)
_ONE_UNRESERVED = re.compile(rb"[A-Za-z0-9._~-]")  # RFC 3986, section 2.3
_TO_RESPELL = re.compile(b"%%[0-9A-Fa-f]{2}|[^%%/?%b]" % _PLAIN)


class Rule(NamedTuple):
    length: int  # in octets, of its percent-encoded form
    allows: bool
    start: bytes  # what comes before the first `*`
    rest: tuple[bytes, ...]  # what comes after each `*`
    is_anchored: bool

    def matches(self, target: bytes) -> bool:
        """Each piece is taken at its first place, so no pattern can make this backtrack."""
        if not target.startswith(self.start):
            return False
        position = len(self.start)
        for piece in self.rest:
            if (found := target.find(piece, position)) < 0:
                return False
            position = found + len(piece)
        if not self.is_anchored:
            return True
        return target.endswith(self.rest[-1]) if self.rest else position == len(target)


def rule(pattern: str, *, allows: bool) -> Rule:
    written = pattern.encode()
    pieces = _with_plain_query(written.removesuffix(b"$")).split(b"*")
    start, *rest = map(_normalised, pieces)
    length = len(_normalised(written, unescaped=_ONE_UNRESERVED))
    return Rule(length, allows, start, tuple(rest), written.endswith(b"$"))


def is_allowed(target: str, ranked: Iterable[Rule]) -> bool:
    """The first rule that matches decides, so the longest must come first."""
    written = target.encode()
    spellings = {written, _normalised(written), _normalised(_with_plain_query(written))}
    for candidate in ranked:
        for spelling in spellings:
            if candidate.matches(spelling):
                return candidate.allows
    return True


def _normalised(text: bytes, unescaped: re.Pattern[bytes] = _ONE_PLAIN) -> bytes:
    """One spelling for each octet. An escaped `/`, `?` or `%` differs from a bare one."""

    def respell(match: re.Match[bytes]) -> bytes:
        octet = unquote_to_bytes(match[0])
        return octet if unescaped.fullmatch(octet) else b"%%%02X" % octet[0]

    return _TO_RESPELL.sub(respell, text)


def _with_plain_query(text: bytes) -> bytes:
    """Within a query, a slash means the same whether or not it is escaped."""
    path, mark, query = text.partition(b"?")
    return path + mark + query.replace(b"%2F", b"/").replace(b"%2f", b"/")

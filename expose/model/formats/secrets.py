"""Keeps the password in a database URL out of logs, pages and errors."""

import re
from urllib.parse import unquote

# Greedy up to the last `@`, because people leave `@`, `/` and `?` in passwords unescaped.
_PASSWORD = re.compile(r"[?&](?:ssl)?password=([^&]+)|://[^:/]*:((?:(?![?&]password=).)+)@")


def passwords_in(url: str) -> list[str]:
    """Each password, and each piece that a confused parser might quote, longest first."""
    found = {match[1] or match[2] for match in _PASSWORD.finditer(url)}
    pieces = {piece for password in found for piece in re.split("[@/?:]", password) if piece}
    return sorted(found | pieces | {unquote(p) for p in found}, key=len, reverse=True)


def without_password(url: str) -> str:
    return _PASSWORD.sub(lambda match: "***".join(match[0].rsplit(match[1] or match[2], 1)), url)

"""Tell quickly that a text holds no SHOE, so that most pages never load its parser."""

import re

NAMESPACE = "http://www.cs.umd.edu/projects/plus/SHOE/"
META = r"""meta(?=\s[^<>]*?http-equiv\s*+=\s*+["']?(?:shoe|instance-key)\b)"""

_SIGN = re.compile(
    rf"<(?=(?-i:[IiOoUuMm]))(?:instance|ontology|use-ontology|{META})", re.ASCII | re.IGNORECASE
)
_BINDING = re.compile(rf"""xmlns(?::([\w.-]{{1,99}}))?\s*=\s*["']{re.escape(NAMESPACE)}?["']""")


def bound_prefixes(text: str) -> list[str]:
    """The XML prefixes that stand for SHOE's namespace. The default namespace has an empty one."""
    return _BINDING.findall(text) if NAMESPACE[:-1] in text else []


def may_hold_shoe(text: str) -> bool:
    return bool(_SIGN.search(text) or bound_prefixes(text))

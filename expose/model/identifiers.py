"""Identifiers that are the same all over the world, and values that identify nothing."""

import re

from expose.model.terms import Kind, Term

_SEPARATORS = re.compile(r"[\s\u2010-\u2015-]")
_LABEL = re.compile(r"(?i)(?:urn:)?(?:isbn|ean|upc|gtin)(?:-?1[0234](?=[:\s]))?:?")
_DIGITAL_LINK = re.compile(r"https?://[^?#]*/01/(\d{8,14})(?:[/?#].*)?")
# By GS1's rules, a shop makes up codes with these prefixes for its own use.
_LOCAL_GTIN = re.compile(r"000000[02]|.(?:02|04|2)")
_SAMPLE_DIGITS = re.compile(r"0*(?:978)?0?(?:(\d)\1*|1234567(?:890?1?2?3?)?)\d")
_NO_VALUE = re.compile(
    r"(?i)(?:mailto:|tel:|https?:|.*[/#](?=null|undefined))?[\W_]*"
    r"(?:0*|x{2,}|n/?a|nil|none|null|undefined|unknown|tb[ad]|todo|empty|false|nan|default"
    r"|not (?:available|applicable|set)|does not apply|about:blank)[\W_]*"
    r"|.*(?:\{\{.*\}\}|\$\{.*\}|%7B%7B).*"  # a template that was not filled in
    # FOAF gives mailboxes by their SHA-1. These are of the empty text, and of "mailto:".
    r"|da39a3ee5e6b4b0d3255bfef95601890afd80709|08445a31a78661b5c746feff39a9db6e4e2cc5cf"
)
_LONGEST_PLACEHOLDER = 200


def gtin(text: str) -> str | None:
    """The 14 digits of a GTIN of any length, or of an ISBN. None if it is no such global code."""
    digits = text if text.isdigit() else _bare(text)
    if len(digits) not in (8, 12, 13, 14) or not (digits.isascii() and digits.isdigit()):
        return None
    digits = digits.zfill(14)
    is_global = not (_LOCAL_GTIN.match(digits) or _SAMPLE_DIGITS.fullmatch(digits))
    return digits if is_global and _check_digit(digits[:-1]) == digits[-1] else None


def isbn(text: str) -> str | None:
    """As `gtin`, which an ISBN of 13 digits is. One of 10 has a check digit of its own."""
    digits = _bare(text).upper()
    if not re.fullmatch("[0-9]{9}[0-9X]", digits):
        return gtin(digits) if digits.startswith(("978", "979")) else None
    if sum((10 - at) * "0123456789X".index(digit) for at, digit in enumerate(digits)) % 11:
        return None
    return gtin(f"978{digits[:9]}{_check_digit(f'0978{digits[:9]}')}")


def lei(text: str) -> str | None:
    """A legal entity identifier, by ISO 17442."""
    code = _bare(text).upper()
    if not re.fullmatch("[0-9A-Z]{18}[0-9]{2}", code):
        return None
    return code if int("".join(str(int(sign, 36)) for sign in code)) % 97 == 1 else None


def is_placeholder(term: Term) -> bool:
    """Whether it is what a template prints when it has no value."""
    if term.kind == Kind.BLANK or len(term.text) > _LONGEST_PLACEHOLDER:
        return False
    return _NO_VALUE.fullmatch(term.text.strip()) is not None


def _bare(text: str) -> str:
    if link := _DIGITAL_LINK.fullmatch(text.strip()):
        return link[1]
    return _SEPARATORS.sub("", _LABEL.sub("", text, count=1))


def _check_digit(digits: str) -> str:
    """For the first 13 digits of a GTIN-14."""
    values = digits.encode()
    total = 3 * sum(values[::2]) + sum(values[1::2]) - (3 * 7 + 6) * ord("0")
    return str(-total % 10)

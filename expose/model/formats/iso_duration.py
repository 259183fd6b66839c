"""ISO 8601 durations and their seconds. This module imports only the standard library."""

import re
from decimal import Decimal

_AMOUNT = r"(\d{1,12}(?:[.,]\d{1,9})?)"
_DAYS = "".join(f"(?:{_AMOUNT}{unit})?" for unit in "YMWD")
_TIME = "".join(f"(?:{_AMOUNT}{unit})?" for unit in "HMS")
STANDARD = re.compile(rf"P(?=[\dT]){_DAYS}(?:T(?=\d){_TIME})?", re.ASCII)
_SECONDS = (604_800, 86_400, 3600, 60, 1)


def seconds(text: str) -> int | float | None:
    """5400 for `PT90M`. None for no duration, or one with months or years, whose lengths vary."""
    if not (span := months_and_seconds(text)) or span[0]:
        return None
    total = span[1]
    return int(total) if total == int(total) else float(total)


def months_and_seconds(text: str) -> tuple[Decimal, Decimal] | None:
    """The two parts of a duration that cannot be converted into each other."""
    if not (match := STANDARD.fullmatch(text.strip())):
        return None
    years, months, *amounts = (Decimal(part.replace(",", ".")) for part in match.groups("0"))
    total = sum(amount * size for amount, size in zip(amounts, _SECONDS, strict=True))
    return 12 * years + months, Decimal(total)


def write(total: float) -> str:
    """`PT1H30M` for 5400, to the millisecond."""
    minutes, milliseconds = divmod(round(total * 1000), 60_000)
    parts = zip((*divmod(minutes, 60), Decimal(milliseconds) / 1000), "HMS", strict=True)
    return "PT" + ("".join(f"{amount}{unit}" for amount, unit in parts if amount) or "0S")

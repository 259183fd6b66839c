"""Durations, sizes and times, as people write them."""

import re
from datetime import UTC, date, datetime, timedelta

from expose.model.errors import UsageError
from expose.model.formats.values import read_date, write_date

_SECONDS = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3_600, "d": 86_400, "w": 604_800}
_BYTES = {"b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 2**10, "mib": 2**20, "gib": 2**30}
_AMOUNT = r"(\d+(?:\.\d+)?|\.\d+)\s*([a-z]*)\s*"
_LONGEST = 100 * 365 * 86_400


def read_duration(value: object) -> float:
    """Seconds, from a number or a text such as `250ms` or `1h30m`."""
    seconds = _quantity(value, {"": 1, **_SECONDS})
    if seconds is None or seconds > _LONGEST:
        raise ValueError('write a duration such as "250ms", "30s", "5m", "12h" or "7d"')
    return seconds


def read_size(value: object) -> int:
    size = _quantity(value, {"": 1, **_BYTES})
    if size is None or not 1 <= size < 2**40:
        raise ValueError('write a size such as "500KB" or "10MB"')
    return int(size)


def _quantity(value: object, units: dict[str, float]) -> float | None:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if value >= 0 else None
    if not isinstance(value, str):
        return None
    text = value.strip().lower()
    parts = re.findall(_AMOUNT, text)
    if not parts or re.sub(_AMOUNT, "", text) or any(unit not in units for _, unit in parts):
        return None
    if len(parts) > 1 and not all(unit for _, unit in parts):
        return None
    return sum(float(amount) * units[unit] for amount, unit in parts)


def write_duration(seconds: float) -> str:
    for unit in ("d", "h", "min"):
        if seconds >= 2 * _SECONDS[unit]:
            return f"{seconds / _SECONDS[unit]:.0f} {unit}"
    return f"{seconds:.3g} s"


def read_time(value: str | date) -> int:
    """Unix milliseconds."""
    return round(read_moment(value).timestamp() * 1000)


def read_moment(value: str | date) -> datetime:
    """From a date, which is in UTC unless it names a zone, or a duration counted back from now."""
    moment = value if isinstance(value, datetime) else read_date(str(value))
    if moment:
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    try:
        seconds = read_duration(str(value).removesuffix("ago"))
    except ValueError:
        seconds = None
    if seconds is None or str(value).strip().isdigit():  # a bare 2026 is more likely a year
        raise UsageError(
            f'"{value}" is not a time: write one such as 2026-03-01, 2026-03-01T12:00:00Z, '
            "or 2h for two hours ago"
        )
    return datetime.now(UTC) - timedelta(seconds=seconds)


def write_time(milliseconds: int | None) -> str | None:
    if not milliseconds:
        return None
    return write_date(datetime.fromtimestamp(milliseconds / 1000, UTC), "milliseconds")

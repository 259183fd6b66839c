"""A change in words, as messages, the site, the Atom feed and the terminal all give it."""

from typing import Any

from expose.model.formats.text import printable
from expose.model.formats.units import write_time
from expose.page.cells import Measure
from expose.page.changes import Change
from expose.page.paths import schema_path
from expose.query.explore.glossary import in_words
from expose.query.records.fields import Field
from expose.query.records.wording import cell, heading
from expose.store.records.changes import Logged

_PRICE = "offers.price"
_LONGEST = 100  # characters, of a name or a value


def line(logged: Logged) -> str:
    """Such as `Kettle: 48.00 → 42.00 EUR (-12.5%)`."""
    return f"{subject(logged)}: {what_happened(logged.change)}"


def as_row(logged: Logged) -> dict[str, Any]:
    return {
        "cursor": logged.cursor,
        "at": write_time(logged.at),
        "source": logged.source,
        "change": logged.change.change,
        "subject": subject(logged),
        "words": what_happened(logged.change),
    }


def subject(logged: Logged) -> str:
    name, part = logged.change.name or logged.source, logged.change.part
    return _short(name) + (f" ({_short(part)})" if part else "")


def what_happened(change: Change) -> str:
    if change.field is None:
        price = change.fields.get(_PRICE)
        amount = price and f"{_values(_PRICE, price)} {price.unit}".strip()
        return f"added, {amount}" if amount and change.change == "added" else change.change
    field, old, new = change.field, change.old, change.new
    before, after = _values(field, old), _values(field, new)
    if before == after or any(isinstance(value, dict | list) for value in old.values + new.values):
        return f"{_label(field)} changed"  # it is too long to show where
    if old.unit != new.unit:
        before = f"{before}{_unit(old)}"
    percent = "" if change.percent is None else f" ({_percent(change.percent)})"
    speaks_for_itself = field in (_PRICE, "offers.availability") and old.values and new.values
    label = "" if speaks_for_itself else f"{_label(field)} "
    return f"{label}{before} → {after}{_unit(new)}{percent}"


def _label(field: str) -> str:
    words = heading(field)
    return words if words[:2].isupper() else words[0].lower() + words[1:]


def _values(field: str, measure: Measure) -> str:
    path = tuple(schema_path(field))
    column, range = Field(field, path, "", is_list=False).column, path[-1].range
    texts = [cell(value, column) for value in measure.values if not isinstance(value, dict | list)]
    if range and range.members:  # such as OutOfStock
        texts = [in_words(text) if text.isalpha() else text for text in texts]
    return _short(", ".join(texts)) or "none"


def _unit(measure: Measure) -> str:
    return f" {measure.unit}" if measure.unit.isalpha() else measure.unit


def _percent(percent: float) -> str:
    return f"{percent:+,.{1 if abs(percent) >= 0.1 else 2}f}%".replace(".0%", "%").replace(
        "-", "\u2212"
    )


def _short(text: str) -> str:
    text = printable(" ".join(text.split()))
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"

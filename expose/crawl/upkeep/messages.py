"""Notices as a short message for people, which Apprise sends."""

import logging
from collections.abc import Sequence
from typing import Any

from expose.model.formats.text import as_cell, printable

_MOST_LINES = 50  # of changes or answers in one message; the rest are counted

Notice = dict[str, Any]


def message(query: str, notices: Sequence[Notice]) -> tuple[str, str]:
    """The title and the body of one message for all these notices."""
    changes = [f"{row['words']}\n{row['source']}" for n in notices for row in n.get("changes", ())]
    answers = [
        f"{kind}: {_in_words(row)}"
        for notice in notices
        for kind in ("new", "lost")
        for row in notice.get(kind, ())
    ]
    lines = changes + answers
    title = f"{query}: {len(lines):,} change{'s' * (len(lines) != 1)}"
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES:,} more"]
    return printable(title), "\n\n".join(lines)


def _in_words(answer: dict[str, Any]) -> str:
    return printable(", ".join(f"{name} = {as_cell(value):.200}" for name, value in answer.items()))


def is_address(address: str) -> bool:
    return bool(_sender(address))


def send(address: str, title: str, body: str) -> bool:
    """Says whether it was accepted. This blocks."""
    # Told that it is plain text, Apprise escapes it for the services that take HTML.
    return bool(_sender(address).notify(body, title, body_format="text"))


def _sender(address: str) -> Any:
    import apprise

    logging.getLogger("apprise").disabled = True  # its messages may quote an address
    sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="Exposé", async_mode=False))
    sender.add(address)
    return sender

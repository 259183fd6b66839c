"""Notices as a short message for people, which Apprise sends."""

import logging
from collections.abc import Sequence
from typing import Any

from expose.model.formats.text import as_cell, printable

_MOST_LINES = 50  # of changes or answers in one message; the rest are counted
_SHORTEST = 40  # characters

Notice = dict[str, Any]


def _message(query: str, notices: Sequence[Notice], longest: int) -> tuple[str, str]:
    """The title and the body. A service would refuse, for ever, a message that is too long."""
    changes = [f"{row['words']}\n{row['source']}" for n in notices for row in n.get("changes", ())]
    answers = [
        f"{kind}: {_in_words(row)}"
        for notice in notices
        for kind in ("new", "lost")
        for row in notice.get(kind, ())
    ]
    lines = changes + answers
    title = f"{query}: {len(lines):,} change{'s' * (len(lines) != 1)}"
    room = max(longest - len(title) - len("and 1,000,000 more") - 4, _SHORTEST)
    shown = [line[:room] for line in lines[:_MOST_LINES]]
    while len("\n\n".join(shown)) > room:
        shown.pop()
    rest = [f"and {len(lines) - len(shown):,} more"] if len(shown) < len(lines) else []
    return printable(title), "\n\n".join(shown + rest)


def _in_words(answer: dict[str, Any]) -> str:
    return printable(", ".join(f"{name} = {as_cell(value):.200}" for name, value in answer.items()))


def is_address(address: str) -> bool:
    return bool(_sender(address))


def send(address: str, query: str, notices: Sequence[Notice]) -> bool:
    """Send one message for all these notices, and say whether it was accepted. This blocks."""
    sender = _sender(address)
    title, body = _message(query, notices, min(service.body_maxlen for service in sender))
    # Told that it is plain text, Apprise escapes it for the services that take HTML.
    return bool(sender.notify(body, title, body_format="text"))


def _sender(address: str) -> Any:
    import apprise

    logging.getLogger("apprise").disabled = True  # its messages may quote an address
    sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="Exposé", async_mode=False))
    sender.add(address)
    return sender

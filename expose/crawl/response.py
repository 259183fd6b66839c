"""What a request came to. Success and failure give the same record."""

import time
from collections.abc import Iterable
from typing import NamedTuple

from expose.model.extraction import Document
from expose.model.urls import fetchable
from expose.model.values import read_date

_TRANSIENT = {408, 429, *range(500, 600)} - {501, 505}
_REDIRECTS = {301, 302, 303, 307, 308}
_LONGEST_WAIT = 7 * 86_400


class Failure(NamedTuple):
    code: str
    message: str
    transient: bool = False


class Response(NamedTuple):
    url: str
    status: int = 0  # 0: no whole answer came
    headers: dict[str, list[str]] = {}  # noqa: RUF012 (never changed)
    body: bytes = b""
    failure: Failure | None = None

    def header(self, name: str) -> str:
        values = self.headers.get(name)
        return values[-1] if values else ""

    @property
    def is_success(self) -> bool:
        return self.status in (200, 203, 204)

    @property
    def is_redirect(self) -> bool:
        return self.status in _REDIRECTS

    @property
    def is_transient(self) -> bool:
        return self.failure.transient if self.failure else self.status in _TRANSIENT

    @property
    def has_directives(self) -> bool:
        """Whether its headers may tell robots to keep out."""
        tags = " ".join(self.headers.get("x-robots-tag", ())).lower()
        return "noindex" in tags or "nofollow" in tags or "none" in tags

    @property
    def trouble(self) -> Failure:
        """What went wrong, for a response that is of no use."""
        return self.failure or Failure("http-error", f"the server answered {self.status}")

    @property
    def location(self) -> str | None:
        text = self.header("location").encode("latin-1", "replace").decode("utf-8", "replace")
        return fetchable(text, self.url) if text else None

    @property
    def retry_after(self) -> float:
        """The seconds that the server asked us to wait."""
        value = self.header("retry-after").strip()
        if value.isascii() and value.isdigit():
            return min(float(value), _LONGEST_WAIT)
        return min(self.seconds_until("retry-after"), _LONGEST_WAIT)

    def seconds_until(self, header: str) -> float:
        """By the server's own clock where it gives it, since ours may differ."""
        if not (then := header in self.headers and read_date(self.header(header))):
            return 0
        now = read_date(self.header("date"))
        return max(0, then.timestamp() - (now.timestamp() if now else time.time()))

    def document(self) -> Document:
        return Document(
            self.url,
            self.body,
            self.header("content-type"),
            ", ".join(self.headers.get("link", ())),
            tuple(self.headers.get("x-robots-tag", ())),
        )


def grouped(headers: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """Each header's values, by its name in lower case."""
    groups: dict[str, list[str]] = {}
    for name, value in headers:
        groups.setdefault(name.lower(), []).append(value)
    return groups

"""What HTTP, a saved file or an archive gives for a URL. Success and failure are one record."""

import re
import time
from collections.abc import Iterable
from functools import cached_property
from string import punctuation
from typing import NamedTuple
from urllib.parse import quote

from expose.extract.signs.bot_checks import bot_check
from expose.model.digest import digest
from expose.model.extraction import Document
from expose.model.formats.urls import fetchable, origin_of
from expose.model.formats.values import read_date

# Codes of failures that the crawler acts on.
PRIVATE_ADDRESS, UNREACHABLE, BOT_CHECK = "private-address", "unreachable", "bot-check"
TLS_FAULT = "TLS failed"  # starts the message of a failure that no waiting will mend
CUT_SHORT = "it breaks off"  # the doubt about a body that is known to be only a part

_TRANSIENT = {408, 429, *range(500, 600)} - {501, 505}
_REDIRECTS = {301, 302, 303, 307, 308}
_ASK_TO_WAIT = {429, 503, *_REDIRECTS}  # RFC 9110, section 10.2.3, and RFC 6585
_MEDIA = ("image/", "audio/", "video/", "font/", "application/pdf", "application/zip")
_LONGEST_WAIT = 7 * 86_400
# A script that failed may still send its byte-order mark, and a cache its comment.
_NOTHING = re.compile(rb"(?:\s|\xef\xbb\xbf|<!--[^<>]{0,200}-->)*+")
# PHP has sent its status and part of the page by then, so it can only print this and stop.
_FATAL_ERROR = re.compile(rb"(?:Fatal|Parse) error(?:</b>)?: ")
_END_OF_ERROR = re.compile(rb" on line (?:<b>)?\d+(?:</b>)?\s*(?:<br ?/?>\s*)?\Z")
_LONGEST_ERROR = 16_000  # bytes; enough for the message with its stack trace


class Failure(NamedTuple):
    code: str
    message: str
    transient: bool = False
    stale: bool = False  # a kept connection was closed with no answer, so a new one may do


class Gap(NamedTuple):
    """Something that a page had to go without as it was rendered."""

    part: str
    why: str
    is_fault: bool  # it failed. Otherwise a rule kept it out, or it is a script's own error

    @property
    def key(self) -> str:
        """A digest of the part, a colon, and one of the reason."""
        return ":".join(f"{digest(text) & 0xFFFFFFFF:x}" for text in (self.part, self.why))


class Rendering(NamedTuple):
    """How it went when a page's scripts were run."""

    was_shell: bool  # the server's own HTML had next to no content
    helped: bool = False  # the page says more than that HTML does
    gaps: tuple[Gap, ...] = ()
    failure: str | None = None  # why the browser gave nothing; the body is then the server's

    def trouble(self, usual: str = "") -> str:
        """Why this may be less than the whole page, apart from the gaps whose keys are `usual`."""
        if self.failure:
            return f"it could not be rendered: {self.failure}"
        for gap in self.gaps:
            # Most pages have a tracker that is kept out, so that alone casts no doubt.
            is_new_fault = gap.is_fault and f"{gap.key.partition(':')[0]}:" not in usual
            if is_new_fault or (not self.helped and gap.key not in usual.split()):
                return f"it was rendered without {gap.part:.200}: {gap.why}"
        return ""


class _Fields(NamedTuple):
    url: str
    status: int = 0  # 0: no whole answer came
    headers: dict[str, list[str]] = {}  # noqa: RUF012 (never changed)
    body: bytes = b""
    failure: Failure | None = None
    doubt: str | None = None  # why the body may not be whole, if its end is unproven
    date: int | None = None  # when an archive recorded it, in Unix milliseconds
    rendering: Rendering | None = None  # None: its scripts were not run
    decides: bool = False  # it was asked for to confirm a removal, once its host was seen to work


class Response(_Fields):  # unlike a NamedTuple itself, a subclass can cache a property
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
    def rests_on_scripts(self) -> bool:
        return bool(self.rendering and self.rendering.helped)

    @property
    def is_media(self) -> bool:
        """Whether it is of a type that holds no claims, so that its body need not be read."""
        return self.header("content-type").lower().startswith(_MEDIA)

    @property
    def is_transient(self) -> bool:
        if self.failure:
            return self.failure.transient
        return self.status in _TRANSIENT and not self.bot_check

    @cached_property
    def bot_check(self) -> Failure | None:
        """Set if a challenge came in place of what was asked for, with whatever status."""
        if sign := bot_check(self.status, self.headers, self.body):
            return Failure(BOT_CHECK, f"the answer ({self.status}) is a bot check ({sign})")
        return None

    @property
    def error_page(self) -> Failure | None:
        """Set if it is a success that breaks off with a fatal error of the server's script."""
        if not (self.is_success and _END_OF_ERROR.search(self.body[-100:])):
            return None
        tail = self.body[-_LONGEST_ERROR:]
        if not _FATAL_ERROR.search(tail) or b"</html>" in tail.lower():
            return None
        return Failure("error-page", f"the answer ({self.status}) breaks off with an error of PHP")

    @property
    def is_empty(self) -> bool:
        """Whether it is a success with nothing in it."""
        is_unread = self.is_media and self.status != 204
        return 200 <= self.status < 300 and not is_unread and bool(_NOTHING.fullmatch(self.body))

    @property
    def has_directives(self) -> bool:
        """Whether its headers may tell robots to keep out."""
        tags = " ".join(self.headers.get("x-robots-tag", ())).lower()
        return "noindex" in tags or "nofollow" in tags or "none" in tags

    @property
    def trouble(self) -> Failure:
        """What went wrong, for a response that is of no use."""
        status = f"the server answered {self.status}"
        return self.failure or self.bot_check or Failure("http-error", status)

    @property
    def location(self) -> str | None:
        """As browsers do, this escapes the header's bytes, in whatever encoding they are."""
        text = quote(self.header("location").encode("latin-1", "replace"), safe=punctuation + " ")
        return fetchable(text, self.url) if text else None

    def cookie_for(self, target: str, kept: str | None) -> str | None:
        """The cookies for the next hop of a redirect. None goes to another origin."""
        from expose.crawl import cookies  # it is slow to import, and seldom needed

        if origin_of(target) != origin_of(self.url):
            return None
        return cookies.updated(kept, self.url, self.headers.get("set-cookie", ()))

    @property
    def retry_after(self) -> float:
        """The seconds that the server asked us to wait."""
        if self.status not in _ASK_TO_WAIT:
            return 0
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
            is_rendered=self.rendering is not None,
            render_trouble=self.rendering.trouble() if self.rendering else "",
        )


def grouped(fields: Iterable[tuple[bytes, bytes]]) -> dict[str, list[str]]:
    """Each header's values, by its name. In Latin-1, each byte stays as it came."""
    groups: dict[str, list[str]] = {}
    for name, value in fields:
        groups.setdefault(name.decode("latin-1"), []).append(value.decode("latin-1"))
    return groups

"""Know a server's error page, or its notice of maintenance, that is served as a success."""

import re
from collections.abc import Mapping, Sequence

from expose.extract.signs import bare_pages

_WORDS = re.compile(
    r"(?:under|undergoing|performing|(?:down|offline|unavailable) for) "
    r"(?:(?:some|scheduled|planned|routine) )*maintenance|maintenance mode"
    r"|be (?:right back|back (?:online )?(?:soon|shortly))"
    r"|error establishing a database connection|database (?:connection )?error"
    r"|(?:could not|unable to|cannot|can't) connect to (?:the )?database"
    r"|internal server error|(?:service|site) (?:is )?(?:temporarily )?unavailable|bad gateway"
    r"|gateway time-?out|there has been a critical error|website encountered an unexpected error"
    r"|wartungs(?:arbeiten|modus)|site (?:est )?en maintenance|en mantenimiento|em manutenção"
    r"|in manutenzione|[Тт]ехнические работы|メンテナンス中|维护中|점검 ?중"
)

# PHP has sent its status and part of the page by then, so it can only print this and stop.
_LAST_WORDS_OF_PHP = re.compile(rb"(?:Fatal|Parse) error(?:</b>)?: ")
_END_OF_PHP = re.compile(rb" on line (?:<b>)?\d+(?:</b>)?\s*(?:<br ?/?>\s*)?\Z")
_TAIL = 16_000  # bytes; enough for the message with its stack trace


def error_page(headers: Mapping[str, Sequence[str]], body: bytes) -> str | None:
    """What gives the answer away as an error, if anything does. Header names are in lower case."""
    tail = body[-_TAIL:]
    if _END_OF_PHP.search(tail[-100:]) and _LAST_WORDS_OF_PHP.search(tail):
        return None if b"</html>" in tail.lower() else "it breaks off with an error of PHP"
    page = bare_pages.bare_html(headers, body)
    links = len(bare_pages.LINK.findall(page))
    if links > bare_pages.FEW_LINKS:
        return None
    if len(text := bare_pages.text_of(page)) > bare_pages.LITTLE_TEXT:
        return None
    if links:  # its other words may be the names of pages that it lists
        text = " | ".join(bare_pages.text_after(tag, page) for tag in ("title", "h1", "h2"))
    return f'it says "{words[0]}"' if (words := _WORDS.search(text)) else None

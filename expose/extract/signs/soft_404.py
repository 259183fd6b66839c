"""Know a "not found" page that is served as a success."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

from selectolax.lexbor import LexborHTMLParser

from expose.model.digest import digest
from expose.model.extraction import Extraction
from expose.model.formats.urls import target_of
from expose.page.own_data import Data, data_in

_MOST_PROSE = 1_000  # characters in paragraphs; a page with more is about the error, and not one
_TINY = 300  # characters; on a page with so little text, its first line stands for a heading
_LONGEST_HEADING = 200

_BREAK = re.compile(r"[|:·•»!\u2013\u2014\u3002\uff01\uff5c]| - |(?<!\d)[.,]|[.,](?!\d)")
_BRACKET = re.compile("[()]")
# What differs at each request: a time taken, a clock, or a long id.
_FLEETING = re.compile(r"\b(?:\d++(?:[.:]\d++)+|(?=\w{8})[^\W\d]*+\d\w*+)")
_THING = "page|file|url|document|resource|content|product|item|article|post|story|recipe|listing"
# A whole part of a heading must say it. "No results" is not here: an empty list is a page.
_NOT_FOUND = re.compile(
    r"(?:(?:oops|whoops|sorry|error|fehler|erreur|errore|erro|http|404) )*"
    rf"(?:(?:(?:the|this|that) )?(?:requested )?(?:{_THING}) "
    r"(?:you(?: requested| asked for|(?:'re| are| were) looking for) )?(?:/\S* )?"
    r"(?:(?:was |is )?not found|(?:could ?n[o']t|can ?not|can't) be found"
    r"|does ?n[o']t exist|no longer exists)"
    rf"|(?:we )?(?:could ?n[o']t|can ?not|can't) find (?:the|this|that) (?:{_THING})(?: you.*)?"
    rf"|not found|no such (?:{_THING})"
    r"|(?:(?:diese |die )?(?:seite|artikel|produkt) (?:wurde )?)?nicht gefunden"
    r"|(?:page|produit|article) (?:introuvable|non trouvée?)|cette page n'existe pas"
    r"|(?:página|producto|produto) (?:no|não) encontrad[ao]|pagina (?:non trovata|niet gevonden)"
    r"|sidan (?:hittades inte|kunde inte hittas)|siden (?:blev|ble) ikke (?:fundet|funnet)"
    r"|sivua ei löytynyt|nie znaleziono strony|strona nie została znaleziona|stránka nenalezena"
    r"|sayfa bulunamad\u0131|страница не найдена|сторінку не знайдено"
    r"|halaman tidak ditemukan|không tìm thấy trang|الصفحة غير موجودة"
    r"|(?:お探しの)?ページ[がは]見つかりません(?:でした)?|页面(?:不存在|未找到)|找不到(?:页面|網頁|頁面)"
    r"|페이지를 찾을 수 없습니다)(?: 404)?"
)
_ONLY_THE_CODE = re.compile(r"(?:(?:error|fehler|erreur|errore|erro|ошибка) )?404(?: error)?")


def in_page(tree: LexborHTMLParser, found: Extraction) -> str:
    """The words by which a page says that it is not there, if it does. Its text must be taken."""
    if data_in(found) is Data.OWN:
        return ""
    headings = tree.css("h1")[:2] or tree.css("h2")[:1]
    lines = [element.text() for element in (*tree.css("head > title"), *headings)]
    if len(found.text) < _TINY and tree.body:
        lines += tree.body.text(separator="\n", strip=True).strip().split("\n")[:1]
    words = _saying_so(lines, found.url)
    is_article = words and sum(len(p.text(strip=True)) for p in tree.css("p")) > _MOST_PROSE
    return "" if is_article else words


def in_text(text: str, url: str) -> str:
    """The same for an answer that is plain text."""
    return _saying_so([text], url) if len(text) < _TINY else ""


def _saying_so(lines: Iterable[str], url: str) -> str:
    for line in (" ".join(line.split()) for line in lines):
        if len(line) > _LONGEST_HEADING:
            continue
        for part in map(str.strip, _BREAK.split(line.lower().replace("\u2019", "'"))):
            # The number may be that of a room or a page, a count of goods, or an area code.
            is_code = _ONLY_THE_CODE.fullmatch(_BRACKET.sub("", part)) and "404" not in target_of(
                url
            )
            if is_code or any(_NOT_FOUND.fullmatch(each.strip()) for each in _BRACKET.split(part)):
                return line
    return ""


def likeness(found: Extraction) -> int:
    """A digest that is equal wherever a server gives one answer, with relative links, to any path.

    It is 0 for a page with no links below its own directory, since that leads to no more of them.
    """
    address = found.url.partition("?")[0]
    directory, path = address[: address.rfind("/") + 1], target_of(address)
    links = (url for url in found.links if url.startswith(directory) and url != found.url)
    below = [url[len(directory) :] for url in links]
    if not any("/" in link for link in below):
        return 0
    text = found.text
    if path != "/":  # such an answer often names the path that was asked for
        text = text.replace(path, "").replace(unquote(path), "")
    values = [claim.args[-1].text for claim in found.claims if claim.args[-1:]]
    literals = [value for value in values if not value.startswith(("http", "_:"))]
    return digest(repr((below, _FLEETING.sub("", text), literals)))

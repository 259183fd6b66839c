"""Render the site's own templates."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache, partial
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse

from expose.query.browse.facets import comparison
from expose.query.explore.crawl import MOST_PROBLEMS
from expose.query.explore.glossary import OPERATORS, in_words
from expose.query.records import wording
from expose.web import formats
from expose.web.rendering import environment


def address(path: str, base: Iterable[tuple[str, str]] = (), /, **parameters: Any) -> str:
    """A link within the site. A parameter replaces one in `base`, and an empty one is left out."""
    pairs = [pair for pair in base if pair[0] not in parameters] + list(parameters.items())
    query = urlencode([pair for pair in pairs if pair[1]], True, ":/@,", None, "replace", quote)
    return f"{path}?{query}" if query else path


@lru_cache(maxsize=4096)  # schema.org's tree has a thousand of them on every search page
def _category_address(category: str) -> str:
    return address("/records", category=f"<{category}>")


def _moment(text: str) -> str:
    return f"{datetime.fromisoformat(text):%Y-%m-%d %H:%M:%S}"


_TEMPLATES = environment()
_TEMPLATES.globals |= {"address": address, "category_address": _category_address}
_TEMPLATES.globals |= {"comparison": comparison, "most_problems": MOST_PROBLEMS, "signs": OPERATORS}
_TEMPLATES.filters |= {
    "moment": _moment,
    "sentence": wording.sentence,
    "plural": formats.plural,
    "heading": wording.heading,
    "cell": wording.cell,
    "choice": formats.choice,
    "number": wording.number,
    "pieces": formats.pieces,
    "site": formats.site,
    "syntax": formats.syntax,
    "vocabulary": formats.vocabulary,
    "words": in_words,
}


def compile_templates() -> None:
    """Those of the pages that visitors start with, so that none of them has to wait for it."""
    for name in ("layout", "site", "parts", "source_parts", "home", "records"):
        _TEMPLATES.get_template(f"{name}.html")


def render(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    """A template also has `path`, the words `sought`, and `here(...)`: this address, changed."""
    here = partial(address, request.url.path, request.query_params.multi_items())
    path = request.url.path
    sought = request.query_params.get("q", "") if path == "/search" else ""
    text = _TEMPLATES.get_template(template).render(values, here=here, path=path, sought=sought)
    return HTMLResponse(text.encode(errors="replace"), status)


def wants_html(request: Request) -> bool:
    """Browsers list HTML first in Accept. So does Java, which is told apart by a bare `*`."""
    accept = request.headers.get("accept", "")
    return accept.startswith("text/html") and " *;" not in accept

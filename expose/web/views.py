"""Render the site's own templates."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache, partial
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse

from expose.web.rendering import environment


def address(path: str, base: Iterable[tuple[str, str]] = (), /, **parameters: Any) -> str:
    """A link within the site. A parameter replaces one in `base`, and an empty one is left out."""
    pairs = [pair for pair in base if pair[0] not in parameters] + list(parameters.items())
    query = urlencode([pair for pair in pairs if pair[1]], True, ":/@,", None, "replace", quote)
    return f"{path}?{query}" if query else path


@lru_cache(maxsize=4096)  # schema.org's tree has a thousand of them on every search page
def _category_address(ontology: str, category: str) -> str:
    return address("/search", ontology=ontology, category=category)


def _moment(text: str) -> str:
    return f"{datetime.fromisoformat(text):%Y-%m-%d %H:%M:%S}"


_TEMPLATES = environment()
_TEMPLATES.globals |= {"address": address, "category_address": _category_address}
_TEMPLATES.filters |= {
    "moment": _moment,
    "sentence": lambda text: text[:1].upper() + text[1:],
}


def render(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    """A template also has `path`, and `here(...)`: this address with some parameters changed."""
    here = partial(address, request.url.path, request.query_params.multi_items())
    text = _TEMPLATES.get_template(template).render(values, here=here, path=request.url.path)
    return HTMLResponse(text.encode(errors="replace"), status)


def wants_html(request: Request) -> bool:
    """Browsers put it first. Java's default header does too, but ends with bare `*`."""
    accept = request.headers.get("accept", "")
    return accept.startswith("text/html") and " *;" not in accept

"""Templates and static files. Everything that a template prints is escaped."""

from pathlib import Path

import jinja2
from starlette.staticfiles import StaticFiles

from expose.model.formats.urls import fetchable

_HERE = Path(__file__).parent


def environment(*folders: Path) -> jinja2.Environment:
    """For the templates in these folders, which may extend `layout.html`."""
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, _HERE / "templates"]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.tests["clickable"] = is_clickable
    templates.filters["thousands"] = "{:,}".format
    return templates


def static_files() -> StaticFiles:
    """To be mounted at /static, where `layout.html` looks for them."""
    return StaticFiles(directory=_HERE / "static")


def is_clickable(text: str) -> bool:
    """Only what any browser takes for an absolute http(s) URL may become a link."""
    return text.lower().startswith(("http://", "https://")) and fetchable(text) is not None

"""The site as one application."""

from fastapi import FastAPI
from starlette.types import ASGIApp

from expose.model.runtime.version import __version__
from expose.web import api, errors, health, sparql
from expose.web.guard import Guard
from expose.web.pages import (
    changes,
    contradictions,
    draw,
    filters,
    home,
    questions,
    records,
    sources,
    things,
)
from expose.web.rendering import static_files
from expose.web.site import Site


def create_app(site: Site) -> ASGIApp:
    app = FastAPI(title="Exposé", version=__version__, docs_url=None, redoc_url=None)
    app.state.site = site
    for module in (
        home,
        records,
        changes,
        filters,
        things,
        sources,
        contradictions,
        questions,
        draw,
        api,
        sparql,
        health,
    ):
        # `include_router` would work out every route's parameters again, at the first request.
        app.router.routes += module.router.routes
    for kind in errors.HANDLED:
        app.add_exception_handler(kind, errors.respond)
    app.mount("/static", static_files())
    server = site.settings.server
    return Guard(
        app,
        hosts=[*server.hosts, server.listen.rpartition(":")[0]],
        token=server.token.get_secret_value() if server.token else None,
        open_paths=["/healthz"],
    )

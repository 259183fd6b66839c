"""The annotator's routes, and who may use them.

The pages lie under a secret path, which other users of the machine do not know. A browser is
served only for what the annotator itself asked, or its user typed. The document is only ever sent
as escaped text.
"""

import hmac
import secrets
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fastapi import APIRouter, FastAPI, HTTPException, Request
from fastapi.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from expose.annotate.draft import Draft
from expose.model.errors import ExposeError, UsageError
from expose.web.annotator.actions import ACTIONS, Actions, Fields
from expose.web.guard import Guard
from expose.web.rendering import static_files
from expose.web.server import is_loopback, running


@contextmanager
def annotating(draft: Draft, listen: str) -> Iterator[str]:
    """Serves the annotator at the URL that this yields."""
    if not is_loopback(listen):
        raise UsageError(
            f"the annotator writes to a file, so it cannot listen on {listen}: "
            "give a loopback address, such as 127.0.0.1:8741"
        )
    secret = secrets.token_urlsafe(16)
    with running(_create_app(draft, secret), listen) as url:
        yield f"{url}/{secret}/"


def _create_app(draft: Draft, secret: str) -> ASGIApp:
    app = FastAPI(openapi_url=None)

    @app.middleware("http")
    async def admit(request: Request, onward: Callable[[Request], Awaitable[Response]]) -> Response:
        if refusal := _refusal(request, secret):
            return PlainTextResponse(refusal + "\n", 403)
        response = await onward(request)
        response.headers["Cache-Control"] = "no-store"
        return response

    app.include_router(_routes(Actions(draft)), prefix=f"/{secret}")
    app.mount("/static", static_files())
    app.mount(f"/{secret}/static", StaticFiles(directory=Path(__file__).parent / "static"))
    return Guard(app)


def _refusal(request: Request, secret: str) -> str:
    ours = f"http://{request.headers.get('host')}"
    site = request.headers.get("sec-fetch-site", "none")
    if request.headers.get("origin", ours) != ours or site not in ("none", "same-origin"):
        return "the annotator takes no request from another origin: paste its address instead"
    first = request.scope["path"].removeprefix("/").partition("/")[0]
    if first != "static" and not hmac.compare_digest(first.encode(), secret.encode()):
        return "open the whole address that `expose annotate` printed"
    return ""


def _routes(actions: Actions) -> APIRouter:
    router, one_at_a_time = APIRouter(), threading.Lock()

    @router.get("/")
    def page() -> Response:
        with one_at_a_time:
            return HTMLResponse(actions.render("annotator.html"))

    @router.post("/{action}")
    def act(action: str, fields: Fields) -> Response:
        if action not in ACTIONS:
            raise HTTPException(404)
        with one_at_a_time:
            if fields.revision != actions.draft.revision:
                stale = "the page was edited in another tab; this one is now up to date"
                return JSONResponse(actions.workspace() | {"error": stale}, 409)
            try:
                return JSONResponse(ACTIONS[action](actions, fields))
            except ExposeError as error:
                return JSONResponse({"error": str(error)}, 400)

    return router

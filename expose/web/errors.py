"""Turn an error into a response: JSON for the API, a page for a browser, or plain text."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse
from starlette.exceptions import HTTPException

from expose.model.errors import ExposeError, QueryTimeoutError, UsageError
from expose.query.browse.thing import UnknownInstanceError
from expose.query.explore.explorer import Json
from expose.query.sparql.endpoint import NotReadyError
from expose.web.api import as_json
from expose.web.connection_pool import BusyError
from expose.web.views import render, wants_html

HANDLED = (ExposeError, RequestValidationError, HTTPException)

log = logging.getLogger("expose")


def explain(error: Exception) -> tuple[int, str]:
    """The status, and a message that any visitor may see."""
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, RequestValidationError):
        return 400, "; ".join(f"{e['loc'][1]}: {e['msg'].lower()}" for e in error.errors())
    if isinstance(error, UsageError):
        return 404 if isinstance(error, UnknownInstanceError) else 400, str(error)
    if isinstance(error, QueryTimeoutError | BusyError | NotReadyError):
        return 504 if isinstance(error, QueryTimeoutError) else 503, str(error)
    log.error("a request failed: %s", error)
    return 503, "the repository cannot be read; the server's log says why"


@contextmanager
def keeping_the_form(**values: Any) -> Iterator[Json]:
    """Collect a template's values. A mistake or time-out becomes `error`, shown with the form."""
    values["error"] = None
    try:
        yield values
    except (UsageError, QueryTimeoutError) as error:
        values["status"], values["error"] = explain(error)


async def respond(request: Request, error: Exception) -> Response:
    status, message = explain(error)
    if request.url.path.startswith("/api/"):
        response = as_json({"error": message}, status)
    elif wants_html(request):
        response = render(request, "error.html", status, error=message, code=status)
    else:
        response = PlainTextResponse(f"{message}\n".encode(errors="replace"), status)
    response.headers.update(getattr(error, "headers", None) or {})
    if status == 503:
        response.headers["Retry-After"] = "5"
    return response

"""The form that adds a filter to a table of records, or to a list of changes."""

import re
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from expose.model.formats.values import read_number
from expose.query.browse.facets import comparison
from expose.web.views import address

Sign = Literal["~", "=", "!=", "<", "<=", ">", ">="]

_OF_THE_FILTER = ("field", "sign", "value", "low", "high", "page")

router = APIRouter(include_in_schema=False)


@router.get("/changes/filter")
@router.get("/records/filter")
def add_filter(
    request: Request,
    field: Annotated[str, Query(min_length=1)],
    sign: Sign = "~",
    value: str = "",
    low: str = "",
    high: str = "",
) -> Response:
    """Turn a form's fields into conditions. A new range replaces the old, and sorts by itself."""
    kept = [pair for pair in request.query_params.multi_items() if pair[0] not in _OF_THE_FILTER]
    where = [text for name, text in kept if name == "where"]
    sort = request.query_params.getlist("sort")
    if low.strip() or high.strip():
        where = [text for text in where if not re.match(rf"{re.escape(field)} *[<>]", text)]
        sort = sort or [field]
    for each, text in ((sign, value.strip()), (">=", low.strip()), ("<", high.strip())):
        if read_number(text) is not None and each != "~":
            where.append(f"{field} {each} {text}")
        elif text:
            where.append(comparison(field, each, text))
    return RedirectResponse(
        address(request.url.path.removesuffix("/filter"), kept, where=where, sort=sort), 303
    )

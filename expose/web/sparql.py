"""The SPARQL 1.1 Protocol's query operation, and a form for it in a browser."""

import re
import string
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from starlette.datastructures import QueryParams

from expose.model.errors import QueryError
from expose.model.terms import Kind
from expose.query.sparql import messages
from expose.web.connection_pool import BusyError
from expose.web.errors import keeping_the_form
from expose.web.parameters import several_names
from expose.web.site import Site, ThisSite
from expose.web.views import render, wants_html

_LONGEST_BODY = 1_000_000
_ROWS_SHOWN = 500
_FOR_TABLES = (
    "application/sparql-results+json",
    "application/sparql-results+xml",
    "text/tab-separated-values",
    "text/csv",
    "application/json",
)
_FOR_GRAPHS = ("text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json")

router = APIRouter(tags=["sparql"])


@router.get("/sparql", response_class=Response)
def sparql(
    request: Request,
    site: ThisSite,
    *,
    query: str = "",
    derived: Annotated[bool, Query(description="Also use what rules give.")] = False,
    typed: Annotated[bool, Query(description="See the values as read.")] = False,
    use: Annotated[list[str] | None, Query(description="PREFIX=ONTOLOGY")] = None,
    perspective: Annotated[str, Query(description="Derive by this ontology only.")] = "",
) -> Response:
    """SPARQL 1.1, read-only. Each source is a graph, and their union is the default graph."""
    if not wants_html(request):
        return _respond(request, site, request.query_params)
    options = {"derived": derived, "typed": typed, "use": use or [], "perspective": perspective}
    with keeping_the_form(query=query, columns=None, **options) as values:
        if query.strip():
            result = _ask(site, request.query_params)
            values["columns"], rows = result.terms()
            values |= {"rows": rows[:_ROWS_SHOWN], "total": len(rows), "notes": result.notes}
    return render(request, "sparql.html", Kind=Kind, **values)


async def _posted(request: Request) -> QueryParams:
    """The parameters of the address and of the body together (section 2.1)."""
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > _LONGEST_BODY:
            raise HTTPException(413, f"over the limit of {_LONGEST_BODY:,} bytes in a query")
    text = body.decode(errors="replace")
    given = {
        "application/x-www-form-urlencoded": QueryParams(text).multi_items(),
        "application/sparql-query": [("query", text)],
        "application/sparql-update": [("update", text)],
    }.get(request.headers.get("content-type", "").partition(";")[0].strip().lower())
    if given is None:
        raise HTTPException(415, "send a form, or application/sparql-query")
    return QueryParams([*request.query_params.multi_items(), *given])


@router.post("/sparql", response_class=Response)
def sparql_posted(
    request: Request, site: ThisSite, given: Annotated[QueryParams, Depends(_posted)]
) -> Response:
    """The same, with the query in a form or as `application/sparql-query`."""
    return _respond(request, site, given)


def _respond(request: Request, site: Site, given: QueryParams) -> Response:
    result = _ask(site, given)
    offers = _FOR_GRAPHS if result.form == "graph" else _FOR_TABLES
    media_type = _negotiate(request.headers.get("accept", ""), offers)
    response = Response(result.written(media_type), 200, {"Vary": "Accept"}, media_type)
    for note in result.notes:  # the formats have no place for one
        response.headers.append("Expose-Note", quote(note[:500], safe=string.punctuation + " "))
    return response


def _ask(site: Site, given: QueryParams) -> messages.Result:
    if "update" in given:
        raise QueryError(messages.NO_UPDATE)
    if len(given.getlist("query")) != 1:
        raise QueryError("give one SPARQL query, as the parameter `query`")
    server = site.settings.server
    request = messages.Request(
        given["query"],
        derived=_is_on(given, "derived"),
        typed=_is_on(given, "typed"),
        use=several_names(given.getlist("use")),
        perspective=given.get("perspective", "").strip() or None,
        default_graphs=given.getlist("default-graph-uri"),
        named_graphs=given.getlist("named-graph-uri"),
        timeout=server.timeout,
        max_rows=server.max_rows,
    )
    if not site.sparql_slots.acquire(timeout=1):
        raise BusyError("too many SPARQL queries are running: try again in a moment")
    try:
        return site.sparql.ask(request)
    finally:
        site.sparql_slots.release()


def _is_on(given: QueryParams, name: str) -> bool:
    value = given.get(name, "false").lower()
    if value not in ("true", "1", "false", "0"):
        raise QueryError(f'{name} is "true" or "false"')
    return value in ("true", "1")


def _negotiate(accept: str, offers: Sequence[str]) -> str:
    """The offer that the client likes best; the first, if it names none (RFC 9110, 12.5.1)."""
    weights = {}
    for entry in accept.lower().split(","):
        name = entry.partition(";")[0].strip()
        weights[name] = 1.0
        if match := re.search(r";\s*q=([\d.]+)", entry):
            with suppress(ValueError):
                weights[name] = float(match[1])
    return max(offers, key=lambda offer: weights.get(offer, 0))

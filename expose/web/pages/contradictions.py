"""The page of claims that cannot all be true."""

from fastapi import APIRouter, Request, Response

from expose.model.errors import QueryError, QueryTimeoutError
from expose.model.options import ViewOptions
from expose.query.checks.findings import check
from expose.query.explore.answers import in_sentences
from expose.query.explore.explorer import Explorer, Json
from expose.web.site import ThisSite
from expose.web.views import render

_MOST_SHOWN = 100
_WAIT_SECONDS = 1  # enough for a small repository. For a large one, the page fetches them later

router = APIRouter(include_in_schema=False)


@router.get("/check")
def contradictions(request: Request, site: ThisSite, merge: bool = False) -> Response:
    for name in request.query_params.keys() - {"merge"}:
        raise QueryError(f'this page has no parameter "{name}": /api/check takes more')
    result = site.figure(("check", merge), lambda e: _result(e, merge), _WAIT_SECONDS)
    return render(request, "check.html", result=result, merge=merge)


def _result(explorer: Explorer, merge: bool) -> Json:
    options = ViewOptions(merge=merge, limit=_MOST_SHOWN)
    try:
        found = check(explorer.reader, explorer.catalog, options)
        findings = [
            {
                "kind": finding.constraint.kind,
                "message": finding.constraint.description,
                "ontology": finding.ontology.name,
                "steps": in_sentences(explorer, finding.sides),
            }
            for finding in found.found
        ]
    except QueryTimeoutError:  # it is kept as a result, so that visitors are told
        return {"findings": None}
    return {"findings": findings, "truncated": found.truncated, "notes": found.notes}

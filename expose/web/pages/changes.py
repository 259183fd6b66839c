"""What has changed, newest first. Its address takes the parameters of `/api/changes`."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from expose.model.options import ChangeQuestion
from expose.page.cells import SITE
from expose.page.changes import is_usual
from expose.query.changes import wording
from expose.query.changes.listing import RecordChanges
from expose.query.explore.explorer import Explorer, Json
from expose.store.reports.main_kinds import main_kinds
from expose.web import parameters
from expose.web.errors import keeping_the_form
from expose.web.parameters import ChangesAsked
from expose.web.site import ThisSite
from expose.web.views import render

EVERYTHING = "schema.Thing"

_ON_A_PAGE = 50
_FILTERS = "name", "change", "field", "percent", "new", "old", "part"

router = APIRouter(include_in_schema=False)


@router.get("/changes")
def changes(
    request: Request,
    site: ThisSite,
    question: ChangesAsked,
    before: Annotated[int | None, Query(ge=1, lt=2**62)] = None,
) -> Response:
    size = min(_ON_A_PAGE, question.limit or 0)
    question = replace(question, category=question.category or EVERYTHING, limit=size)
    twin = [p for p in request.query_params.multi_items() if p[0] not in ("before", "category")]
    twin = [("category", question.category or ""), *(pair for pair in twin if pair[1])]
    with keeping_the_form(rows=[], notes=[], older=None, filters=_FILTERS, kinds=[]) as values:
        parameters.refuse_others(request, ChangeQuestion, "before")
        with site.pool.snapshot() as reader:
            values["kinds"] = main_kinds(reader)
            found = RecordChanges(reader, site.catalog, question)
            rows = list(found.newest(before))
        own = sorted({name for row in rows for name in row.change.fields if is_usual(name)})
        values |= {"rows": list(map(wording.as_row, rows)), "notes": found.notes}
        values["filters"] = list(dict.fromkeys([*_FILTERS, *own, SITE, "@source"]))
        values["older"] = rows[-1].cursor if found.truncated and rows else None
    command = parameters.command_line("changes", twin, ChangeQuestion)
    return render(
        request, "changes.html", asked=question, twin=twin, command=command, before=before, **values
    )


def latest(explorer: Explorer, most: int) -> list[Json]:
    found = RecordChanges(explorer.reader, explorer.catalog, ChangeQuestion(EVERYTHING, limit=most))
    return list(map(wording.as_row, found.newest()))

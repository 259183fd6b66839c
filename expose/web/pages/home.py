"""The home page, and the results of the search box that every page has."""

from dataclasses import replace

from fastapi import APIRouter, Request, Response

from expose.model.options import SearchQuestion
from expose.query.explore import crawl
from expose.query.search import things
from expose.store.reports.main_kinds import main_kinds
from expose.web.errors import keeping_the_form
from expose.web.pages import changes
from expose.web.site import BRIEFLY, Site, ThisSite
from expose.web.views import render

_LATEST = 6
_ON_A_PAGE = 20

router = APIRouter(include_in_schema=False)


@router.get("/")
def home(request: Request, site: ThisSite) -> Response:
    with site.explorer() as explorer:
        latest, counts = changes.latest(explorer, _LATEST), main_kinds(explorer.reader)
        of_claims = [] if latest else crawl.changes(explorer)[:_LATEST]  # SHOE has no records
    kinds, found = site.kinds(BRIEFLY), site.sources(BRIEFLY)
    return render(
        request,
        "home.html",
        kinds=kinds,
        counts=counts,
        found=found,
        latest=latest,
        of_claims=of_claims,
    )


def results(request: Request, site: Site, words: SearchQuestion, page: int) -> Response:
    most = min(page * _ON_A_PAGE, site.settings.server.max_rows)
    page = -(-most // _ON_A_PAGE)
    with keeping_the_form(rows=[], notes=(), has_more=False, page=page) as values:
        with site.pool.snapshot() as reader:
            found = things.search(reader, replace(words, limit=most))
        values |= {"rows": found.rows[(page - 1) * _ON_A_PAGE :], "notes": found.notes}
        values["has_more"] = found.truncated and most < site.settings.server.max_rows
    return render(request, "results.html", **values)

"""The pages about sites and their pages: what each gave, when, and its problems."""

from fastapi import APIRouter, Request, Response

from expose.crawl.operations.why import why
from expose.model.formats.urls import fetchable, host_of
from expose.query.explore import crawl, sources
from expose.store.reports import sites
from expose.store.reports.main_kinds import main_kinds
from expose.web.parameters import PageNumber
from expose.web.site import BRIEFLY, Site, ThisSite
from expose.web.views import render

_ON_A_PAGE = 50

router = APIRouter(include_in_schema=False)


@router.get("/sites")
def all_sites(
    request: Request, site: ThisSite, host: str | None = None, name: str = "", page: PageNumber = 1
) -> Response:
    if host is not None:
        return _one_site(request, site, host, page)
    found = site.sources(BRIEFLY)
    rows = [row for row in found["sites"] if name.strip().lower() in row["host"]] if found else []
    page, pages = _paged(len(rows), page)
    shown = rows[(page - 1) * _ON_A_PAGE :][:_ON_A_PAGE]
    return render(request, "sites.html", found=found, rows=shown, name=name, page=page, pages=pages)


def _one_site(request: Request, site: Site, host: str, page: int) -> Response:
    with site.explorer() as explorer:
        reader = explorer.reader
        total = sites.page_count(reader, host)
        page, pages = _paged(total, page)
        rows = sites.pages(reader, host, (page - 1) * _ON_A_PAGE, _ON_A_PAGE)
        rows = [row | {"thing": sources.fullest_thing(explorer, row["id"])} for row in rows]
        problems, kinds = sites.problem_groups(reader, host), main_kinds(reader, host)
        status = 200 if sites.is_known(reader, host) else 404
    values = {"host": host, "total": total, "rows": rows, "problems": problems, "kinds": kinds}
    return render(request, "host.html", status, page=page, pages=pages, **values)


def _paged(total: int, page: int) -> tuple[int, int]:
    pages = max(1, -(-total // _ON_A_PAGE))
    return min(page, pages), pages


@router.get("/page")
def one_page(request: Request, site: ThisSite, url: str) -> Response:
    url = fetchable(url) or url
    with site.explorer() as explorer:
        source = sites.source_id(explorer.reader, url)
        if source is None:
            return render(request, "error.html", 404, code=404, error=f"no page is stored as {url}")
        changed = {"last_change": sites.last_change(explorer.reader, source)}
        return render(
            request,
            "page.html",
            url=url,
            host=host_of(url),
            outcome=why(explorer.reader, site.settings, url) | changed,
            things=sources.things_on(explorer, source),
            most_things=sources.MOST_THINGS,
            problems=sources.problems_on(explorer, url),
        )


@router.get("/problems")
def problems(request: Request, site: ThisSite, code: str, host: str | None = None) -> Response:
    with site.pool.snapshot() as reader:
        found = crawl.problems(reader, code, host)
    return render(request, "problems.html", code=code, host=host, problems=found)

"""A thing's page: its record, who says what of it, and how its values have changed."""

from contextlib import suppress

from fastapi import APIRouter, Request, Response

from expose.model.errors import QueryError, QueryTimeoutError
from expose.model.options import ViewOptions
from expose.query.browse.thing import Thing, thing
from expose.query.explore import trends
from expose.query.explore.explorer import Explorer, Json
from expose.query.explore.instance import UnknownInstanceError
from expose.query.records.vocabulary import Vocabulary
from expose.store.reports import sites
from expose.web import api
from expose.web.figures import chart
from expose.web.guard import POLICY
from expose.web.site import ThisSite
from expose.web.views import render

router = APIRouter(include_in_schema=False)


@router.get("/instance")
def instance(request: Request, site: ThisSite, key: str, source: str = "") -> Response:
    """A row of a table or of a search gives its `source`, since a key may be on many pages."""
    unknown = None
    try:
        it = api.described(site, key)
    except UnknownInstanceError as error:
        it, unknown = _only_filled(key), error
    record, changed = None, []
    with suppress(QueryTimeoutError), site.explorer() as explorer:  # the claims can stand alone
        changed = [t | {"chart": chart.draw(t["steps"])} for t in trends.trends(explorer, key)]
        record = _record(explorer, it, source)
    if unknown and not record:
        raise unknown
    pictures = site.settings.server.pictures
    response = render(
        request, "instance.html", it=it, record=record, trends=changed, pictures=pictures
    )
    if pictures:
        response.headers["Content-Security-Policy"] = POLICY.replace(
            "img-src 'self'", "img-src 'self' https: http:"
        )
    return response


def _only_filled(key: str) -> Json:
    """A thing that no claim has, such as the offer of a page that has only tags."""
    lists = "categories", "claimants", "inferred", "links_out", "links_in", "history", "more"
    return {"name": key, "value": key} | {name: [] for name in lists}


def _record(explorer: Explorer, it: Json, source: str) -> Thing | None:
    """SHOE's instances have none: its relations are written to be read as sentences."""
    claims = [(group["source"], claim) for group in it["claimants"] for claim in group["claims"]]
    stating = [
        url for url, claim in claims if len(claim["args"]) == 1 and claim["syntax"] != "shoe"
    ]
    if not stating and any(claim["syntax"] == "shoe" for _, claim in claims):
        return None
    vocabulary = Vocabulary(explorer.reader, explorer.catalog, ViewOptions())
    for url in [source] * bool(source) + (stating[:1] or [it["value"]]):
        with suppress(QueryError):
            page = sites.source_id(explorer.reader, url)
            if (
                page
                and (found := thing(vocabulary, it["value"], page))
                and (found.facts or found.text)
            ):
                return found
    return None

"""A thing's page: its record, who says what of it, and how its values have changed."""

from fastapi import APIRouter, Request, Response

from expose.query.browse.thing import thing
from expose.web.figures import chart
from expose.web.guard import POLICY
from expose.web.site import ThisSite
from expose.web.views import render

router = APIRouter(include_in_schema=False)


@router.get("/instance")
def instance(request: Request, site: ThisSite, key: str, source: str = "") -> Response:
    with site.explorer() as explorer:
        it = thing(explorer, key, source)
    pictures = site.settings.server.pictures
    response = render(request, "instance.html", it=it, chart=chart.draw, pictures=pictures)
    if pictures:
        response.headers["Content-Security-Policy"] = POLICY.replace(
            "img-src 'self'", "img-src 'self' https: http:"
        )
    return response

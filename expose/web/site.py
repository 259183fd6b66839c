"""What the requests to one server share."""

from typing import Annotated

from fastapi import Depends, Request

from expose.config.settings import Settings
from expose.crawl.tally import Tally
from expose.web.readers import Readers


class Site:
    def __init__(self, settings: Settings, tally: Tally | None) -> None:
        self.settings = settings
        self.tally = tally
        self.readers = Readers(settings.repository, settings.server.timeout)

    def close(self) -> None:
        self.readers.close()


async def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


ThisSite = Annotated[Site, Depends(_site)]

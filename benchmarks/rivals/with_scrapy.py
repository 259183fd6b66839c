"""DATABASE SCOPE SEED...: Scrapy with extruct. SCOPE is a glob of the URLs to follow."""

import sys
from collections.abc import AsyncIterator, Iterator
from typing import Any

from scrapy import Request, Spider
from scrapy.crawler import CrawlerProcess

from benchmarks.rivals.harvest import Harvest, Links

SETTINGS = {
    "ASYNCIO_EVENT_LOOP": "uvloop.Loop",
    "CONCURRENT_REQUESTS": 64,
    "CONCURRENT_REQUESTS_PER_DOMAIN": 1,
    "COOKIES_ENABLED": False,
    "DOWNLOAD_DELAY": 0,
    "HTTPPROXY_ENABLED": False,
    "LOG_LEVEL": "ERROR",
    "MEMUSAGE_ENABLED": False,
    "METAREFRESH_ENABLED": False,
    "REFERER_ENABLED": False,
    "REMOTE_CONTROL_ENABLED": False,
    "ROBOTSTXT_OBEY": True,
    "TELNETCONSOLE_ENABLED": False,
}


def main(database: str, scope: str, *seeds: str) -> None:
    harvest, links = Harvest(database), Links(scope, seeds)

    class Shops(Spider):
        name = "shops"

        async def start(self) -> AsyncIterator[Request]:
            for seed in seeds:
                yield Request(seed)

        def parse(self, response: Any) -> Iterator[Request]:
            harvest.read(response.url, response.selector.root)
            yield from map(Request, links.new(response.url, response.selector.root))

    process = CrawlerProcess(SETTINGS)
    process.crawl(Shops)
    process.start()
    harvest.close()


if __name__ == "__main__":
    main(*sys.argv[1:])

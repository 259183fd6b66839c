"""DATABASE framework|set SEED...: Scrapy with extruct. The word says who drops repeated links."""

import sys
from collections.abc import AsyncIterator, Iterator
from typing import Any

from scrapy import Request, Spider
from scrapy.crawler import CrawlerProcess

from benchmarks.rivals.harvest import Harvest, links, unseen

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


def main(database: str, repeats: str, *seeds: str) -> None:
    harvest, seen = Harvest(database), set(seeds)

    class Shops(Spider):
        name = "shops"

        async def start(self) -> AsyncIterator[Request]:
            for seed in seeds:
                yield Request(seed)

        def parse(self, response: Any) -> Iterator[Request]:
            harvest.read(response.url, response.selector.root)
            found = links(response.url, response.selector.root)
            yield from map(Request, unseen(found, seen) if repeats == "set" else found)

    process = CrawlerProcess(SETTINGS)
    process.crawl(Shops)
    process.start()
    harvest.close()


if __name__ == "__main__":
    main(*sys.argv[1:])

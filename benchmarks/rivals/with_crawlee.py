"""DATABASE framework|set SEED...: Crawlee with extruct. The word says who drops repeated links.

Crawlee has no limit on the requests under way to one host, so it runs without that handicap.
"""

import logging
import sys

import uvloop
from crawlee import ConcurrencySettings
from crawlee.configuration import Configuration
from crawlee.crawlers import ParselCrawler, ParselCrawlingContext
from crawlee.storage_clients import MemoryStorageClient

from benchmarks.rivals.harvest import Harvest, links, unseen

_TASKS = 50


async def main(database: str, repeats: str, *seeds: str) -> None:
    harvest, seen = Harvest(database), set(seeds)

    async def handle(context: ParselCrawlingContext) -> None:
        url, tree = context.request.url, context.selector.root
        harvest.read(url, tree)
        found = links(url, tree)
        if wanted := unseen(found, seen) if repeats == "set" else found:
            await context.add_requests(list(wanted), strategy="all")

    logging.disable(logging.WARNING)
    crawler = ParselCrawler(
        request_handler=handle,
        # With the least concurrency equal to the most, the CPU guard cannot scale it down.
        concurrency_settings=ConcurrencySettings(
            min_concurrency=_TASKS, desired_concurrency=_TASKS, max_concurrency=_TASKS
        ),
        configuration=Configuration(max_used_cpu_ratio=1.0),
        configure_logging=False,
        respect_robots_txt_file=True,
        storage_client=MemoryStorageClient(),
        use_session_pool=False,
    )
    await crawler.run(list(seeds))
    harvest.close()


if __name__ == "__main__":
    uvloop.run(main(*sys.argv[1:]))

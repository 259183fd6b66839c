"""DATABASE SCOPE SEED...: Crawlee with extruct. SCOPE is a glob of the URLs to follow.

Crawlee has no limit on the requests under way to one host, so it runs without that handicap.
"""

import logging
import sys

import uvloop
from crawlee import ConcurrencySettings
from crawlee.configuration import Configuration
from crawlee.crawlers import ParselCrawler, ParselCrawlingContext
from crawlee.storage_clients import MemoryStorageClient

from benchmarks.rivals.harvest import Harvest, Links

_TASKS = 50


async def main(database: str, scope: str, *seeds: str, with_text: bool = False) -> None:
    harvest, links = Harvest(database, with_text=with_text), Links(scope, seeds)

    async def handle(context: ParselCrawlingContext) -> None:
        url, tree = context.request.url, context.selector.root
        new = links.new(url, tree)
        harvest.read(url, tree)
        if new:
            await context.add_requests(new, strategy="all")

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

"""Today's crawl against the first release's, on the usual web."""

import os
from collections.abc import Iterator
from unittest.mock import patch

from benchmarks import crawls
from benchmarks.report import Measure, Options, figures
from benchmarks.server import serving
from benchmarks.timer import medians
from tests.release.make import released_source
from tests.release.releases import FIRST


def run(options: Options) -> Iterator[Measure | str]:
    now, then = [], []
    with serving(*options.usual_size) as server, released_source(FIRST) as source:
        path = os.pathsep.join([source, os.environ["PYTHONPATH"]])
        for _ in range(options.rounds):
            now.append(crawls.crawl(server, crawls.new_database(server)))
            with patch.dict(os.environ, PYTHONPATH=path):
                then.append(crawls.crawl(server, crawls.new_database(server)))
    ours, released = medians(now), medians(then)
    yield figures("Exposé", ours, server.web.size)
    yield figures("The first release", released, server.web.size)
    yield Measure("Rate against the first release", released.seconds / ours.seconds)
    yield Measure("The same, for each CPU second", released.cpu / ours.cpu)

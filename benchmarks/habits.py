"""The requests that a shop and a newspaper cost, when they have all the habits of real sites."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import expose
from benchmarks.checks import WrongResultError
from benchmarks.report import Measure, Options
from tests.support.habits import Newspaper, Shop
from tests.support.web import Web

_FIXED = 500  # requests that any site may cost
_CONFIG = {"politeness": {"delay": 0}, "ontologies": {"fetch": "in-scope"}}


def run(options: Options) -> Iterator[Measure | str]:
    for size in (30,) if options.quick else (100, 1_000):
        for kind in (Shop, Newspaper):
            with Web() as web, TemporaryDirectory() as folder:
                publisher = kind(web.site(), size)
                with expose.open(Path(folder, "claims.db"), config=_CONFIG) as repository:
                    repository.crawl(publisher.site.url())
                    found = publisher.found(list(repository.claims()))
            if found != (expected := publisher.expected()):
                missing, twice = [*expected - found], [*found - expected]
                raise WrongResultError(f"{kind.__name__} lacks {missing}, and repeats {twice}")
            requests = len(publisher.site.hits)
            yield f"  {kind.__name__} of {size:,}: each once, in {requests:,} requests"
            beyond = max(0, requests - _FIXED) / size
            yield Measure(f"Requests for each entry, beyond {_FIXED}", beyond, "", at_most=3)

"""python -m benchmarks.kills [KILLS]: `kill -9` at random in crawl, refresh, ingest and forget.

After each kill the same command is run again, and the repository must hold exactly the claims of
the pages, none twice, and pass SQLite's integrity check.
"""

import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from tests.support.bigweb import BigWeb
from tests.support.kills import kill_forget, kill_ingest, kill_round
from tests.support.lab import Lab
from tests.support.network import loopback_only
from tests.support.web import Web


def attempts(chance: random.Random) -> Iterator[tuple[str, bool]]:
    """Each command that was to be killed, and whether it was still running then."""
    while True:
        with Web() as web, tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            big, crawled = BigWeb(web, hosts=6, pages=60), Lab(folder / "crawled.db")
            for job in ("crawl", "refresh"):
                yield job, kill_round(crawled, big, folder, chance)
            ingested = Lab(folder / "ingested.db")
            for edition in range(2):
                yield "ingest", kill_ingest(ingested, folder, chance, edition)
            for digit in range(2):
                yield "forget", kill_forget(ingested, folder, chance, digit)


def main(kills: int) -> None:
    hits: Counter[str] = Counter()
    with loopback_only():
        for job, was_running in attempts(random.Random(1997)):
            hits[job] += was_running  # a kill that came too late does not count
            print(f"{hits.total()} of {kills}", end="\r", file=sys.stderr, flush=True)
            if hits.total() >= kills:
                break
    print("Killed while they ran:", ", ".join(f"{job} {count}" for job, count in hits.items()))
    print("Each time: no claim lost or doubled, and a clean integrity check.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 50)

"""python -m benchmarks.kills [ROUNDS]: `kill -9` at random moments in crawls and refreshes.

After each kill the same command is run again, and the repository must hold exactly the claims of
the web, none twice, and pass SQLite's integrity check.
"""

import random
import sys
import tempfile
from pathlib import Path

from tests.support.bigweb import BigWeb
from tests.support.kills import kill_round
from tests.support.lab import Lab
from tests.support.network import loopback_only
from tests.support.web import Web


def main(rounds: int) -> None:
    chance, hits = random.Random(1997), {"crawl": 0, "refresh": 0}
    with loopback_only():
        while sum(hits.values()) < rounds:
            with Web() as web, tempfile.TemporaryDirectory() as folder:
                big, lab = BigWeb(web, hosts=6, pages=60), Lab(Path(folder) / "expose.db")
                for job in hits:
                    if sum(hits.values()) < rounds:  # a kill that came too late does not count
                        hits[job] += kill_round(lab, big, Path(folder), chance)
    print(f"{hits['crawl']} crawls and {hits['refresh']} refreshes were killed while they ran.")
    print("Each time: no claim lost or doubled, and a clean integrity check.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 50)

"""Kill a crawl or a refresh again and again, and check what it comes to."""

import time

from tests.support.bigweb import found
from tests.support.command import expose, started, until


def kill_round(lab, big, folder, chance):
    """One `kill -9` at a random moment of a crawl, or of a refresh if there was a crawl before."""
    config = lab.set(seeds=big.seeds).write_config(folder)
    command = ["refresh", "--all"] if big.edition else ["crawl"]
    moment = big.requests + chance.randrange(len(big.truth) // 3)
    with started(*command, "-c", config, log=folder / "log") as process:
        until(lambda: big.requests >= moment or process.poll() is not None)
        time.sleep(chance.random() * (0.8 if chance.random() < 0.1 else 0.02))
        was_running = process.poll() is None
    expose(*command, "-c", config)
    assert found(lab) == big.truth
    doubled = "SELECT source FROM claims GROUP BY source, digest HAVING count(*) > 1"
    assert lab.sql(doubled) == []
    assert lab.sql("PRAGMA integrity_check") == [("ok",)]
    big.edition += 1
    return was_running

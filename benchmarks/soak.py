"""python -m benchmarks.soak [MINUTES]: run the daemon against a changing, faulty web.

Memory, open files and the repository's size must level off, and the servers' logs must show no
breach of robots.txt, of the delay or of a Retry-After.
"""

import itertools
import random
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import psutil

from tests.support.command import started
from tests.support.lab import Lab
from tests.support.markup import PEOPLE, instance, links, named, says, use
from tests.support.network import loopback_only
from tests.support.web import Reply, Web, redirect

HOSTS, PAGES, DELAY, CRAWL_DELAY, RETRY_AFTER = 20, 50, 0.2, 0.5, 2
MOST_GROWTH = 1.1  # from the middle third of the run to the last


def trickle():
    yield b"HTTP/1.1 200 OK\r\n\r\n"
    for _ in range(50):
        time.sleep(0.1)
        yield b"."


FAULTS = [
    lambda: Reply(status=500),
    lambda: Reply(status=429, headers={"Retry-After": RETRY_AFTER}),
    lambda: Reply(status=404),
    lambda: redirect("/private/x"),
    lambda: redirect("/0", 301),
    lambda: Reply("not gzip", headers={"Content-Encoding": "gzip"}),
    lambda: iter([b"HTTP/1.1 200 OK\r\nContent-Length: 999\r\n\r\ncut short"]),
    lambda: iter([]),
    trickle,
]


def build(web):
    chance = random.Random(2001)
    library = web.site({"/ont": PEOPLE})

    def page(site, number):
        if chance.random() < 0.05:
            return chance.choice(FAULTS)()
        edition = int(time.time()) // (5 + number)
        neighbours = [(number + step) % PAGES for step in (1, 7)]
        shoe = instance(
            site.url(f"/{number}"),
            use("people", library.url("/ont")),
            *(says("met", "me", site.url(f"/{n}"), f"{site.host} {edition}") for n in neighbours),
        )
        return named(f"{site.host} {number} {edition}") + shoe + links(f"/private/{number}")

    sites = [web.site() for _ in range(HOSTS)]
    for site in sites:
        site.etags = True
        site.pages = {f"/{n}": lambda hit, s=site, n=n: page(s, n) for n in range(PAGES)}
        site.pages["/robots.txt"] = "User-agent: *\nDisallow: /private/"
    sites[0].pages["/robots.txt"] += f"\nCrawl-delay: {CRAWL_DELAY}"
    return sites


def sample(daemon, lab):
    processes = [daemon, *daemon.children()]
    (pages,), (size,) = lab.sql("PRAGMA page_count")[0], lab.sql("PRAGMA page_size")[0]
    return {
        "memory, MB": sum(process.memory_info().rss for process in processes) / 1e6,
        "open files": sum(process.num_fds() for process in processes),
        "repository, MB": pages * size / 1e6,
        "its write-ahead log, MB": Path(f"{lab.location}-wal").stat().st_size / 1e6,
    }


def breaches(sites):
    found = Counter()
    for site in sites:
        gap = CRAWL_DELAY if site is sites[0] else DELAY
        found["robots.txt"] += sum(path.startswith("/private/") for path in site.paths)
        for before, after in itertools.pairwise(site.hits):
            # A response that the crawler gave up on goes on after it has hung up.
            ended = before.end if before.status else before.start
            found["the delay"] += after.start - ended < gap
            found["Retry-After"] += before.status == 429 and after.start - ended < RETRY_AFTER
    return found


def main(minutes: float) -> int:
    with loopback_only(), Web() as web, tempfile.TemporaryDirectory() as name:
        sites, folder = build(web), Path(name)
        lab = Lab(folder / "expose.db").set(
            seeds=[site.url("/0") for site in sites],
            politeness={"delay": DELAY},
            fetch={"timeout": 1, "retries": 1},
            refresh={"every": 10, "min": 5, "max": 30},
            history={"keep": 30},
            server={"listen": "127.0.0.1:0"},
            standing=[{"name": "labels", "query": 'label(?page, ?text), ?text ~ ".3 7 "'}],
        )
        samples = []
        with started("run", "-c", lab.write_config(folder), log=folder / "log") as process:
            for _ in range(60):
                time.sleep(minutes)
                samples.append(sample(psutil.Process(process.pid), lab))
            asked = time.monotonic()
            process.terminate()
            status = process.wait(30)
            print(f"SIGTERM: exit status {status} after {time.monotonic() - asked:.1f} s")
        print(next(line for line in (folder / "log").open() if "stopped after" in line), end="")

    is_sound = status == 0
    print(f"{sum(len(site.hits) for site in sites):,} requests. The most in each third of the run:")
    for measure in samples[0]:
        thirds = [max(s[measure] for s in samples[start : start + 20]) for start in (0, 20, 40)]
        is_level = thirds[2] <= thirds[1] * MOST_GROWTH
        is_sound &= is_level
        figures = "".join(f"{figure:9.1f}" for figure in thirds)
        print(f"  {measure:24}{figures}  {'level' if is_level else 'GROWING'}")
    for rule, count in breaches(sites).items():
        is_sound &= count == 0
        print(f"  breaches of {rule}: {count}")
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if sys.argv[1:] else 10))

"""A process that reads documents, so that a crash or a hang in a parser costs one page.

It takes pickles on stdin and gives them on stdout. For each `(library version, tasks)` it answers
with one Harvest a task, in order; before any of those it may ask with a Need, and is told the body.
It ends when stdin does, so it never outlives its crawler.
"""

import os
import pickle
import signal
import sys
from contextlib import suppress
from functools import lru_cache
from typing import Any, BinaryIO

from expose.crawl.harvest import harvest
from expose.crawl.task import HEADER, Task, framed, refused
from expose.model.extraction import Library, Need, Sort
from expose.store.collector import settle_collector


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    def send(message: object) -> None:
        replies.write(framed(message))
        replies.flush()

    def receive() -> Any:
        requests.read(HEADER)
        return pickle.load(requests)

    @lru_cache(maxsize=256)
    def library(sort: Sort, name: str) -> str | None:
        send(Need(sort, name))
        body: str | None = receive()
        return body

    known = None
    while True:
        version, tasks = receive()
        if version != known:
            library.cache_clear()
            known = version
        for task in tasks:
            send(_attempt(task, library))


def _attempt(task: Task, library: Library) -> object:
    try:
        return harvest(task, library)
    except Exception as error:
        return refused(task.url, "extractor-failed", f"reading it failed: {error!r}")


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):  # the crawler says when to stop
        signal.signal(number, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get into the replies
    settle_collector()
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        serve(sys.stdin.buffer, replies)
    os._exit(0)


if __name__ == "__main__":
    main()

"""Keep Python's cycle collector from walking, again and again, what cannot be garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """The pause is for the whole process, so it must not span a wait of unknown length."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def settle_collector() -> None:
    """For a process that is ours alone, once it has imported what it needs."""
    gc.freeze()
    gc.set_threshold(20_000, 20)

"""Keep Python's cycle collector from walking, again and again, what cannot be garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """The pause is for the whole process: keep it to work in proportion to what is built."""
    was_running = gc.isenabled()
    if was_running:  # or another thread's pause, ending just now, would be made to last for good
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

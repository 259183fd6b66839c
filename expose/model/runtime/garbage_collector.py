"""Tune Python's garbage collector, but never in a program that uses Exposé as a library."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_is_ours = False


def take_over_collector() -> None:
    """Call this in a process that Exposé started. All that it holds by then is kept for good."""
    global _is_ours
    _is_ours = True
    gc.freeze()
    gc.set_threshold(20_000, 20)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause collection while many lasting objects are built, if the process is our own."""
    # Only the thread that finds the collector running pauses it, and that thread restarts it.
    should_pause = _is_ours and gc.isenabled()
    if should_pause:
        gc.disable()
    try:
        yield
    finally:
        if should_pause:
            gc.enable()

import gc
from contextlib import ExitStack

import pytest

from expose.store.collector import collector_paused


def test_the_collector_runs_again_after_an_error():
    with pytest.raises(ZeroDivisionError), collector_paused():
        assert not gc.isenabled()
        raise ZeroDivisionError
    assert gc.isenabled()


def test_a_collector_that_was_off_stays_off():
    with collector_paused():
        with collector_paused():
            pass
        assert not gc.isenabled()


def test_a_pause_that_begins_just_as_another_threads_ends_leaves_the_collector_on(monkeypatch):
    other = ExitStack()
    other.enter_context(collector_paused())

    def overtaken():
        other.close()
        return False

    with monkeypatch.context() as patch:
        patch.setattr(gc, "isenabled", overtaken)
        with collector_paused():
            pass
    assert gc.isenabled()

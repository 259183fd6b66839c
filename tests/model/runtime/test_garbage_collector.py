import gc
from contextlib import ExitStack

import pytest

from expose.model.runtime import garbage_collector
from expose.model.runtime.garbage_collector import collector_paused


@pytest.fixture(autouse=True)
def our_process(monkeypatch):
    monkeypatch.setattr(garbage_collector, "_is_ours", True)


def test_a_program_that_uses_the_library_keeps_its_collector(monkeypatch):
    monkeypatch.setattr(garbage_collector, "_is_ours", False)
    with collector_paused():
        assert gc.isenabled()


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

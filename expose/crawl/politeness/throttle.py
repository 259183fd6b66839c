"""When a host may next be asked: the longest of the delay and of all the reasons to wait longer."""

import asyncio
import time

from expose.crawl.response import Response
from expose.model.formats.units import write_duration
from expose.store.frontier.hosts import HostState

BACKING_OFF = "it keeps failing"
_LONG_WAIT = 10.0  # seconds; a host that must wait longer goes back to the frontier
_SLOW = 1.0  # an answer that took longer is followed by a rest as long, up to a minute
_QUICK_TRIES = 5  # URLs in a row that may fail before the host is left alone for a while


class Throttle:
    def __init__(self, state: HostState, delay: float, now: int) -> None:
        self._state = state
        self._delay = delay
        self._crawl_delay = 0.0
        self._failures = state.failures
        self._reason = state.reason
        self._is_backing_off = bool(state.backing_off)
        self._ready = time.monotonic() + (state.next_at - now) / 1000
        self._ended: float | None = None
        self.changed = False  # since it was last stored

    @property
    def gap(self) -> float:
        return max(self._delay, self._crawl_delay)

    @property
    def wait(self) -> float:
        return self._ready - time.monotonic()

    @property
    def is_long_wait(self) -> bool:
        return self.wait > _LONG_WAIT

    async def rest(self) -> None:
        while (wait := self.wait) > 0:  # noqa: ASYNC110 (a timer can fire a little early)
            await asyncio.sleep(wait)

    def respect(self, crawl_delay: float) -> None:
        if crawl_delay > self._crawl_delay:
            self._crawl_delay = crawl_delay
            self._keep_gap()

    def request_ended(self, started: float, response: Response | None) -> None:
        """Every request counts, even one that was cancelled."""
        self._ended = self._ready = time.monotonic()
        self._reason, self._is_backing_off = None, False
        self._keep_gap()
        if (took := self._ended - started) > _SLOW and response and response.status:
            self._hold(min(took, 60), "it answers slowly")
        if response and (wait := response.retry_after):
            self._hold(wait, f"it asked for a wait of {write_duration(wait)} (Retry-After)")

    def visit_ended(self, response: Response, *, was_page: bool = False) -> None:
        """Back off while one URL after another fails, or gives nothing where there was a page."""
        if response.bot_check:
            self._slow_down_for_check(response)
            return
        if not (response.is_transient or (was_page and response.is_empty)):
            self._failures = 0
            return
        # A 500 is more often a broken page than a broken host, so it never parks the host.
        is_one_page = response.status == 500 or response.is_empty
        self._failures = min(self._failures + 1, 3 if is_one_page else 20)
        extra = self._failures - _QUICK_TRIES
        wait = 0.25 * 2**self._failures if extra < 0 else min(300 * 2**extra, 86_400)
        if response.retry_after:  # a new run forgives errors, but not a wait that was asked for
            self._hold(wait, self._reason)
        else:
            self._hold(wait, BACKING_OFF, is_backing_off=True)

    def _slow_down_for_check(self, response: Response) -> None:
        """A site may guard only some of its pages, so the others never wait for long."""
        self._failures += 1
        extra = min(self._failures - _QUICK_TRIES, 2)
        wait = self.gap + (0.25 * 2**self._failures if extra < 0 else 300 * 2**extra)
        self._hold(wait, "it answers with bot checks", is_backing_off=not response.retry_after)

    def _keep_gap(self) -> None:
        self._hold(self._delay, None)
        reason = f"its robots.txt asks for a Crawl-delay of {self._crawl_delay:g} s"
        self._hold(self._crawl_delay, reason)

    def _hold(self, seconds: float, reason: str | None, *, is_backing_off: bool = False) -> None:
        """Wait at least this long after the last request."""
        self.changed = True
        if self._ended is not None and self._ended + seconds > self._ready:
            self._ready, self._reason = self._ended + seconds, reason
            self._is_backing_off = is_backing_off

    def state(self, now: int) -> HostState:
        return self._state._replace(
            next_at=now + int(self.wait * 1000) + (2 if self.wait > 0 else 0),  # never rounded down
            gap=round(self.gap * 1000),
            failures=self._failures,
            reason=self._reason,
            backing_off=int(self._is_backing_off),
        )

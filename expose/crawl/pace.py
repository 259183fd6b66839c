"""When a host may next be asked: the longest of the delay and of all the reasons to wait longer."""

import asyncio
import time

from expose.crawl.response import Response
from expose.model.units import write_duration
from expose.store.hosts import BACKING_OFF, HostState

LONG_WAIT = 10.0  # seconds; a host that must wait longer goes back to the frontier
_SLOW = 1.0  # an answer that took longer is followed by a rest as long, up to a minute
_QUICK_TRIES = 5  # URLs in a row that may fail before the host is left alone for a while


class Pace:
    def __init__(self, state: HostState, delay: float, now: int) -> None:
        self._state = state
        self._delay = delay
        self._crawl_delay = 0.0
        self._failures = state.failures
        self._reason = state.reason
        self._ready = time.monotonic() + (state.next_at - now) / 1000
        self._ended: float | None = None
        self.changed = False  # since it was last stored

    @property
    def gap(self) -> float:
        return max(self._delay, self._crawl_delay)

    @property
    def wait(self) -> float:
        return self._ready - time.monotonic()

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
        self._reason = None
        self._keep_gap()
        if (took := self._ended - started) > _SLOW and response and response.status:
            self._hold(min(took, 60), "it answers slowly")
        if response and (wait := response.retry_after):
            self._hold(wait, f"it asked for a wait of {write_duration(wait)} (Retry-After)")

    def visit_ended(self, response: Response) -> None:
        """Back off while one URL after another fails."""
        if not response.is_transient:
            self._failures = 0
            return
        # A 500 is more often a broken page than a broken host, so it never parks the host.
        self._failures = min(self._failures + 1, 3 if response.status == 500 else 20)
        extra = self._failures - _QUICK_TRIES
        wait = 0.25 * 2**self._failures if extra < 0 else min(300 * 2**extra, 86_400)
        self._hold(
            wait, self._reason if response.retry_after else BACKING_OFF
        )  # see forgive_errors

    def _keep_gap(self) -> None:
        self._hold(self._delay, None)
        reason = f"its robots.txt asks for a Crawl-delay of {self._crawl_delay:g} s"
        self._hold(self._crawl_delay, reason)

    def _hold(self, seconds: float, reason: str | None) -> None:
        self.changed = True
        if self._ended is not None and self._ended + seconds > self._ready:
            self._ready, self._reason = self._ended + seconds, reason

    def state(self, now: int) -> HostState:
        return self._state._replace(
            next_at=now + int(self.wait * 1000) + (2 if self.wait > 0 else 0),  # never rounded down
            gap=round(self.gap * 1000),
            failures=self._failures,
            reason=self._reason,
        )

"""Hands documents to worker processes in batches, and replaces a worker that crashes or hangs."""

import asyncio
import os
import pickle
import sys
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import NamedTuple

from expose.config.settings import Extract
from expose.crawl.task import HEADER, Harvest, Task, framed, refused
from expose.model.errors import ExposeError
from expose.model.extraction import Need, Sort

_BATCH = 32
_BATCH_BYTES = 2_000_000


class _Order(NamedTuple):
    task: Task
    deliver: Callable[[Harvest], None]

    @property
    def size(self) -> int:
        content = self.task.content
        return len(content if isinstance(content, str) else content.body)


class Workers:
    def __init__(
        self, settings: Extract, library: Callable[[Sort, str], Awaitable[str | None]]
    ) -> None:
        self._count = settings.processes or min(_cores(), 8)
        self._timeout = settings.timeout
        self._library = library
        self._orders: deque[_Order] = deque()
        self._ordered = asyncio.Event()
        self._idle = 0
        self.library_version = ""
        self.pending = 0  # tasks that are waiting or being read
        self.pending_bytes = 0

    def submit(self, task: Task, deliver: Callable[[Harvest], None]) -> None:
        order = _Order(task, deliver)
        self._orders.append(order)
        self.pending += 1
        self.pending_bytes += order.size
        self._ordered.set()

    async def run(self) -> None:
        """Until it is cancelled. All but the first process start only once there is a queue."""
        async with asyncio.TaskGroup() as group:
            group.create_task(self._keep_one_running())
            for _ in range(self._count - 1):
                while self._idle or len(self._orders) < 8:  # noqa: ASYNC110
                    await asyncio.sleep(0.02)
                group.create_task(self._keep_one_running())

    async def _keep_one_running(self) -> None:
        while True:
            # -P: a file in the working directory must not be taken for a module.
            process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "expose.crawl.worker"),
                stdin=asyncio.subprocess.PIPE,
                stdout=asyncio.subprocess.PIPE,
                limit=2**22,
            )
            try:
                await self._feed(process)
            finally:
                with suppress(ProcessLookupError):
                    process.kill()
                assert process.stdin
                process.stdin.close()
                await process.wait()

    async def _feed(self, process: asyncio.subprocess.Process) -> None:
        """Returns when the process is of no more use."""
        assert process.stdin
        while True:
            batch = await self._next_batch()
            if process.returncode is not None:  # it died idle, so no page is to blame
                self._orders.extendleft(reversed(batch))
                if process.returncode == 1:
                    raise ExposeError("a worker process could not start; its error is above")
                return
            process.stdin.write(framed((self.library_version, [order.task for order in batch])))
            while batch:
                order = batch.popleft()
                result = await self._result(process)
                if isinstance(result, Harvest):
                    self._finish(order, result)
                    continue
                self._orders.extendleft(reversed(batch))
                self._ordered.set()
                self._finish(order, refused(order.task.url, *result))
                return

    async def _next_batch(self) -> deque[_Order]:
        self._idle += 1
        while not self._orders:
            self._ordered.clear()
            await self._ordered.wait()
        self._idle -= 1
        batch, size = deque[_Order](), 0
        most = min(_BATCH, len(self._orders) // (self._idle + 1) + 1)
        while self._orders and len(batch) < most and size < _BATCH_BYTES:
            batch.append(self._orders.popleft())
            size += batch[-1].size
        return batch

    async def _result(self, process: asyncio.subprocess.Process) -> Harvest | tuple[str, str]:
        """The next harvest, or the code and message of why there is none."""
        assert process.stdin
        assert process.stdout
        while True:
            try:
                async with asyncio.timeout(self._timeout):
                    size = int.from_bytes(await process.stdout.readexactly(HEADER))
                    reply: Harvest | Need = pickle.loads(await process.stdout.readexactly(size))
            except TimeoutError:
                return (
                    "extractor-hung",
                    f"reading it took over {self._timeout:g} s (extract.timeout)",
                )
            except (asyncio.IncompleteReadError, ConnectionError):
                return "extractor-crashed", "the process that was reading it crashed"
            if isinstance(reply, Harvest):
                return reply
            body = await self._library(reply.sort, reply.name)
            if not process.stdin.is_closing():
                process.stdin.write(framed(body))

    def _finish(self, order: _Order, result: Harvest) -> None:
        self.pending -= 1
        self.pending_bytes -= order.size
        order.deliver(result)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1

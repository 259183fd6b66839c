"""Hands documents to extractor processes in batches, and replaces one that crashes or hangs."""

import asyncio
import os
import pickle
import sys
from collections import deque
from contextlib import suppress
from functools import partial

from expose.config.settings import Extract
from expose.crawl.reading import HEADER, Reading, ReadRequest, framed, refused
from expose.model.errors import ExposeError
from expose.model.extraction import Need
from expose.store.claims import library
from expose.store.db.retries import transact
from expose.store.db.sql import Writer

# -P: a file in the working directory must not be taken for a module.
COMMAND = sys.executable, "-P", "-m", "expose.crawl.read.process"

_BATCH = 32
_BATCH_BYTES = 2_000_000

_Waiting = deque[tuple[ReadRequest, asyncio.Future[Reading]]]


class ExtractorPool:
    def __init__(self, settings: Extract, db: Writer) -> None:
        self.library_version = ""
        self.pending = self.pending_bytes = 0  # of the documents that wait or are being read
        self._count = settings.processes or min(_cores(), 8)
        self._timeout = settings.timeout
        self._db = db
        self._waiting: _Waiting = deque()
        self._has_work = asyncio.Event()
        self._idle = 0

    async def read(self, request: ReadRequest) -> Reading:
        reading: asyncio.Future[Reading] = asyncio.get_running_loop().create_future()
        self._waiting.append((request, reading))
        self._has_work.set()
        self.pending += 1
        self.pending_bytes += _size(request)
        try:
            return await reading
        finally:
            self.pending -= 1
            self.pending_bytes -= _size(request)

    async def run(self) -> None:
        """Until it is cancelled. All but the first process start only once there is a queue."""
        async with asyncio.TaskGroup() as group:
            group.create_task(self._keep_one_running())
            for _ in range(self._count - 1):
                while self._idle or len(self._waiting) < 8:  # noqa: ASYNC110
                    await asyncio.sleep(0.02)
                group.create_task(self._keep_one_running())

    async def _keep_one_running(self) -> None:
        while True:
            process = await asyncio.create_subprocess_exec(
                *COMMAND,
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
                await process.communicate()  # its pipe must be closed before the loop is

    async def _feed(self, process: asyncio.subprocess.Process) -> None:
        """Returns when the process is of no more use. What it had not read goes to another."""
        assert process.stdin
        is_alive = True
        while is_alive:
            batch = await self._next_batch()
            if process.returncode == 1:
                raise ExposeError("an extractor process could not start; its error is above")
            if is_alive := process.returncode is None:  # if it died idle, no page is to blame
                process.stdin.write(framed((self.library_version, [each for each, _ in batch])))
            while batch and is_alive:
                request, future = batch.popleft()
                try:
                    reading = await self._next_reading(process)
                except TimeoutError:
                    message = f"reading it took over {self._timeout:g} s (extract.timeout)"
                    reading, is_alive = refused(request.url, "extractor-hung", message), False
                except (asyncio.IncompleteReadError, ConnectionError):
                    message = "the process that was reading it crashed"
                    reading, is_alive = refused(request.url, "extractor-crashed", message), False
                if not future.cancelled():
                    future.set_result(reading)
        self._waiting.extendleft(reversed(batch))
        self._has_work.set()

    async def _next_batch(self) -> _Waiting:
        self._idle += 1
        while not self._waiting:
            self._has_work.clear()
            await self._has_work.wait()
        self._idle -= 1
        batch, size = _Waiting(), 0
        most = min(_BATCH, len(self._waiting) // (self._idle + 1) + 1)
        while self._waiting and len(batch) < most and size < _BATCH_BYTES:
            batch.append(self._waiting.popleft())
            size += _size(batch[-1][0])
        return batch

    async def _next_reading(self, process: asyncio.subprocess.Process) -> Reading:
        """On the way to it, the process may ask for the definitions that the page uses."""
        assert process.stdin
        assert process.stdout
        while True:
            async with asyncio.timeout(self._timeout):
                size = int.from_bytes(await process.stdout.readexactly(HEADER))
                reply: Reading | Need = pickle.loads(await process.stdout.readexactly(size))
            if isinstance(reply, Reading):
                return reply
            body = await transact(
                self._db, partial(library.body_of, sort=reply.sort, name=reply.name)
            )
            if not process.stdin.is_closing():
                process.stdin.write(framed(body))


def _size(request: ReadRequest) -> int:
    return len(request.content if isinstance(request.content, str) else request.content.body)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1

"""Times whole processes, from start to exit, and samples their memory and their children's.

Memory is the peak of the summed PSS, which counts a shared page once.
"""

import resource
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryFile
from typing import NamedTuple

import psutil

Command = Sequence[str | Path]

EXPOSE = Path(sys.executable).with_name("expose")
_ROOT = Path(__file__).parent.parent
_SAMPLE_EVERY = 0.2  # seconds


class Run(NamedTuple):
    seconds: float
    cpu: float  # seconds
    megabytes: float
    began: float  # Unix seconds

    def then(self, other: "Run") -> "Run":
        """The two, one after the other."""
        memory = max(self.megabytes, other.megabytes)
        return Run(self.seconds + other.seconds, self.cpu + other.cpu, memory, self.began)


def rival(name: str, *args: str | Path) -> Command:
    return [sys.executable, "-m", f"benchmarks.rivals.{name}", *args]


def medians(runs: Iterable[Run]) -> Run:
    return Run(*map(median, zip(*runs, strict=True)))


def timed(*commands: Command, until: Callable[[], bool] = lambda: False) -> Run:
    """Runs the commands side by side. They get SIGTERM once `until` holds."""
    with TemporaryFile("w+") as output, ExitStack() as stack:
        cpu, began, start = _children_cpu(), time.time(), time.perf_counter()
        processes = []
        for command in commands:
            process = subprocess.Popen(command, cwd=_ROOT, stdout=output, stderr=output)
            processes.append(stack.enter_context(process))
            stack.callback(process.terminate)
        with _Watch(processes, until) as watch:
            codes = [process.wait() for process in processes]
            seconds = time.perf_counter() - start
        if any(codes) and not watch.has_stopped_them:
            output.seek(0)
            raise RuntimeError(f"{commands[0]} ended with {codes}:\n{output.read()[-3000:]}")
    # The kernel's count is exact, but misses a descendant that nobody waited for.
    cpu = max(_children_cpu() - cpu, sum(watch.cpu.values()))
    return Run(seconds, cpu, watch.peak / 1e6, began)


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class _Watch(threading.Thread):
    def __init__(self, processes: list[subprocess.Popen[bytes]], until: Callable[[], bool]) -> None:
        super().__init__()
        self.peak = 0
        self.cpu: dict[int, float] = {}
        self.has_stopped_them = False
        self._processes, self._until, self._over = processes, until, threading.Event()

    def __enter__(self) -> "_Watch":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self.join()

    def run(self) -> None:
        while not self._over.wait(_SAMPLE_EVERY):
            self.peak = max(self.peak, sum(self._sample(each.pid) for each in self._processes))
            if not self.has_stopped_them and self._until():
                self.has_stopped_them = True
                for process in self._processes:
                    process.terminate()

    def _sample(self, pid: int) -> int:
        memory = 0
        with suppress(psutil.NoSuchProcess, psutil.AccessDenied):  # it is just ending
            parent = psutil.Process(pid)
            for process in (parent, *parent.children(recursive=True)):
                memory += process.memory_full_info().pss
                self.cpu[process.pid] = sum(process.cpu_times()[:2])
        return memory

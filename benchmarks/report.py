"""What a benchmark is given, and what it gives back."""

from dataclasses import dataclass
from pathlib import Path

from benchmarks.timer import Run


@dataclass(frozen=True)
class Options:
    rounds: int
    quick: bool
    suites: Path

    @property
    def usual_size(self) -> tuple[int, int]:
        """The hosts of the usual web, and the pages of each."""
        return (6, 20) if self.quick else (50, 60)


@dataclass(frozen=True)
class Measure:
    name: str
    value: float
    unit: str = "×"
    at_least: float | None = None
    at_most: float | None = None

    @property
    def is_met(self) -> bool:
        is_low = self.at_least is not None and self.value < self.at_least
        return not is_low and (self.at_most is None or self.value <= self.at_most)

    def __str__(self) -> str:
        figure = f"{self.name:58} {self.value:10,.2f} {self.unit:6}"
        if self.at_least is None and self.at_most is None:
            return figure.rstrip()
        target = f"at least {self.at_least}" if self.at_most is None else f"at most {self.at_most}"
        return f"{figure} {target:14} {'met' if self.is_met else 'NOT MET'}"


def figures(name: str, run: Run, pages: int = 0) -> str:
    memory = f" {run.megabytes:6.0f} MB" if run.megabytes else ""  # none if over before a sample
    rate = f" {pages / run.seconds:7,.0f} pages/s" if pages else ""
    return f"  {name:38} {run.seconds:8.3f} s {run.cpu:8.2f} s CPU{memory}{rate}"

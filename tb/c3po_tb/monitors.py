"""Watches a design with `start` and `done`: each cycle, and the result of each job."""

from dataclasses import dataclass, field
from typing import Any

from .compare import Mismatch


class Sample(dict[str, int]):
    """One cycle's signals. Each is read on demand, so an X that nobody uses is allowed."""

    def __init__(self, dut: Any, cycle: int) -> None:
        self._dut, self.cycle = dut, cycle

    def text(self, name: str) -> str:
        """As the simulator has it, such as "01X0", so that X cannot pass as 0."""
        return str(getattr(self._dut, name).value)

    def __missing__(self, name: str) -> int:
        if (text := self.text(name)).strip("01"):
            raise Mismatch(f"{name} is {text}")
        return self.setdefault(name, int(text, 2))


@dataclass
class Result:
    """One job as the RTL ran it, with words as the simulator's text."""

    latency: int = 0
    iteration_lengths: list[int] = field(default_factory=list)
    x: list[str] = field(default_factory=list)


class JobMonitor:
    """Cuts the samples into jobs and times them, from the RTL's signals alone."""

    def __init__(self) -> None:
        self._result = Result()
        self._started = self._began = 0
        self._x_changed = False

    def take(self, sample: Sample) -> Result | None:
        """The job that ends in this cycle."""
        result = self._result
        if self._x_changed:
            result.x.append(sample.text("x"))
        self._x_changed = sample.text("x_changes") == "1"
        if sample.text("iteration_ends") == "1":
            result.iteration_lengths.append(sample.cycle - self._began)
        if sample.text("iteration_begins") == "1":
            self._began = sample.cycle
        result.latency = sample.cycle - self._started
        if sample["ready"] and sample["start"]:
            self._result, self._started = Result(), sample.cycle
        return result if sample["done"] else None

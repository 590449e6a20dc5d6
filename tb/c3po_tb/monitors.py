"""Watches a design with `start` and `done`: its pins and registers, and the result of each job."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

from cocotb.triggers import FallingEdge
from cocotb_bus.monitors import BusMonitor, Monitor

from c3po.arrays import Ints
from c3po.designs.base import Design
from c3po.fixedpoint.packing import unpack

MARKERS = ("iteration_begins", "iteration_ends", "x_changes")


@dataclass(frozen=True)
class Sample:
    """One cycle. `bits` has the simulator's text, such as "01X0", so that X cannot pass as 0."""

    cycle: int
    pins: Any  # the cycle model's inputs
    bits: dict[str, str]

    def high(self, name: str) -> bool:
        return self.bits[name] == "1"


class CycleMonitor(BusMonitor, ABC):
    """Samples at the falling edge, when every simulator has settled."""

    OBSERVED: tuple[str, ...]

    def __init__(self, dut: Any, design: Design) -> None:
        self._design = design
        self._signals = (*(port.name for port in design.ports()), *self.OBSERVED, *MARKERS)
        self.cycles = 0
        super().__init__(dut, None, dut.clk)

    async def _monitor_recv(self) -> None:
        handles = {name: getattr(self.bus, name) for name in self.OBSERVED + MARKERS}
        while True:
            await FallingEdge(self.clock)
            bits = {name: str(handle.value) for name, handle in handles.items()}
            self._recv(Sample(self.cycles, self._pins(), bits))
            self.cycles += 1

    @abstractmethod
    def _pins(self) -> Any:
        """This cycle's inputs, for the cycle model."""

    def _load_pins(self) -> tuple[bool, int, int, Ints | None]:
        bus, h = self.bus, self._lanes("load_h", "h_data", self._design.formats.h.bits)
        return bool(bus.rst.value), int(bus.load_row.value), int(bus.load_col.value), h

    def _lanes(self, strobe: str, data: str, bits: int) -> Ints | None:
        if not getattr(self.bus, strobe).value:
            return None
        return unpack(int(getattr(self.bus, data).value), bits, 2 * self._design.lanes).reshape(
            -1, 2
        )


@dataclass
class Result:
    """One job as the RTL ran it, with words as the simulator's text."""

    latency: int = 0
    iteration_lengths: list[int] = field(default_factory=list)
    x: list[str] = field(default_factory=list)
    phases: str = ""
    overflow: str = ""


class ResultMonitor(Monitor):
    """Cuts the samples into jobs and times them, from the RTL's signals alone."""

    name = "results"

    def __init__(self, samples: CycleMonitor) -> None:
        super().__init__()
        self._result = Result()
        self._started = self._began = 0
        self._x_changed = False
        samples.add_callback(self._take)

    async def _monitor_recv(self) -> None:
        """Samples arrive by callback."""

    def _take(self, sample: Sample) -> None:
        result = self._result
        if self._x_changed:
            result.x.append(sample.bits["x"])
        self._x_changed = sample.high("x_changes")
        if sample.high("iteration_ends"):
            result.iteration_lengths.append(sample.cycle - self._began)
        if sample.high("iteration_begins"):
            self._began = sample.cycle
        if sample.high("done"):
            result.latency = sample.cycle - self._started
            result.phases, result.overflow = sample.bits["phases"], sample.bits.get("overflow", "")
            self._recv(result)
        if sample.high("ready") and sample.pins.start is not None:
            self._result, self._started = Result(), sample.cycle

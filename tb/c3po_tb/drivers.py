"""Drives jobs into a design with `start` and `done`."""

import random
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_bus.drivers import BusDriver

from c3po.arrays import Ints
from c3po.designs.base import Design
from c3po.designs.jobs import Job
from c3po.fixedpoint.packing import pack


class JobDriver(BusDriver, ABC):
    """Holds each load and start until the core is ready. Pins that do not count carry noise."""

    def __init__(self, dut: Any, design: Design, seed: int) -> None:
        self._signals = [port.name for port in design.ports()]
        self._inputs = {p.name: p.bits for p in design.ports()[2:] if p.direction == "input"}
        super().__init__(dut, None, dut.clk)
        self._design = design
        self._noise = random.Random(seed)
        self._loaded: Ints | None = None
        self._present({})

    async def reset(self) -> None:
        """One cycle, the shortest that the core promises to obey."""
        self.bus.rst.value = 1
        await RisingEdge(self.clock)
        self.bus.rst.value = 0

    async def wait_until_idle(self, then: int) -> None:
        await self._transfer({})
        for _ in range(then):
            await self._transfer({})

    async def _driver_send(self, transaction: Job, sync: bool = True) -> None:
        job = transaction
        for beat in self._beats(job):
            await self._transfer(beat)
        if job.reset_after is not None:
            if job.reset_after > 1:
                await ClockCycles(self.clock, job.reset_after - 1)
            await self.reset()
        elif job.pause is not None:
            await self.wait_until_idle(job.pause)

    @abstractmethod
    def _beats(self, job: Job) -> list[dict[str, int]]:
        """The values of the pins that count, for each cycle up to `start`."""

    def _channel_beats(self, job: Job) -> list[dict[str, int]]:
        """The rows that changed, and their columns, in random order."""
        U, bits, old = self._design.U, self._design.formats.h.bits, self._loaded
        self._loaded = job.matrix
        return [
            {
                "load_h": 1,
                "load_row": row,
                "load_col": col,
                "h_data": pack(job.matrix[row, col::U], bits),
            }
            for row in self._noise.sample(range(len(job.matrix)), len(job.matrix))
            if old is None or not np.array_equal(old[row], job.matrix[row])
            for col in self._noise.sample(range(U), U)
        ]

    async def _transfer(self, beat: dict[str, int]) -> None:
        # This cannot hang: the scoreboard fails the case in the cycle that `ready` is late.
        self._present(beat)
        await RisingEdge(self.clock)
        while self.bus.ready.value != 1:
            await RisingEdge(self.clock)
        self._present({})

    def _present(self, beat: dict[str, int]) -> None:
        for name, bits in self._inputs.items():
            idle = 0 if name in ("load_h", "load_x", "start") else self._noise.getrandbits(bits)
            getattr(self.bus, name).value = beat.get(name, idle)

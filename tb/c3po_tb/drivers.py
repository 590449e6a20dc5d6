"""Drives jobs into `c3po_core`."""

import random
from typing import Any

import numpy as np
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_bus.drivers import BusDriver

from c3po.arrays import Ints
from c3po.designs.base import Config
from c3po.designs.cases import Job
from c3po.fixedpoint.packing import pack


class JobDriver(BusDriver):
    """Holds each load and start until the core is ready. Pins that do not count carry noise."""

    STROBES: tuple[str, ...] = ("load_h", "load_x", "start")
    PAYLOAD: tuple[str, ...] = ("load_row", "load_col", "h_data", "x_data", "iterations")
    _signals = ("rst", "ready", *STROBES, *PAYLOAD)

    def __init__(self, dut: Any, config: Config, seed: int) -> None:
        super().__init__(dut, None, dut.clk)
        self._config = config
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

    def _beats(self, job: Job) -> list[dict[str, int]]:
        """x goes with the last row that is loaded, and start with the last load or after it."""
        U, beats = self._config.U, self._channel_beats(job)
        if not job.keep_x:
            beats = beats or [{"load_col": col} for col in range(U)]
            for beat in beats[-U:]:
                x_data = pack(job.x[beat["load_col"] :: U], self._config.formats.x.bits)
                beat |= {"load_x": 1, "x_data": x_data}
        if not beats or self._noise.random() < 0.5:
            beats.append({})
        beats[-1] |= {"start": 1, "iterations": job.iterations}
        return beats

    def _channel_beats(self, job: Job) -> list[dict[str, int]]:
        """The rows that changed, and their columns, in random order."""
        U, bits, old = self._config.U, self._config.formats.h.bits, self._loaded
        self._loaded = job.Hbar
        return [
            {
                "load_h": 1,
                "load_row": row,
                "load_col": col,
                "h_data": pack(job.Hbar[row, col::U], bits),
            }
            for row in self._noise.sample(range(len(job.Hbar)), len(job.Hbar))
            if old is None or not np.array_equal(old[row], job.Hbar[row])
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
        for name in self.STROBES:
            getattr(self.bus, name).value = beat.get(name, 0)
        for name in self.PAYLOAD:
            pin = getattr(self.bus, name)
            pin.value = beat[name] if name in beat else self._noise.getrandbits(len(pin))

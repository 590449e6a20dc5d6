"""Drives jobs into `c3po_core`."""

import random
from typing import Any

import numpy as np
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_bus.drivers import BusDriver

from c3po.arrays import Ints
from c3po.config import Config
from c3po.packing import pack
from c3po.stimulus import Job

STROBES = ("load_h", "load_x", "start")
PAYLOAD = ("load_row", "load_col", "h_data", "x_data", "iterations")


class JobDriver(BusDriver):
    """Holds each load and start until the core is ready. Pins that do not count carry noise."""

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
        beats = self._loads(job) or [{}]
        if self._noise.random() < 0.5:
            beats.append({})
        beats[-1] |= {"start": 1, "iterations": job.iterations}
        for beat in beats:
            await self._transfer(beat)
        if job.reset_after is not None:
            if job.reset_after > 1:
                await ClockCycles(self.clock, job.reset_after - 1)
            await self.reset()
        elif job.pause is not None:
            await self.wait_until_idle(job.pause)

    def _loads(self, job: Job) -> list[dict[str, int]]:
        """The rows that changed, in random order. x goes with the last of them."""
        U, f = self._config.U, self._config.formats
        rows = [
            row
            for row in range(U + 1)
            if self._loaded is None or not np.array_equal(self._loaded[row], job.Hbar[row])
        ]
        self._loaded = job.Hbar
        self._noise.shuffle(rows)
        beats = []
        for row in rows or ([] if job.keep_x else [-1]):
            for col in self._noise.sample(range(U), U):
                beats.append({"load_col": col})
                if row >= 0:
                    h_data = pack(job.Hbar[row, col::U], f.h.bits)
                    beats[-1] |= {"load_h": 1, "load_row": row, "h_data": h_data}
        if not job.keep_x:
            for beat in beats[-U:]:
                beat |= {"load_x": 1, "x_data": pack(job.x[beat["load_col"] :: U], f.x.bits)}
        return beats

    async def _transfer(self, beat: dict[str, int]) -> None:
        # This cannot hang: the scoreboard fails the case in the cycle that `ready` is late.
        self._present(beat)
        await RisingEdge(self.clock)
        while self.bus.ready.value != 1:
            await RisingEdge(self.clock)
        self._present({})

    def _present(self, beat: dict[str, int]) -> None:
        for name in STROBES:
            getattr(self.bus, name).value = beat.get(name, 0)
        for name in PAYLOAD:
            pin = getattr(self.bus, name)
            pin.value = beat[name] if name in beat else self._noise.getrandbits(len(pin))

"""Drives `c3po_axis` with cocotbext-axi, with random stalls on every channel."""

import logging
import random
from collections.abc import Iterator
from typing import Any

from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import (
    AxiLiteBus,
    AxiLiteMaster,
    AxiResp,
    AxiStreamBus,
    AxiStreamSink,
    AxiStreamSource,
)

from c3po.arrays import Ints
from c3po.designs.axis import registers
from c3po.designs.axis.design import Axis
from c3po.designs.axis.registers import Register

from ..compare import check_equal


class AxisDriver:
    def __init__(self, dut: Any, stalls: tuple[float, float], seed: int) -> None:
        self._dut, self.random = dut, random.Random(seed)
        logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.ERROR)
        dut.aresetn.value = 0
        timing = dut.aclk, dut.aresetn, False
        self.h = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis_h"), *timing)
        self.s = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis_s"), *timing)
        self.phases = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis_phases"), *timing)
        self._lite = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axil"), *timing)
        writes, reads = self._lite.write_if, self._lite.read_if
        shares = {self.h: stalls[0], self.s: stalls[0], self.phases: stalls[1]}
        lite = (
            writes.aw_channel,
            writes.w_channel,
            writes.b_channel,
            reads.ar_channel,
            reads.r_channel,
        )
        for channel, share in (shares | dict.fromkeys(lite, stalls[0])).items():
            if share:
                channel.set_pause_generator(self._pauses(share))

    def _pauses(self, share: float) -> Iterator[bool]:
        while True:
            yield self.random.random() < share

    async def cycles(self, count: int) -> None:
        await ClockCycles(self._dut.aclk, count)

    async def reset(self) -> None:
        """One cycle, the shortest that the core promises to obey."""
        self._dut.aresetn.value = 0
        await RisingEdge(self._dut.aclk)
        for source in (self.h, self.s):
            source.clear()
        self._dut.aresetn.value = 1
        await RisingEdge(self._dut.aclk)

    def send(self, source: Any, values: Ints, beats: int | None = None) -> None:
        """Queues a frame. With `beats` it is cut or repeated to that length."""
        data = values.astype("<i2").tobytes()
        source.send_nowait(data if beats is None else (data * beats)[: beats * source.byte_lanes])

    async def write(self, address: int, data: int, size: int = 4, refused: bool = False) -> None:
        answer = await self._lite.write(address, data.to_bytes(size, "little"))
        expected = AxiResp.SLVERR if refused else AxiResp.OKAY
        check_equal(f"the answer to writing {data:#x} to {address:#x}", answer.resp, expected)

    async def expect_word(self, address: int, word: int) -> None:
        answer = await self._lite.read(address, 4)
        found = hex(int.from_bytes(answer.data, "little")), answer.resp
        check_equal(f"register {address:#x}", found, (hex(word), AxiResp.OKAY))

    async def expect(self, register: Register, **values: int) -> None:
        """Fields that are not named must be at their reset values."""
        for index in range(register.count):
            await self.expect_word(register.address + 4 * index, register.word(**values))

    async def program(self, design: Axis) -> None:
        for address, data in registers.program(design.schedule, design.tau_shift):
            await self.write(address, data)

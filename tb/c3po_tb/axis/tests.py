"""The regression of `c3po_axis`."""

from dataclasses import replace
from typing import Any

import cocotb
import numpy as np

from c3po.arrays import Ints
from c3po.designs.axis import registers
from c3po.designs.axis.cases import Traffic
from c3po.designs.axis.design import Axis
from c3po.designs.axis.registers import CONSTANTS, CONTROL, ID, STATUS, STEP
from c3po.designs.jobs import Case, Job

from ..compare import Mismatch, check_equal
from ..harness import tests_for
from ..plan import Outcome, Plan
from .driver import AxisDriver
from .scoreboard import AxisScoreboard


class _Run:
    def __init__(self, dut: Any, plan: Plan, case: Traffic, outcome: Outcome) -> None:
        self.case, self.outcome = case, outcome
        assert isinstance(plan.design, Axis)
        self.design = replace(plan.design, schedule=case.schedule or plan.design.schedule)
        self.driver = AxisDriver(dut, case.stalls, plan.seed)
        self.board = AxisScoreboard(dut, self.design, outcome)
        self.channel: Ints | None = None

    async def run(self) -> None:
        driver = self.driver
        await driver.cycles(1)
        await self.reset()
        if self.case.name == "registers":
            await self.try_registers()
        for job in self.case.jobs:
            await self.send(job)
        await self.drain()
        check_equal("frames that the sink took", driver.phases.count(), self.outcome.jobs)
        await driver.expect(STATUS, CHANNEL_LOADED=1, **self.board.flags)
        for flag in self.board.flags:
            await driver.write(STATUS.address, STATUS.word(**{flag: 1}))
            self.board.flags[flag] = 0
            await driver.expect(STATUS, CHANNEL_LOADED=1, **self.board.flags)
        if self.case.name == "throughput":
            self.measure_throughput()

    async def reset(self) -> None:
        await self.driver.reset()
        await self.driver.expect(STATUS)
        await self.driver.expect(CONTROL)
        await self.driver.program(self.design)
        self.channel = None

    async def drain(self) -> None:
        # None of these can hang: the scoreboard fails the case when the handshakes stop.
        await self.driver.h.wait()
        await self.driver.s.wait()
        while self.board.due:
            await self.driver.cycles(1)
        await self.driver.cycles(2 * self.design.slots.second_product)

    def send_frame(self, source: Any, values: Ints, beats: int) -> None:
        """The good frame, between bad ones if the case asks for them."""
        # The last length would bring a counter that runs on back to the right place.
        wrapped = beats + (self.design.U << (beats // self.design.U).bit_length())
        lengths = [1, beats - 1, beats + 1, 2 * beats, wrapped] if self.case.malformed else []
        self.driver.random.shuffle(lengths)
        for length in [*lengths[:2], None, *lengths[2:]]:
            self.driver.send(source, values if length is None else -values, length)

    async def send(self, job: Job) -> None:
        driver, U = self.driver, self.design.U
        if self.channel is None or not np.array_equal(self.channel, job.matrix):
            self.channel = job.matrix
            if self.case.racing:
                await driver.cycles(driver.random.randint(1, U * U))
                # Some entries lie beyond the format, and must saturate.
                self.send_frame(driver.h, (job.matrix * 3).clip(-(2**15), 2**15 - 1), U * U)
            else:
                await driver.s.wait()
                self.send_frame(driver.h, job.matrix, U * U)
                await driver.h.wait()
        self.send_frame(driver.s, job.vector, U)
        if job.reset_after is not None:
            # The reset finds vectors at every stage, and both input frames half sent.
            for _ in range(job.reset_after % 3 * 2):
                self.send_frame(driver.s, job.vector, U)
            await driver.cycles(U + job.reset_after * (1 + job.reset_after % 3))
            self.send_frame(driver.h, job.matrix, U * U)
            await driver.cycles(3)
            await self.reset()
        elif job.pause is not None:
            lone = not self.board.due and self.case.stalls == (0, 0)
            await self.drain()
            if lone:
                latency = self.design.latency(job.iterations)
                check_equal(
                    "cycles from a lone vector to its phases", self.board.latencies[-1], latency
                )

    def measure_throughput(self) -> None:
        """Over an even number of vectors, once the two in flight have settled, across a new H."""
        design, endings = self.design, self.board.endings[3:-2]
        measured = (endings[-1] - endings[0]) / (len(endings) - 1)
        self.outcome.cycles_per_vector = int(measured) if measured.is_integer() else measured
        expected = design.cycles_per_vector
        # A short schedule outruns the inputs, and then only waits for them.
        if expected >= max(
            design.U + design.cycles_to_normalise + 2 * design.slots.second_product, design.U**2 / 2
        ):
            check_equal("cycles per vector", measured, expected)

    async def try_registers(self) -> None:
        driver, design, job = self.driver, self.design, self.case.jobs[0]
        await driver.reset()
        await driver.expect(ID, B=design.B, U=design.U)
        await driver.expect(CONSTANTS, TAU_SHIFT=design.tau_shift, H_FRAC=design.formats.h.frac)
        await driver.expect(STEP)
        for address in (ID.address, CONSTANTS.address, 0x10, 0x3C):
            await driver.write(address, 1, refused=True)
        await driver.expect_word(0x10, 0)
        for iterations in (0, 17, 31):
            await driver.write(
                CONTROL.address, CONTROL.word(ITERATIONS=iterations, FIRST_X=1), refused=True
            )
        await driver.expect(CONTROL)

        # Each byte by itself, with noise in the bits that no field has.
        for register, word in ((CONTROL, 0xFFFFFEF0), (STEP, 0xFFFFFAF7)):
            mask, held = sum(field.mask for field in register.fields), register.word()
            for byte in (3, 1, 0, 2):
                await driver.write(register.address + byte, word >> 8 * byte & 0xFF, size=1)
                held ^= (held ^ word) & mask & 0xFF << 8 * byte
                await driver.expect_word(register.address, held)
        words = {
            STEP.address + 4 * t: STEP.word(TAU=63 - 3 * t, RHO=t) for t in range(STEP.count)[::-1]
        }
        for access in (driver.write, driver.expect_word):
            for task in [cocotb.start_soon(access(*item)) for item in words.items()]:
                await task

        await driver.program(design)
        await self.send(job)
        await driver.s.wait()
        await driver.expect(STATUS, BUSY=1, CHANNEL_LOADED=1)
        for address, word in registers.program(design.schedule, design.tau_shift)[:2]:
            driver.phases.clear_pause_generator()
            driver.phases.pause = True
            await driver.write(address, word ^ 0x100, refused=True)
            await driver.expect_word(address, word)
        driver.phases.pause = False


async def _run(dut: Any, plan: Plan, case: Case, outcome: Outcome) -> None:
    try:
        traffic = case if isinstance(case, Traffic) else Traffic(case.name, case.jobs)
        await _Run(dut, plan, traffic, outcome).run()
    except Mismatch as error:
        outcome.failure = f"cycle {outcome.cycles}, {error}"
        raise


regression = tests_for(_run)

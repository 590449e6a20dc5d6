"""The host of `c3po_axis`."""

from collections.abc import Iterator

import numpy as np
from typing_extensions import override

from c3po.designs.axis import registers
from c3po.designs.axis.cycle import AxisCycles
from c3po.designs.axis.hardware import AxisHardware
from c3po.designs.axis.products import Work
from c3po.designs.axis.registers import CONTROL, INTAKE, STEP
from c3po.designs.axis.schedule import FIRST_XS, MAX_TAU_CODE, RHOS, Schedule

from ..jobs import Job, Script
from ..streaming.host import StreamHost
from . import bins


class AxisHost(StreamHost):
    SETTINGS, RACES = STEP, bins.RACES
    design: AxisHardware
    cycle_model: AxisCycles
    _counted: Work | None = None

    @override
    def own_bins(self) -> Iterator[str]:
        needs, work = self.cycle_model.needs_old_bank, self.cycle_model.started
        if len(old := [place for place in needs if needs[place]]) == 1:
            yield from (bins.last_holder(old[0], place) for place in needs)
        if work and work is not self._counted:
            self._counted = work
            yield from bins.work_bins(self.design, work)

    def any_schedule(self, length: int) -> Schedule:
        rng = self.rng
        codes = rng.integers(1, MAX_TAU_CODE + 1, length) >> rng.integers(3, size=length)
        tau = np.maximum(codes, 1) * self.design.model.least_tau
        rho, first_x = rng.choice(RHOS, length), self.random.choice(FIRST_XS)
        real_only = self.random.random() < 0.25
        return Schedule(tuple(tau.tolist()), tuple(rho.tolist()), first_x, real_only)

    @override
    def any_settings(self, length: int) -> Script:
        return self.program(self.any_schedule(length))

    @override
    def overflowing_job(self) -> Job:
        (job,) = self.jobs(1)
        return Job(self.design.model.formats.h.max - np.abs(job.matrix) // 8, np.abs(job.vector), 1)

    @override
    def offer_channel(self, job: Job) -> None:
        self.write(CONTROL.address, CONTROL.word(ITERATIONS=1))
        self.write(STEP.address, STEP.word())
        self.frame(self.h, job.matrix)

    @override
    def new_value(self, register: str, offset: int) -> int:
        if register == "CONTROL":
            odd = offset % 2
            return CONTROL.word(ITERATIONS=2 - odd, FIRST_X=(offset + 2) % 4, REAL_ONLY=1 - odd)
        return STEP.word(TAU=20 + 4 * offset, RHO=9 + offset)

    def set_intake(self, long_frames: int = 1, pause: int = 0, at: float = 0) -> None:
        self.write(INTAKE.address, INTAKE.word(LONG_FRAMES=long_frames, PAUSE=pause), at=at)

    @override
    def undo_random_writes(self) -> None:
        super().undo_random_writes()
        self.set_intake(long_frames=0)

    @override
    def drain(self, then: int = 0) -> Script:
        yield from self.sent(self.h, self.s)
        yield from self.until(lambda: not self.cycle_model.s_in.padding)
        yield from super().drain(then)

    def program(self, schedule: Schedule) -> Script:
        yield from self.drain()
        for address, data in registers.program(schedule, self.design.model.tau_shift):
            self.write(address, data)
        yield from self.sent(self.aw, self.w)

    @override
    def send(self, job: Job) -> Script:
        """A new channel starts once the last one's symbols are in, and the symbols wait for it."""
        if self._channel is None or not np.array_equal(self._channel, job.matrix):
            self._channel = job.matrix
            yield from self.sent(self.s)
            self.frame(self.h, job.matrix)
            yield from self.sent(self.h)
        self.frame(self.s, job.vector)
        if job.pause is not None:
            yield from self.drain(job.pause)

    @override
    def send_all(self, jobs: list[Job]) -> Script:
        self.stall(0.3, 0.3)
        self.clearing = 0.05
        yield from self.program(self.design.model.schedule)
        for job in jobs:
            yield from self.send(job)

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
    RACES = bins.RACES
    design: AxisHardware
    cycle_model: AxisCycles
    _counted: Work | None = None

    @override
    def own_bins(self) -> Iterator[str]:
        needs, work = self.cycle_model.needs_old_bank, self.cycle_model.started
        old = [place for place in needs if needs[place]]
        if old and len(self.cycle_model.bank_holders) == 1:
            yield from (bins.last_holder(old[0], place) for place in needs)
        if work and work is not self._counted:
            self._counted = work
            yield from bins.work_bins(self.design, work)

    def random_schedule(self, length: int) -> Schedule:
        rng = self.rng
        codes = rng.integers(1, MAX_TAU_CODE + 1, length) >> rng.integers(3, size=length)
        tau = np.maximum(codes, 1) * self.design.model.least_tau
        rho, first_x = rng.choice(RHOS, length), self.random.choice(FIRST_XS)
        real_only = self.random.random() < 0.25
        return Schedule(tuple(tau.tolist()), tuple(rho.tolist()), first_x, real_only)

    @override
    def any_schedule(self, length: int) -> Script:
        return self.program(self.random_schedule(length))

    @override
    def overflowing_job(self) -> Job:
        (job,) = self.jobs(1)
        return Job(self.design.model.formats.h.max - np.abs(job.matrix) // 8, np.abs(job.vector), 1)

    @override
    def quickest_schedule(self) -> None:
        self.write(CONTROL.address, CONTROL.word(ITERATIONS=1))
        self.write(STEP.address, STEP.word())

    @override
    def new_value(self, register: str, offset: int) -> int:
        if register == "CONTROL":
            odd = offset % 2
            return CONTROL.word(ITERATIONS=2 - odd, FIRST_X=(offset + 2) % 4, REAL_ONLY=1 - odd)
        if register == "STEP":
            return STEP.word(TAU=20 + 4 * offset, RHO=9 + offset)
        return super().new_value(register, offset)

    def set_pause(self, pause: int, at: float = 0) -> None:
        self.write(INTAKE.address, INTAKE.word(PAUSE=pause), at=at)

    @override
    def undo_random_writes(self) -> Script:
        self.set_pause(0)
        return super().undo_random_writes()

    def program(self, schedule: Schedule) -> Script:
        yield from self.drain()
        for address, data in registers.program(schedule, self.design.model.tau_shift):
            self.write(address, data)
        yield from self.sent(self.aw, self.w)

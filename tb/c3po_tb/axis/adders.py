"""The adders of `c3po_axis`, and the jobs in which the search drives them to their bounds."""

import math
from collections.abc import Iterator

import numpy as np
from typing_extensions import override

from c3po.arrays import Ints
from c3po.designs.axis.datapath import INVERSE_FRAC, LEAST_NORM
from c3po.designs.axis.hardware import AxisHardware
from c3po.designs.axis.schedule import FIRST_XS, MAX_TAU_CODE, RHOS, Schedule
from c3po.fixedpoint.overflow import SumLog

from ..bounds import Adder, Patterns, complex_ranges
from ..engine.adders import iteration_adders
from ..jobs import Job


class AxisPatterns(Patterns):
    """One iteration with the largest tau, rho and first x. All arrays are alike.

    The first user and each array's first antenna stand out from the others, which gives four
    values of H and two of s.
    """

    design: AxisHardware

    def __init__(self, design: AxisHardware) -> None:
        largest = Schedule((MAX_TAU_CODE * design.model.least_tau,), (RHOS[-1],), FIRST_XS[-1])
        self.design = design.with_model(schedule=largest)

    @override
    def ranges(self) -> list[tuple[int, int]]:
        return complex_ranges(*[self.design.model.formats.h] * 4, *[self.design.model.SYMBOLS] * 2)

    def _inputs(self, levels: Ints) -> tuple[Ints, Ints]:
        later_user = np.sign(np.arange(self.design.U))
        later_antenna = np.repeat(later_user, self.design.lanes)
        values = levels.reshape(-1, 3, 2, 2)
        return values[:, later_user][:, :, later_antenna], values[:, 2, later_user]

    @override
    def job(self, levels: Ints) -> Job:
        (h,), (s,) = self._inputs(levels)
        return Job(h, s, 1)

    @override
    def adders(self, levels: Ints) -> Iterator[Adder]:
        model, (h, s) = self.design.model, self._inputs(levels)
        trace = model.run(h, s, log := SumLog(model.formats, len(s)))
        (step,) = model.schedule.steps(model.tau_shift)
        # The row v^H follows from x. That keeps its w near the real axis, and halves its term.
        yield from iteration_adders(model, step, trace, log, terms_of_z=model.U + 1 / 2)
        yield from self._normalising(s)

    def _normalising(self, s: Ints) -> Iterator[Adder]:
        symbols = self.design.model.SYMBOLS
        most, one = 2 * self.design.U * symbols.min**2, 1 << (symbols.frac + INVERSE_FRAC)
        energy = (s**2).sum(axis=(1, 2), keepdims=True)
        root = np.sqrt(energy).astype(np.int64)
        inverse, left_over = np.divmod(one, np.maximum(root, LEAST_NORM))
        # Only the very largest energy can have a larger root, and that leaves no remainder.
        largest_root = math.isqrt(most - 1)
        for name, values, highest in (
            ("the energy of s", energy, most),
            ("the remainder of the root", energy - root**2, 2 * largest_root),
            ("the remainder of the division", left_over, largest_root - 1),
            ("1 / |s|", inverse, one // LEAST_NORM),
        ):
            yield Adder(name, values, np.array([[0], [highest]]))
        yield Adder("s / |s|", s * inverse, np.array([[-one] * 2, [one] * 2]))

"""The jobs in which the search drives the adders of `c3po_core` to their bounds."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from typing_extensions import override

from c3po.arrays import Ints
from c3po.designs.core.hardware import CoreHardware
from c3po.designs.engine import datapath
from c3po.fixedpoint.overflow import SumLog

from ..bounds import Adder, Patterns, complex_ranges, corners, span
from ..engine.adders import iteration_adders
from ..jobs import Job


@dataclass(frozen=True)
class CorePatterns(Patterns):
    """All arrays are alike. In each of H, v^H and x, an array's first antenna has a value of its
    own, and the other antennas share one. So those can steer w, while the first takes z to a bound.
    """

    design: CoreHardware

    @override
    def ranges(self) -> list[tuple[int, int]]:
        f = self.design.model.formats
        return complex_ranges(f.h, f.h, f.h, f.h, f.x, f.x)

    @override
    def guesses(self) -> Ints:
        """A share of w wraps, so it is at a corner only if x is just the right power of two."""
        f = self.design.model.formats
        sizes, h = 1 << np.arange(f.x.bits), corners(span(f.h))
        xs = [(x, 0) for x in f.x.saturate(np.concatenate([sizes, -sizes]))]
        flat = [[*row, *row, *v, *v, *x, *x] for row, v, x in product(h, h, xs)]
        return np.concatenate([super().guesses(), flat])

    def _inputs(self, levels: Ints) -> tuple[Ints, Ints]:
        U, later = self.design.U, np.sign(np.arange(self.design.B) % self.design.U)
        rows = levels.reshape(-1, 3, 2, 2)[:, :, later]
        return rows[:, [0] * U + [1]], rows[:, 2]

    @override
    def job(self, levels: Ints) -> Job:
        (Hbar,), (x,) = self._inputs(levels)
        return Job(Hbar, x, 1)

    @override
    def adders(self, levels: Ints) -> Iterator[Adder]:
        model = self.design.model
        log = SumLog(model.formats, len(levels))
        trace = datapath.run(model, model.step, *self._inputs(levels), 1, log)
        return iteration_adders(model, model.step, trace, log, terms_of_z=model.U + 1)

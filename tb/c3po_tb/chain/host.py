"""The host of `c3po_chain`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from typing_extensions import override

from c3po.designs.chain.cycle import ChainCycles, Result
from c3po.designs.chain.hardware import ChainHardware
from c3po.designs.descent.codes import GAIN_BITS
from c3po.designs.descent.settings import settings_words

from ..bins import phase_bins
from ..descent.host import DescentHost
from ..jobs import Job
from . import bins


class ChainHost(DescentHost):
    RACES = bins.RACES
    design: ChainHardware
    cycle_model: ChainCycles
    _counted: Result | None = None

    @override
    def own_bins(self) -> Iterator[str]:
        if (result := self.cycle_model.launched) and result is not self._counted:
            self._counted = result
            yield from bins.result_bins(result) | phase_bins(self.design, result.beats[-1])

    @override
    def overflowing_job(self) -> Job:
        """In the last user alone, so that it does so in a single cycle."""
        (job,), passes = self.jobs(1), self.design.iterations
        vector = np.zeros_like(job.vector)
        vector[-1] = self.design.model.SYMBOLS.max
        most = settings_words([(1 << GAIN_BITS) - 1] * passes, [0] * passes, True)
        return replace(job, vector=vector, settings=most)

    @property
    @override
    def flush_cycles(self) -> int:
        return self.design.timing.pipeline

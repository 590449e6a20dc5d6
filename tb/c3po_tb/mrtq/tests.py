"""The regression of `c3po_mrtq`."""

from typing import Any

from typing_extensions import override

from c3po.arrays import Ints
from c3po.designs.mrtq.cycle import MrtqCycles
from c3po.designs.mrtq.datapath import quadrants, sums
from c3po.designs.mrtq.hardware import MrtqHardware

from ..compare import Signal
from ..harness import tests_for
from ..job_scoreboard import JobScoreboard
from ..jobs import Job
from ..scoreboard import Sample


class MrtqRegression(JobScoreboard):
    KIND = MrtqHardware
    _design: MrtqHardware
    _model: MrtqCycles

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._x = Signal("sum", self._design.sum_bits, "antenna {}".format, self._design.sum_frac)
        self._phases = Signal("phase", 2, "antenna {}".format)

    @override
    def _compare_registers(self, sample: Sample) -> None:
        if self._model.sum is not None:
            self._x.check(sample.text("x"), self._model.sum)

    @override
    def _expected(self, job: Job) -> tuple[list[Ints], Ints, dict[str, int]]:
        x = sums(job.matrix[None], job.vector[None])[0]
        return [x], quadrants(x), {}


regression = tests_for(MrtqRegression)

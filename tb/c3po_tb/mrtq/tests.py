"""The regression of `c3po_mrtq`."""

from c3po.arrays import Ints
from c3po.designs.jobs import Job
from c3po.designs.mrtq.cycle import CycleModel
from c3po.designs.mrtq.design import Mrtq, quadrants, sums
from c3po.fixedpoint.packing import pack

from ..compare import Signal
from ..drivers import JobDriver
from ..harness import run_jobs, tests_for
from ..monitors import Sample
from ..scoreboards import JobScoreboard


class MrtqDriver(JobDriver):
    def _beats(self, job: Job) -> list[dict[str, int]]:
        beats = self._channel_beats(job)
        if not beats or not beats[-1]["load_row"] or self._noise.random() < 0.5:
            beats.append({})
        beats[-1] |= {"start": 1, "s": pack(job.vector, Mrtq.SYMBOLS.bits)}
        return beats


class MrtqScoreboard(JobScoreboard):
    FLAGS = ("ready", "done")
    _design: Mrtq

    def _prepare(self) -> None:
        design, place = self._design, "antenna {}".format
        self._model = CycleModel(design)
        self._x = Signal("sum", design.sum_bits, place, design.sum_frac)
        self._phases = Signal("phase", 2, place)

    def _compare_datapath(self, sample: Sample) -> None:
        if self._model.sum is not None:
            self._x.check(sample.text("x"), self._model.sum)
        if self._model.phases is not None:
            self._phases.check(sample.text("phases"), self._model.phases)

    def _expected(self, job: Job) -> tuple[list[Ints], Ints, bool]:
        x = sums(job.matrix[None], job.vector[None])[0]
        return [x], quadrants(x), False


regression = tests_for(run_jobs(MrtqDriver, MrtqScoreboard))

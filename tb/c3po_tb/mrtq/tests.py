"""The regression of `c3po_mrtq`."""

from c3po.arrays import Ints
from c3po.designs.jobs import Job
from c3po.designs.mrtq.cycle import CycleModel, Pins
from c3po.designs.mrtq.design import Mrtq, quadrants, sums
from c3po.fixedpoint.packing import pack, unpack

from ..compare import Signal
from ..drivers import JobDriver
from ..harness import run_jobs, tests_for
from ..monitors import CycleMonitor
from ..scoreboards import JobScoreboard


class MrtqDriver(JobDriver):
    STROBES, PAYLOAD = ("load_h", "start"), ("load_row", "load_col", "h_data", "s")

    def _beats(self, job: Job) -> list[dict[str, int]]:
        beats = self._channel_beats(job)
        if not beats or not beats[-1]["load_row"] or self._noise.random() < 0.5:
            beats.append({})
        beats[-1] |= {"start": 1, "s": pack(job.vector, Mrtq.SYMBOLS.bits)}
        return beats


class MrtqMonitor(CycleMonitor):
    OBSERVED = ("ready", "done", "phases", "x")

    def _pins(self) -> Pins:
        s = None
        if self.bus.start.value:
            s = unpack(int(self.bus.s.value), Mrtq.SYMBOLS.bits, 2 * self._design.U).reshape(-1, 2)
        return Pins(*self._load_pins(), start=s)


class MrtqScoreboard(JobScoreboard):
    MONITOR, FLAGS = MrtqMonitor, ("ready", "done")
    _design: Mrtq

    def _prepare(self) -> None:
        design, place = self._design, "antenna {}".format
        self._model = CycleModel(design)
        self._x = Signal("sum", design.sum_bits, place, design.sum_frac)
        self._phases = Signal("phase", 2, place)

    def _compare_datapath(self, bits: dict[str, str]) -> None:
        if self._model.sum is not None:
            self._x.check(bits["x"], self._model.sum)
        if self._model.phases is not None:
            self._phases.check(bits["phases"], self._model.phases)

    def _expected(self, job: Job) -> tuple[list[Ints], Ints, str]:
        x = sums(job.matrix[None], job.vector[None])[0]
        return [x], quadrants(x), ""


regression = tests_for(run_jobs(MrtqDriver, MrtqScoreboard))

"""The regression of `c3po_mrtq`: the core's driver, monitor and scoreboard, on its other pins."""

from c3po.arrays import Ints
from c3po.designs.cases import Job
from c3po.designs.mrtq import model as mrtq
from c3po.fixedpoint.packing import pack, unpack

from ..compare import Signal
from ..drivers import JobDriver
from ..harness import run_jobs, tests_for
from ..monitors import MARKERS, CycleMonitor
from ..scoreboards import JobScoreboard

PAYLOAD = ("load_row", "load_col", "h_data", "s")
OBSERVED = ("ready", "done", "phases", "x")


class MrtqDriver(JobDriver):
    STROBES, PAYLOAD = ("load_h", "start"), PAYLOAD
    _signals = ("rst", "ready", *STROBES, *PAYLOAD)

    def _beats(self, job: Job) -> list[dict[str, int]]:
        beats = self._channel_beats(job)
        if not beats or not beats[-1]["load_row"] or self._noise.random() < 0.5:
            beats.append({})
        beats[-1] |= {"start": 1, "s": pack(job.x, mrtq.SYMBOLS.bits)}
        return beats


class MrtqMonitor(CycleMonitor):
    OBSERVED = OBSERVED
    _signals = (*MrtqDriver._signals, *OBSERVED, *MARKERS)

    def _pins(self) -> mrtq.Pins:
        s = None
        if self.bus.start.value:
            s = unpack(int(self.bus.s.value), mrtq.SYMBOLS.bits, 2 * self._config.U).reshape(-1, 2)
        return mrtq.Pins(*self._load_pins(), start=s)


class MrtqScoreboard(JobScoreboard):
    MONITOR, FLAGS = MrtqMonitor, ("ready", "done")

    def _prepare(self) -> None:
        config, place = self._config, "antenna {}".format
        frac = config.formats.h.frac + mrtq.SYMBOLS.frac
        self._model = mrtq.CycleModel(config)
        self._x = Signal("sum", mrtq.sum_bits(config), place, frac)
        self._phases = Signal("phase", 2, place)

    def _compare_datapath(self, bits: dict[str, str]) -> None:
        if self._model.sum is not None:
            self._x.check(bits["x"], self._model.sum)
        if self._model.phases is not None:
            self._phases.check(bits["phases"], self._model.phases)

    def _expected(self, job: Job) -> tuple[list[Ints], Ints, str]:
        x = mrtq.sums(job.Hbar[None], job.x[None])[0]
        return [x], mrtq.phases(x), ""


regression = tests_for(run_jobs(MrtqDriver, MrtqScoreboard))

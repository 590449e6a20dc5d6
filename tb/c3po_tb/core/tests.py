"""The regression of `c3po_core`."""

from c3po.arrays import Ints
from c3po.designs.core import pe_words
from c3po.designs.core.cycle import CycleModel, Pins
from c3po.designs.core.design import Core
from c3po.designs.jobs import Job
from c3po.fixedpoint.packing import pack

from ..compare import Signal
from ..drivers import JobDriver
from ..harness import run_jobs, tests_for
from ..monitors import CycleMonitor
from ..scoreboards import JobScoreboard
from .bins import datapath_bins


class CoreDriver(JobDriver):
    STROBES = ("load_h", "load_x", "start")
    PAYLOAD = ("load_row", "load_col", "h_data", "x_data", "iterations")

    def _beats(self, job: Job) -> list[dict[str, int]]:
        """x goes with the last row that is loaded, and start with the last load or after it."""
        U, beats = self._design.U, self._channel_beats(job)
        if not job.keep_x:
            beats = beats or [{"load_col": col} for col in range(U)]
            for beat in beats[-U:]:
                x_data = pack(job.vector[beat["load_col"] :: U], self._design.formats.x.bits)
                beat |= {"load_x": 1, "x_data": x_data}
        if not beats or self._noise.random() < 0.5:
            beats.append({})
        beats[-1] |= {"start": 1, "iterations": job.iterations}
        return beats


class CoreMonitor(CycleMonitor):
    OBSERVED = ("ready", "done", "overflow", "phases", "operand", "acc", "w", "x")

    def _pins(self) -> Pins:
        x = self._lanes("load_x", "x_data", self._design.formats.x.bits)
        start = int(self.bus.iterations.value) if self.bus.start.value else None
        return Pins(*self._load_pins(), x, start)


class CoreScoreboard(JobScoreboard):
    MONITOR, FLAGS = CoreMonitor, ("ready", "done", "overflow")
    _design: Core

    def _prepare(self) -> None:
        design, f = self._design, self._design.formats
        padding, operand = pe_words.operand_padding(f), pe_words.operand_bits(f)
        acc, pe = pe_words.acc_bits(f, design.U), "array {}, PE {}".format
        self._model = CycleModel(design)
        self._x, self._phases = (
            Signal("x", f.x.bits, pe, f.x.frac),
            Signal("phase", design.phase_bits, pe),
        )
        self._w = Signal("w", f.w.bits, "adder tree of row {}".format, f.w.frac)
        self._holding = {
            "tau_x": Signal("tau_x", operand, pe, f.tau_x.frac, padding["tau_x"]),
            "mac_w": Signal("acc(w)", acc, pe, f.mac_w.frac),
            "w": Signal("operand(w)", operand, pe, f.w.frac, padding["w"], swapped=True),
            "mac_z": Signal("acc(z)", acc, pe, f.mac_z.frac, swapped=True),
        }

    def _compare_datapath(self, bits: dict[str, str]) -> None:
        model = self._model
        # In the order of the data flow, so that the first difference named is the cause.
        self._x.check(bits["x"], model.x, model.x_loaded[:, None])
        if model.operand is not None:
            self._holding[model.operand_format].check(bits["operand"], model.operand)
        if model.acc is not None:
            self._holding[model.acc_format].check(bits["acc"], model.acc)
        if model.w is not None:
            self._w.check(bits["w"], model.w)
        if model.phases is not None:
            self._phases.check(bits["phases"], model.phases.reshape(-1, self._design.U))

    def _expected(self, job: Job) -> tuple[list[Ints], Ints, str]:
        trace, U = self._design.run(job), self._design.U
        self._outcome.bins |= datapath_bins(self._design, trace)
        updates = [step.x.reshape(-1, U, 2) for step in trace.iterations]
        return updates, trace.phases.reshape(-1, U), str(int(trace.overflows.wrapped[0]))


regression = tests_for(run_jobs(CoreDriver, CoreScoreboard))

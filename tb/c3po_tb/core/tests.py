"""The regression of `c3po_core`."""

from c3po.arrays import Ints
from c3po.designs.core import pe_words
from c3po.designs.core.cycle import CycleModel
from c3po.designs.core.design import Core
from c3po.designs.jobs import Job
from c3po.fixedpoint.packing import pack

from ..compare import Signal
from ..drivers import JobDriver
from ..harness import run_jobs, tests_for
from ..monitors import Sample
from ..scoreboards import JobScoreboard
from .bins import datapath_bins


class CoreDriver(JobDriver):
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


class CoreScoreboard(JobScoreboard):
    FLAGS = ("ready", "done", "overflow")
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

    def _compare_datapath(self, sample: Sample) -> None:
        model = self._model
        # In the order of the data flow, so that the first difference named is the cause.
        self._x.check(sample.text("x"), model.x, model.x_loaded[:, None])
        if model.operand is not None:
            self._holding[model.operand_format].check(sample.text("operand"), model.operand)
        if model.acc is not None:
            self._holding[model.acc_format].check(sample.text("acc"), model.acc)
        if model.w is not None:
            self._w.check(sample.text("w"), model.w)
        if model.phases is not None:
            self._phases.check(sample.text("phases"), model.phases.reshape(-1, self._design.U))

    def _expected(self, job: Job) -> tuple[list[Ints], Ints, bool]:
        trace, U = self._design.run(job), self._design.U
        self._outcome.bins |= datapath_bins(self._design, trace)
        updates = [step.x.reshape(-1, U, 2) for step in trace.iterations]
        return updates, trace.phases.reshape(-1, U), bool(trace.overflows.wrapped[0])


regression = tests_for(run_jobs(CoreDriver, CoreScoreboard))

"""The regression of `c3po_core`."""

from typing import Any

from c3po.arrays import Ints
from c3po.designs.core import pe_words
from c3po.designs.core.bins import datapath_bins
from c3po.designs.core.cycle import CoreCycles
from c3po.designs.core.design import Core
from c3po.designs.jobs import Job

from ..compare import Signal
from ..harness import tests_for
from ..job_scoreboard import JobScoreboard
from ..scoreboard import Sample


class CoreRegression(JobScoreboard):
    KIND = Core
    _design: Core
    _model: CoreCycles

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        design, f = self._design, self._design.formats
        padding, operand = pe_words.operand_padding(f), pe_words.operand_bits(f)
        acc, pe = pe_words.acc_bits(f, design.U), "array {}, PE {}".format
        self._x = Signal("x", f.x.bits, pe, f.x.frac)
        self._phases = Signal("phase", design.phase_bits, "antenna {}".format)
        self._w = Signal("w", f.w.bits, "adder tree of row {}".format, f.w.frac)
        self._holding = {
            "tau_x": Signal("tau_x", operand, pe, f.tau_x.frac, padding["tau_x"]),
            "mac_w": Signal("acc(w)", acc, pe, f.mac_w.frac),
            "w": Signal("operand(w)", operand, pe, f.w.frac, padding["w"], swapped=True),
            "mac_z": Signal("acc(z)", acc, pe, f.mac_z.frac, swapped=True),
        }

    def _compare_registers(self, sample: Sample) -> None:
        model = self._model
        # In the order of the data flow.
        self._x.check(sample.text("x"), model.x, model.x_loaded[:, None])
        if model.operand is not None:
            self._holding[model.operand_format].check(sample.text("operand"), model.operand)
        if model.acc is not None:
            self._holding[model.acc_format].check(sample.text("acc"), model.acc)
        if model.w is not None:
            self._w.check(sample.text("w"), model.w)

    def _expected(self, job: Job) -> tuple[list[Ints], Ints, dict[str, int]]:
        trace = self._design.run(job)
        self.outcome.bins |= datapath_bins(self._design, trace)
        updates = [step.x.reshape(-1, self._design.U, 2) for step in trace.iterations]
        return updates, trace.phases[0], {"overflow": int(trace.overflows.wrapped[0])}


regression = tests_for(CoreRegression)

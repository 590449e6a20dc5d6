"""The regression of `c3po_core`."""

from typing import Any

from typing_extensions import override

from c3po.arrays import Ints
from c3po.designs.core.cycle import CoreCycles
from c3po.designs.core.hardware import CoreHardware

from ..compare import Signal
from ..engine.bins import datapath_bins
from ..harness import tests_for
from ..job_scoreboard import JobScoreboard
from ..jobs import Job
from ..scoreboard import Sample
from . import pe_words


class CoreRegression(JobScoreboard):
    KIND = CoreHardware
    _design: CoreHardware
    _model: CoreCycles

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        design, f = self._design, self._design.model.formats
        padding, operand = pe_words.operand_padding(f), pe_words.operand_bits(f)
        acc, pe = pe_words.acc_bits(f, design.U), "array {}, PE {}".format
        self._x = Signal("x", f.x.bits, pe, f.x.frac)
        self._phases = Signal("phase", design.model.phase_bits, "antenna {}".format)
        self._w = Signal("w", f.w.bits, "adder tree of row {}".format, f.w.frac)
        self._before: dict[str, Ints | None] = {}
        self._holding = {
            "tau_x": Signal("tau_x", operand, pe, f.tau_x.frac, padding["tau_x"]),
            "mac_w": Signal("acc(w)", acc, pe, f.mac_w.frac),
            "w": Signal("operand(w)", operand, pe, f.w.frac, padding["w"], swapped=True),
            "mac_z": Signal("acc(z)", acc, pe, f.mac_z.frac, swapped=True),
        }

    @override
    def _compare_registers(self, sample: Sample) -> None:
        model = self._model
        # In the order of the data flow, and of the probe's `changed`.
        registers = (
            ("x", self._x, model.x),
            ("operand", self._holding[model.operand_format], model.operand),
            ("acc", self._holding[model.acc_format], model.acc),
            ("w", self._w, model.w),
        )
        for (name, signal, expected), changed in zip(
            registers, sample.text("changed"), strict=True
        ):
            if expected is not None and (changed != "0" or expected is not self._before.get(name)):
                known = model.x_loaded[:, None] if name == "x" else True
                signal.check(sample.text(name), expected, known)
            self._before[name] = expected

    @override
    def _expected(self, job: Job) -> tuple[list[Ints], Ints, dict[str, int]]:
        trace = self._design.model.run(job)
        if self.with_bins:
            self.outcome.bins |= datapath_bins(self._design, trace)
        updates = [step.x.reshape(-1, self._design.U, 2) for step in trace.iterations]
        return updates, trace.phases[0], {"overflow": int(trace.overflows.wrapped[0])}


regression = tests_for(CoreRegression)

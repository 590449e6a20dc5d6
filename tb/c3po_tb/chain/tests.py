"""The regression of `c3po_chain`."""

from typing import Any

import numpy as np
from typing_extensions import override

from c3po.designs.chain.cycle import ChainCycles
from c3po.designs.chain.hardware import ChainHardware

from ..compare import Signal, check_equal
from ..harness import RegressionScoreboard, tests_for
from ..scoreboard import Sample


class ChainRegression(RegressionScoreboard):
    """Also holds what leaves each stage to the model, and the timing to the manual's formulas."""

    KIND = ChainHardware
    _design: ChainHardware
    _model: ChainCycles

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        design, r = self._design, self._design.model.words.r
        ends = np.array(design.timing.stage_ends)
        self._delays, self._stages = (
            ends[:, None] + np.arange(design.U),
            np.arange(len(ends))[:, None],
        )
        # A ring over the cycles to come, of what must leave each stage and for which user.
        shape = design.timing.pipeline + design.U, len(ends)
        self._user = np.full(shape, -1, np.int8)
        self._r, self._phases = (
            np.zeros((*shape, 2), np.int32),
            np.zeros((*shape, design.lanes), np.int8),
        )
        self._signals = Signal("r", r.bits, self._place, r.frac), Signal("phases", 3, self._place)
        self._times: dict[str, list[int]] = {
            "in": [],
            "out": [],
            "pass_begins": [],
            "pass_ends": [],
        }

    def _place(self, stage: int, lane: int | None = None) -> str:
        beat = self._user[self._model.now % len(self._user), stage]
        what = f"user {beat}" if lane is None else f"antenna {beat * self._design.lanes + lane}"
        return "pass {}, stage {}, {}".format(*divmod(stage, self._design.model.plan.stages), what)

    @override
    def _compare(self, sample: Sample) -> None:
        if self.probed:
            self._compare_stages(sample)
        super()._compare(sample)
        if self.outcome.name in ("throughput", "lone_vectors"):
            for name, stream in (("in", "s_axis_s_t"), ("out", "m_axis_phases_t")):
                if sample[stream + "valid"] and sample[stream + "ready"]:
                    self._times[name].append(self.cycles)
            for name in ("pass_begins", "pass_ends") if self.probed else ():
                if sample.text(name) == "1":
                    self._times[name].append(self.cycles)

    def _compare_stages(self, sample: Sample) -> None:
        model = self._model
        if "reset" in model.events:
            self._user[:], self._r[:], self._phases[:] = -1, 0, 0
        if "launch" in model.events and model.launched:
            places = (model.now - 1 + self._delays) % len(self._user), self._stages
            self._user[places] = np.arange(self._design.U)
            self._r[places], self._phases[places] = model.launched.trace.r[0], model.launched.beats
        now = model.now % len(self._user)
        if (known := self._user[now] >= 0).any():
            for signal, ring in zip(
                self._signals, list[np.ndarray]([self._r, self._phases]), strict=True
            ):
                signal.check(sample.text(signal.name), ring[now].astype(np.int64), known[:, None])
            self._user[now], self._r[now], self._phases[now] = -1, 0, 0

    @override
    def finish(self) -> None:
        super().finish()
        design, U, times = self._design, self._design.U, self._times
        accepted, sent = times["in"][U - 1 :: U], times["out"][U - 1 :: U]
        if self.outcome.name == "lone_vectors":
            latencies = {last - first for first, last in zip(accepted, sent, strict=True)}
            check_equal("cycles of a lone vector", latencies, {design.latency(design.iterations)})
            (self.outcome.latency,) = latencies
            if self.probed:
                cycles = times["pass_ends"][-1] - times["pass_begins"][-1]
                self.outcome.iteration_lengths.add(cycles)
                check_equal("cycles of a pass", cycles, design.cycles_per_iteration)
        elif self.outcome.name == "throughput":
            measured = (sent[-1] - sent[0]) / (len(sent) - 1)
            self.outcome.cycles_per_vector = int(measured) if measured.is_integer() else measured
            check_equal("cycles per vector", measured, design.cycles_per_vector)


regression = tests_for(ChainRegression)

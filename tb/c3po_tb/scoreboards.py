"""Holds `c3po_core` to the cycle model on every clock, and to the batched model on every job."""

from typing import Any

from cocotb_bus.scoreboard import Scoreboard

from c3po.config import Config
from c3po.cycle import CycleModel
from c3po.stimulus import Job

from . import layout
from .compare import Mismatch, Signal, check_equal
from .monitors import CycleMonitor, Result, ResultMonitor, Sample
from .plan import Outcome


class CoreScoreboard(Scoreboard):
    def __init__(self, dut: Any, config: Config, jobs: list[Job], outcome: Outcome) -> None:
        super().__init__(dut)
        self._config, self._outcome = config, outcome
        self._model = CycleModel(config)
        self._pending = [job for job in jobs if job.reset_after is None]
        self._signals = _signals(config)
        samples = CycleMonitor(dut, config)
        self.add_interface(samples, [], compare_fn=self._check_cycle)
        self.add_interface(ResultMonitor(samples), self._pending, compare_fn=self._check_job)

    def finish(self) -> None:
        check_equal("jobs that never ended", len(self._pending), 0)

    def _check_cycle(self, sample: Sample) -> None:
        try:
            self._compare_registers(sample.bits)
        except Mismatch as error:
            iteration = self._model.iteration
            stage = "idle" if iteration is None else f"iteration {iteration}"
            self._fail(f"cycle {sample.cycle}, {stage}, {error}")
        self._outcome.cycles += 1
        self._model.clock(sample.pins)

    def _compare_registers(self, bits: dict[str, str]) -> None:
        model, signals = self._model, self._signals
        # In the order of the data flow, so that the first difference named is the cause.
        signals["x"].check(bits["x"], model.x, model.x_loaded[:, None])
        if model.operand is not None:
            signals[model.operand_format].check(bits["operand"], model.operand)
        if model.acc is not None:
            signals[model.acc_format].check(bits["acc"], model.acc)
        if model.w is not None:
            signals["tree"].check(bits["w"], model.w)
        if model.phases is not None:
            signals["phases"].check(bits["phases"], model.phases.reshape(-1, self._config.U))
        for name in ("ready", "done", "overflow"):
            check_equal(name, bits[name], str(int(getattr(model, name))))

    def _check_job(self, result: Result) -> None:
        try:
            if not self._pending:
                raise Mismatch("done rose with no job under way")
            self._compare_job(result, self._pending.pop(0))
        except Mismatch as error:
            self._fail(f"cycle {self._outcome.cycles - 1}, end of a job, {error}")
        self._outcome.jobs += 1

    def _compare_job(self, result: Result, job: Job) -> None:
        config, expected = self._config, job.expected(self._config)
        self._outcome.iteration_lengths.update(result.iteration_lengths)
        lengths = [config.cycles_per_iteration] * max(job.iterations, 1)
        check_equal("cycles of each iteration", result.iteration_lengths, lengths)
        check_equal("cycles from start to done", result.latency, config.latency(job.iterations))
        check_equal("updates of x", len(result.x), job.iterations)
        for text, step in zip(result.x, expected.iterations, strict=True):
            self._signals["x"].check(text, step.x.reshape(-1, config.U, 2))
        self._signals["phases"].check(result.phases, expected.phases.reshape(-1, config.U))
        check_equal("overflow", result.overflow, str(int(expected.overflows.wrapped[0])))

    def _fail(self, message: str) -> None:
        self.errors += 1
        self._outcome.failure = message
        raise Mismatch(f"case {self._outcome.name}, {message}") from None


def _signals(config: Config) -> dict[str, Signal]:
    f = config.formats
    padding, operand = layout.operand_padding(f), layout.operand_bits(f)
    acc = layout.acc_bits(f, config.U)
    pe = "array {}, PE {}".format
    return {
        "x": Signal("x", f.x.bits, pe, f.x.frac),
        "tau_x": Signal("tau_x", operand, pe, f.tau_x.frac, padding["tau_x"]),
        "mac_w": Signal("acc(w)", acc, pe, f.mac_w.frac),
        "tree": Signal("w", f.w.bits, "adder tree of row {}".format, f.w.frac),
        "w": Signal("operand(w)", operand, pe, f.w.frac, padding["w"], swapped=True),
        "mac_z": Signal("acc(z)", acc, pe, f.mac_z.frac, swapped=True),
        "phases": Signal("phase", config.phase_bits, pe),
    }

"""Holds the RTL to the cycle model on every clock, and to the batched model on every job."""

from abc import ABC, abstractmethod
from typing import Any

from cocotb_bus.scoreboard import Scoreboard

from c3po.arrays import Ints
from c3po.designs.base import Config
from c3po.designs.cases import Job
from c3po.designs.core.cycle import CycleModel

from . import bins
from .compare import Mismatch, Signal, check_equal
from .core import pe_words as layout
from .monitors import CycleMonitor, Result, ResultMonitor, Sample
from .plan import Outcome


class JobScoreboard(Scoreboard, ABC):
    MONITOR: type[CycleMonitor] = CycleMonitor
    FLAGS: tuple[str, ...] = ("ready", "done", "overflow")
    _model: Any
    _x: Signal
    _phases: Signal

    def __init__(self, dut: Any, config: Config, jobs: list[Job], outcome: Outcome) -> None:
        super().__init__(dut)
        self._config, self._outcome = config, outcome
        self._pending = [job for job in jobs if job.ends(config)]
        self._prepare()
        samples = self.MONITOR(dut, config)
        self.add_interface(samples, [], compare_fn=self._check_cycle)
        self.add_interface(ResultMonitor(samples), self._pending, compare_fn=self._check_job)

    @abstractmethod
    def _prepare(self) -> None:
        """Sets the cycle model, and how to read x and the phases."""

    @abstractmethod
    def _compare_datapath(self, bits: dict[str, str]) -> None:
        """Holds one cycle's registers to the cycle model."""

    @abstractmethod
    def _expected(self, job: Job) -> tuple[list[Ints], Ints, str]:
        """From the batched model: each x, the phases and the overflow flag."""

    def finish(self) -> None:
        check_equal("jobs that never ended", len(self._pending), 0)

    def _check_cycle(self, sample: Sample) -> None:
        try:
            self._compare_datapath(sample.bits)
            for name in self.FLAGS:
                check_equal(name, sample.bits[name], str(int(getattr(self._model, name))))
        except Mismatch as error:
            iteration = self._model.iteration
            stage = "idle" if iteration is None else f"iteration {iteration}"
            self._fail(f"cycle {sample.cycle}, {stage}, {error}")
        state = "done" if sample.high("done") else "idle" if sample.high("ready") else "busy"
        for pin in ("h", "x", "start", "rst"):
            if (level := getattr(sample.pins, pin, None)) is not None and level is not False:
                self._outcome.bins.add(f"{pin} while {state}")
        self._outcome.cycles += 1
        self._model.clock(sample.pins)

    def _check_job(self, result: Result) -> None:
        try:
            if not self._pending:
                raise Mismatch("done rose with no job under way")
            self._compare_job(result, self._pending.pop(0))
        except Mismatch as error:
            self._fail(f"cycle {self._outcome.cycles - 1}, end of a job, {error}")
        self._outcome.jobs += 1

    def _compare_job(self, result: Result, job: Job) -> None:
        config, (updates, phases, overflow) = self._config, self._expected(job)
        self._outcome.iteration_lengths.update(result.iteration_lengths)
        lengths = [config.cycles_per_iteration] * max(job.iterations, 1)
        check_equal("cycles of each iteration", result.iteration_lengths, lengths)
        check_equal("cycles from start to done", result.latency, config.latency(job.iterations))
        check_equal("updates of x", len(result.x), len(updates))
        for text, x in zip(result.x, updates, strict=True):
            self._x.check(text, x)
        self._phases.check(result.phases, phases)
        check_equal("overflow", result.overflow, overflow)
        self._outcome.bins |= bins.phase_bins(config, phases)

    def _fail(self, message: str) -> None:
        self.errors += 1
        self._outcome.failure = message
        raise Mismatch(f"case {self._outcome.name}, {message}") from None


class CoreScoreboard(JobScoreboard):
    def _prepare(self) -> None:
        config, f = self._config, self._config.formats
        padding, operand = layout.operand_padding(f), layout.operand_bits(f)
        acc, pe = layout.acc_bits(f, config.U), "array {}, PE {}".format
        self._model = CycleModel(config)
        self._x, self._phases = (
            Signal("x", f.x.bits, pe, f.x.frac),
            Signal("phase", config.phase_bits, pe),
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
            self._phases.check(bits["phases"], model.phases.reshape(-1, self._config.U))

    def _expected(self, job: Job) -> tuple[list[Ints], Ints, str]:
        trace, U = job.expected(self._config), self._config.U
        self._outcome.bins |= bins.datapath_bins(self._config, trace)
        updates = [step.x.reshape(-1, U, 2) for step in trace.iterations]
        return updates, trace.phases.reshape(-1, U), str(int(trace.overflows.wrapped[0]))

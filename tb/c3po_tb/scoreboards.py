"""Holds the RTL to the cycle model on every clock, and to the batched model on every job."""

from abc import ABC, abstractmethod
from typing import Any

from cocotb_bus.scoreboard import Scoreboard

from c3po.arrays import Ints
from c3po.designs.base import Design
from c3po.designs.jobs import Job

from .compare import Mismatch, Signal, check_equal
from .monitors import CycleMonitor, Result, ResultMonitor, Sample
from .plan import Outcome


class JobScoreboard(Scoreboard, ABC):
    MONITOR: type[CycleMonitor]
    FLAGS: tuple[str, ...]
    _model: Any
    _x: Signal
    _phases: Signal

    def __init__(self, dut: Any, design: Design, jobs: list[Job], outcome: Outcome) -> None:
        super().__init__(dut)
        self._design, self._outcome = design, outcome
        self._pending = [
            job
            for job in jobs
            if job.reset_after is None or job.reset_after >= design.latency(job.iterations)
        ]
        self._prepare()
        samples = self.MONITOR(dut, design)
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
        design, (updates, phases, overflow) = self._design, self._expected(job)
        self._outcome.iteration_lengths.update(result.iteration_lengths)
        lengths = [design.cycles_per_iteration] * max(job.iterations, 1)
        check_equal("cycles of each iteration", result.iteration_lengths, lengths)
        check_equal("cycles from start to done", result.latency, design.latency(job.iterations))
        check_equal("updates of x", len(result.x), len(updates))
        for text, x in zip(result.x, updates, strict=True):
            self._x.check(text, x)
        self._phases.check(result.phases, phases)
        check_equal("overflow", result.overflow, overflow)
        self._outcome.saw_phases(design, phases)

    def _fail(self, message: str) -> None:
        self.errors += 1
        self._outcome.failure = message
        raise Mismatch(f"case {self._outcome.name}, {message}") from None

"""Holds the RTL to the cycle model on every clock, and to the batched model on every job."""

from abc import ABC, abstractmethod
from typing import Any

import cocotb
from cocotb.triggers import FallingEdge

from c3po.arrays import Ints
from c3po.designs.base import Design
from c3po.designs.jobs import Job

from .compare import Mismatch, Signal, check_equal
from .monitors import JobMonitor, Result, Sample
from .plan import Outcome


class JobScoreboard(ABC):
    FLAGS: tuple[str, ...]
    _model: Any
    _x: Signal
    _phases: Signal

    def __init__(self, dut: Any, design: Design, jobs: list[Job], outcome: Outcome) -> None:
        self._design, self._outcome = design, outcome
        self._pending = [
            job
            for job in jobs
            if job.reset_after is None or job.reset_after >= design.latency(job.iterations)
        ]
        self._prepare()
        self._strobes = {p.name for p in design.ports()} & {"rst", "load_h", "load_x", "start"}
        cocotb.start_soon(self._watch(dut))

    @abstractmethod
    def _prepare(self) -> None:
        """Sets the cycle model, and how to read x and the phases."""

    @abstractmethod
    def _compare_datapath(self, sample: Sample) -> None:
        """Holds one cycle's registers to the cycle model."""

    @abstractmethod
    def _expected(self, job: Job) -> tuple[list[Ints], Ints, bool]:
        """From the batched model: each x, the phases and the overflow flag."""

    def finish(self) -> None:
        check_equal("jobs that never ended", len(self._pending), 0)

    async def _watch(self, dut: Any) -> None:
        """Samples at the falling edge, when every simulator has settled."""
        monitor = JobMonitor()
        while True:
            await FallingEdge(dut.clk)
            sample, iteration = Sample(dut, self._outcome.cycles), self._model.iteration
            stage = "idle" if iteration is None else f"iteration {iteration}"
            try:
                self._check_cycle(sample)
                if result := monitor.take(sample):
                    stage = "end of a job"
                    self._check_job(result, sample)
                self._model.clock(sample)
            except Mismatch as error:
                self._outcome.failure = f"cycle {sample.cycle}, {stage}, {error}"
                raise
            self._outcome.cycles += 1

    def _check_cycle(self, sample: Sample) -> None:
        self._compare_datapath(sample)
        for name in self.FLAGS:
            check_equal(name, sample[name], int(getattr(self._model, name)))
        state = "done" if sample["done"] else "idle" if sample["ready"] else "busy"
        self._outcome.bins |= {f"{pin} while {state}" for pin in self._strobes if sample[pin]}

    def _check_job(self, result: Result, sample: Sample) -> None:
        if not self._pending:
            raise Mismatch("done rose with no job under way")
        job = self._pending.pop(0)
        design, (updates, phases, overflow) = self._design, self._expected(job)
        self._outcome.iteration_lengths.update(result.iteration_lengths)
        lengths = [design.cycles_per_iteration] * max(job.iterations, 1)
        check_equal("cycles of each iteration", result.iteration_lengths, lengths)
        check_equal("cycles from start to done", result.latency, design.latency(job.iterations))
        check_equal("updates of x", len(result.x), len(updates))
        for text, x in zip(result.x, updates, strict=True):
            self._x.check(text, x)
        self._phases.check(sample.text("phases"), phases)
        check_equal("overflow", "overflow" in self.FLAGS and sample["overflow"], overflow)
        self._outcome.saw_phases(design, phases)
        self._outcome.jobs += 1

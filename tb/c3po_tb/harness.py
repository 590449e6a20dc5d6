"""Turns each case of the plan into one cocotb test."""

from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.triggers import RisingEdge

from .bench import bench_for
from .compare import Mismatch, check_equal
from .host import Host
from .plan import Outcome, Plan
from .scoreboard import Scoreboard

PERIOD_NS = 5


class RegressionScoreboard(Scoreboard):
    """It also knows the stimulus and, unless the run is of the ports only, has a probe."""

    _settle = False

    def __init__(self, dut: Any, plan: Plan, host: Host, outcome: Outcome) -> None:
        super().__init__(dut, plan.design)
        self.probed, self.host, self.outcome = plan.probed, host, outcome
        self.with_bins = host.with_bins = plan.with_bins
        outcome.began_ns = get_sim_time("ns")

    def report(self) -> None:
        self.outcome.cycles, self.outcome.jobs = self.cycles, self.vectors
        self.outcome.failure = self.outcome.failure or self._failure
        if self._failure:
            self.outcome.failed_ns = self._failed_at_ns
            self.outcome.last_events = self._recent_events()
        self.outcome.bins |= self.host.bins


async def _play(dut: Any, plan: Plan, host: Host) -> int:
    """Returns the cycles after the first, which is the reset."""
    clock = getattr(dut, plan.design.ports()[0].name)
    # From low, so that the first edge comes as late in every case, whatever ran before it.
    Clock(clock, PERIOD_NS, "ns", impl="gpi").start(start_high=False)
    edge = RisingEdge(clock)
    handles = {port.name: getattr(dut, port.name) for port in plan.design.ports()}
    before: dict[str, int] = {}
    await edge
    for cycle, pins in enumerate(host):
        for name, value in () if pins is before else pins.items():
            if before.get(name) != value:
                handles[name].value = value
        before = pins
        if cycle % 64 == 0:
            plan.heartbeat.touch()
        await edge
    return cycle


def tests_for(kind: type[RegressionScoreboard]) -> Any:
    plan = Plan.load()
    plan.heartbeat.touch()

    @cocotb.test()
    @cocotb.parametrize(case=[cocotb.Param(case, case.name) for case in plan.cases])
    async def regression(dut: Any, case: Any) -> None:
        outcome, host = Outcome(case.name), bench_for(plan.design).host(case, plan.seed, plan.soak)
        scoreboard = kind(dut, plan, host, outcome)
        try:
            played = await _play(dut, plan, host)
            check_equal("cycles compared", scoreboard.cycles, played)
            scoreboard.finish()
            outcome.passed = True
        except Mismatch as error:
            outcome.failure = f"at its end, {error}"
            raise
        finally:
            scoreboard.report()
            plan.record(outcome)

    return regression

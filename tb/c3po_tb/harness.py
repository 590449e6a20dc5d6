"""Turns each case of the plan into one cocotb test."""

from collections.abc import Awaitable, Callable
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer

from c3po.designs.jobs import Case

from .drivers import JobDriver
from .plan import Outcome, Plan
from .scoreboards import JobScoreboard

PERIOD_NS = 5
Run = Callable[[Any, Plan, Case, Outcome], Awaitable[None]]


def run_jobs(driver_type: type[JobDriver], scoreboard_type: type[JobScoreboard]) -> Run:
    async def run(dut: Any, plan: Plan, case: Case, outcome: Outcome) -> None:
        driver = driver_type(dut, plan.design, plan.seed)
        await driver.reset()
        scoreboard = scoreboard_type(dut, plan.design, case.jobs, outcome)
        for job in case.jobs:
            await driver.send(job)
        await driver.wait_until_idle(then=8)
        scoreboard.finish()

    return run


def tests_for(run: Run) -> Any:
    """`run` drives and checks one case, and raises if it fails."""
    plan = Plan.load()

    async def beat() -> None:
        while True:
            plan.heartbeat.touch()
            await Timer(20 * PERIOD_NS, "ns")

    @cocotb.test()
    @cocotb.parametrize(case=[cocotb.Param(case, case.name) for case in plan.cases])
    async def regression(dut: Any, case: Any) -> None:
        outcome = Outcome(case.name)
        try:
            cocotb.start_soon(beat())
            Clock(getattr(dut, plan.design.ports()[0].name), PERIOD_NS, "ns").start(
                start_high=False
            )
            await run(dut, plan, case, outcome)
            outcome.passed = outcome.failure is None
        finally:
            plan.record(outcome)

    return regression

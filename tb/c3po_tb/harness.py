"""Turns each case of the plan into one cocotb test."""

from collections.abc import Awaitable, Callable
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer

from .plan import Outcome, Plan

PERIOD_NS = 5


def tests_for(run: Callable[[Any, Plan, Any, Outcome], Awaitable[None]]) -> Any:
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
            Clock(dut.clk, PERIOD_NS, "ns").start(start_high=False)
            await run(dut, plan, case, outcome)
            outcome.passed = outcome.failure is None
        finally:
            plan.record(outcome)

    return regression

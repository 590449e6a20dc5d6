"""The regression of `c3po_core`."""

from typing import Any

from c3po.stimulus import Case

from .drivers import JobDriver
from .harness import tests_for
from .plan import Outcome, Plan
from .scoreboards import CoreScoreboard


async def _run(dut: Any, plan: Plan, case: Case, outcome: Outcome) -> None:
    driver = JobDriver(dut, plan.config, plan.seed)
    await driver.reset()
    scoreboard = CoreScoreboard(dut, plan.config, case.jobs, outcome)
    for job in case.jobs:
        await driver.send(job)
    await driver.wait_until_idle(then=8)
    scoreboard.finish()


regression = tests_for(_run)

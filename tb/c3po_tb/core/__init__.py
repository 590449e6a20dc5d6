"""For `c3po_core`."""

from c3po.designs.core.design import Core

from ..job_driver import JobDriver
from ..scoreboard import Scoreboard

__all__ = ["CoreDriver", "CoreScoreboard"]


class CoreDriver(JobDriver):
    KIND = Core


class CoreScoreboard(Scoreboard):
    KIND = Core

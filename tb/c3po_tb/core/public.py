"""The driver and the scoreboard of `c3po_core`, for a user's own cocotb bench."""

from c3po.designs.core.hardware import CoreHardware

from ..job_driver import JobDriver
from ..scoreboard import Scoreboard


class CoreDriver(JobDriver):
    KIND = CoreHardware


class CoreScoreboard(Scoreboard):
    KIND = CoreHardware

"""The driver and the scoreboard of `c3po_mrtq`, for a user's own cocotb bench."""

from c3po.designs.mrtq.hardware import MrtqHardware

from ..job_driver import JobDriver
from ..scoreboard import Scoreboard


class MrtqDriver(JobDriver):
    KIND = MrtqHardware


class MrtqScoreboard(Scoreboard):
    KIND = MrtqHardware

"""The driver and the scoreboard of `c3po_mrtq`, for a user's own cocotb bench."""

from c3po.designs.mrtq.design import Mrtq

from ..job_driver import JobDriver
from ..scoreboard import Scoreboard


class MrtqDriver(JobDriver):
    KIND = Mrtq


class MrtqScoreboard(Scoreboard):
    KIND = Mrtq

"""For `c3po_mrtq`."""

from c3po.designs.mrtq.design import Mrtq

from ..job_driver import JobDriver
from ..scoreboard import Scoreboard

__all__ = ["MrtqDriver", "MrtqScoreboard"]


class MrtqDriver(JobDriver):
    KIND = Mrtq


class MrtqScoreboard(Scoreboard):
    KIND = Mrtq

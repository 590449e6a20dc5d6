"""The driver and the scoreboard of `c3po_chain`, for a user's own cocotb bench."""

from itertools import groupby

from typing_extensions import override

from c3po.designs.chain import registers
from c3po.designs.chain.hardware import ChainHardware

from ..jobs import Job
from ..scoreboard import Scoreboard
from ..streaming.driver import StreamDriver


class ChainScoreboard(Scoreboard):
    KIND = ChainHardware


class ChainDriver(StreamDriver):
    """It writes each channel's settings, and sends all the channel's vectors as one frame."""

    KIND, STATUS = ChainHardware, registers.STATUS

    @override
    def _frames(self, jobs: list[Job]) -> list[list[Job]]:
        return [list(frame) for _, frame in groupby(jobs, lambda job: job.channel)]

"""The driver and the scoreboard of `c3po_chain`, for a user's own cocotb bench."""

from c3po.designs.chain import registers
from c3po.designs.chain.hardware import ChainHardware

from ..descent.driver import DescentDriver
from ..scoreboard import Scoreboard


class ChainScoreboard(Scoreboard):
    KIND = ChainHardware


class ChainDriver(DescentDriver):
    """It writes each channel's settings, and sends all the channel's vectors as one frame."""

    KIND, STATUS = ChainHardware, registers.STATUS

"""The driver and the scoreboard of `c3po_chain`, for a user's own cocotb bench."""

from c3po.designs.chain import registers
from c3po.designs.chain.hardware import ChainHardware

from ..scoreboard import Scoreboard
from ..streaming.driver import StreamDriver


class ChainScoreboard(Scoreboard):
    KIND = ChainHardware


class ChainDriver(StreamDriver):
    KIND, STATUS = ChainHardware, registers.STATUS

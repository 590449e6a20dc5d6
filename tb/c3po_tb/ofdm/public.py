"""The driver and the scoreboard of `c3po_ofdm`, for a user's own cocotb bench."""

from c3po.designs.ofdm import registers
from c3po.designs.ofdm.hardware import OfdmHardware

from ..scoreboard import Scoreboard
from ..streaming.driver import StreamDriver


class OfdmScoreboard(Scoreboard):
    KIND = OfdmHardware


class OfdmDriver(StreamDriver):
    """`precode` takes the H and s of `c3po.precode_ofdm`, and gives the phases without the prefix.

    It checks that each prefix repeats the end of its OFDM symbol.
    """

    KIND, STATUS = OfdmHardware, registers.STATUS

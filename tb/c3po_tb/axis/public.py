"""The driver and the scoreboard of `c3po_axis`, for a user's own cocotb bench."""

from c3po.designs.axis import registers
from c3po.designs.axis.hardware import AxisHardware

from ..scoreboard import Scoreboard
from ..streaming.driver import StreamDriver


class AxisScoreboard(Scoreboard):
    KIND = AxisHardware


class AxisDriver(StreamDriver):
    KIND, STATUS = AxisHardware, registers.STATUS

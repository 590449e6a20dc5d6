"""For `c3po_axis`."""

from c3po.designs.axis.design import Axis

from ..scoreboard import Scoreboard
from .driver import AxisDriver

__all__ = ["AxisDriver", "AxisScoreboard"]


class AxisScoreboard(Scoreboard):
    KIND = Axis

"""The driver and the scoreboard of `c3po_axis`, for a user's own cocotb bench."""

from c3po.designs.axis import registers
from c3po.designs.axis.design import Axis

from ..scoreboard import Scoreboard
from ..streaming.driver import StreamDriver


class AxisScoreboard(Scoreboard):
    KIND = Axis


class AxisDriver(StreamDriver):
    KIND, STATUS = Axis, registers.STATUS
    _design: Axis

    async def reset(self) -> None:
        """And sets the schedule."""
        await super().reset()
        await self._write(registers.program(self._design.schedule, self._design.tau_shift))

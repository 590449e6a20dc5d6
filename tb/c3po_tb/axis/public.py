"""The driver and the scoreboard of `c3po_axis`, for a user's own cocotb bench."""

from typing_extensions import override

from c3po.designs.axis import registers
from c3po.designs.axis.hardware import AxisHardware

from ..scoreboard import Scoreboard
from ..streaming.driver import StreamDriver


class AxisScoreboard(Scoreboard):
    KIND = AxisHardware


class AxisDriver(StreamDriver):
    KIND, STATUS = AxisHardware, registers.STATUS
    _design: AxisHardware

    @override
    async def reset(self) -> None:
        await super().reset()
        await self._write(self._design.setup_writes)

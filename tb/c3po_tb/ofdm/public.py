"""The driver and the scoreboard of `c3po_ofdm`, for a user's own cocotb bench."""

from typing_extensions import override

from c3po.designs.ofdm import registers
from c3po.designs.ofdm.hardware import OfdmHardware

from ..descent.driver import DescentDriver
from ..scoreboard import Scoreboard


class OfdmScoreboard(Scoreboard):
    KIND = OfdmHardware


class OfdmDriver(DescentDriver):
    """`precode` takes the H and s of `c3po.precode_ofdm`, and gives the phases without the prefix.

    It checks that each prefix repeats the end of its OFDM symbol.
    """

    KIND, STATUS = OfdmHardware, registers.STATUS

    @override
    async def reset(self) -> None:
        await super().reset()
        await self._write(self._design.setup_writes)

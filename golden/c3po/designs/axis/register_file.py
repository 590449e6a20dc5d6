"""The cycle model of the AXI4-Lite port and of the registers behind it."""

from ..core.engine import Engine, Step
from ..pins import Pins
from .registers import CONSTANTS, CONTROL, ID, STATUS, STEP
from .schedule import MAX_STEPS

OKAY, SLVERR = 0, 2
FLAGS = {field.name: field.mask for field in STATUS.fields if field.access == "w1c"}
STEP_ADDRESSES = range(STEP.address, STEP.address + 4 * STEP.count, 4)
_WRITABLE = {STATUS.address: STATUS, CONTROL.address: CONTROL} | dict.fromkeys(STEP_ADDRESSES, STEP)


class RegisterFile:
    """Just after a reset."""

    def __init__(self, design: Engine) -> None:
        self._words = {address: register.word() for address, register in _WRITABLE.items()} | {
            ID.address: ID.word(B=design.B, U=design.U),
            CONSTANTS.address: CONSTANTS.word(
                TAU_SHIFT=design.tau_shift, H_FRAC=design.formats.h.frac
            ),
        }
        self.writing = False  # address and data are taken together, a cycle after both are there
        self.response: int | None = None
        self.read_data: int | None = None

    def schedule(self) -> tuple[int, tuple[Step, ...]]:
        """FIRST_X, and the steps in use."""
        control = CONTROL.values(self._words[CONTROL.address])
        steps = [STEP.values(self._words[at]) for at in STEP_ADDRESSES[: control["ITERATIONS"]]]
        real_only = bool(control["REAL_ONLY"])
        return control["FIRST_X"], tuple(Step(2 * s["RHO"], s["TAU"], real_only) for s in steps)

    def clock(self, pins: Pins, busy: bool, loaded: bool, events: list[str]) -> None:
        """Sets the flags that `events` names, and adds its own events."""
        if self.read_data is None and pins["s_axil_arvalid"]:
            address = pins["s_axil_araddr"] & ~3
            self.read_data = self._words.get(address, 0)
            if address == STATUS.address:
                self.read_data |= STATUS.word(BUSY=busy, CHANNEL_LOADED=loaded)
            if address in _WRITABLE:
                events.append(f"read of {_WRITABLE[address].name}")
        elif self.read_data is not None and pins["s_axil_rready"]:
            self.read_data = None

        if self.writing:
            self.writing, self.response = False, self._write(pins, busy, events)
        elif self.response is None:
            self.writing = bool(pins["s_axil_awvalid"] and pins["s_axil_wvalid"])
        elif pins["s_axil_bready"]:
            self.response = None
        # An event wins over a clear in the same cycle.
        for event in events:
            self._words[STATUS.address] |= FLAGS.get(event, 0)

    def _write(self, pins: Pins, busy: bool, events: list[str]) -> int:
        address, data = pins["s_axil_awaddr"] & ~3, pins["s_axil_wdata"]
        strobed = sum(0xFF << (8 * byte) for byte in range(4) if (pins["s_axil_wstrb"] >> byte) & 1)
        if not (register := _WRITABLE.get(address)):
            return SLVERR
        events.append(f"write to {register.name}")
        if register is STATUS:
            self._words[address] &= ~(data & strobed)
            return OKAY
        changed = strobed & sum(field.mask for field in register.fields)
        word = (self._words[address] & ~changed) | (data & changed)
        if busy or not 1 <= register.values(word).get("ITERATIONS", 1) <= MAX_STEPS:
            return SLVERR
        self._words[address] = word
        return OKAY

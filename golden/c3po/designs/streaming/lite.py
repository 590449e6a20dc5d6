"""The cycle model of the AXI4-Lite port and of the registers behind it."""

from collections.abc import Sequence

from ..cycle import Pins
from .register_map import STATUS_ADDRESS, Register, flag_masks

OKAY, SLVERR = 0, 2


class LitePort:
    """Just after a reset. `words` are those whose values depend on the configuration."""

    def __init__(self, registers: Sequence[Register], words: dict[int, int]) -> None:
        self._writable = {
            address: register
            for register in registers
            if any(field.access != "r" for field in register.fields)
            for address in register.addresses
        }
        self._words = {at: register.word() for at, register in self._writable.items()} | words
        self.status = self._writable[STATUS_ADDRESS]
        self.flags = flag_masks(self.status)
        self.writing = False  # address and data are taken together, a cycle after both are there
        self.response: int | None = None
        self.read_data: int | None = None

    def word(self, address: int) -> int:
        return self._words[address]

    def _accepts(self, values: dict[str, int], busy: bool) -> bool:
        return True

    def clock(self, pins: Pins, busy: bool, loaded: bool, events: list[str]) -> None:
        """Sets the flags that `events` names, and adds its own events."""
        if self.read_data is None and pins["s_axil_arvalid"]:
            address = pins["s_axil_araddr"] & ~3
            self.read_data = self._words.get(address, 0)
            if address == STATUS_ADDRESS:
                self.read_data |= self.status.word(BUSY=busy, CHANNEL_LOADED=loaded)
            if address in self._writable:
                events.append(f"read of {self._writable[address].name}")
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
            self._words[STATUS_ADDRESS] |= self.flags.get(event, 0)

    def _write(self, pins: Pins, busy: bool, events: list[str]) -> int:
        address, data = pins["s_axil_awaddr"] & ~3, pins["s_axil_wdata"]
        strobed = sum(0xFF << (8 * byte) for byte in range(4) if (pins["s_axil_wstrb"] >> byte) & 1)
        if not (register := self._writable.get(address)):
            return SLVERR
        events.append(f"write to {register.name}")
        if register is self.status:
            self._words[address] &= ~(data & strobed)
            return OKAY
        changed = strobed & sum(field.mask for field in register.fields if field.access == "rw")
        word = (self._words[address] & ~changed) | (data & changed)
        if not self._accepts(register.values(word), busy):
            return SLVERR
        self._words[address] = word
        return OKAY

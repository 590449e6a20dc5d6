"""The cycle model of the AXI4-Lite port and of the registers behind it."""

from collections.abc import Sequence

from ..cycle import Pins
from .register_map import ID, STATUS_ADDRESS, Register, flag_masks

OKAY, SLVERR = 0, 2


class LitePort:
    """Just after a reset. `words` are those whose values depend on the configuration."""

    def __init__(
        self, registers: Sequence[Register], B: int, U: int, words: dict[int, int]
    ) -> None:
        self._writable = {
            address: register
            for register in registers
            if any(field.access != "r" for field in register.fields)
            for address in register.addresses
        }
        self._registers = {at: register for register in registers for at in register.addresses}
        self._read_address, self._last_write = 0, ""
        self._words = {at: register.word() for at, register in self._writable.items()} | words
        self._words[ID.address] = ID.word(B=B, U=U)
        self.status = self._writable[STATUS_ADDRESS]
        self.flags = flag_masks(self.status)
        self._busy, self._loaded = self.status.word(BUSY=1), self.status.word(CHANNEL_LOADED=1)
        self.writing = False  # address and data are taken together, a cycle after both are there
        self.response: int | None = None
        self.read_data: int | None = None

    def word(self, address: int) -> int:
        return self._words[address]

    def change(self, register: Register, **values: int) -> None:
        """By the core itself. A value wraps at its field's width."""
        word = self._words.get(register.address, 0)
        for field in (field for field in register.fields if field.name in values):
            word = word & ~field.mask | values[field.name] << field.low & field.mask
        self._words[register.address] = word

    def _refusal(self, values: dict[str, int], busy: bool) -> str | None:
        """Why a register may not take these values now, if it may not."""
        return None

    def why(self, output: str, actual: int) -> str:
        """As `CycleModel.why`."""
        if output == "s_axil_rdata":
            return self._why_read(actual)
        if output == "s_axil_rresp":
            return "every read is answered with OKAY"
        if output in ("s_axil_arready", "s_axil_rvalid"):
            waits = f"the answer to a read of {self._name(self._read_address)} has not been taken"
            return "no read is waiting for its answer" if self.read_data is None else waits
        if self.response is not None:
            return f"{self._last_write}, and the answer to it has not been taken"
        if self.writing:
            return "a write's address and data were both valid in the cycle before"
        return "no answer is owed, and a write is taken a cycle after it is offered whole"

    def _name(self, address: int) -> str:
        register = self._registers.get(address)
        return f"{register.name if register else 'an unused address'} at {address:#04x}"

    def _why_read(self, actual: int) -> str:
        register, read = self._registers.get(self._read_address), self.read_data or 0
        ours, theirs = (register.values(word) if register else {} for word in (read, actual))
        fields = [f"{name} was {ours[name]}" for name in ours if ours[name] != theirs[name]]
        found = " and ".join(fields) or "bits that belong to no field are 0"
        return f"it answers a read of {self._name(self._read_address)}, where {found}"

    def clock_reads(self, pins: Pins, busy: bool, loaded: bool, events: list[str]) -> None:
        """First in a cycle, so that a read sees nothing of what the cycle changes."""
        if self.read_data is None and pins["s_axil_arvalid"]:
            address = self._read_address = pins["s_axil_araddr"] & ~3
            self.read_data = self._words.get(address, 0)
            if address == STATUS_ADDRESS:
                self.read_data |= self._busy * busy | self._loaded * loaded
            if address in self._writable:
                events.append(f"read of {self._writable[address].name}")
        elif self.read_data is not None and pins["s_axil_rready"]:
            self.read_data = None

    def clock_writes(self, pins: Pins, busy: bool, events: list[str]) -> None:
        """Last in a cycle. It sets the flags that `events` names."""
        if self.writing:
            refusal = self._write(pins, busy, events)
            self.writing, self.response = False, SLVERR if refusal else OKAY
            outcome = f"refused ({refusal})" if refusal else "accepted"
            self._last_write = f"a write to {self._name(pins['s_axil_awaddr'] & ~3)} was {outcome}"
        elif self.response is None:
            self.writing = bool(pins["s_axil_awvalid"] and pins["s_axil_wvalid"])
        elif pins["s_axil_bready"]:
            self.response = None
        # An event wins over a clear in the same cycle.
        for event in events:
            self._words[STATUS_ADDRESS] |= self.flags.get(event, 0)

    def _write(self, pins: Pins, busy: bool, events: list[str]) -> str | None:
        """Returns why it was refused, if it was."""
        address, data = pins["s_axil_awaddr"] & ~3, pins["s_axil_wdata"]
        strobed = sum(0xFF << (8 * byte) for byte in range(4) if (pins["s_axil_wstrb"] >> byte) & 1)
        if not (register := self._writable.get(address)):
            return "it cannot be written"
        events.append(f"write to {register.name}")
        if register is self.status:
            self._words[address] &= ~(data & strobed)
            return None
        changed = strobed & sum(field.mask for field in register.fields if field.access == "rw")
        word = (self._words[address] & ~changed) | (data & changed)
        if refusal := self._refusal(register.values(word), busy):
            return refusal
        self._words[address] = word
        return None

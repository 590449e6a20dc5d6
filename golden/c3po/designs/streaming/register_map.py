"""How a register map is written down, and what all the maps have in common."""

from dataclasses import dataclass

VERSION = 1


@dataclass(frozen=True)
class Field:
    name: str
    low: int
    bits: int
    access: str  # "r", "rw", or "w1c" for a flag that a written 1 clears
    reset: int | None
    meaning: str

    @property
    def mask(self) -> int:
        return (1 << self.bits) - 1 << self.low


@dataclass(frozen=True)
class Register:
    name: str
    address: int
    fields: tuple[Field, ...]
    count: int = 1

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + 4 * self.count, 4)

    def word(self, **values: int) -> int:
        return sum(values.get(field.name, field.reset or 0) << field.low for field in self.fields)

    def values(self, word: int) -> dict[str, int]:
        return {field.name: (word & field.mask) >> field.low for field in self.fields}


ID = Register(
    "ID",
    0x00,
    (
        Field("B", 0, 16, "r", None, "antennas"),
        Field("U", 16, 8, "r", None, "users"),
        Field("VERSION", 24, 8, "r", VERSION, "of this map"),
    ),
)
CONSTANTS_ADDRESS, STATUS_ADDRESS, CONTROL_ADDRESS = 0x04, 0x08, 0x0C
H_FRAC = Field("H_FRAC", 8, 8, "r", None, "fraction bits of H on the stream")
BAD_H_FRAME = Field(
    "BAD_H_FRAME", 1, 1, "w1c", 0, "a frame of H had the wrong length and was dropped"
)


def status(*flags: Field, busy_means: str) -> Register:
    busy = Field("BUSY", 8, 1, "r", 0, busy_means)
    loaded = Field("CHANNEL_LOADED", 9, 1, "r", 0, "a whole H has arrived")
    return Register("STATUS", STATUS_ADDRESS, (*flags, busy, loaded))


def flag_masks(register: Register) -> dict[str, int]:
    return {field.name: field.mask for field in register.fields if field.access == "w1c"}

"""How a register map is written down, and what all the maps have in common."""

from dataclasses import dataclass

VERSION, ORDERED_VERSION = 1, 2  # of the map after a reset, and of that in the ordered mode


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
        Field(
            "VERSION",
            24,
            8,
            "r",
            VERSION,
            f"of the map in force: {ORDERED_VERSION} in the ordered mode",
        ),
    ),
)
CONSTANTS_ADDRESS, STATUS_ADDRESS, CONTROL_ADDRESS = 0x04, 0x08, 0x0C
H_FRAC = Field("H_FRAC", 8, 8, "r", None, "fraction bits of H on the stream")
BAD_H_FRAME = Field(
    "BAD_H_FRAME", 1, 1, "w1c", 0, "a frame of H had the wrong length or number, and was dropped"
)
ORDER = Register(
    "ORDER",
    0x14,
    (
        Field("ON", 0, 1, "rw", 0, "the ordered mode; any write to ORDER ends a channel's turn"),
        Field("NEXT", 8, 16, "rw", 0, "the number that the next frame of H must have"),
        Field(
            "NEWEST", 24, 8, "r", ORDERED_VERSION, "version of the map; 0 in a core without ORDER"
        ),
    ),
)
SERVING = Register(
    "SERVING",
    0x18,
    (Field("FRAMES_LEFT", 0, 16, "r", 0, "frames of s that the current channel has yet to begin"),),
)
# No register, but the first word of a frame of H in the ordered mode.
HEADER = Register(
    "HEADER",
    0,
    (
        Field("NUMBER", 0, 16, "rw", None, "of this channel"),
        Field("FRAMES", 16, 16, "rw", None, "of s that it serves"),
    ),
)


def status(*flags: Field, busy_means: str) -> Register:
    busy = Field("BUSY", 8, 1, "r", 0, busy_means)
    loaded = Field("CHANNEL_LOADED", 9, 1, "r", 0, "a whole H has arrived")
    return Register("STATUS", STATUS_ADDRESS, (*flags, busy, loaded))


def flag_masks(register: Register) -> dict[str, int]:
    return {field.name: field.mask for field in register.fields if field.access == "w1c"}

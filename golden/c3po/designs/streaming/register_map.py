"""How a register map is written down, and what all the maps have in common."""

from dataclasses import dataclass

VERSION = 2  # of the maps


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
class Word:
    """32 bits in a register, or in the header of a frame of H."""

    name: str
    fields: tuple[Field, ...]

    def word(self, **values: int) -> int:
        return sum(values.get(field.name, field.reset or 0) << field.low for field in self.fields)

    def values(self, word: int) -> dict[str, int]:
        return {field.name: (word & field.mask) >> field.low for field in self.fields}


@dataclass(frozen=True)
class Register(Word):
    address: int
    count: int = 1

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + 4 * self.count, 4)


ID = Register(
    "ID",
    (
        Field("B", 0, 16, "r", None, "antennas"),
        Field("U", 16, 8, "r", None, "users"),
        Field("VERSION", 24, 8, "r", VERSION, "of this map"),
    ),
    address=0x00,
)
CONSTANTS_ADDRESS, STATUS_ADDRESS = 0x04, 0x08
H_FRAC = Field("H_FRAC", 8, 8, "r", None, "fraction bits of H on the stream")
BAD_H_FRAME = Field(
    "BAD_H_FRAME", 1, 1, "w1c", 0, "a frame of H had the wrong length or number, and was dropped"
)
ORDER = Register(
    "ORDER",
    (
        Field("ON", 0, 1, "r", 1, "always 1: each frame of H has a header"),
        Field("NEXT", 8, 16, "rw", 0, "the number that the next frame of H must have"),
        Field("NEWEST", 24, 8, "r", VERSION, "the same as ID.VERSION"),
    ),
    address=0x14,
)
SERVING = Register(
    "SERVING",
    (Field("FRAMES_LEFT", 0, 16, "r", 0, "frames of s that the current channel has yet to begin"),),
    address=0x18,
)
HEADER = Word(
    "HEADER",
    (
        Field("NUMBER", 0, 16, "rw", None, "of this channel, from 0 after a reset"),
        Field("FRAMES", 16, 16, "rw", None, "how many frames of s it serves"),
    ),
)
MOST_FRAMES = 0xFFFF  # that a header can state


def header(number: int, frames: int, settings: tuple[int, ...]) -> list[int]:
    """The words before a channel, one for each beat. The number wraps."""
    return [HEADER.word(NUMBER=number & 0xFFFF, FRAMES=frames), *settings]


def status(*flags: Field, busy_means: str) -> Register:
    busy = Field("BUSY", 8, 1, "r", 0, busy_means)
    loaded = Field("CHANNEL_LOADED", 9, 1, "r", 0, "a whole H has arrived")
    return Register("STATUS", (*flags, busy, loaded), STATUS_ADDRESS)


def flag_masks(register: Register) -> dict[str, int]:
    return {field.name: field.mask for field in register.fields if field.access == "w1c"}

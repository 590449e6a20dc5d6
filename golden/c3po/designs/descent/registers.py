"""The registers that hold a channel's settings, as `c3po_chain_registers` has them."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...precoders.chain_schedule import MAX_PASSES
from ..load import Writes
from ..streaming.lite import LitePort
from ..streaming.register_map import CONSTANTS_ADDRESS, CONTROL_ADDRESS, H_FRAC, ID, Field, Register
from .codes import GAIN_BITS, GAIN_FRAC, KEEP_BITS, UNFIT_GAIN, Z_FRAC, Codes


def constants(which_core: str) -> Register:
    fields = (
        Field("PASSES", 0, 8, "r", None, "of this core"),
        H_FRAC,
        Field("RANGE", 16, 8, "r", None, "sets the unit of KEEP"),
        Field("CORE", 24, 8, "r", None, which_core),
    )
    return Register("CONSTANTS", CONSTANTS_ADDRESS, fields)


CONTROL = Register(
    "CONTROL",
    CONTROL_ADDRESS,
    (Field("SIGNS_ONLY", 0, 1, "rw", 1, "leave a part that overshoots alone; for BPSK and QPSK"),),
)
PASS = Register(
    "PASS",
    0x40,
    (
        Field("GAIN", 0, GAIN_BITS, "rw", None, f"g of pass t, in units of 2^-{GAIN_FRAC}"),
        Field("KEEP", 20, KEEP_BITS, "rw", None, f"its keep, in units of 2^(RANGE - {Z_FRAC})"),
    ),
    MAX_PASSES,
)


def program(gains: list[int], keeps: list[int], signs_only: bool) -> Writes:
    """The address and data of each write that goes before a channel."""
    words = [PASS.word(GAIN=gain, KEEP=keep) for gain, keep in zip(gains, keeps, strict=True)]
    return (CONTROL.address, CONTROL.word(SIGNS_ONLY=signs_only)), *zip(
        PASS.addresses, words, strict=False
    )


def unfit_gain(writes: Writes) -> str | None:
    """The reason, if a gain in these settings has saturated."""
    gains = codes_of(word for _, word in writes).gain
    return None if gains.max() < (1 << GAIN_BITS) - 1 else UNFIT_GAIN


def codes_of(words: Iterable[int]) -> Codes:
    """For one channel, from CONTROL and each PASS."""
    control, *passes = words
    gains, keeps = ([[PASS.values(word)[name] for word in passes]] for name in ("GAIN", "KEEP"))
    return Codes(np.array(gains), np.array(keeps), bool(CONTROL.values(control)["SIGNS_ONLY"]))


def programs(codes: Codes) -> list[Writes]:
    """One for each channel."""
    pairs = zip(codes.gain.tolist(), codes.keep.tolist(), strict=True)
    return [program(*pair, codes.signs_only) for pair in pairs]


class SettingsPort(LitePort):
    def __init__(
        self,
        registers: Sequence[Register],
        size: tuple[int, int],
        passes: int,
        later_range: int,
        words: dict[int, int],
    ) -> None:
        """`size` is B and U, and `words` has the core's constants by their addresses."""
        (B, U), later = size, MAX_PASSES - 1
        self._used = [CONTROL.address, *PASS.addresses[:passes]]
        # For QPSK on Rayleigh channels: g is B / sqrt(2 U) and then 3/4 of that, and k is 3/4 U.
        gain, keep = B * math.isqrt(4**GAIN_FRAC // (2 * U)), (24 * U) >> later_range
        usual = program([gain, *[3 * gain // 4] * later], [0, *[keep] * later], True)
        super().__init__(registers, {ID.address: ID.word(B=B, U=U)} | words | dict(usual))

    def settings(self) -> tuple[int, ...]:
        return tuple(self._words[address] for address in self._used)

"""The register map of `c3po_chain`: one source for the manual, the C header and the tests."""

import math
from collections.abc import Iterable

import numpy as np

from ...precoders.chain_schedule import MAX_PASSES
from ..load import Writes
from ..streaming.lite import LitePort
from ..streaming.register_map import (
    BAD_H_FRAME,
    CONSTANTS_ADDRESS,
    CONTROL_ADDRESS,
    H_FRAC,
    ID,
    ORDER,
    SERVING,
    Field,
    Register,
    status,
)
from .timing import Timing
from .words import GAIN_BITS, GAIN_FRAC, KEEP_BITS, Z_FRAC, Codes, Words

CONSTANTS = Register(
    "CONSTANTS",
    CONSTANTS_ADDRESS,
    (
        Field("PASSES", 0, 8, "r", None, "of this core"),
        H_FRAC,
        Field("RANGE", 16, 8, "r", None, "sets the unit of KEEP"),
        Field("CORE", 24, 8, "r", None, "1, or 2 with steering; the streaming core has 0"),
    ),
)
STATUS = status(
    Field("OVERFLOW", 0, 1, "w1c", 0, "r saturated"),
    BAD_H_FRAME,
    Field("BAD_S_FRAME", 2, 1, "w1c", 0, "a frame of s ended inside a vector"),
    busy_means="a vector has begun and its phases have not all left",
)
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
        Field("KEEP", 20, KEEP_BITS, "rw", None, f"its k, in units of 2^(RANGE - {Z_FRAC})"),
    ),
    MAX_PASSES,
)
MAP = (ID, CONSTANTS, STATUS, CONTROL, ORDER, SERVING, PASS)


def program(gains: list[int], keeps: list[int], signs_only: bool) -> Writes:
    """The address and data of each write that goes before a channel."""
    words = [PASS.word(GAIN=gain, KEEP=keep) for gain, keep in zip(gains, keeps, strict=True)]
    return (CONTROL.address, CONTROL.word(SIGNS_ONLY=signs_only)), *zip(
        PASS.addresses, words, strict=False
    )


def codes_of(words: Iterable[int]) -> Codes:
    """For one channel, from CONTROL and each PASS."""
    control, *passes = words
    gains, keeps = ([[PASS.values(word)[name] for word in passes]] for name in ("GAIN", "KEEP"))
    return Codes(np.array(gains), np.array(keeps), bool(CONTROL.values(control)["SIGNS_ONLY"]))


class RegisterFile(LitePort):
    def __init__(self, timing: Timing, words: Words) -> None:
        B, U, passes = timing.B, timing.U, timing.passes
        self._used = [CONTROL.address, *PASS.addresses[:passes]]
        constants = CONSTANTS.word(
            PASSES=passes, H_FRAC=words.h.frac, RANGE=words.later_range, CORE=timing.matrices
        )
        # For QPSK on Rayleigh channels: g is B / sqrt(2 U) and then 3/4 of that, and k is 3/4 U.
        gain, keep = B * math.isqrt(4**GAIN_FRAC // (2 * U)), (24 * U) >> words.later_range
        later = MAX_PASSES - 1
        usual = program([gain, *[3 * gain // 4] * later], [0, *[keep] * later], True)
        own = {ID.address: ID.word(B=B, U=U), CONSTANTS.address: constants}
        super().__init__(MAP, own | dict(usual))

    def settings(self) -> tuple[int, ...]:
        return tuple(self._words[address] for address in self._used)

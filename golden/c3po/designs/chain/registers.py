"""The register map of `c3po_chain`: one source for the manual, the C header and the tests."""

from ..descent.settings import constants
from ..streaming.lite import LitePort
from ..streaming.register_map import BAD_H_FRAME, ID, ORDER, SERVING, Field, status
from .timing import Timing
from .words import Words

CONSTANTS = constants("1, or 2 with steering; the streaming core has 0")
STATUS = status(
    Field("OVERFLOW", 0, 1, "w1c", 0, "r saturated"),
    BAD_H_FRAME,
    Field("BAD_S_FRAME", 2, 1, "w1c", 0, "a frame of s ended inside a vector"),
    busy_means="a vector has begun and its phases have not all left",
)
MAP = (ID, CONSTANTS, STATUS, ORDER, SERVING)


def register_file(timing: Timing, words: Words) -> LitePort:
    word = CONSTANTS.word(
        PASSES=timing.passes, H_FRAC=words.h.frac, RANGE=words.later_range, CORE=timing.matrices
    )
    return LitePort(MAP, timing.B, timing.U, {CONSTANTS.address: word})

"""The register map of `c3po_ofdm`: one source for the manual, the C header and the tests."""

from typing_extensions import override

from ..descent.settings import constants
from ..streaming.lite import LitePort
from ..streaming.register_map import BAD_H_FRAME, ID, ORDER, SERVING, Field, Register, status
from .timing import Timing, usual_prefix
from .words import Words

CORE = 3
CONSTANTS = constants(f"{CORE}, for the OFDM core")
STATUS = status(
    Field("OVERFLOW", 0, 1, "w1c", 0, "R saturated, or a value on its way there"),
    BAD_H_FRAME,
    Field("BAD_S_FRAME", 2, 1, "w1c", 0, "a frame of s ended inside an OFDM symbol"),
    busy_means="an OFDM symbol has begun and its phases have not all left",
)
PREFIX = Register(
    "PREFIX",
    (
        Field("USUAL", 0, 12, "rw", None, "samples of cyclic prefix, fewer than FFT"),
        Field("FIRST", 12, 12, "rw", None, "the same for the first OFDM symbol of each period"),
        Field("PERIOD", 24, 8, "rw", 14, "in OFDM symbols; 0 gives them all USUAL"),
    ),
    address=0x10,
)
LAYOUT = Register(
    "LAYOUT",
    (
        Field("SUBCARRIERS", 0, 16, "r", None, "beats of an OFDM symbol in a frame of s"),
        Field("LOG2_FFT", 16, 4, "r", None, "of the FFT's size"),
        Field("H_BITS", 20, 4, "r", None, "of a part of H on the stream"),
        Field("W_BITS", 24, 4, "r", None, "of a part of W"),
        Field("W_FRAC", 28, 4, "r", None, "its fraction bits"),
    ),
    address=0x1C,
)
MAP = (ID, CONSTANTS, STATUS, PREFIX, ORDER, SERVING, LAYOUT)
RESET_SPACING = 30e3


def normal_prefix(fft: int, spacing: float) -> int:
    """PREFIX for the normal cyclic prefix of TS 38.211, 5.3.1, with lengths rounded down.

    The first OFDM symbol of each half millisecond is longer by 16 samples at 30.72 MHz. For a
    spacing that NR does not have, all are alike.
    """
    usual, numerology = usual_prefix(fft), spacing / 15e3
    if numerology not in (1, 2, 4, 8, 16, 32):
        return PREFIX.word(USUAL=usual, FIRST=usual, PERIOD=0)
    longer = 16 * int(numerology) * fft // 2048
    return PREFIX.word(USUAL=usual, FIRST=usual + longer, PERIOD=7 * int(numerology))


def prefix_length(word: int, number: int) -> int:
    """Of that OFDM symbol, counted from 0 since PREFIX was given this word."""
    usual, first, period = PREFIX.values(word).values()
    return first if period and number % period == 0 else usual


class RegisterFile(LitePort):
    def __init__(self, timing: Timing, words: Words) -> None:
        self._fft, self.symbols_since_prefix = timing.fft, 0
        own = {
            CONSTANTS.address: CONSTANTS.word(
                PASSES=timing.passes, H_FRAC=words.hr.frac, RANGE=words.later_range, CORE=CORE
            ),
            PREFIX.address: normal_prefix(timing.fft, RESET_SPACING),
            LAYOUT.address: LAYOUT.word(
                SUBCARRIERS=timing.subcarriers,
                LOG2_FFT=timing.fft.bit_length() - 1,
                H_BITS=words.hr.bits,
                W_BITS=words.hz.bits,
                W_FRAC=words.hz.frac,
            ),
        }
        super().__init__(MAP, timing.B, timing.U, own)

    def take_prefix(self) -> int:
        """The length for the next OFDM symbol."""
        self.symbols_since_prefix += 1
        return prefix_length(self.word(PREFIX.address), self.symbols_since_prefix - 1)

    @override
    def _refusal(self, values: dict[str, int], busy: bool) -> str | None:
        if "PERIOD" not in values:
            return None
        if busy:
            return "the core is busy"
        if max(values["USUAL"], values["FIRST"]) >= self._fft:
            return "a prefix must be shorter than the FFT"
        self.symbols_since_prefix = 0
        return None

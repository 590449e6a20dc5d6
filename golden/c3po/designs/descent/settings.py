"""A channel's settings, as the words of its header that `c3po_pass_settings` reads."""

from collections.abc import Sequence

import numpy as np

from ..streaming.register_map import CONSTANTS_ADDRESS, H_FRAC, Field, Register, Word
from .codes import GAIN_BITS, GAIN_FRAC, KEEP_BITS, UNFIT_GAIN, Z_FRAC, Codes

CONTROL = Word(
    "CONTROL",
    (
        Field(
            "SIGNS_ONLY", 0, 1, "rw", None, "leave a part that overshoots alone; for BPSK and QPSK"
        ),
    ),
)
PASS = Word(
    "PASS",
    (
        Field("GAIN", 0, GAIN_BITS, "rw", None, f"g of that pass, in units of 2^-{GAIN_FRAC}"),
        Field("KEEP", 20, KEEP_BITS, "rw", None, f"its keep, in units of 2^(RANGE - {Z_FRAC})"),
    ),
)


def constants(which_core: str) -> Register:
    """The register that tells a host how many settings there are, and their units."""
    fields = (
        Field("PASSES", 0, 8, "r", None, "of this core"),
        H_FRAC,
        Field("RANGE", 16, 8, "r", None, "sets the unit of KEEP"),
        Field("CORE", 24, 8, "r", None, which_core),
    )
    return Register("CONSTANTS", fields, CONSTANTS_ADDRESS)


def settings_words(gains: list[int], keeps: list[int], signs_only: bool) -> tuple[int, ...]:
    """CONTROL, and then PASS for each pass."""
    passes = (PASS.word(GAIN=gain, KEEP=keep) for gain, keep in zip(gains, keeps, strict=True))
    return CONTROL.word(SIGNS_ONLY=signs_only), *passes


def words_of(codes: Codes) -> list[tuple[int, ...]]:
    """For each channel."""
    pairs = zip(codes.gain.tolist(), codes.keep.tolist(), strict=True)
    return [settings_words(*pair, codes.signs_only) for pair in pairs]


def codes_of(words: Sequence[int]) -> Codes:
    """For one channel."""
    control, *passes = words
    gains, keeps = ([[PASS.values(word)[name] for word in passes]] for name in ("GAIN", "KEEP"))
    return Codes(np.array(gains), np.array(keeps), bool(CONTROL.values(control)["SIGNS_ONLY"]))


def unfit_gain(words: Sequence[int]) -> str | None:
    """The reason, if a gain in these settings has saturated."""
    return None if codes_of(words).gain.max() < (1 << GAIN_BITS) - 1 else UNFIT_GAIN

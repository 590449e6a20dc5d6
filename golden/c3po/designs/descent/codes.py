"""The settings that go with each channel, as the integers that the registers hold."""

from typing import NamedTuple

import numpy as np

from ...arrays import Ints, Reals
from ...fixedpoint.formats import Format
from ...precoders.chain_schedule import Aim

HR, HZ, F = Format(8, 5), Format(6, 3), Format(6, 5)  # the defaults of these formats
GAIN_BITS, GAIN_FRAC = 17, 7
KEEP_BITS, Z_FRAC = 9, 5  # keep and z are both in units of the pass's range
LEAST_GAIN_CODE = 4
LEAST_STEPS = 1.5  # of the format hz; a row of H with a smaller rms is lost in them
LEAST_RANGE = 2
UNFIT_GAIN = "the gain for this H and s is beyond what its register holds"


class Codes(NamedTuple):
    gain: Ints  # (channels, passes)
    keep: Ints
    signs_only: bool

    @classmethod
    def of(cls, aim: Aim, later_range: int) -> "Codes":
        """Nearest, and saturated."""

        def code(values: Reals, frac: int, bits: int) -> Ints:
            return np.minimum(np.rint(values * 2.0**frac), (1 << bits) - 1).astype(np.int64)

        keep = code(aim.keep, Z_FRAC - later_range, KEEP_BITS)
        return cls(code(aim.gain, GAIN_FRAC, GAIN_BITS), keep, aim.signs_only)

    def of_channels(self, which: slice) -> "Codes":
        return Codes(self.gain[which], self.keep[which], self.signs_only)


def is_unfit(gain: Ints) -> bool:
    """Whether one of these codes is too coarse, or has saturated."""
    return bool(((gain < LEAST_GAIN_CODE) | (gain == (1 << GAIN_BITS) - 1)).any())


def first_range(squared_size: int) -> int:
    """f is r over 2^range, which at first is just above the usual size of the gain times s."""
    return max(((squared_size - 1).bit_length() + 1) // 2, LEAST_RANGE)


def later_range(first: int) -> int:
    """A quarter, but the small arrays are left with as much interference as the large ones."""
    return min(first, max(first - 2, 3))

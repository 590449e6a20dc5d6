"""Runs the Numba kernel on a batch, across threads."""

import numpy as np

from ...arrays import Complexes, Ints
from ...fixedpoint.formats import STREAM_SYMBOLS
from ...fixedpoint.overflow import Overflows
from ...parallel import in_slices
from ..descent.codes import GAIN_FRAC, Codes
from . import kernel
from .words import Words


def precode(
    words: Words, stages: int, codes: Codes, H: Complexes, s: Ints, threads: int
) -> tuple[Ints, Overflows]:
    """The phases of the readable model. `H` has any rows of W below its own."""
    N, passes, count = len(s), codes.gain.shape[1], Overflows(words.by_name, len(s))
    gains, keeps = np.diff(codes.gain, prepend=0), codes.keep * (np.arange(passes) > 0)
    by_channel = np.ascontiguousarray(H).view(np.float64), gains, keeps
    table = np.array([(value.bits, value.frac) for value in words.by_name.values()])
    ranges = np.array([words.range(p) for p in range(passes)])
    gain_drop = GAIN_FRAC + STREAM_SYMBOLS.frac - words.r.frac
    constants = codes.signs_only, stages, table, ranges, gain_drop, words.z_drop
    phases, counts = np.empty((N, H.shape[2]), np.int64), np.empty((N, len(table)), np.int64)

    def run(part: slice) -> None:
        channels, *settings = (v if len(H) == 1 else v[part] for v in by_channel)
        kernel.precode(channels, s[part], *settings, *constants, phases[part], counts[part])

    in_slices(run, N, threads)
    count.table[0] = counts.T
    return phases, count

"""Runs the Numba kernel on a batch, across threads."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...arrays import Complexes, Ints
from ...fixedpoint.formats import STREAM_SYMBOLS
from ...fixedpoint.overflow import Overflows
from ...parallel import in_slices
from ...precoders.ofdm import antenna_order
from ..descent.codes import GAIN_FRAC, Codes
from . import datapath, kernel
from .transform import Transform, bit_reversed
from .words import Words


@cache
def _tables(transform: Transform) -> tuple[NDArray[np.int32], Ints]:
    """The factors of each gap, (gaps, 2, N), and its fraction bits and limit, (gaps, 2).

    The kernel's stages all pair the same indices, so each one rotates the bits of a position.
    """
    index, bits, factors, constants = np.arange(transform.size), transform.stages, [], []
    for stage in range(bits - 1):
        left = bits - 1 - stage if transform.inverse else stage + 1
        position = (index << left | index >> bits - left) % transform.size
        turns = transform.turns_after(stage)
        factors.append(turns.factors[position].T)
        constants.append((turns.frac, transform.number.max if turns.is_general else 2**30))
    return np.ascontiguousarray(factors, np.int32), np.array(constants)


def precode(
    words: Words, fft: int, codes: Codes, H: Complexes, W: Complexes, s: Ints, threads: int
) -> tuple[Ints, Overflows]:
    """The phases of the readable model."""
    N, B, passes = len(s), H.shape[3], codes.gain.shape[1]
    falls, keeps = -np.diff(codes.gain, prepend=0), codes.keep * (np.arange(passes) > 0)
    by_channel = *(np.ascontiguousarray(M).view(np.float64) for M in (H, W)), falls, keeps
    constants = (
        codes.signs_only,
        np.array([(value.bits, value.frac) for value in words.by_name.values()]),
        np.array([words.range(p) for p in range(passes)]),
        GAIN_FRAC + STREAM_SYMBOLS.frac - words.r.frac,
        int(datapath.points(words)[1, 0]),
        np.array(antenna_order(B)),
        bit_reversed(np.arange(fft), fft.bit_length() - 1),
        *_tables(Transform(fft, True, words.ifft, words.twiddle)),
        *_tables(Transform(fft, False, words.fft, words.twiddle)),
    )
    count, phases = Overflows(words.by_name, N), np.empty((N, fft, B), np.int64)
    counts = np.empty((N, len(words.by_name)), np.int64)

    def run(part: slice) -> None:
        channels = (values if len(H) == 1 else values[part] for values in by_channel)
        kernel.precode(*channels, s[part], *constants, phases[part], counts[part])

    in_slices(run, N, min(threads, N))
    count.table[0] = counts.T
    return phases, count

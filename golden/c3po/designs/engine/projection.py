"""The multiplier-free projections and their phase quantisers, on integers.

An integer n with `frac` fraction bits stands for the middle of its step, n + 1/2. Its magnitude
is then its ones' complement, so folding and unfolding need no adder, and the results have
`frac` + 1 fraction bits with the last one always set.
"""

import numpy as np

from ...arrays import Ints


def octagon(y: Ints, frac: int) -> tuple[Ints, Ints]:
    """The point of the 8-phase octagon nearest to y, and the nearest of the 8 phases."""
    one = 1 << frac
    sign = y >> 63
    re, im = (y ^ sign)[..., 0], (y ^ sign)[..., 1]
    swapped = im > re
    hi, lo = np.maximum(re, im), np.minimum(re, im)

    # One edge is left, from (1, 0) to (0.707, 0.707). `along` is zero on its middle normal.
    along = 7 * lo - 3 * hi
    edge_lo = np.minimum(np.maximum((along + 3 * one) >> 3, 0), 181 * one >> 8)
    edge_hi = one - 1 - (13 * edge_lo >> 5)
    outside = hi > edge_hi
    hi, lo = np.where(outside, edge_hi, hi), np.where(outside, edge_lo, lo)

    magnitude = np.stack([np.where(swapped, lo, hi), np.where(swapped, hi, lo)], axis=-1)
    phase = np.where(along >= 0, 1, 2 * swapped)
    phase = np.where(sign[..., 0], 4 - phase, phase)
    phase = np.where(sign[..., 1], -phase, phase) % 8
    return 2 * (magnitude ^ sign) + 1, phase


def square(y: Ints, frac: int) -> tuple[Ints, Ints]:
    """Each part of y clipped to +-1, and the quadrant of y."""
    one = 1 << frac
    left, below = y[..., 0] < 0, y[..., 1] < 0
    return 2 * np.clip(y, -one, one - 1) + 1, 2 * below + (left ^ below)


PROJECTIONS = {"c3po": octagon, "c2po": square}

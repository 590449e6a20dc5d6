"""The bit-accurate model of `c3po_mrtq`, on integers."""

import numpy as np

from ...arrays import Ints, adjoint, from_pairs, to_pairs
from ...modulation import nearest_phase


def sums(h: Ints, s: Ints) -> Ints:
    """H^H s for h (N or 1, U, B, 2) and s (N, U, 2). Doubles hold it exactly."""
    return to_pairs(adjoint(from_pairs(h), from_pairs(s))).astype(np.int64)


def quadrants(x: Ints) -> Ints:
    return nearest_phase(from_pairs(x), 2)

"""How an antenna decides, on integers."""

import numpy as np

from ...arrays import Ints
from ...fixedpoint.formats import Format, shift_round

ROOT_HALF, ROOT_HALF_FRAC = 181, 8
SIGNS = np.array([[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]])


def rounded(values: Ints, frac: int, target: Format) -> Ints:
    """Nearest, ties up. It saturates at +-max, so that a value can always be negated."""
    return np.clip(shift_round(values, frac - target.frac), -target.max, target.max)


def nearest_phase(z: Ints) -> Ints:
    """Magnitudes are ones' complements, and 7/16 stands for tan(22.5 degrees)."""
    left, below = z[..., 0] < 0, z[..., 1] < 0
    re, im = np.maximum(z[..., 0], ~z[..., 0]), np.maximum(z[..., 1], ~z[..., 1])
    phase = np.where(16 * im < 7 * re, 0, np.where(16 * re < 7 * im, 2, 1))
    phase = np.where(left, 4 - phase, phase)
    return np.where(below, -phase, phase) % 8


def pull(keep: Ints, phases: Ints) -> Ints:
    """keep (N or 1,) times the point of each phase (N, antennas)."""
    length = np.where(phases % 2, (keep[:, None] * ROOT_HALF) >> ROOT_HALF_FRAC, keep[:, None])
    return SIGNS[phases] * length[..., None]

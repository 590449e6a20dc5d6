"""`deciding.py` for the Numba kernels, one value at a time and in 32 bits."""

from typing import Any

import numba
import numpy as np

from ...kernels.vector_code import shift

lane = np.int32


@numba.njit(inline="always")
def rounded(value: Any, drop: int) -> Any:
    """Nearest, ties up."""
    halves = shift(lane(value), max(1 - drop, 0), max(drop - 1, 0))
    return lane(lane(halves + 1) >> 1)


@numba.njit(inline="always")
def point(phase: Any, on_axis: Any, on_diagonal: Any) -> tuple[Any, Any]:
    """Both parts, where those that are not 0 have one of these two lengths."""
    length = on_diagonal if phase & 1 else on_axis
    along, across = lane((phase + 2) & 7), phase
    re = lane(0) if along & 3 == 0 else length if along < 4 else lane(-length)
    im = lane(0) if across & 3 == 0 else length if across < 4 else lane(-length)
    return re, im


@numba.njit(inline="always")
def nearest_phase(z_re: Any, z_im: Any) -> Any:
    re, im = max(z_re, lane(~z_re)), max(z_im, lane(~z_im))
    flat, steep = lane(16 * im) < lane(7 * re), lane(16 * re) < lane(7 * im)
    phase = lane(1 - lane(flat) + lane(steep))
    phase = lane(4 - phase) if z_re < 0 else phase
    return lane((lane(-phase) if z_im < 0 else phase) & 7)

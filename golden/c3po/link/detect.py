"""The users' decisions, and how many of them are wrong."""

from typing import Any

import numba
import numpy as np

from ..arrays import Complexes, Ints, Reals
from ..kernels.compiling import cached_kernel, inner

COS, SIN = np.cos(np.pi / 8), np.sin(np.pi / 8)


@numba.njit(inline="always")
def _level(value: float, levels: int) -> Any:
    """The Gray label of the nearest of the odd numbers from 1 - levels to levels - 1."""
    position, top = (value + levels) * 0.5, levels - 1.0
    position = position if position > 0 else 0.0
    index = np.int32(position if position < top else top)
    return index ^ index >> 1


@numba.njit(inline="always")
def _label(re: float, im: float, re_levels: int, im_levels: int) -> Any:
    if re_levels:
        return _level(re, re_levels) * im_levels + _level(im, im_levels)
    # 8-PSK, turned by half a sector so that axes and diagonals are the decision boundaries.
    re, im = re * COS - im * SIN, re * SIN + im * COS
    return 4 * (im < 0) + 2 * (re < 0) + (abs(im) > abs(re))


@inner
def _wrong(y: Reals, labels: Ints, sigma: float, re_levels: int, im_levels: int) -> tuple[int, int]:
    """Bits and symbols. The loop has no exit and no table, so LLVM vectorises it."""
    bits = symbols = 0
    for k in range(len(labels)):
        re, im = y[0, k] + sigma * y[2, k], y[1, k] + sigma * y[3, k]
        wrong = _label(re, im, re_levels, im_levels) ^ labels[k]
        pairs = wrong - (wrong >> 1 & 0b010101)
        bits += (pairs & 3) + (pairs >> 2 & 3) + (pairs >> 4)
        symbols += wrong != 0
    return bits, symbols


@cached_kernel
def count_errors(
    estimate: Complexes,  # (N, U): beta H x
    noise: Complexes,  # (N, U, draws): beta n, for n of unit variance
    labels: Ints,  # (N, U)
    sigmas: Reals,  # falling
    re_levels: int,  # 0 for 8-PSK
    im_levels: int,
    groups: Ints,  # (N,): where each vector's errors are counted
    errors: Ints,  # (2, groups, powers): bit and symbol errors are added to it
) -> None:
    U, draws = noise.shape[1:]
    y, sent = np.empty((4, U * draws)), np.empty(U * draws, np.int64)
    for n, group in enumerate(groups):
        for u in range(U):
            for d in range(draws):
                k, signal, draw = u * draws + d, estimate[n, u], noise[n, u, d]
                y[0, k], y[1, k], y[2, k], y[3, k] = signal.real, signal.imag, draw.real, draw.imag
                sent[k] = labels[n, u]
        right_without_noise = not _wrong(y, sent, 0.0, re_levels, im_levels)[1]
        for p, sigma in enumerate(sigmas):
            bits, symbols = _wrong(y, sent, sigma, re_levels, im_levels)
            # Decision regions are convex, so less of the same noise is harmless too.
            if not symbols and right_without_noise:
                break
            errors[0, group, p] += bits
            errors[1, group, p] += symbols

"""Array types. A fixed-point complex value is a pair of integers on the last axis: (re, im)."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Bools = NDArray[np.bool_]


def to_pairs(values: Complexes) -> Reals:
    return np.stack([values.real, values.imag], axis=-1)


def from_pairs(pairs: Ints | Reals) -> Complexes:
    return np.ascontiguousarray(pairs, dtype=np.float64).view(np.complex128)[..., 0]


def multiply(a: Ints, b: Ints) -> Ints:
    """The exact complex product."""
    a_re, a_im, b_re, b_im = a[..., 0], a[..., 1], b[..., 0], b[..., 1]
    return np.stack([a_re * b_re - a_im * b_im, a_re * b_im + a_im * b_re], axis=-1)


def conjugate(a: Ints) -> Ints:
    return a * np.array([1, -1])

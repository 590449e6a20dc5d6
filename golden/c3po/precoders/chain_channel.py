"""What the chain core's host works out from each channel. A row of zeros counts for nothing."""

from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Reals
from ..parallel import in_slices

# Of |H|_F^2. With less on its diagonal, rounding could leave a singular H H^H without a factor.
LEAST_LOAD = 1e-12


class Powers(NamedTuple):
    """For each channel."""

    column: Reals  # n = |H|_F^2 / B
    inverse: Reals  # |(H H^H + eps n I)^-1 H|_F^2


def powers(H: Complexes, eps: float, threads: int = 0) -> Powers:
    """For H (channels, U, B). With `threads` a compiled kernel does the same work."""
    share = max(eps / H.shape[2], LEAST_LOAD)
    if threads:
        from ..kernels.channel_powers import fill_powers

        parts, found = np.ascontiguousarray(H).view(np.float64), np.empty((len(H), 2))
        in_slices(lambda n: fill_powers(parts[n], share, found[n]), len(H), min(threads, len(H)))
        return Powers(*found.T)
    gram, rows = _gram(H)
    total = rows.sum(axis=1)
    # With A = H H^H + e I, |A^-1 H|_F^2 is tr(A^-1) - e |A^-1|_F^2.
    inverse = _loaded_inverse(gram, share * total) * (rows > 0)[..., None]
    squares = np.sum(inverse.real**2 + inverse.imag**2, axis=(1, 2))
    return Powers(total / H.shape[2], _trace(inverse) - share * total * squares)


def steering_matrix(H: Complexes, ridge: float) -> Complexes:
    """W = a (H H^H + e I)^-1 H, where e is `ridge` times the mean energy of an active row.

    The factor a gives Re(w_b^H h_b) the same mean over the antennas as |h_b|^2 has.
    """
    gram, rows = _gram(H)
    total, active = rows.sum(axis=1), np.maximum(np.count_nonzero(rows, axis=1), 1)
    inverse = _loaded_inverse(gram, np.maximum(ridge / active, LEAST_LOAD) * total)
    a = total / np.where(total > 0, _trace(inverse @ gram), 1)
    return (a[:, None, None] * inverse) @ H


def _gram(H: Complexes) -> tuple[Complexes, Reals]:
    """H H^H, and its diagonal."""
    gram = H @ H.conj().swapaxes(1, 2)
    return gram, np.diagonal(gram, axis1=1, axis2=2).real


def _loaded_inverse(gram: Complexes, e: Reals) -> Complexes:
    """(H H^H + e I)^-1, from its Cholesky factor. For an H of zeros e is taken as 1."""
    load = np.where(e > 0, e, 1)[:, None, None] * np.eye(gram.shape[1])
    half = np.linalg.inv(np.linalg.cholesky(gram + load))
    return np.asarray(half.conj().swapaxes(1, 2) @ half)


def _trace(matrices: Complexes) -> Reals:
    return np.asarray(np.trace(matrices, axis1=1, axis2=2).real)

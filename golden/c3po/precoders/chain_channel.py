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
    return Powers(total / H.shape[2], _inverse_power(gram, rows, share * total))


def steering_matrix(H: Complexes, ridge: float) -> Complexes:
    """W = a (H H^H + e I)^-1 H, where e is `ridge` times the mean energy of an active row.

    The factor a gives Re(w_b^H h_b) the same mean over the antennas as |h_b|^2 has.
    """
    gram, rows = _gram(H)
    total, active = rows.sum(axis=1), np.maximum(np.count_nonzero(rows, axis=1), 1)
    inverse = _loaded_inverse(gram, np.maximum(ridge / active, LEAST_LOAD) * total)
    a = total / np.where(total > 0, _trace(inverse @ gram), 1)
    return (a[:, None, None] * inverse) @ H


def over_a_band(
    H: Complexes, ridge: float, eps: float, stride: int
) -> tuple[Complexes, Reals, Reals]:
    """W and both `Powers`, for H (channels, K, U, B).

    The loads and the factor a come from the whole band. The inverse's power is the mean over
    every `stride`th subcarrier. A subcarrier of zeros counts for nothing.
    """
    W, found = np.zeros_like(H), np.zeros((2, len(H)))
    for n, channel in enumerate(H):
        gram, rows = _gram(channel)
        if not len(used := np.flatnonzero(rows.any(axis=1))):
            continue
        total, active = rows.sum() / len(used), np.count_nonzero(rows) / len(used)
        inverse = _loaded_inverse(gram, np.array([max(ridge / active, LEAST_LOAD) * total]))
        a = rows.sum() / np.vdot(inverse, gram).real
        np.matmul(a * inverse, channel, out=W[n])
        e, some = np.array([max(eps / H.shape[3], LEAST_LOAD) * total]), used[::stride]
        found[:, n] = total / H.shape[3], _inverse_power(gram[some], rows[some], e).mean()
    return W, found[0], found[1]


def _inverse_power(gram: Complexes, rows: Reals, e: Reals) -> Reals:
    """With A = H H^H + e I, |A^-1 H|_F^2 is tr(A^-1) - e |A^-1|_F^2."""
    inverse = _loaded_inverse(gram, e) * (rows > 0)[..., None]
    return _trace(inverse) - e * np.sum(inverse.real**2 + inverse.imag**2, axis=(1, 2))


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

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


def band_powers(H: Complexes, eps: float, stride: int) -> Powers:
    """For H (channels, K, U, B). A subcarrier of zeros counts for nothing.

    The load comes from the whole band. The inverse's power is the mean over every `stride`th
    subcarrier.
    """
    found = np.zeros((2, len(H)))
    for n, channel in enumerate(H):
        energies = np.vecdot(channel, channel).real.sum(axis=1)
        if len(used := np.flatnonzero(energies)):
            total = energies.sum() / len(used)
            e = np.array([max(eps / H.shape[3], LEAST_LOAD) * total])
            inverse_power = _inverse_power(*_gram(channel[used[::stride]]), e)
            found[:, n] = total / H.shape[3], inverse_power.mean()
    return Powers(*found)


def band_steering(H: Complexes, ridge: float, share: int) -> Complexes:
    """W, for H (channels, K, U, B). The load and the factor a come from the whole band.

    Each run of `share` subcarriers has the W of its mean channel, in which a row of zeros counts
    for nothing.
    """
    if share > 1:
        starts = np.arange(0, H.shape[1], share)
        counts = np.add.reduceat(H.any(axis=3, keepdims=True), starts, axis=1, dtype=np.int64)
        means = np.add.reduceat(H, starts, axis=1) / np.maximum(counts, 1)
        return band_steering(np.asarray(means, complex), ridge, 1)[
            :, np.arange(H.shape[1]) // share
        ]
    W = np.zeros_like(H)
    for n, channel in enumerate(H):
        gram, rows = _gram(channel)
        if active := np.count_nonzero(rows):
            load = max(ridge / active, LEAST_LOAD / np.count_nonzero(rows.any(axis=1))) * rows.sum()
            inverse = _loaded_inverse(gram, np.array([load]))
            a = rows.sum() / np.vdot(inverse, gram).real
            np.matmul(a * inverse, channel, out=W[n])
    return W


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

"""Zero forcing."""

import numpy as np

from ..arrays import Complexes, adjoint, forward
from ..errors import UnsuitableChannel
from ..options import Settings
from .base import Algorithm, Task


def gram_inverse(H: Complexes) -> Complexes:
    """(H H^H)^-1."""
    gram = H @ H.conj().swapaxes(-1, -2)
    try:
        inverse = np.linalg.inv(gram)
        # Diagonal by diagonal, this is 1 for orthogonal users and unbounded for dependent ones.
        if np.abs(np.einsum("...uu,...uu->...u", gram, inverse)).max() < 1e13:
            return inverse.astype(np.complex128, copy=False)
    except np.linalg.LinAlgError:
        pass
    raise UnsuitableChannel(
        "zero forcing needs independent users, but rows of H are dependent;"
        " drop the repeated or all-zero user"
    )


def zf(task: Task, _: Settings) -> Complexes:
    """H^H (H H^H)^-1 s, with |x|^2 = B on average: over Rayleigh channels, or else over symbols."""
    (U, B), inverse = task.H.shape[1:], gram_inverse(task.H)
    # At B = U the average over channels is infinite.
    gain = U / (B - U) if task.rayleigh and B > U else np.einsum("nuu->n", inverse).real
    return adjoint(task.H, forward(inverse, task.s)) * np.sqrt(B / (task.Es * gain)).reshape(-1, 1)


def wideband_zf(task: Task, _: Settings) -> Complexes:
    """On each subcarrier that is not all zeros, with one scale for the band."""
    U, used = task.H.shape[2], task.H.any(axis=(2, 3))
    inverse = np.zeros((*used.shape, U, U), np.complex128)
    inverse[used] = gram_inverse(task.H[used])
    energy = np.einsum("nkuu->n", inverse).real
    return task.at_full_power(adjoint(task.H, forward(inverse, task.s)), energy)


WIDEBAND = [
    Algorithm("zfq", "ZF-Q, 3-bit", wideband_zf, 3),
    Algorithm("zf", "ZF, unquantised", wideband_zf),
]
PRECODERS = [Algorithm("zfq", "ZF-Q, 3-bit", zf, 3), Algorithm("zf", "ZF, unquantised", zf)]

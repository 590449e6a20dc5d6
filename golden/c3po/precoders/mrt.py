"""Maximum-ratio transmission."""

import numpy as np

from ..arrays import Complexes, adjoint
from ..options import Settings
from .base import Algorithm, Task


def matched(task: Task, _: Settings) -> Complexes:
    return adjoint(task.H, task.s)


def mrt(task: Task, settings: Settings) -> Complexes:
    """H^H s, with |x|^2 = B on average: over Rayleigh channels, or else over symbols."""
    H, (U, B) = task.H, task.H.shape[1:]
    gain = U * B if task.rayleigh else np.vecdot(H, H).real.sum(axis=1)
    return matched(task, settings) * np.sqrt(B / (task.Es * gain)).reshape(-1, 1)


def wideband_mrt(task: Task, settings: Settings) -> Complexes:
    """On each subcarrier, with one scale for the band."""
    energy = np.vecdot(task.H, task.H).real.sum(axis=(1, 2))
    return task.at_full_power(matched(task, settings), energy)


WIDEBAND = [
    Algorithm("mrtq", "MRT-Q, 3-bit", wideband_mrt, 3),
    Algorithm("mrt", "MRT, unquantised", wideband_mrt),
]
PRECODERS = [
    Algorithm("mrtq", "MRT-Q, 3-bit", matched, 3),
    Algorithm("mrtq2", "MRT-Q, 2-bit", matched, 2),
    Algorithm("mrt", "MRT, unquantised", mrt),
]

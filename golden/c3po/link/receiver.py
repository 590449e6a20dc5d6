"""How the users scale what they receive."""

import numpy as np

from ..arrays import Complexes


def beta(s: Complexes, received: Complexes) -> Complexes:
    """The users' scale factor |s|^2 / (s^H H x), from `received` = H x."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.vecdot(s, s) / np.vecdot(s, received))

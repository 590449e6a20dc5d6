"""The users' constellations, and the antennas' phases.

Constellations are Gray-mapped and not normalised. A point's index is its bit label.
"""

import re
from typing import NamedTuple

import numpy as np

from .arrays import Complexes, Ints, Reals
from .errors import require_choice


def _gray_ordered(count: int) -> Reals:
    """For each label, its position 0 .. count-1 along a Gray code."""
    position = np.arange(count)
    return np.argsort(position ^ position >> 1).astype(np.float64)


def _qam(re_levels: int, im_levels: int) -> Complexes:
    re, im = (2 * _gray_ordered(levels) - (levels - 1) for levels in (re_levels, im_levels))
    return (re[:, None] + 1j * im[None, :]).ravel()


# Levels of the real and of the imaginary part. 8-PSK is not a grid.
LEVELS = {"bpsk": (2, 1), "qpsk": (2, 2), "8psk": (0, 0), "16qam": (4, 4), "64qam": (8, 8)}
CONSTELLATIONS = {
    name: _qam(*levels) if any(levels) else np.exp(1j * np.pi / 4 * _gray_ordered(8))
    for name, levels in LEVELS.items()
}


def modulation_name(text: str) -> str:
    """The key of `CONSTELLATIONS` for a spelling such as "16-QAM"."""
    name = re.sub(r"[-_ ]", "", str(text)).lower()
    require_choice("mod", name if name in CONSTELLATIONS else text, CONSTELLATIONS)
    return name


def draw_symbols(rng: np.random.Generator, mod: str, shape: tuple[int, ...]) -> Complexes:
    points = CONSTELLATIONS[modulation_name(mod)]
    return points[rng.integers(len(points), size=shape)]


def mean_energy(points: Complexes) -> float:
    return float(np.mean(points.real**2 + points.imag**2))


def _holds(points: Complexes, used: Complexes) -> bool:
    return len(used) <= 4 * len(points) and np.abs(used[:, None] - points).min(1).max() < 1e-3


def holding(s: Complexes) -> list[str]:
    """The constellations that hold all of s, the smallest first."""
    used = np.unique(s)
    return [name for name, points in CONSTELLATIONS.items() if _holds(points, used)]


def identify(s: Complexes) -> str | None:
    return next(iter(holding(s)), None)


class Symbols(NamedTuple):
    """A constellation, at the scale of the symbols."""

    mod: str
    energy: float

    @classmethod
    def nominal(cls, mod: str) -> "Symbols":
        return cls(mod, mean_energy(CONSTELLATIONS[mod]))


def alphabet(phase_bits: int) -> Complexes:
    """The transmit points, indexed by phase."""
    angles = 2 * np.pi * np.arange(2**phase_bits) / 2**phase_bits
    return np.exp(1j * (angles + (np.pi / 4 if phase_bits == 2 else 0)))


def nearest_phase(x: Complexes, phase_bits: int) -> Ints:
    if phase_bits == 2:
        left, below = x.real < 0, x.imag < 0
        return 2 * below + (left ^ below)
    return np.rint(np.angle(x) * (4 / np.pi)).astype(np.int64) % 8

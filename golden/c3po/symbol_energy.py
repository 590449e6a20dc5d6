"""The modulation and the energy of a caller's symbols, for the precoders whose gain needs them.

Each entry of the first axis of s, a vector or an OFDM symbol, is judged by itself. So what is
taken for it never depends on which others share a call. A 0 is an empty place, and does not count.
"""

import numpy as np

from .arrays import Bools, Complexes, Ints, Reals
from .errors import InputError
from .modulation import CONSTELLATIONS, LEVELS, Symbols, mean_energy

# Fewer symbols of a large constellation too often look like a smaller one.
LEAST_TO_RECOGNISE = 16
POINT_SLACK = 1.05  # of a point's energy, for rounding
MEAN_SLACK = 1.5
PILOT_BOOST = 4  # NR's pilots have up to 3 times the energy of its data


def settle(s: Complexes, mod: str | None, energy: float | None) -> Symbols:
    """What the caller stated, with the rest from s. It refuses what is in doubt or cannot be."""
    found = recognise(s, mod, energy)
    if found is None and mod is None:
        raise InputError(
            "the symbols alone do not show their modulation, which this precoder needs;"
            " give mod (--mod), and if they are scaled also energy (--energy), the mean of |s|^2"
        )
    if found is None:
        assert mod
        found = Symbols(mod, energy) if energy else Symbols.nominal(mod)
        require_energy(s, found)
    return found


def recognise(s: Complexes, mod: str | None = None, energy: float | None = None) -> Symbols | None:
    """The smallest constellation that holds a vector, if that is the same for all vectors.

    Without `energy` it is unscaled or of unit energy.
    """
    if mod is None and np.count_nonzero(s) < LEAST_TO_RECOGNISE:
        return None
    if mod is not None:
        s = s[s.reshape(len(s), -1).any(axis=1)]  # no energy changes the result for s = 0
    candidates = _candidates(mod, energy)
    fits = set(_first_fits(s, candidates).tolist())
    return candidates[fits.pop()] if len(fits) == 1 and -1 not in fits else None


def energies(s: Complexes, mod: str | None, energy: float | None) -> Reals:
    """For each vector, where the energy only sets a scale that beta takes out again."""
    if mod is not None:
        energy = settle(s, mod, energy).energy
    if energy is not None:
        return np.full(len(s), energy)
    candidates, rows = _candidates(None, None), s.reshape(len(s), -1)
    own = np.vecdot(rows, rows).real / np.maximum(np.count_nonzero(rows, axis=1), 1)
    fits = _first_fits(s, candidates)
    known = np.array([candidate.energy for candidate in candidates])[fits]
    return np.where(fits >= 0, known, np.where(own > 0, own, 1))


def energy_limits(mod: str, wideband: bool) -> tuple[float, float]:
    """Of one symbol, over the mean energy."""
    each = np.abs(CONSTELLATIONS[mod]) ** 2 / mean_energy(CONSTELLATIONS[mod])
    most = max(each.max(), PILOT_BOOST) if wideband else each.max()
    return round(float(each.min() / POINT_SLACK), 4), round(float(most * POINT_SLACK), 4)


def require_energy(s: Complexes, stated: Symbols) -> None:
    """Symbols that are beyond the constellation's own sizes must have about its mean energy."""
    each = s.real**2 + s.imag**2
    each = each[each > 0] / stated.energy
    least, most = energy_limits(stated.mod, wideband=s.ndim > 2)
    if not each.size or (least <= each.min() and each.max() <= most):
        return
    if not 1 / MEAN_SLACK <= each.mean() <= MEAN_SLACK:
        raise InputError(
            f"the symbols have a mean |s|^2 of {each.mean() * stated.energy:.3g}, so they are not"
            f" {stated.mod} of energy {stated.energy:.3g}; correct mod (--mod), or give their own"
            " mean as energy (--energy)"
        )


def _candidates(mod: str | None, energy: float | None) -> list[Symbols]:
    names = [mod] if mod else list(CONSTELLATIONS)
    if energy is not None:
        return [Symbols(name, energy) for name in names]
    pairs = ((Symbols.nominal(name), Symbols(name, 1.0)) for name in names)
    return [candidate for pair in pairs for candidate in pair]


def _first_fits(s: Complexes, candidates: list[Symbols]) -> Ints:
    """For each vector, the index of the first candidate that holds it, or -1."""
    rows, fits = s.reshape(len(s), int(np.prod(s.shape[1:]))), np.full(len(s), -1)
    left = np.flatnonzero(rows.any(axis=1))
    for index, candidate in enumerate(candidates):
        # Most candidates already fail on a vector's first symbols.
        held = left[_holds(candidate, rows[left, :2])]
        fits[held[_holds(candidate, rows[held])]] = index
        if not len(left := left[fits[left] < 0]):
            break
    return fits


def _holds(symbols: Symbols, rows: Complexes) -> Bools:
    values = rows * np.sqrt(Symbols.nominal(symbols.mod).energy / symbols.energy)
    re_levels, im_levels = LEVELS[symbols.mod]
    if re_levels:
        nearest = _level(values.real, re_levels) + 1j * _level(values.imag, im_levels)
    else:
        nearest = np.exp(0.25j * np.pi * np.rint(np.angle(values) * 4 / np.pi))
    return np.asarray(((np.abs(values - nearest) < 1e-3) | (rows == 0)).all(axis=1))


def _level(parts: Reals, levels: int) -> Reals:
    """The nearest of 1 - levels, 3 - levels, ..., levels - 1."""
    return 2 * np.rint((parts + levels - 1) / 2).clip(0, levels - 1) - (levels - 1)

"""What the data says about its axes: a user's path loss is the same on all antennas."""

import math
from collections.abc import Collection
from functools import cache

import numpy as np

from ..arrays import Complexes
from . import layout as layouts

RAYLEIGH = math.pi**2 / 6  # the variance of ln |h|^2 under fading alone
RIPPLE = (0.3 * math.log(10)) ** 2  # and under 3 dB between antennas, which real arrays have


class Evidence:
    """For the layouts of one stack."""

    def __init__(self, values: Complexes) -> None:
        self._values = values
        self._along = cache(self._measure)

    def _measure(self, c: int, dim: int) -> tuple[float, bool]:
        """The variance of ln |h|^2 along an axis, and whether a line along it is all zero."""
        size = np.abs(self._values)
        size = np.hypot.reduce(size, axis=c, keepdims=True) if c >= 0 else size
        level, count = 2 * np.log(np.where(size > 0, size, 1)), np.count_nonzero(size, dim)
        # One deep fade must not decide anything.
        floor = np.expand_dims(level.sum(dim) / np.maximum(count, 1), dim) - 5
        level = np.where(size > 0, np.maximum(level, floor), 0)
        squares = np.sum(level**2) - np.sum(level.sum(dim) ** 2 / np.maximum(count, 1))
        return float(squares / max(np.maximum(count - 1, 0).sum(), 1)), not count.all()

    def _of(self, layout: str, letter: str) -> tuple[float, bool]:
        letters = layouts.letters(layout)
        return self._along(letters.find("C"), letters.index(letter))

    def has_blocked_users(self, layout: str) -> bool:
        return self._of(layout, "B")[1]

    def uneven(self, candidates: Collection[str]) -> set[str]:
        """Those whose axis B holds something other than antennas."""
        found = {
            layout
            for layout in candidates
            if self._antennas_differ(layout)
            or (layouts.swapped(layout) in candidates and self.looks_transposed(layout))
        }
        # Once path loss is beyond doubt, less of it counts against the others too.
        lossy = {name for name in candidates if self._of(name, "B")[0] > RAYLEIGH + 2 * RIPPLE}
        certain = any(self._of(name, "U")[0] > RAYLEIGH / 2 for name in found & lossy)
        return found | lossy if certain else found

    def _antennas_differ(self, layout: str) -> bool:
        """By more than fading explains."""
        entries = math.prod(layouts.length(self._values, layout, letter) for letter in "UB")
        error = RAYLEIGH * math.sqrt(4.4 / (entries * self._draws(layout)))  # 4.4: kurtosis - 1
        return entries >= 8 and self._of(layout, "B")[0] > RAYLEIGH + max(2 * RIPPLE, 6 * error)

    def looks_transposed(self, layout: str) -> bool:
        """Power differs more between antennas than between users. This shows without fading too."""
        U, B = (layouts.length(self._values, layout, letter) for letter in "UB")
        if min(U, B) == 1 or U * B * self._draws(layout) < 16:
            return False
        variance = 2 / (U**2 * (B - 1)) + 2 / (B**2 * (U - 1))
        error = RAYLEIGH * math.sqrt(variance / self._draws(layout))
        return self._of(layout, "B")[0] - self._of(layout, "U")[0] > max(RIPPLE, 9 * error)

    def loss_outside_the_users(self, layout: str) -> int | None:
        """An axis of channels along which power differs by over 3 dB, and more than among users."""
        from scipy.special import fdtrc

        values, letters = self._values, layouts.letters(layout)
        users, within = letters.index("U"), tuple(d for d, a in enumerate(letters) if a in "BC")
        level = 2 * np.ma.log(np.hypot.reduce(np.abs(values), within, keepdims=True))
        among_users = level.var(users, ddof=1).mean() if values.shape[users] > 1 else np.ma.masked
        for dim in (d for d in range(1, values.ndim) if letters[d] == "N" and values.shape[d] > 1):
            means = level.mean(tuple(d for d in range(values.ndim) if d != dim))
            if means.count() < 2 or among_users is np.ma.masked:
                continue
            between, each = means.var(ddof=1), level.count() / means.count()
            # A few users with path losses of their own can do that by chance.
            ratio = each * between / max(among_users, 1e-9)
            chance = fdtrc(means.count() - 1, level.count() - means.count(), ratio)
            if between > max(RIPPLE, among_users) and chance < 1e-3:
                return dim
        return None

    def _draws(self, layout: str) -> int:
        """A cautious count of the independent channels: neighbours in time or frequency are not."""
        letters = layouts.letters(layout)
        lengths = [
            length
            for dim, length in enumerate(self._values.shape)
            if letters[dim] == "N" and length > 1
            if self._along(letters.find("C"), dim)[0] > 0.8 * RAYLEIGH
        ]
        return max(1, min(math.prod(lengths) // 4, 16))

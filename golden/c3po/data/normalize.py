"""Taking path loss out of a channel, so that it suits the formats and the step size."""

import numpy as np

from ..arrays import Complexes, Reals
from ..errors import InputError, Notify, require_choice

MODES = ("auto", "none", "global", "user")


def gains(H: Complexes, mode: str, notify: Notify, idle: bool = False) -> Reals:
    """What each user's row of H (N, U, B) is multiplied by: (N, U). With `idle`, zeros may stay."""
    require_choice("normalize", mode, MODES)
    peak = np.abs(H).max()
    if not 1e-100 < peak < 1e100:
        raise InputError(f"the channel peaks at {peak:.3g}; check that it is the right variable")
    power = np.mean(np.abs(H) ** 2, axis=2)
    if idle and not power.all():
        factors = np.ones_like(power)
        factors[power > 0] = gains(H[power > 0][None], mode, notify)[0]
        return factors
    if mode == "none" or (mode == "auto" and _is_near_unit(power, H.shape[2])):
        return np.ones_like(power)
    found = f"mean |h|^2 is {power.mean():.3g}"
    if mode == "global":
        notify(f"{found}; scaled the whole channel to unit power")
        return np.full_like(power, power.mean() ** -0.5)
    for channel, user in np.argwhere(power == 0)[:1]:
        fewest = np.count_nonzero(power, axis=1).min()
        fix = f"remove that user, or skip it with -U {fewest}" if fewest else "remove that channel"
        raise InputError(f"user {user} of channel {channel} is all zero; {fix}")
    spread = 10 * np.log10(power.max() / power.min())
    notify(
        f"{found}, with {spread:.1f} dB between users; scaled each user to unit power, so beta"
        " differs by user (--normalize changes that)"
    )
    return power**-0.5


def scaled(H: Complexes, gains: Reals) -> Complexes:
    """Each user times its gain, on all of any subcarriers or paths."""
    return H * gains.reshape(len(H), *[1] * (H.ndim - 3), -1, 1)


def _is_near_unit(power: Reals, B: int) -> bool:
    """Whether unit-power Rayleigh fading, give or take a little, explains the rows' powers."""
    from scipy.special import gammaincinv

    def explained(means: Reals, entries: int, slack: float) -> bool:
        chance = 1e-4 / means.size
        low, high = gammaincinv(entries, [chance, 1 - chance]) / entries
        return bool(low / slack <= means.min() and means.max() <= high * slack)

    return explained(power, B, 2) and explained(np.array([power.mean()]), B * power.size, 1.5)

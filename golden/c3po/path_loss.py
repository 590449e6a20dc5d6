"""Taking path loss out of a channel, so that it suits the formats and the step size.

A `power` is each user's mean |h|^2 in each channel, (N, users). It is 0 for an idle user.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from .arrays import Bools, Complexes, Reals
from .errors import InputError, Notify, require_choice

MODES = ("auto", "none", "global", "user")
# Of a row that every core's default formats hold well.
LEAST_POWER, MOST_POWER = 0.25**2, 2.4**2
ROW_SLACK, MEAN_SLACK = 2, 1.5
RARE = 1e-6


def powers(H: Complexes) -> Reals:
    """Of H (N, users, B). With subcarriers, those on which a user's row is zero do not count."""
    rows = np.vecdot(H, H).real.reshape(len(H), -1, H.shape[-2]) / H.shape[-1]
    return rows.sum(axis=1) / np.maximum(np.count_nonzero(rows, axis=1), 1)


def scaled(H: Complexes, gains: Reals) -> Complexes:
    """Each user times its gain, on all of any subcarriers or paths."""
    if (gains == 1).all():
        return H
    return H * gains.reshape(len(H), *[1] * (H.ndim - 3), -1, 1)


def require_users(power: Reals) -> None:
    for channel, user in np.argwhere(power == 0)[:1]:
        fewest = np.count_nonzero(power, axis=1).min()
        fix = f"remove that user, or skip it with -U {fewest}" if fewest else "remove that channel"
        raise InputError(f"user {user} of channel {channel} is all zero; {fix}")


def set_gains(H: Complexes, mode: str, notify: Notify, idle: bool = False) -> Reals:
    """What each row of a data set H (N, users, B) is multiplied by. With `idle`, zeros may stay.

    Here "auto" scales all channels or none, so that a simulated link has one kind of fading.
    """
    require_choice("normalize", mode, MODES)
    peak = np.abs(H).max()
    if not 1e-100 < peak < 1e100:
        raise InputError(f"the channel peaks at {peak:.3g}; check that it is the right variable")
    power = powers(H)
    if mode in ("auto", "user") and not idle:
        require_users(power)
    if mode == "auto":
        mode = "none" if _is_unit_set(power[power > 0], H.shape[2]) else "user"
    return channel_gains(power, H.shape[2], mode, notify)


def channel_gains(power: Reals, B: int, mode: str, notify: Notify) -> Reals:
    """What each user's row is multiplied by. Here "auto" decides for each channel by itself."""
    require_choice("normalize", mode, MODES)
    gains, to_scale = np.ones_like(power), power > 0
    if mode == "auto":
        to_scale &= ~_are_unit_channels(power, B)[:, None]
    if mode == "none" or not to_scale.any():
        return gains
    before = power[to_scale]
    found = f"mean |h|^2 is {before.mean():.3g}"
    if mode == "global":
        gains[to_scale] = 1 / np.sqrt(before.mean())
        notify(f"{found}; scaled the whole channel to unit power")
        return gains
    gains[to_scale] = 1 / np.sqrt(before)
    if (count := to_scale.any(axis=1).sum()) < len(power):
        found = f"in {count} of {len(power)} channels {found}"
    notify(
        f"{found}, with {10 * np.log10(before.max() / before.min()):.1f} dB between users; scaled"
        " each user to unit power, so beta differs by user (--normalize changes that)"
    )
    return gains


def row_limits(B: int) -> tuple[float, float]:
    """Of a user's power over the mean of its channel's users, in a channel that "auto" leaves."""
    low, high = _rayleigh_range(B, RARE)
    return min(low, 1 / ROW_SLACK), max(high, ROW_SLACK)


@cache
def mean_limits(B: int, U: int) -> Reals:
    """Of that mean, (U, 2), for 1 to U users who are not idle."""
    ranges = np.array([_rayleigh_range(B * users, 1e-4) for users in range(1, U + 1)])
    return (ranges * [1 / MEAN_SLACK, MEAN_SLACK]).round(3)


def _are_unit_channels(power: Reals, B: int) -> Bools:
    users = np.maximum(np.count_nonzero(power, axis=1), 1)
    mean = power.sum(axis=1) / users
    least_mean, most_mean = mean_limits(B, power.shape[1])[users - 1].T
    low, high = row_limits(B)
    least = np.maximum(low * mean, LEAST_POWER)[:, None]
    most = np.minimum(high * mean, MOST_POWER)[:, None]
    rows_fit = (power == 0) | ((least <= power) & (power <= most))
    return rows_fit.all(axis=1) & (least_mean <= mean) & (mean <= most_mean)


def _is_unit_set(rows: Reals, B: int) -> bool:
    """Whether unit-power Rayleigh fading, give or take a little, explains these powers."""
    low, high = _rayleigh_range(B, 1e-4 / rows.size)
    least_mean, most_mean = _rayleigh_range(B * rows.size, 1e-4)
    rows_fit = low / ROW_SLACK <= rows.min() and rows.max() <= high * ROW_SLACK
    return bool(rows_fit and least_mean / MEAN_SLACK <= rows.mean() <= most_mean * MEAN_SLACK)


def _rayleigh_range(entries: int, chance: float) -> tuple[float, float]:
    """The mean power of so many CN(0, 1) entries passes each end with about this chance.

    The cube root of that mean is nearly normal (Wilson and Hilferty).
    """
    variance = 1 / (9 * entries)
    root = NormalDist(1 - variance, variance**0.5)
    # Rounded, so that a driver's header is the same on any machine.
    return round(max(root.inv_cdf(chance), 0) ** 3, 3), round(root.inv_cdf(1 - chance) ** 3, 3)

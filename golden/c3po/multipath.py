"""Channels that are paths, each with a gain and a delay."""

import math

import numpy as np

from .arrays import Complexes, Ints, Reals, of_users, rms
from .errors import InputError, Notify, warn
from .waveform import Waveform

NOTABLE_INTERFERENCE = 1e-4  # an EVM of 1%
MOST_INTERFERENCE = 1e-2  # of 10%, which is more than the precoders' own distortion


def on_subcarriers(gains: Complexes, delays: Reals, waveform: Waveform) -> Complexes:
    """(K, users, B), from gains (paths, users, B) and delays (paths, users, B or 1) in seconds."""
    _, users, B = gains.shape
    H = np.empty((waveform.subcarriers, users, B), np.complex128)
    turns = -2j * np.pi * waveform.frequencies[:, None]
    for user in range(users):
        for place in range(count := delays.shape[2]):
            antennas = slice(place, None, count)  # all of them, if they share their delays
            H[:, user, antennas] = np.exp(turns * delays[:, user, place]) @ gains[:, user, antennas]
    return H


def channels_of(
    gains: Complexes, delays: Reals, chosen: Ints, users: Ints, waveform: Waveform
) -> Complexes:
    """`arrays.of_users` for channels that are paths, on the subcarriers."""
    pairs = zip(of_users(gains, chosen, users), of_users(delays, chosen, users), strict=True)
    return np.array([on_subcarriers(*pair, waveform) for pair in pairs])


def rms_over_band(gains: Complexes, delays: Reals, waveform: Waveform) -> Complexes:
    """`arrays.band_rms` of N channels that are paths. It holds one user's subcarriers at a time."""
    sizes = np.empty((len(gains), *gains.shape[2:]), np.complex128)
    for n, user in np.ndindex(sizes.shape[:2]):
        H = on_subcarriers(gains[n, :, user, None], delays[n, :, user, None], waveform)
        sizes[n, user] = rms(H[:, 0].T)
    return sizes


def excess_delays(powers: Reals, delays: Reals) -> Reals:
    """After each user's first path, which it synchronises to. Both have the paths last.

    A path without power is padding, and its delay means nothing.
    """
    first = np.where(powers > 0, delays, np.inf).min(axis=-1, keepdims=True)
    return np.where(powers > 0, delays - first, 0)


def check_prefix(powers: Reals, excess: Reals, waveform: Waveform, notify: Notify) -> None:
    """Tells of paths that arrive after the cyclic prefix. The simulation takes them to be in time.

    A path that is late by a share d of a symbol loses 2d - d^2 of its power to interference.
    """
    late = np.clip((excess - waveform.prefix_seconds) * waveform.spacing, 0, 1)
    if not late.any():
        return
    totals = powers.sum(axis=-1)
    share = np.mean((powers * late * (2 - late)).sum(axis=-1)[totals > 0] / totals[totals > 0])
    found = (
        f"the longest delay, {excess.max() * 1e6:.3g} us, outlasts the cyclic prefix of"
        f" {waveform.prefix_seconds * 1e6:.3g} us; the interference that follows, about"
        f" {10 * math.log10(max(share, 1e-30)):.0f} dB, is not simulated"
    )
    if share > MOST_INTERFERENCE:
        raise InputError(f"{found}, and would spoil the result; give a smaller spacing")
    if share < NOTABLE_INTERFERENCE:
        notify(found)
    else:
        warn(f"{found}, so a real link does worse; a smaller spacing has a longer prefix")

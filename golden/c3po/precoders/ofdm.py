"""Our OFDM precoder in floating point: the steered chain, with an antenna's symbol as the unit."""

import math
from collections import deque
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np
from typing_extensions import override

from ..arrays import Complexes, Ints, Reals
from ..errors import require_int
from ..modulation import alphabet
from ..options import Settings
from ..waveform import Waveform
from . import chain_channel
from .base import Algorithm, Output, Task
from .chain_schedule import DEFAULT_PASSES, MAX_PASSES, PASSES, SIGN_MODS, SteeredSchedule
from .ofdm_schedule import default_schedule

UNSEEN = 2  # antennas whose updates are still in the transforms when the next one decides
GAIN_STRIDE = 12  # the gain looks at one subcarrier of each resource block
TAN_22_5 = math.sqrt(2) - 1
# For each pair of signs, the phases from the real axis to the imaginary one.
PHASES = np.array([[0, 1, 2], [4, 3, 2], [0, 7, 6], [4, 5, 6]])


def nearest_phases(z: Complexes) -> Ints:
    """`modulation.nearest_phase` by comparisons. Its arctangent is slower than the transforms."""
    re, im = np.abs(z.real), np.abs(z.imag)
    sector = (im > TAN_22_5 * re).view(np.uint8) + (re < TAN_22_5 * im).view(np.uint8)
    quadrant = (z.real < 0).view(np.uint8) + 2 * (z.imag < 0).view(np.uint8)
    return PHASES.take(3 * quadrant + sector)


def antenna_order(B: int) -> list[int]:
    """0, m, 2m, ... Antennas that do not see each other's updates must be far apart on a panel."""
    coprime = (m for m in range(1, B + 1) if math.gcd(m, B) == 1)
    stride = min(coprime, key=lambda m: abs(m - 0.38 * B))
    return [turn * stride % B for turn in range(B)]


class Aim(NamedTuple):
    """What the host works out for each channel."""

    W: Complexes  # in the shape of H
    gain: Reals  # (channels, passes): R is gain S - H X
    keep: Reals  # (channels, passes): z gains this times the old x


def aim(H: Complexes, schedule: SteeredSchedule, Es: float, waveform: Waveform) -> Aim:
    """For H (channels, K, U, B). One gain serves all users and subcarriers."""
    _, K, _, B = H.shape
    W, column_power, inverse_power = chain_channel.over_a_band(
        H, schedule.ridge, schedule.eps, GAIN_STRIDE
    )
    # An H of zeros gets no gain.
    zero_forcing = B * waveform.fft / (K * Es) / np.where(inverse_power > 0, inverse_power, np.inf)
    return Aim(W, np.outer(zero_forcing**0.5, schedule.c), np.outer(column_power, schedule.keep))


def descend(task: Task, _: Settings, schedule: SteeredSchedule | None = None) -> Complexes:
    """The samples x, (symbols, fft, B)."""
    assert schedule, "the precoder has not been configured"
    waveform, points, bins = task.waveform, alphabet(3), np.array(task.waveform.bins)
    W, gain, keep = aim(task.H, schedule, task.Es, waveform)
    h, w = (np.ascontiguousarray(np.moveaxis(M, 3, 0)) for M in (task.H, W))  # by antenna
    S = np.ascontiguousarray(task.s)
    R, x = np.zeros_like(S), np.zeros((len(h), len(S), waveform.fft), np.complex128)
    Z, pending = np.zeros_like(x[0]), deque[Complexes]()
    for p, step in enumerate(np.diff(gain, prepend=0).T):
        R += step[:, None, None] * S
        for b in antenna_order(len(h)):
            f = R
            if schedule.mod in SIGN_MODS:
                short = R.view(np.float64) * S.view(np.float64) > 0
                f = (R.view(np.float64) * short).view(np.complex128)
            Z[:, bins] = np.vecdot(w[b], f)
            z = np.fft.ifft(Z, norm="ortho") + keep[:, p, None] * x[b]
            new = points.take(nearest_phases(z))
            D = np.fft.fft(new - x[b], norm="ortho").take(bins, axis=1)
            x[b] = new
            pending.append(h[b] * D[..., None])
            if len(pending) > UNSEEN:
                R -= pending.popleft()
        while pending:
            R -= pending.popleft()
    return x.transpose(1, 2, 0)


@dataclass(frozen=True)
class FloatOfdm(Algorithm):
    schedule: SteeredSchedule | None = None

    @override
    def configured(self, B: int, U: int, settings: Settings) -> Self:
        mod = settings.symbols().mod if settings.symbols else settings.mod
        passes = settings.given.get(PASSES.name, DEFAULT_PASSES)
        passes, waveform = require_int("passes", passes, 1, MAX_PASSES), settings.waveform
        fill = waveform.subcarriers / waveform.fft
        return self.following(default_schedule(B, U, passes, mod, fill))

    def following(self, schedule: SteeredSchedule) -> Self:
        return replace(self, function=partial(descend, schedule=schedule), schedule=schedule)

    @override
    def __call__(self, task: Task) -> Output:
        x = self.function(task, self.settings)
        return Output(x, nearest_phases(x))

    @override
    def recorded(self) -> dict[str, Any]:
        assert self.schedule
        return {"passes": len(self.schedule.c), "ofdm_schedule": asdict(self.schedule)}


OFDM = FloatOfdm("ofdm", "steered OFDM chain, 3-bit", descend, 3, [PASSES])
WIDEBAND = [OFDM]

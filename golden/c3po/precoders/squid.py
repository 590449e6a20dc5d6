"""SQUID-OFDM, written from the equations of its authors.

S. Jacobsson, O. Castañeda, C. Jeon, G. Durisi and C. Studer, "Nonlinear precoding for
phase-quantized constant-envelope massive MU-MIMO-OFDM", Proc. IEEE ICT, 2018, pp. 367-372.

It minimises |s - H X|^2 over the used subcarriers plus lam max |x|^2 over antennas and samples.
"""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Self

import numpy as np
from typing_extensions import override

from ..arrays import Complexes, Reals, forward
from ..errors import InputError
from ..options import Option, Settings
from ..waveform import Waveform
from .base import Algorithm, Task

ITERATIONS = 20


def _checked_power(power: object) -> float | None:
    if power is None:
        return None
    if isinstance(power, bool) or not isinstance(power, Real) or not abs(float(power)) <= 200:
        raise InputError(f"the design power is {power!r}; give one number of dB, within +-200")
    return float(power)


DESIGN_POWER: Option[float | None] = Option(
    "design_power",
    None,
    "the transmit power in dB that SQUID-OFDM designs for (default: in ber the best that a"
    " short search finds, and else 7.5, or less for few users or subcarriers)",
    float,
    check=_checked_power,
    metavar="DB",
    doc="The transmit power in dB that SQUID-OFDM designs for. By default a short search finds"
    " the best.",
)


def usual_design_power(U: int, waveform: Waveform) -> float:
    """Safely below where it breaks down, which is the sooner the fewer symbols a sample carries."""
    return min(7.5, round(10 * math.log10(U * waveform.subcarriers / waveform.fft), 1))


def _design_power(settings: Settings, usual: float) -> float:
    power = settings[DESIGN_POWER]
    return usual if power is None else power


def _clip_levels(moduli: Reals, lam: float) -> Reals:
    """For each symbol, the most that (the sum of the m largest) / (2 lam + m) reaches."""
    falling = np.sort(moduli.reshape(len(moduli), -1))[:, ::-1]
    levels = np.cumsum(falling, axis=1) / (2 * lam + np.arange(1, falling.shape[1] + 1))
    return np.maximum(levels.max(axis=1), np.finfo(np.float64).tiny)


def relaxed_samples(task: Task, settings: Settings) -> Complexes:
    """(symbols, fft, B), before they are rounded to phases."""
    H, s, bins = (
        task.H,
        task.s / np.reshape(task.Es, (-1, 1, 1)) ** 0.5,
        np.array(task.waveform.bins),
    )
    K, U, B = H.shape[1:]
    # The authors' lam is U B N N0, and their N0 is K / N over the transmit power.
    lam = U * B * K / 10 ** (_design_power(settings, usual_design_power(U, task.waveform)) / 10)
    adjoint = H.conj().swapaxes(2, 3)
    Q = adjoint @ np.linalg.inv(H @ adjoint + np.eye(U) / 2)
    b, c = np.zeros((2, len(s), task.waveform.fft, B), np.complex128)
    for _ in range(ITERATIONS):
        a = 2 * b - c
        a[:, bins] += forward(Q, s - forward(H, a[:, bins]))
        c += a
        w = np.fft.ifft(c - b, axis=1, norm="ortho")
        moduli = np.abs(w)
        level = _clip_levels(moduli, lam)[:, None, None]
        v = w * (level / np.maximum(moduli, level))
        b = np.fft.fft(v, axis=1, norm="ortho")
        c -= b
    return v


@dataclass(frozen=True)
class Squid(Algorithm):
    usual_power: float = 0.0

    @override
    def configured(self, B: int, U: int, settings: Settings) -> Self:
        return replace(
            super().configured(B, U, settings), usual_power=usual_design_power(U, settings.waveform)
        )

    @property
    @override
    def reads_energy(self) -> bool:
        return True

    @override
    def recorded(self) -> dict[str, Any]:
        return {DESIGN_POWER.name: _design_power(self.settings, self.usual_power)}


WIDEBAND = [Squid("squid", "SQUID-OFDM, 3-bit", relaxed_samples, 3, [DESIGN_POWER])]

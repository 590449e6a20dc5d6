"""The paper's C3PO and C2PO, which differ in their projection."""

import math
from collections.abc import Callable
from functools import partial
from typing import Self

import numpy as np
from typing_extensions import override

from ..arrays import Bools, Complexes, adjoint, forward, largest_parts
from ..errors import InputError, require_int, require_positive
from ..options import Option, Options, Settings, whole_number
from .base import Algorithm, Task
from .stability import default_tau

DEFAULT_ITERATIONS, MAX_ITERATIONS = 9, 63
DEFAULT_RHO = 1.25
NO_ITERATION = "no iteration is run"
# The first x is H^H s, which should be neither far inside the octagon nor far beyond it.
LEAST_NORM, PART_LIMIT = 0.25, 8


def _parse_tau(text: str) -> float:
    try:
        return float(2.0 ** int(text[2:]) if text.startswith("2^") else text)
    except (ValueError, OverflowError):
        raise InputError(f"{text!r} is not a number or a power like 2^-6") from None


ITERATIONS: Option[int] = Option(
    "iterations",
    DEFAULT_ITERATIONS,
    "of C3PO and C2PO",
    whole_number(0, MAX_ITERATIONS),
    check=lambda count: require_int("iterations", count, 0),
    singular="iteration",
    in_synthesis=False,
    set_by_schedule=True,
    doc="Of C3PO and C2PO: 0 to 63, or 1 to 16 for the streaming core. The default is 9.",
)
TAU: Option[float | None] = Option(
    "tau",
    None,
    "the step size of C3PO and C2PO, such as 2^-6 (default: by size)",
    _parse_tau,
    check=lambda tau: None if tau is None else require_positive("tau", tau),
    doc="The step size of C3PO and C2PO, such as ``2**-6``. Fixed point needs a power of two. The"
    " default is the largest one with tau (√B + √U)² < 2.",
)
RHO: Option[float] = Option(
    "rho",
    DEFAULT_RHO,
    "what C3PO and C2PO multiply by before each projection",
    float,
    check=partial(require_positive, "rho"),
    set_by_schedule=True,
    doc="What C3PO and C2PO multiply by before each projection. Fixed point needs a multiple of"
    " 1/8 from 1 to 3.875, or of 1/4 in the streaming core. The default is 1.25.",
)
OPTIONS: Options = (ITERATIONS, TAU, RHO)


def octagon(y: Complexes) -> Complexes:
    """The nearest point of the octagon whose corners are the 8 phases."""
    k = np.sqrt(2) - 1
    re, im = np.abs(y.real), np.abs(y.imag)
    hi, lo = np.maximum(re, im), np.minimum(re, im)
    lo = np.minimum(lo, np.clip((lo - k * (hi - 1)) / (1 + k * k), 0, np.sqrt(0.5)))
    hi = np.minimum(hi, 1 - k * lo)
    x = np.empty_like(y)
    x.real = np.copysign(np.where(im > re, lo, hi), y.real)
    x.imag = np.copysign(np.where(im > re, hi, lo), y.imag)
    return x


def square(y: Complexes) -> Complexes:
    return np.clip(y.view(np.float64), -1, 1).view(np.complex128)


def out_of_range(s: Complexes, least_norm: float = LEAST_NORM) -> Bools:
    return (np.vecdot(s, s).real < least_norm**2) | (largest_parts(s) >= PART_LIMIT)


def cxpo(proj: Callable[[Complexes], Complexes], task: Task, settings: Settings) -> Complexes:
    H, s = task.H, task.s
    tau = settings[TAU] or default_tau(H.shape[2], H.shape[1])
    x = adjoint(H, s)
    v = x / np.linalg.norm(s, axis=1, keepdims=True)
    for _ in range(settings[ITERATIONS]):
        w = forward(H, tau * x)
        w_v = np.vecdot(v, tau * x)[:, None]
        z = x - adjoint(H, w) + v * w_v
        x = proj(settings[RHO] * z)
    return x


class Cxpo(Algorithm):
    """Once configured it holds tau itself, which by default depends on the size."""

    @override
    def configured(self, B: int, U: int, settings: Settings) -> Self:
        tau = settings[TAU] or default_tau(B, U)
        return super().configured(B, U, settings.with_value(TAU, tau))

    @override
    def ignores(self, name: str) -> str | None:
        idle = not self.settings[ITERATIONS] and name != ITERATIONS.name
        return NO_ITERATION if idle else None

    @override
    def eigenvalue_limit(self) -> float:
        tau = self.settings[TAU]
        assert tau, "it was never configured"
        return 2 / tau if self.settings[ITERATIONS] else math.inf

    @override
    def vectors_to_scale(self, s: Complexes) -> Bools:
        return out_of_range(s)


C3PO = Cxpo("c3po", "C3PO, 3-bit", partial(cxpo, octagon), 3, OPTIONS)
C2PO = Cxpo("c2po", "C2PO, 2-bit", partial(cxpo, square), 2, OPTIONS)
PRECODERS = [C3PO, C2PO]

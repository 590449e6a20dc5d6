"""The bit-accurate model of `c3po_axis`: its preprocessing, then the core's iteration."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Ints, conjugate, multiply
from ...fixedpoint.formats import STREAM_SYMBOLS, shift_round
from ...fixedpoint.overflow import Overflows
from ..engine.datapath import Trace, iterate
from ..engine.model import EngineModel, Step

INVERSE_FRAC = 15
LEAST_NORM = 1 << (STREAM_SYMBOLS.frac - 1)  # |s| counts as at least 1/2


def array_order(model: EngineModel) -> Ints:
    """The antenna at each place of the arrays. A beat of the stream gives each array one."""
    return np.arange(model.B).reshape(model.U, model.arrays).T.ravel()


def first_w(s: Ints, first_x_code: int, count: Overflows) -> Ints:
    """first_x s / |s|, where first_x = 2^(first_x_code - 1)."""
    frac = STREAM_SYMBOLS.frac + INVERSE_FRAC
    # The energy is below 2^37, where the square root of a double has the right whole part.
    norm = np.sqrt((s**2).sum(axis=(1, 2), keepdims=True)).astype(np.int64)
    inverse = (1 << frac) // np.maximum(norm, LEAST_NORM)
    return count.resize("w", (s * inverse) << first_x_code, frac + 1)


def preprocess(
    model: EngineModel, h: Ints, s: Ints, first_x_code: int, count: Overflows
) -> tuple[Ints, Ints]:
    """Hbar and the first x. One second product gives x, and v is x without its scale."""
    f, w = model.formats, first_w(s, first_x_code, count)
    terms = shift_round(multiply(conjugate(h), w[:, :, None]), f.z_drop)
    x = count.resize("x", count.wrap("mac_z", terms.sum(axis=1)), f.mac_z.frac)
    four_v = x << (3 - first_x_code)
    # The ones' complement stands in for the conjugate's negation.
    v_row = count.resize("h", four_v ^ [0, -1], f.x.frac + 2)
    return np.concatenate([h, v_row[:, None]], axis=1), x


def run(
    model: EngineModel, first_x_code: int, steps: Sequence[Step], h: Ints, s: Ints, count: Overflows
) -> Trace:
    """For h (N, U, B, 2) and s (N, U, 2) as they are on the streams."""
    order = array_order(model)
    Hbar, first_x = preprocess(model, h[:, :, order], s, first_x_code, count)
    back, x, iterations = np.argsort(order), first_x, []
    for step in steps:
        done = iterate(model, step, Hbar, x, count)
        by_antenna = {
            name: getattr(done, name)[:, back] for name in ("tau_x", "z", "rho_z", "x", "phases")
        }
        iterations.append(replace(done, **by_antenna))
        x = done.x
    return Trace(Hbar[:, :, back], first_x[:, back], iterations, iterations[-1].phases, count)

"""The bit-accurate model of `c3po_axis`: its preprocessing, then the core's iteration."""

from dataclasses import replace

import numpy as np

from ...arrays import Complexes, Ints, conjugate, multiply, to_pairs
from ...fixedpoint.formats import Format, shift_round
from ...fixedpoint.overflow import Overflows
from ..base import Config
from ..core import model as fixed

SYMBOLS = Format(16, 12)
INVERSE_FRAC = 15


def array_order(config: Config) -> Ints:
    """The antenna at each place of the arrays. A beat of the stream gives each array one."""
    return np.arange(config.B).reshape(config.U, config.arrays).T.ravel()


def first_w(config: Config, s: Ints, count: Overflows) -> Ints:
    """first_x s / |s|, where |s| counts as at least 1/2."""
    assert config.schedule
    # The energy is below 2^37, where the square root of a double has the right whole part.
    norm = np.sqrt((s**2).sum(axis=(1, 2), keepdims=True)).astype(np.int64)
    inverse = (1 << SYMBOLS.frac + INVERSE_FRAC) // np.maximum(norm, 1 << SYMBOLS.frac - 1)
    scaled = s * inverse << config.schedule.first_x_code
    return count.resize("w", scaled, SYMBOLS.frac + INVERSE_FRAC + 1)


def preprocess(config: Config, h: Ints, s: Ints, count: Overflows) -> tuple[Ints, Ints]:
    """Hbar and the first x. One second product gives x, and v is x without its scale."""
    assert config.schedule
    f, w = config.formats, first_w(config, s, count)
    z = count.wrap(
        "mac_z", shift_round(multiply(conjugate(h), w[:, :, None]), f.z_drop).sum(axis=1)
    )
    x = count.resize("x", z, f.mac_z.frac)
    # The ones' complement stands in for the conjugate's negation.
    v_row = count.resize("h", x << 3 - config.schedule.first_x_code ^ [0, -1], f.x.frac + 2)
    return np.concatenate([h, v_row[:, None]], axis=1), x


def run(config: Config, h: Ints, s: Ints, count: Overflows | None = None) -> fixed.Trace:
    """For h (N, U, B, 2) and s (N, U, 2) as they are on the streams."""
    assert config.schedule
    count, order = count or Overflows(config.formats, len(s)), array_order(config)
    Hbar, first_x = preprocess(config, h[:, :, order], s, count)
    back, x, iterations = np.argsort(order), first_x, []
    for step in config.schedule.steps(config.tau_shift):
        done = fixed.iterate(config, step, Hbar, x, count)
        by_antenna = {
            name: getattr(done, name)[:, back] for name in ("tau_x", "z", "rho_z", "x", "phases")
        }
        iterations.append(replace(done, **by_antenna))
        x = done.x
    return fixed.Trace(Hbar[:, :, back], first_x[:, back], iterations, iterations[-1].phases, count)


def trace(config: Config, H: Complexes, s: Complexes, _iterations: int = 0) -> fixed.Trace:
    count = Overflows(config.formats, len(s))
    return run(config, count.quantize("h", to_pairs(H)), SYMBOLS.quantize(to_pairs(s)), count)

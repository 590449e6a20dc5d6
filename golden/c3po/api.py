"""`precode` and `trace`: the precoders on a caller's own arrays."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Complexes, Ints
from .designs.axis import schedule_files as schedules
from .designs.axis.schedule_files import ScheduleSource
from .designs.base import DEFAULT_ITERATIONS, DEFAULT_RHO
from .designs.core import model as fixed
from .errors import InputError, require_choice
from .fixedpoint.formats import Formats
from .inputs import as_batch, warn_if_destroyed
from .modulation import identify, symbol_energy
from .parallel import cores
from .precoders import floating
from .precoders.registry import Precoder


@dataclass(frozen=True)
class Precoding:
    """The arrays have a first axis of length N if H or s had one."""

    phases: Ints | None  # (B,); None for the unquantised "zf" and "mrt"
    x: Complexes  # (B,), the transmitted vector
    beta: Complexes  # the users' scale factor, |s|^2 / (s^H H x)
    saturations: dict[str, int]  # real or imaginary parts, by format; empty in floating point
    wraps: dict[str, int]


def precode(
    H: ArrayLike,
    s: ArrayLike,
    algo: str = "c3po",
    model: str = "fixed",
    iterations: int = DEFAULT_ITERATIONS,
    tau: float | None = None,
    rho: float = DEFAULT_RHO,
    *,
    formats: Formats | None = None,
    schedule: ScheduleSource | None = None,
) -> Precoding:
    """Precode symbols s, (U,) or (N, U), for channels H, (U, B) or (N, U, B).

    `algo` is "c3po", "c2po", "mrtq" (3-bit), "mrtq2" (2-bit), "zfq", "zf" or "mrt". `model` is
    "fixed", which is bit-accurate, or "float"; "zfq", "zf" and "mrt" are always floating point.
    The model "axis" is the streaming core's, and a `schedule` (a file or "fast") selects it.
    H should have entries of about unit power. It is never rescaled: a `QuantizationWarning`
    says when the formats do not suit it. Unusable input raises `InputError`.
    """
    channel, symbols, batched = as_batch(H, s)
    U, B = channel.shape[1:]
    precoder = Precoder(algo, model, iterations, tau, rho, formats or Formats())
    if schedule is not None:
        if model == "float":
            raise InputError("a schedule is for the streaming core's model; use model='axis'")
        chosen = schedules.choose(schedule, B, U, identify(symbols), iterations, rho)
        precoder = replace(precoder, model="axis", schedule=chosen)
    # The readable model finishes a small batch before Numba has even loaded.
    threads = cores() if len(symbols) * U * B > 2**18 else 0
    out = precoder(channel, symbols, symbol_energy(symbols), threads=threads)
    beta = floating.beta(symbols, floating.forward(channel, out.x))
    saturations, wraps = out.overflows.totals() if out.overflows else ({}, {})
    if out.overflows:
        warn_if_destroyed(precoder.config(B, U), channel, symbols, out.overflows)
    pick = slice(None) if batched else 0
    phases = None if out.phases is None else out.phases[pick]
    return Precoding(phases, out.x[pick], beta[pick], saturations, wraps)


def trace(
    H: ArrayLike,
    s: ArrayLike,
    algo: str = "c3po",
    iterations: int = DEFAULT_ITERATIONS,
    tau: float | None = None,
    rho: float = DEFAULT_RHO,
    *,
    formats: Formats | None = None,
) -> fixed.Trace:
    """Every intermediate value of fixed-point C3PO or C2PO, as integers with a first axis N."""
    require_choice("algo", algo, ("c3po", "c2po"))
    precoder = Precoder(algo, "fixed", iterations, tau, rho, formats or Formats())
    channel, symbols, _ = as_batch(H, s)
    U, B = channel.shape[1:]
    stack = np.broadcast_to(channel, (len(symbols), U, B))
    result = fixed.trace(precoder.config(B, U), stack, symbols, iterations)
    warn_if_destroyed(precoder.config(B, U), channel, symbols, result.overflows)
    return result

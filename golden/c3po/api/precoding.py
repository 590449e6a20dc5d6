"""`precode` and `trace`: the precoders on a caller's own arrays."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import registry
from ..arrays import Complexes, Ints, Reals, forward
from ..designs.core.model import CoreModel
from ..designs.engine.datapath import Trace
from ..designs.model import FixedModel
from ..errors import require_choice
from ..fixedpoint.formats import Formats
from ..inputs import as_batch, as_channel, host_scale, warn_if_destroyed
from ..link import receiver
from ..modulation import identify, modulation_name, recognise, symbol_energy
from ..options import Settings, taking
from ..parallel import cores
from ..precoders import stability
from ..precoders.base import Model, Task
from ..precoders.cxpo import DEFAULT_ITERATIONS, DEFAULT_RHO
from ..precoders.schedule_format import SCHEDULE, ScheduleSource
from .defaults import DefaultText


@dataclass(frozen=True)
class Precoding:
    """The arrays have a first axis of length N if H or s had one.

    From `precode_ofdm`, `phases` and `x` are (fft, B), and `beta` has a value for each user.
    """

    phases: Ints | None  # (B,); None for the unquantised "zf" and "mrt"
    x: Complexes  # (B,), the transmitted vector
    beta: Complexes  # the users' scale factor, |s|^2 / (s^H H x)
    saturations: dict[str, int]  # real or imaginary parts, by format; empty in floating point
    wraps: dict[str, int]


_C3PO = DefaultText("c3po")


@taking(registry.FLAT_OPTIONS)
def precode(
    H: ArrayLike,
    s: ArrayLike,
    algo: str = _C3PO,
    model: str = "fixed",
    iterations: int = DEFAULT_ITERATIONS,
    tau: float | None = None,
    rho: float = DEFAULT_RHO,
    *,
    mod: str | None = None,
    **options: Any,
) -> Precoding:
    """Precode symbols s, (U,) or (N, U), for channels H, (U, B) or (N, U, B).

    `algo` is "c3po", "c2po", "chain", "steered", "mrtq" (3-bit), "mrtq2" (2-bit), "zfq", "zf" or
    "mrt". `model` is "fixed", which is bit-accurate, or "float", which the last three always
    are. The model "axis" is the streaming core's. A `schedule` (a file or "fast") selects the core
    that it was tuned for, unless `algo` or `model` names another, which is refused.
    "chain" and "steered" take `passes`, `stages`, and `mod`, which they otherwise recognise from s.
    H should have entries of about unit power. It is never rescaled: a `QuantizationWarning`
    says when the formats do not suit it, and a `DivergenceWarning` when it needs `safe_scale`.
    Unusable input raises `InputError`.
    """
    if algo is _C3PO:
        algo = registry.usual_algo(options.get(SCHEDULE.name))
    registry.refuse_if_only_wideband(algo)
    require_choice("algo", algo, registry.ALGOS)
    channel, symbols, batched = as_batch(H, s, registry.serves_idle_users(algo))
    require_choice("model", model, registry.MODELS)
    mod = None if mod is None else modulation_name(mod)
    paper = {"iterations": iterations, "tau": tau, "rho": rho}
    settings = Settings.of(registry.FLAT_OPTIONS, options | paper, mod)
    _, precoder = choose(algo, model, channel, symbols, settings)
    result = apply(precoder, channel, symbols, batched)
    host_scale(precoder, channel)
    return result


def safe_scale(
    H: ArrayLike,
    tau: float | None = None,
    *,
    schedule: ScheduleSource | None = None,
    mod: str | None = None,
) -> Reals:
    """What to multiply each channel by, so that C3PO and C2PO do not diverge on it.

    It is 1 for a channel that is safe for `tau` or `schedule`. For H (U, B) or (N, U, B) the shape
    is (1, 1) or (N, 1, 1), so give the precoder `H * safe_scale(H)`. `mod` chooses among the
    shipped schedules.
    """
    channel = as_channel(H)
    U, B = channel.shape[-2:]
    settings = registry.settings_for(mod and modulation_name(mod), tau=tau, schedule=schedule)
    name = [*registry.following(schedule), "c3po"][0]
    limit = registry.precoder(name, B, U, settings).eigenvalue_limit()
    factors = stability.safe_factors(channel.reshape(-1, U, B), limit)
    return factors.reshape(*channel.shape[:-2], 1, 1)


def choose(
    algo: str, model: str, H: Complexes, s: Complexes, settings: Settings, insist: bool = False
) -> tuple[str, Model]:
    """The precoder and its name. The model "fixed" is the bit-accurate one that suits the settings.

    If there is none it is the floating-point one, unless the caller insists.
    """
    name = f"{algo}:{model}"
    if model == "fixed" and settings[SCHEDULE] is not None:
        name = next(
            (n for n in registry.following(settings[SCHEDULE]) if n.startswith(f"{algo}:")), name
        )
    if model == "fixed" and name not in registry.BIT_ACCURATE and not insist:
        name = algo
    settings = replace(
        settings, mod=identify(s) or settings.mod, symbols=partial(recognise, s, settings.mod)
    )
    precoder = registry.precoder(name, H.shape[2], H.shape[1], settings)
    registry.require_effect(settings, {name: precoder})
    return name, precoder


def apply(precoder: Model, H: Complexes, s: Complexes, batched: bool) -> Precoding:
    # The readable model finishes a small batch before Numba has even loaded.
    threads = cores() if len(s) * H[0].size > 2**18 else 0
    out = precoder(Task(H, s, symbol_energy(s), threads=threads))
    beta = receiver.beta(s, forward(H, out.x))
    saturations, wraps = out.overflows.totals() if out.overflows else ({}, {})
    if isinstance(precoder, FixedModel) and out.overflows:
        warn_if_destroyed(precoder, H, s, out.overflows)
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
) -> Trace:
    """Every intermediate value of fixed-point C3PO or C2PO, as integers with a first axis N."""
    require_choice("algo", algo, CoreModel.ALGOS)
    channel, symbols, _ = as_batch(H, s)
    U, B = channel.shape[1:]
    settings = registry.settings_for(iterations=iterations, tau=tau, rho=rho, formats=formats)
    core = CoreModel.configure(B, U, algo, settings)
    result = core.trace(np.broadcast_to(channel, (len(symbols), U, B)), symbols)
    warn_if_destroyed(core, channel, symbols, result.overflows)
    host_scale(core, channel)
    return result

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
    """What `precode` and `precode_ofdm` return.

    The shapes are for one symbol vector, or one OFDM symbol. If H or s had a first axis that counts
    them, each array has that axis too.

    Attributes:
        phases: Each antenna's phase p, (B,), or for OFDM (fft, B). An 8-phase precoder sends exp(j
            2π p / 8), and a 4-phase one exp(j (π/4 + p π/2)). It is None for the unquantised "zf"
            and "mrt".
        x: What the antennas send, as complex numbers in the same shape.
        beta: What a user multiplies the received value by to get its symbol. For a flat channel it
            is one number for all users, ``|s|² / (s^H H x)``. For OFDM it is (U,).
        saturations: How many real or imaginary parts saturated, by the name of their format. It is
            empty in floating point.
        wraps: The same for sums that wrapped.
    """

    phases: Ints | None
    x: Complexes
    beta: Complexes
    saturations: dict[str, int]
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
    """Choose each antenna's phase, so that U users receive the symbols s over a flat channel.

    Args:
        H: The channel from B antennas to U users, (U, B), or one for each vector, (N, U, B). Its
            entries should have about unit power, because it is never rescaled. Fixed point needs 2
            ≤ U ≤ 32, and a multiple of U up to 1024 as B. Floating point takes any U ≤ B.
        s: The users' symbols, (U,) or (N, U). The formats suit unscaled constellations, such as ±1
            and ±3 for 16-QAM.
        algo: "c3po" (the default), "chain", "steered", "mrtq" or "zfq", which send 8 phases; "c2po"
            or "mrtq2", which send 4; or the unquantised "zf" or "mrt".
        model: "fixed" (the default) gives the hardware's phases bit for bit, and "float" is
            floating point. "axis" is the streaming core's model of "c3po". "zfq", "zf" and "mrt"
            have no hardware, and are always floating point.
        mod: "bpsk", "qpsk", "8psk", "16qam" or "64qam". The chain core's gains depend on it. By
            default it is recognised from s, so give it if s has only a few symbols.

    Returns:
        A `Precoding`, whose `phases` and `x` are (B,) or (N, B).

    Raises:
        InputError: The shapes disagree, a value is not finite, a size is beyond its limit, or an
            option contradicts the schedule.

    Warns:
        QuantizationWarning: The formats lose much of H or s, or a sum wrapped.
        DivergenceWarning: C3PO or C2PO may diverge on a channel. Multiply it by `safe_scale`.

    Example:
        >>> import c3po
        >>> H = [[0.9 + 0.3j, -0.4 + 0.7j, 0.5 - 0.5j, -1.0 + 0.2j],
        ...      [0.2 - 0.8j, 1.1 + 0.1j, 0.6 + 0.9j, 0.3 - 0.4j]]
        >>> result = c3po.precode(H, [1, -1])
        >>> result.phases.tolist()
        [7, 4, 2, 5]
        >>> (result.beta * (H @ result.x)).real.round(1).tolist()  # what the users get
        [0.9, -1.1]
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
    """Find what to multiply each channel by, so that C3PO and C2PO do not diverge on it.

    Args:
        H: The channel, (U, B), or several, (N, U, B), with entries of about unit power.
        tau: The step size that the precoder will use. The default is that of `precode`.
        schedule: The schedule that it will follow, if any: a file's path, "fast" or "fast-bpsk".
        mod: The modulation, such as "16qam". It chooses among the schedules that "fast" stands for.
            The default is the usual one at this size.

    Returns:
        The factors, (1, 1) or (N, 1, 1), so give the precoder ``H * safe_scale(H)``. A channel that
        is safe as it is has the factor 1.

    Raises:
        InputError: H is not finite or has a wrong shape, or the schedule is for another size.

    Example:
        >>> import numpy as np, c3po
        >>> alike = np.ones((4, 32))  # four users with the same channel
        >>> c3po.safe_scale(alike).round(2).tolist()
        [[0.66]]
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
    """Run fixed-point C3PO or C2PO, and keep every value that the hardware has on the way.

    Args:
        H: The channel, (U, B) or (N, U, B), as for `precode`.
        s: The users' symbols, (U,) or (N, U).
        algo: "c3po" (the default) or "c2po".
        iterations: 0 to 63. The default is 9.
        tau: The step size, a power of two. The default is that of `precode`.
        rho: The stretch before each projection, a multiple of 1/8. The default is 1.25.
        formats: A `Formats` with the word lengths that differ from the paper's.

    Returns:
        An object with `Hbar` (N, U + 1, B, 2), `first_x` (N, B, 2), the final `phases` (N, B), a
        list of `iterations`, and `overflows`, whose `saturations` and `wraps` have a count for each
        format and vector. Each iteration has `tau_x`, `z`, `rho_z` and `x` (N, B, 2), `partial_w`
        (N, U + 1, B / U, 2), `tree` and `w` (N, U + 1, 2), and `phases` (N, B). All are integers in
        their formats. A last axis of 2 holds the real and the imaginary part, and the axis N is
        there even for one vector.

    Raises:
        InputError: As for `precode`, which also has the same warnings.

    Example:
        >>> import c3po
        >>> H = [[0.9 + 0.3j, -0.4 + 0.7j, 0.5 - 0.5j, -1.0 + 0.2j],
        ...      [0.2 - 0.8j, 1.1 + 0.1j, 0.6 + 0.9j, 0.3 - 0.4j]]
        >>> run = c3po.trace(H, [1, -1], iterations=1)
        >>> run.iterations[0].x[0, 0].tolist()  # antenna 0, in units of 2^-8
        [163, -191]
    """
    require_choice("algo", algo, CoreModel.ALGOS)
    channel, symbols, _ = as_batch(H, s)
    U, B = channel.shape[1:]
    settings = registry.settings_for(iterations=iterations, tau=tau, rho=rho, formats=formats)
    core = CoreModel.configure(B, U, algo, settings)
    result = core.trace(np.broadcast_to(channel, (len(symbols), U, B)), symbols)
    warn_if_destroyed(core, channel, symbols, result.overflows)
    host_scale(core, channel)
    return result

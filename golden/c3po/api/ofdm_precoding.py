"""`precode_ofdm`: the wideband precoders on a caller's own arrays."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import registry
from ..arrays import Complexes
from ..designs.model import FixedModel
from ..errors import require_choice
from ..fixedpoint.formats import Formats
from ..fixedpoint.overflow import Overflows
from ..inputs import as_ofdm_batch, warn_if_destroyed
from ..link.receiver import Receiver
from ..link.trials import CALL_ENTRIES
from ..modulation import Symbols, modulation_name, recognise
from ..options import Settings
from ..parallel import cores
from ..precoders.base import Model, Task
from ..precoders.schedule_format import ScheduleSource
from ..precoders.squid import DESIGN_POWER
from ..waveform import DEFAULT_FFT, Carrier, Waveform
from .precoding import Precoding

USUAL_ALGO = "ofdm"


def precode_ofdm(
    H: ArrayLike,
    s: ArrayLike,
    algo: str = USUAL_ALGO,
    model: str = "float",
    *,
    fft: int = DEFAULT_FFT,
    bins: Sequence[int] | None = None,
    mod: str | None = None,
    passes: int | None = None,
    power_db: float | None = None,
    w_share: int = 1,
    schedule: ScheduleSource | None = None,
    formats: Formats | None = None,
    engines: int | None = None,
) -> Precoding:
    """Precode OFDM symbols for U users on K subcarriers, from B antennas.

    Args:
        H: The channel on each subcarrier, (K, U, B), or one for each OFDM symbol,
            (symbols, K, U, B). Its entries should have about unit power over the band.
        s: The users' symbols, (K, U) or (symbols, K, U). A 0 leaves a place empty.
        algo: "ofdm" (ours, and the default), "squid" (SQUID-OFDM), "zfq" or "mrtq", which send 8
            phases, or the unquantised "zf" or "mrt".
        model: "float" (the default), or for "ofdm" also "fixed", which gives the OFDM core's
            phases. That needs a power of two from 64 to 4096 as `fft`, the usual bins, and a
            multiple of U as B.
        fft: The number of bins, which is also the number of samples in an OFDM symbol. The
            default is 512.
        bins: The FFT bin of each subcarrier, from -fft/2 to fft - 1. By default subcarrier k is
            in bin k - K // 2.
        mod: The constellation, such as "16qam". By default it is recognised from s, at any scale.
        passes: For "ofdm", 1 to 4. The default is 2.
        power_db: For "squid", the transmit power B/N0 in dB that it designs for. The default is
            7.5, or 10 log10(U K / fft) if that is less. A few dB above that it breaks down.
        w_share: For "ofdm", how many neighbouring subcarriers share one steering matrix W. The
            default is 1.
        schedule: For "ofdm", a file from `c3po.tune(top="ofdm")`.
        formats: For the model "fixed", the word lengths that differ from the defaults.
        engines: For the model "fixed", those of the core. They change no phase.

    Returns:
        A `Precoding`. Its `x` and `phases` are (symbols, fft, B), without the cyclic prefix, and
        `beta` is (symbols, U): what each user multiplies all its subcarriers by. The first axis is
        missing if neither H nor s had one. The model "fixed" also counts `saturations`.

    Raises:
        InputError: The shapes disagree, a bin repeats, or a size is beyond its limit.

    Warns:
        QuantizationWarning: The formats of the model "fixed" do not suit H or s.

    Example:
        >>> import numpy as np, c3po
        >>> rng = np.random.default_rng(1)
        >>> H = np.exp(2j * np.pi * rng.random((36, 2, 8)))  # 36 subcarriers, 2 users, 8 antennas
        >>> s = rng.choice([-1, 1], size=(3, 36, 2))  # three OFDM symbols of BPSK
        >>> c3po.precode_ofdm(H, s, "ofdm", "fixed", fft=64).phases.shape
        (3, 64, 8)
    """
    require_choice("model", model, registry.MODELS)
    channel, symbols, waveform, batched = as_ofdm_batch(H, s, Carrier(fft, bins=bins))
    keywords: dict[str, Any] = {"passes": passes, DESIGN_POWER.name: power_db}
    keywords |= {"w_share": w_share, "schedule": schedule, "formats": formats, "engines": engines}
    mod = None if mod is None else modulation_name(mod)
    settings = Settings.of(registry.EVERY_OPTION, keywords, mod)
    settings = replace(settings, spelled={DESIGN_POWER.name: "power_db"})
    precoder, recognised = choose(f"{algo}:{model}", channel, symbols, waveform, settings)
    return apply(precoder, Task(channel, symbols, recognised.energy, waveform=waveform), batched)


def choose(
    name: str, H: Complexes, s: Complexes, waveform: Waveform, settings: Settings
) -> tuple[Model, Symbols]:
    symbols = cache(partial(recognise, s, settings.mod))
    settings = replace(settings, symbols=symbols, waveform=waveform)
    precoder = registry.precoder(name, H.shape[-1], H.shape[-2], settings)
    registry.require_effect(settings, {name.removesuffix(":float"): precoder})
    return precoder, symbols()


def apply(precoder: Model, task: Task, batched: bool) -> Precoding:
    """A few symbols at a time, so that only the result takes memory."""
    (count, K, U), B, fft = task.s.shape, task.H.shape[-1], task.waveform.fft
    x, beta = np.empty((count, fft, B), np.complex128), np.empty((count, U), np.complex128)
    phases, counts = None, list[Overflows]()
    # The readable model finishes a small batch before Numba has even loaded.
    task = replace(task, threads=cores() if x.size > 2**18 else 0)
    size = max(CALL_ENTRIES // (B * max(fft, K * U * (len(task.H) > 1))), 1)
    for part in (slice(start, start + size) for start in range(0, count, size)):
        H, s = task.H[part] if len(task.H) > 1 else task.H, task.s[part]
        out = precoder(replace(task, H=H, s=s))
        x[part] = out.x
        beta[part] = Receiver("block", 1).scale(s, task.waveform.receive(H, out.x))[:, 0]
        if out.phases is not None:
            phases = np.empty(x.shape, np.int64) if phases is None else phases
            phases[part] = out.phases
        counts += filter(None, [out.overflows])
    totals: tuple[dict[str, int], dict[str, int]] = {}, {}
    if isinstance(precoder, FixedModel):
        overflows = Overflows(precoder.own_formats, count)
        overflows.table[:] = np.concatenate([of_part.table for of_part in counts], axis=2)
        warn_if_destroyed(precoder, task.H, task.s, overflows)
        totals = overflows.totals()
    pick = slice(None) if batched else 0
    return Precoding(None if phases is None else phases[pick], x[pick], beta[pick], *totals)
